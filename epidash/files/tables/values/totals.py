"""Finds the groups that are totals of other groups, such as a country among its regions."""

import re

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

    def family(label: str) -> str:
        if len(words := re.split(r"[\W_]+", label.lower())) > 1 and words[0].isalpha():
            return words[0]
        return str(any(map(str.isdigit, label))) if AGE_OR_SEX.fullmatch(label) else label

    _, places, sizes = np.unique([*map(family, labels)], return_inverse=True, return_counts=True)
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
