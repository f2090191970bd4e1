"""A rate as code, with its terms in the order they were written, which SymPy would lose.

Only the checked syntax tree of a rate is read, so none of a user's text is copied into the code.
"""

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from epidash.core.models.events import spell

# Operator precedence, lowest first.
SUM, PRODUCT, SIGNED, POWER, ATOM = range(5)
ARITHMETIC = {
    ast.Add: ("+", SUM),
    ast.Sub: ("-", SUM),
    ast.Mult: ("*", PRODUCT),
    ast.Div: ("/", PRODUCT),
}
COMPARISONS = {ast.Gt: ">", ast.GtE: ">=", ast.Lt: "<", ast.LtE: "<="}


@dataclass(frozen=True)
class Notation:
    """How a language spells what is not plain arithmetic."""

    library: str  # the prefix of `exp`, `pi` and the like
    power: str
    remainder: str
    truth: str  # turns a comparison into 0 or 1
    both: str


@dataclass(frozen=True)
class Printer:
    """Writes formulas in a notation. `variable` gives the code for a name."""

    notation: Notation
    variable: Callable[[str], str]

    def code(self, node: ast.expr, within: int = SUM) -> str:
        """A formula, in brackets if its precedence is lower than `within`."""
        text, precedence = self._bare(node)
        return f"({text})" if precedence < within else text

    def _bare(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(value=float(value)):
                return spell(value), ATOM
            case ast.Name(id="pi"):
                return f"{self.notation.library}pi", ATOM
            case ast.Name(id=name):
                return self.variable(name), ATOM
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self._bare(operand)
            case ast.UnaryOp(operand=operand):
                return f"-{self.code(operand, POWER)}", SIGNED
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                base = self.code(left, ATOM)
                if isinstance(left, ast.Constant) and isinstance(right, ast.Constant):
                    base = repr(left.value)  # NumPy's functions refuse an integer such as 10**30
                return base + self.notation.power + self.code(right, ATOM), POWER
            case ast.BinOp(left=left, op=operation, right=right):
                sign, precedence = ARITHMETIC[type(operation)]
                one, other = self.code(left, precedence), self.code(right, precedence + 1)
                return f"{one} {sign} {other}", precedence
            case ast.Compare(left=left, ops=signs, comparators=others):
                sides = pairwise(self.code(side) for side in (left, *others))
                tests = (
                    f"{a} {COMPARISONS[type(sign)]} {b}"
                    for sign, (a, b) in zip(signs, sides, strict=True)
                )
                return self.notation.truth.format(self.notation.both.join(tests)), ATOM
            case ast.Call(func=ast.Name(id=name), args=operands):
                return self._call(name, operands), ATOM
        raise TypeError(node)

    def _call(self, name: str, operands: Sequence[ast.expr]) -> str:
        match name, operands:
            case "step", [ast.BinOp(left=left, op=ast.Sub(), right=right)]:
                return self.code(ast.Compare(left, [ast.GtE()], [right]))
            case "step", [operand]:
                return self.code(ast.Compare(operand, [ast.GtE()], [ast.Constant(0.0)]))
            case "mod", _:  # R's binds more tightly than a product, and Python's does not
                return self.notation.remainder.format(*(self.code(o, ATOM) for o in operands))
        library = "" if name in ("min", "max", "abs") else self.notation.library
        return f"{library}{name}({', '.join(map(self.code, operands))})"
