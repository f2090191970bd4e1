"""A model's rates as a list of instructions, which one compiled solver runs for any model.

Compiling each model to machine code would take seconds. Writing its instructions takes a moment.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import sympy

from epidash.core.arrays import Array, Whole
from epidash.core.models.switches import Above, Floor, Sign, Step
from epidash.runtime.loops import compiled, inlined

MULTIPLY, ADD, DIVIDE, POWER, EXP, LOG, SIN, COS, MIN, MAX, ABS = range(11)
TANH, STEP, ABOVE, SIGN, FLOOR, SQRT = range(11, 17)
OPERATIONS: dict[type, int] = {
    sympy.Mul: MULTIPLY,
    sympy.Add: ADD,
    sympy.Pow: POWER,
    sympy.exp: EXP,
    sympy.log: LOG,
    sympy.sin: SIN,
    sympy.cos: COS,
    sympy.Min: MIN,
    sympy.Max: MAX,
    sympy.Abs: ABS,
    sympy.tanh: TANH,
    Step: STEP,
    Above: ABOVE,
    Sign: SIGN,
    Floor: FLOOR,
}


@dataclass(frozen=True, eq=False)
class Program:
    """Each row of `code` is an operation, the register for its result, and those of two operands.

    The first registers are the inputs. `registers` holds the constants, and `results` the place of
    each expression's value.
    """

    code: Whole
    registers: Array
    results: Whole


def write_program(
    expressions: Sequence[sympy.Expr],
    inputs: Sequence[sympy.Symbol],
    short_for: Mapping[sympy.Symbol, sympy.Expr],
) -> Program | None:
    """Each part is worked out once. None if SymPy has made a function that we have no code for."""
    places: dict[sympy.Expr, int] = {name: place for place, name in enumerate(inputs)}
    registers, code = [0.0] * len(inputs), []

    def stored(value: float) -> int:
        registers.append(value)
        return len(registers) - 1

    def instruction(operation: int, one: int, other: int) -> int:
        code.append((operation, stored(0.0), one, other))
        return len(registers) - 1

    def place_of(part: sympy.Expr) -> int:
        if part not in places:
            places[part] = worked_out(part)
        return places[part]

    def worked_out(part: sympy.Expr) -> int:
        if part in short_for:
            return place_of(short_for[part])
        if part.is_number:
            return stored(float(part))
        factors = sympy.Mul.make_args(part)
        divisors = [f.base for f in factors if f.is_Pow and f.exp == -1]
        operation, operands = OPERATIONS[type(part)], part.args
        if divisors:
            rest = [f for f in factors if not (f.is_Pow and f.exp == -1)]
            operation, operands = MULTIPLY, rest or [sympy.S.One]
        first, *others = map(place_of, operands)
        if not (others or divisors):
            return instruction(operation, first, first)
        result = reduce(lambda one, other: instruction(operation, one, other), others, first)
        return reduce(lambda one, f: instruction(DIVIDE, one, place_of(f)), divisors, result)

    try:
        results = [place_of(sympy.S(expression)) for expression in expressions]
    except (KeyError, TypeError):
        return None
    rows = np.array(code, np.int32).reshape(-1, 4)
    return Program(rows, np.array(registers), np.array(results, np.int32))


@compiled
def _seldom(operation: int, a: float) -> float:
    if operation == ABS:
        return abs(a)
    if operation == SQRT:
        return math.sqrt(a)
    if operation == TANH:
        return math.tanh(a)
    if operation == STEP:
        return 1.0 if a >= 0 else 0.0
    if operation == ABOVE:
        return 1.0 if a > 0 else 0.0
    return float(np.sign(a) if operation == SIGN else np.floor(a))


@inlined
def run_program(code: Whole, registers: Array) -> None:
    """Carry out the instructions, within a compiled solver."""
    for line in range(len(code)):
        operation, a, b = code[line, 0], registers[code[line, 2]], registers[code[line, 3]]
        if operation == MULTIPLY:
            value = a * b
        elif operation == ADD:
            value = a + b
        elif operation == DIVIDE:
            value = a / b
        elif operation == POWER:
            value = a**b
        elif operation == EXP:
            value = math.exp(a)
        elif operation == LOG:
            value = math.log(a)
        elif operation == SIN:
            value = math.sin(a)
        elif operation == COS:
            value = math.cos(a)
        elif operation == MIN:
            value = min(a, b)
        elif operation == MAX:
            value = max(a, b)
        else:
            value = _seldom(operation, a)
        registers[code[line, 1]] = value
