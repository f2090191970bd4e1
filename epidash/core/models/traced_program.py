"""A Python function of numbers as a list of instructions, operation for operation.

A fixed step that is too large blows every rounding error up. So that such a run is the same in the
compiled loop as in Python, the instructions are recorded while the function runs.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from types import FunctionType
from typing import Any

import numpy as np

from epidash.core.models import program as codes
from epidash.core.models.program import Program

OF_ONE = {
    "exp": codes.EXP,
    "log": codes.LOG,
    "sqrt": codes.SQRT,
    "sin": codes.SIN,
    "cos": codes.COS,
    "tanh": codes.TANH,
    "abs": codes.ABS,
    "Step": codes.STEP,
    "Above": codes.ABOVE,
    "Sign": codes.SIGN,
    "Floor": codes.FLOOR,
}


class _Tape:
    """The registers and the instructions so far."""

    def __init__(self) -> None:
        self.registers: list[float] = []
        self.code: list[tuple[int, int, int, int]] = []

    def register(self, value: "Operand") -> "Register":
        if isinstance(value, Register):
            return value
        self.registers.append(float(value))
        return Register(self, len(self.registers) - 1)

    def record(self, operation: int, *operands: "Operand") -> "Register":
        places, result = [self.register(each).place for each in operands], self.register(0.0)
        self.code.append((operation, result.place, places[0], places[-1]))
        return result

    def fold(self, operation: int, *operands: "Operand") -> "Operand":
        return reduce(partial(self.record, operation), operands)


def _operators(operation: int) -> tuple[Callable[..., "Register"], Callable[..., "Register"]]:
    """The methods for a register on the left of a sign, and on its right."""
    return (
        lambda self, other: self.tape.record(operation, self, other),
        lambda self, other: self.tape.record(operation, other, self),
    )


class Register:
    """Stands in for a number, and records what is done with it."""

    def __init__(self, tape: _Tape, place: int) -> None:
        self.tape, self.place = tape, place

    __add__, __radd__ = _operators(codes.ADD)
    __mul__, __rmul__ = _operators(codes.MULTIPLY)
    __truediv__, __rtruediv__ = _operators(codes.DIVIDE)
    __pow__, __rpow__ = _operators(codes.POWER)

    def __neg__(self) -> "Register":
        return self * -1

    def __sub__(self, other: "Operand") -> "Register":
        return self + -other

    def __rsub__(self, other: float) -> "Register":
        return -self + other


Operand = Register | float


def trace(
    function: Any, inputs: int, arguments: Callable[[list[Register]], Sequence[object]]
) -> Program | None:
    """The program of a function that SymPy wrote. `arguments` arranges the first registers for it.

    None if it calls a function that we have no code for.
    """
    tape = _Tape()
    given = [tape.register(0.0) for _ in range(inputs)]
    recording: dict[str, object] = {name: partial(tape.record, op) for name, op in OF_ONE.items()}
    recording |= {"min": partial(tape.fold, codes.MIN), "max": partial(tape.fold, codes.MAX)}
    try:
        values = FunctionType(function.__code__, function.__globals__ | recording)(
            *arguments(given)
        )
        results = [tape.register(value).place for value in values]
    except (TypeError, NameError, AttributeError):
        return None
    code = np.array(tape.code, np.int32).reshape(-1, 4)
    return Program(code, np.array(tape.registers), np.array(results, np.int32))
