"""Finds a loss and a gain that almost match, which is the usual mistake in typing equations."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations

import sympy

from epidash.core.models.hints import Finding, Hint
from epidash.core.notation.pairing import Entry, both_sides
from epidash.core.notation.terms import product_of

MOST_TERMS = 80  # that are compared


def near_pairs(
    entries: Sequence[Entry], unpaired: Sequence[Entry], used_names: Collection[str]
) -> Iterator[Hint]:
    """A lost factor, a wrong sign or a wrong letter. `used_names` are the names that rates use."""
    uses = Counter(product_of(entry.coefficient) for entry in entries)
    varying = [entry for entry in unpaired if entry.varying][:MOST_TERMS]
    for one, other in combinations(varying, 2):
        if one.owner == other.owner:
            continue
        is_alike = product_of(one.varying) == product_of(other.varying)
        if one.term.sign == other.term.sign:
            if (
                is_alike
                and one.amount == other.amount
                and _depends_on_owner(one) | _depends_on_owner(other)
            ):
                values = {"term": one.term.text, "one": one.owner, "other": other.owner}
                yield Hint(Finding.SAME_SIGN, values)
            continue
        loss, gain = (one, other) if one.term.sign < 0 else (other, one)
        if is_alike:
            goes_nowhere = all(
                e in unpaired for e in entries if e.owner == loss.owner and e.term.sign < 0
            )
            if goes_nowhere and gain.owner not in used_names:
                yield Hint(Finding.TERMS_DIFFER, both_sides(loss, gain))
        elif hint := _with_other_factors(loss, gain, uses[product_of(loss.coefficient)]):
            yield hint


def _depends_on_owner(entry: Entry) -> bool:
    """Whether a term depends on the compartment in whose equation it stands."""
    return any(entry.owner in factor.names for factor in entry.varying if not factor.is_divisor)


def _with_other_factors(loss: Entry, gain: Entry, uses: int) -> Hint | None:
    """Births μN and deaths μS share their coefficient too, but with all the other deaths."""
    ratio = product_of(gain.term.factors) / product_of(loss.term.factors)
    factors = sympy.Mul.make_args(ratio)
    if loss.amount != gain.amount or len(factors) > 2:
        return None
    if len(factors) == 1:
        factor = str(ratio.as_base_exp()[0])
        return Hint(Finding.FACTOR_DIFFERS, both_sides(loss, gain) | {"factor": factor})
    is_birth = any(f.is_sum or "N" in f.names for f in gain.varying if not f.is_divisor)
    return (
        Hint(Finding.TERMS_DIFFER, both_sides(loss, gain)) if uses == 2 and not is_birth else None
    )
