"""Reads a rate such as `beta * S * I / N`.

The text may come from anyone, so it is never evaluated: its syntax tree is checked against a short
list and rebuilt, node by node, in SymPy.
"""

import ast
import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import sympy

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most

NAME = r"[A-Za-z][A-Za-z0-9_]*"
GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME})"
    r"|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S)"
)

# Each operation twice: for symbols, and for plain numbers.
Operation = tuple[Callable[..., Any], Callable[..., float]]
FUNCTIONS: dict[str, Operation] = {
    "exp": (sympy.exp, math.exp),
    "log": (sympy.log, math.log),
    "sqrt": (sympy.sqrt, math.sqrt),
    "sin": (sympy.sin, math.sin),
    "cos": (sympy.cos, math.cos),
    "min": (lambda *terms: sympy.Min(*terms, evaluate=False), min),
    "max": (lambda *terms: sympy.Max(*terms, evaluate=False), max),
}
OPERATORS: dict[type, Operation] = {
    ast.Add: (operator.add, operator.add),
    ast.Sub: (operator.sub, operator.sub),
    ast.Mult: (operator.mul, operator.mul),
    ast.Div: (operator.truediv, operator.truediv),
    ast.Pow: (operator.pow, math.pow),
    ast.USub: (operator.neg, operator.neg),
    ast.UAdd: (operator.pos, operator.pos),
}
LARGEST_EXACT_INTEGER = 100


@dataclass(frozen=True)
class Rate:
    """An expression as it was written (`text`, `tree`) and as SymPy knows it."""

    text: str
    tree: ast.expr
    expression: sympy.Expr
    names: tuple[str, ...]


def symbol(name: str) -> sympy.Symbol:
    """The symbol for a name. `I`, `E` and `gamma` mean nothing special here."""
    return sympy.Symbol(name, real=True)


def parse_rate(text: str) -> Rate:
    """Read a rate, or say what is wrong with it."""
    text = text.strip()
    at_most("characters", len(text), limits.RATE_CHARACTERS)
    _check_usual_slips(text)
    try:
        tree = ast.parse(TOKEN.sub(_as_python, text).strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(Problem.RATE_SYNTAX, rate=text) from None
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            node.id = node.id.removeprefix("_")
    try:
        expression = _checked(_build(tree, text, depth=0))
    except (ArithmeticError, ValueError, TypeError):
        raise InputError(Problem.RATE_UNDEFINED, rate=text) from None
    names = (token["name"] for token in TOKEN.finditer(text) if token["name"])
    free = (name for name in names if name not in FUNCTIONS and name != "pi")
    return Rate(text, tree, expression, tuple(dict.fromkeys(free)))


def _check_usual_slips(text: str) -> None:
    tokens = list(TOKEN.finditer(text))
    if any(token["other"] for token in tokens):
        return
    if (opened := text.count("(")) != (closed := text.count(")")):
        raise InputError(Problem.RATE_BRACKETS, rate=text, opened=opened, closed=closed)
    for one, other in pairwise(tokens):
        ends = one["number"] or one[0] == ")" or (one["name"] and one[0] not in FUNCTIONS)
        is_call = one["name"] and other[0] == "(" and one.end() == other.start()
        if ends and not is_call and (other["number"] or other["name"] or other[0] == "("):
            raise InputError(Problem.RATE_NO_SIGN, rate=text, one=one[0], other=other[0])


def _as_python(token: re.Match[str]) -> str:
    if token["other"]:
        raise InputError(Problem.RATE_FORBIDDEN, rate=token.string, part=token[0])
    if token["name"]:
        return f" _{token[0]} "  # the underscore keeps `lambda` from being a keyword
    if token["number"]:
        return f" {min(float(token[0]), 1e308)!r} "
    return "**" if token[0] == "^" else token[0]


def _build(node: ast.expr, text: str, depth: int) -> sympy.Expr:
    if depth > limits.RATE_DEPTH:
        raise InputError(Problem.RATE_TOO_DEEP, rate=text, limit=limits.RATE_DEPTH)
    match node:
        case ast.Constant(value=float(value)):
            return _number(value)
        case ast.Name(id="pi"):
            return sympy.pi
        case ast.Name(id=name) if name not in FUNCTIONS:
            return symbol(name)
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in OPERATORS:
            operation, operands = OPERATORS[type(sign)], [left, right]
        case ast.UnaryOp(op=unary, operand=operand):
            operation, operands = OPERATORS[type(unary)], [operand]
        case ast.Call(func=ast.Name(id=name), args=operands, keywords=[]) if name in FUNCTIONS:
            if not operands or (len(operands) > 1) != (name in ("min", "max")):
                raise InputError(Problem.RATE_SYNTAX, rate=text)
            operation = FUNCTIONS[name]
        case ast.Call(func=ast.Name(id=name)):
            raise InputError(Problem.RATE_FORBIDDEN, rate=text, part=f"{name}(…)")
        case _:
            raise InputError(Problem.RATE_SYNTAX, rate=text)
    return _apply(operation, [_build(operand, text, depth + 1) for operand in operands])


def _apply(operation: Operation, operands: list[sympy.Expr]) -> sympy.Expr:
    on_symbols, on_numbers = operation
    # SymPy would work out 9**9**9 to the last digit. Floats overflow at once.
    if all(operand.is_number for operand in operands):
        return _number(on_numbers(*map(float, operands)))
    result = on_symbols(*operands)
    return _checked(result) if on_symbols is operator.pow else result


def _checked(result: sympy.Expr) -> sympy.Expr:
    if result.has(sympy.I, sympy.zoo, sympy.nan) or any(
        abs(number) > 1e300 or (number.is_Rational and number.q > 1e300)
        for number in result.atoms(sympy.Number)
    ):
        raise OverflowError
    return result


def _number(value: float) -> sympy.Expr:
    if not abs(value) < 1e300:
        raise OverflowError
    if value.is_integer() and abs(value) <= LARGEST_EXACT_INTEGER:
        return sympy.Integer(int(value))
    return sympy.Float(value, 17)
