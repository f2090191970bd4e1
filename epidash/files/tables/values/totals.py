"""Finds the groups that are totals of other groups, such as a country among its regions."""

import re
from collections import Counter

import numpy as np
import scipy

from epidash.core.arrays import Array, Flags
from epidash.files.tables import names
from epidash.files.tables.values.additivity import AGE_OR_SEX

NEARLY = 0.05  # a total may hold a few cases that belong to no part
EXACTLY = 0.001
LARGEST_GROUPS, MOST_TIMES = 40, 300  # that are searched


def totals_among(counts: Array, labels: list[str], *, nested: bool = True) -> Flags:
    """For each row of counts, whether it is the sum of others, or is called so and is large enough.

    With `nested`, the sum may be that of any of the others, and not just of all or all but one.
    """
    counts = np.abs(counts[:, :: counts.shape[1] // MOST_TIMES + 1])
    sizes = counts.sum(axis=1)
    is_named = np.array([names.says(label, names.TOTAL) and len(label) < 25 for label in labels])
    order = np.lexsort((is_named, sizes))
    is_total = np.zeros(len(labels), bool)
    for at in range(max(len(order) - LARGEST_GROUPS, 1), len(order)):
        group, smaller = order[at], order[:at][~is_total[order[:at]]]
        is_largest = at == len(order) - 1
        is_total[group] = _is_sum(counts[group], counts[smaller], is_largest, nested)
        if is_named[group] and sizes[group]:  # and none is larger, at the times that it has
            others = counts[~is_named][:, counts[group] > 0]
            is_total[group] |= (others.sum(axis=1) <= sizes[group]).all()
    return is_total


def further_breakdowns(counts: Array, labels: list[str]) -> Flags:
    """For each row of counts, whether it belongs to a second way to divide the same cases.

    Ages, sexes and labels with one first word each form a family. Breakdowns have the same sums.
    """

    firsts = [re.split(r"[\W_]+", label.lower())[0] for label in labels]
    shared = {word for word, count in Counter(firsts).items() if count > 1 and word.isalpha()}

    def family(label: str, first: str) -> str:
        if first in shared or not AGE_OR_SEX.fullmatch(label):
            return first if first in shared else label
        return "ages" if any(map(str.isdigit, label)) else "sexes"

    _, places, sizes = np.unique(
        [*map(family, labels, firsts)], return_inverse=True, return_counts=True
    )
    sums = {
        at: counts[places == at].sum(axis=0) for at in np.flatnonzero(sizes > 1)[:LARGEST_GROUPS]
    }
    if len(sums) < 2 or np.count_nonzero(first := max(sums.values(), key=np.sum)) < 3:
        return np.zeros(len(labels), bool)
    alike = [
        at
        for at, own in sums.items()
        if own is not first and (np.abs(first - own) <= NEARLY * first).all()
    ]
    return np.isin(places, alike)


def _is_sum(own: Array, parts: Array, is_largest: bool, nested: bool) -> bool:
    parts = parts[parts.any(axis=1)]
    rest, seen = own - parts.sum(axis=0), np.count_nonzero(own)
    if len(parts) < 2:  # a country with a single region
        return is_largest and int(seen) > 2 and not rest.any()
    if (
        is_largest
        and seen
        and (
            not rest.any()
            or (seen > 2 and (-EXACTLY * own <= rest).all() and (rest <= NEARLY * own).all())
        )
    ):
        return True
    is_near = np.abs(rest) <= NEARLY * own  # at the other times, parts may not have reported
    if is_largest and len(parts) > 3 and np.sum(is_near & (own > 0)) >= max(0.7 * seen, 5):
        return True
    if len(np.unique(own)) < 3:
        return False  # so few different numbers add up by chance

    def matches(difference: Array) -> Flags:
        return np.asarray((np.abs(difference) <= EXACTLY * own).all(axis=-1))

    if matches(rest) or (len(parts) > 2 and matches(rest + parts).any()):
        return True
    parts = parts[(parts <= own * (1 + EXACTLY)).all(axis=1)]
    if not nested or len(parts) < 2 or (parts.sum(axis=0) < own * (1 - EXACTLY)).any():
        return False
    try:
        is_part = scipy.optimize.nnls((parts / (own + 1)).T, own / (own + 1))[0] > 0.5
    except RuntimeError:  # it did not converge
        return False
    return bool(is_part.sum() > 1 and matches(own - parts[is_part].sum(axis=0)))
