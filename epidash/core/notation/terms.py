"""Expands the right side of an equation into terms, with their factors in the order as written."""

import ast
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy

from epidash.core import limits
from epidash.core.caching import cached_property
from epidash.core.errors import at_most
from epidash.core.models.rates import expression_of


@dataclass(frozen=True, eq=False)
class Factor:
    """A part of a product that is no product itself. It divides if `is_divisor`."""

    node: ast.expr
    is_divisor: bool = False

    @cached_property
    def expression(self) -> sympy.Expr:
        """The factor as SymPy knows it, or its inverse if it divides."""
        return expression_of(self.node) ** (-1 if self.is_divisor else 1)

    @cached_property
    def names(self) -> set[str]:
        """The names in it."""
        return {str(name) for name in self.expression.free_symbols}

    @property
    def is_sum(self) -> bool:
        """Whether it could be multiplied out."""
        is_sum = isinstance(self.node, ast.BinOp) and isinstance(self.node.op, ast.Add | ast.Sub)
        return is_sum and not self.is_divisor

    @property
    def text(self) -> str:
        """As it stands in a product."""
        text = re.sub(r"(?<=\d)\.0\b", "", ast.unparse(self.node)).replace(" ** ", "^")
        is_power = isinstance(self.node, ast.BinOp) and isinstance(self.node.op, ast.Pow)
        return (
            f"({text})" if isinstance(self.node, ast.BinOp | ast.Compare) and not is_power else text
        )


@dataclass(frozen=True, eq=False)
class Term:
    """A product that is added or subtracted. `written` is the one that it was expanded from."""

    sign: int
    factors: tuple[Factor, ...]
    written: "Term | None" = None

    def parted(self, states: Collection[str]) -> tuple[list[Factor], list[Factor]]:
        """The factors that make up its coefficient, and those that depend on the state."""
        varying = [factor for factor in self.factors if not factor.names.isdisjoint(states)]
        return [factor for factor in self.factors if factor not in varying], varying

    @property
    def text(self) -> str:
        """Without its sign."""
        return product_text(self.factors)


def product_text(factors: Sequence[Factor]) -> str:
    """A product as text: the numerator's factors, then the denominator's."""
    above = [factor.text for factor in factors if not factor.is_divisor and factor.text != "1"]
    below = [factor.text for factor in factors if factor.is_divisor]
    return " / ".join([" * ".join(above) or "1", *below])


def product_of(factors: Sequence[Factor]) -> sympy.Expr:
    """A product as SymPy knows it, which does not depend on the order of the factors."""
    return sympy.Mul(*(factor.expression for factor in factors))


def terms_of(node: ast.expr, sign: int = 1) -> Iterator[Term]:
    """The terms of a sum. Sums that are factors are not expanded."""
    match node:
        case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as operation, right=right):
            yield from terms_of(left, sign)
            yield from terms_of(right, -sign if isinstance(operation, ast.Sub) else sign)
        case _:
            own, factors = _factors_of(node, is_divisor=False)
            if len(factors) == 1 and factors[0].is_sum:
                yield from terms_of(factors[0].node, sign * own)
            elif product_of(factors) != 0:
                yield Term(sign * own, factors)


def _factors_of(node: ast.expr, *, is_divisor: bool) -> tuple[int, tuple[Factor, ...]]:
    match node:
        case ast.UnaryOp(op=operation, operand=operand):
            sign, factors = _factors_of(operand, is_divisor=is_divisor)
            return -sign if isinstance(operation, ast.USub) else sign, factors
        case ast.BinOp(left=left, op=ast.Mult() | ast.Div() as operation, right=right):
            one, first = _factors_of(left, is_divisor=is_divisor)
            other, rest = _factors_of(
                right, is_divisor=is_divisor != isinstance(operation, ast.Div)
            )
            return one * other, first + rest
    return 1, (Factor(node, is_divisor),)


def expanded(term: Term, stays_unexpanded: Callable[[Term, Factor], bool]) -> list[Term]:
    """The term with its sums multiplied out, apart from those that are to stay."""
    done: list[Term] = []
    waiting = [replace(term, written=term)]
    while waiting:
        at_most("terms", len(done) + len(waiting), limits.TERMS)
        each = waiting.pop()
        sums = (
            at for at, f in enumerate(each.factors) if f.is_sum and not stays_unexpanded(each, f)
        )
        if (at := next(sums, None)) is None:
            done.append(each)
            continue
        before, after = each.factors[:at], each.factors[at + 1 :]
        parts = terms_of(each.factors[at].node, each.sign)
        waiting += [Term(p.sign, (*before, *p.factors, *after), term) for p in parts][::-1]
    return done
