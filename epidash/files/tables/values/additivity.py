"""Whether groups or columns have a sum: they must count one thing, in parts that do not overlap."""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from babel import Locale

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.files.tables import names

AGE_OR_SEX = re.compile(
    r"(?i)\D{0,12}\d\d?\D{0,3}(?:-|–|to|bis|a|à|_)\D{0,3}\d\d?\d?\D{0,8}"
    r"|\D{0,12}\d\d ?(\+|_?plus)\D{0,8}"
    r"|([<>≥≤]=?|under|over|unter|über|ab) ?\d.{0,8}|\d\d (and|und|or) (over|older|älter)"
    r"|[mfwk]|(.*[ _])?((?:fe)?males?|(?:wo)?men)|männlich|weiblich|[hf][oe]mmes?|[男女]性?"
)
MOST_LABELS = 60  # that are looked at


@cache
def _countries() -> set[str]:
    known = (Locale(language).territories.values() for language in ("en", "de", "es", "fr"))
    return {names.spaced(name) for each in known for name in each}


def are_personal(title: str, labels: Sequence[str]) -> bool:
    """Whether groups are ages or sexes."""
    labels = labels[:MOST_LABELS]
    count = sum(bool(AGE_OR_SEX.fullmatch(label)) for label in labels)
    return count >= max(0.6 * len(labels), 2) or names.says(title, names.PERSONAL)


def are_measures(title: str, labels: Sequence[str]) -> bool:
    """Whether groups are things such as cases and deaths."""
    labels = [label for label in labels[:MOST_LABELS] if label[2:]]
    count = sum(names.is_measure(n) and not names.says_only(n, names.TOTAL) for n in labels)
    return names.says(title, names.MEASURE) or 2 * count >= max(len(labels), 1)


def are_parts(title: str, labels: Sequence[str]) -> bool:
    """Whether something shows that groups are places, ages or sexes."""

    def is_place(label: str) -> bool:
        words = [word for word in names.spaced(label).split() if not names.is_measure(word)]
        return names.says(label, names.PLACE, names.COMPASS) or " ".join(words) in _countries()

    labels = labels[:MOST_LABELS]
    is_titled = names.says(title, names.PLACE) or are_personal(title, labels)
    return is_titled or 2 * sum(map(is_place, labels)) > len(labels)


def has_fractions(values: Array) -> bool:
    """Whether values are no whole numbers, apart from a few."""
    values = values[np.isfinite(values)]
    return bool(np.count_nonzero(values % 1) > 0.3 * np.count_nonzero(values))


def is_no_count(title: str, values: Array) -> bool:
    """Whether a column's title and values show rates, or its title codes, ages or populations."""
    if names.says(title, names.PERSON_ID, names.INFECTOR) or (
        names.says(title, names.RATE) and title != "R" and has_fractions(values)
    ):
        return True
    is_other = names.says(title, names.IDENTIFIER, names.NO_COUNT) and len(title) > 1
    return is_other and not (names.is_measure(title) or AGE_OR_SEX.fullmatch(title))


def two_diseases(labels: Sequence[str]) -> list[str]:
    """Two labels that name different diseases, if there are such."""
    found = {m[0]: n for n in labels[:MOST_LABELS] if (m := names.DISEASE.search(names.spaced(n)))}
    return list(found.values())[:2] if len(found) > 1 else []


def objection(
    title: str, labels: Sequence[str], counts: Array, key: str, *, checks_bands: bool = True
) -> InputError | None:
    """Why groups have no sum. `counts` has a row for each, and a column for each time."""
    labels, counts = labels[:MOST_LABELS], counts[:MOST_LABELS]
    is_fraction = [has_fractions(row) for row in counts]
    is_whole = [not (row % 1).any() and len(np.unique(row)) > 2 for row in counts]
    pair = two_diseases(labels)
    if any(is_fraction) and any(is_whole):
        pair = pair or [labels[is_whole.index(True)], labels[is_fraction.index(True)]]
    if key == "where" and are_measures(title, labels):
        pair = pair or _two_measures(labels)
    if pair:
        return InputError(Problem.SUM_OF_TWO_THINGS, key, one=pair[0], other=pair[1])
    for whole, label in pairwise(labels if checks_bands else ()):
        if names.says(label, names.OF_WHICH):
            return InputError(Problem.SUM_OF_OVERLAPS, key, one=whole, other=label)
    bands = {at: band for at, label in enumerate(labels) if checks_bands and (band := _band(label))}
    for (i, one), (j, other) in combinations(bands.items(), 2):
        is_overlap = max(one[0], other[0]) < min(one[1], other[1]) and one != other
        if is_overlap and (counts[i] * counts[j]).any():
            return InputError(Problem.SUM_OF_OVERLAPS, key, one=labels[i], other=labels[j])
    return None


def _two_measures(labels: Sequence[str]) -> list[str]:
    """Cases beside their deaths, their tests, their rate or their running total."""
    words = (names.DEATHS, names.OTHER_MEASURE, names.RATE, names.CUMULATIVE)
    if any(names.says(label, names.ACTIVE) for label in labels) and not any(
        names.says_only(label, names.CASES) for label in labels
    ):
        return []  # the ill, the recovered and the dead are all the cases
    found = {
        tuple(names.says(label, each) for each in words): label
        for label in labels
        if names.is_measure(label) and not re.search("susp|sospe", label.lower())
    }
    return list(found.values())[:2] if len(found) > 1 else []


def _band(label: str) -> tuple[float, float] | None:
    """The ends of a band of ages in years."""
    if not AGE_OR_SEX.fullmatch(label) or names.unit_named(label) not in (None, "year"):
        return None
    if re.search(r"\d ?(m|mo|mos|d|w)\b", label.lower()):
        return None
    match [float(number) for number in re.findall(r"\d+", label)]:
        case [low, high] if low < high:
            return low, high
        case [age]:
            return (0, age) if re.match("(?i)[<≤]|un", label) else (age, math.inf)
    return None
