"""The columns that may hold the counts, and the clues for each."""

import re

import numpy as np

from epidash.core.arrays import Array
from epidash.files.tables import names
from epidash.files.tables.evidence import HOPELESS, Candidate, ranked, weigh
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.sequences import is_whole
from epidash.files.tables.layout.table import Rows, Table, combined, determines, variety
from epidash.files.tables.values.additivity import has_fractions
from epidash.files.tables.values.groups import label_columns

MOST_COLUMNS = 300  # whose values are looked at; the others are judged by their titles


def value_candidates(
    table: Table, times: Array, time: str, parts: list[str], timelike: set[str]
) -> list[Candidate]:
    """The columns of numbers; and, if the time is one column, that column for counting the rows."""
    numbers = [name for name in table.of_sort("number") if name not in parts]
    values = {name: guessed_numbers(table, name) for name in numbers[:MOST_COLUMNS]}
    repeats = variety(times) < len(times)
    labels = label_columns(table, times, parts) if repeats else []
    group = combined(
        np.zeros(len(times)), *(table.columns[n] for n in labels if table.sorts[n] == "text")
    )
    is_lone = len(set(numbers) - set(labels)) == 1 and not repeats
    counters = [
        name for name, own in values.items() if repeats and own[5:].size and _numbers_the_rows(own)
    ]
    no_count = {*labels, *counters, *(() if is_lone else timelike)}
    no_count |= {name for name in numbers if _is_titled_no_count(name, values.get(name))}
    whole = {n: v for n, v in values.items() if is_whole(v, -np.inf, np.inf) and np.nanmax(v) > 0}
    counts = {name: own for name, own in whole.items() if name not in no_count}
    totals = _sums_of_others(counts)
    fullest = max((np.isfinite(v).sum() for v in counts.values()), default=0)

    def weighed(name: str) -> Candidate:
        own = values.get(name, np.zeros(0))
        own = own[np.isfinite(own)]
        is_other = names.says(name, names.DEATHS, names.OTHER_MEASURE)
        is_cases = names.says(name, names.CASES) and not is_other
        is_constant = 3 * variety(group) <= len(group) and determines(group, table.columns[name])
        is_few_codes = len(own) > 9 and variety(own) <= 3 and own.max() <= 1 > own.min()
        is_constant |= len(own) > 2 and not np.ptp(own)
        return weigh(
            "column",
            name,
            cases=is_cases,
            nothing_but_cases=is_cases and names.says_only(name, names.CASES),
            nothing_but_a_count=not is_cases and names.says_only(name, names.COUNT),
            sum_of_others=name in totals,
            sum_of_other_cases=name in totals and is_cases,
            deaths=names.says(name, names.DEATHS),
            other_measure=names.says(name, names.OTHER_MEASURE),
            derived=names.says(name, names.DERIVED),
            rate=names.says(name, names.RATE) and name != "R",
            fractions=counts and has_fractions(own),
            patchy=2 * len(own) < fullest and not is_cases,
            flags=repeats and is_few_codes and not is_cases,
            constant=is_constant and not is_cases,
            constant_cases=is_constant and is_cases and not (repeats and (own == 1).all()),
            no_count=name in no_count,
        )

    candidates = [*map(weighed, sorted(numbers, key=lambda n: not names.says_only(n, names.TOTAL)))]
    if parts:
        candidates += _counting_rows(table, times, time, group, counters)
    return ranked(candidates)


def alike_columns(candidates: list[Candidate], time: str) -> list[str]:
    """The columns, if several are equally likely and seem to measure the same."""
    columns = [each for each in candidates if each.answer != time]
    leaders = [each.answer for each in columns if each.strength == candidates[0].strength]
    if len(leaders) < 3:
        return []
    measure = _measure(leaders[0])
    if any(_measure(name) != measure for name in leaders) or any(len(n) < 2 for n in leaders):
        return []
    return [c.answer for c in columns if c.strength >= HOPELESS and _measure(c.answer) == measure]


def _measure(name: str) -> list[bool]:
    words = (names.CASES, names.DEATHS, names.OTHER_MEASURE, names.RATE, names.DERIVED)
    return [names.says(name, each) for each in (*words, names.CUMULATIVE, names.TOTAL)]


def _ids(table: Table, *titles: re.Pattern[str]) -> list[str]:
    """The columns with such a title in which hardly a cell is like another."""
    titled = [name for name in table.columns if names.says(name, *titles)]
    return [name for name in titled if variety(table.columns[name]) > 0.95 * len(table.lines)]


def _counting_rows(
    table: Table, times: Array, time: str, group: Rows, counters: list[str]
) -> list[Candidate]:
    """The candidate for a line list. Without repeated times, its rows must be people."""
    rows, ids = np.bincount(combined(times)), _ids(table, names.IDENTIFIER)
    repeats = rows.max(initial=0) > 1
    has_ages = any(names.says_only(name, names.AGE) for name in table.of_sort("number"))
    may_list = repeats or has_ages or names.says(time, names.ONSET)
    people = _ids(table, names.PERSON_ID, *[names.PERSON] * bool(may_list))
    # A name may be that of a region, and "case" a count, unless it numbers the rows.
    is_named = any(
        names.says(name, names.PERSON_ID) or _numbers_the_rows(guessed_numbers(table, name))
        for name in people
    )
    candidate = weigh(
        "column",
        time,
        uneven_repeats=repeats and np.mean(rows == np.median(rows)) < 0.7,
        names_each_row=ids or people or counters,
        names_people=is_named,
        describes_people=(has_ages and (ids or counters)) or people,
        one_row_for_each_group=variety(times, group) == len(times) >= 2 * variety(group)
        and repeats,
    )
    return [candidate] if repeats or is_named or (has_ages and (ids or people)) else []


def _is_titled_no_count(name: str, values: Array | None) -> bool:
    """A title such as "case id" counts only if the values number the rows."""
    if names.says(name, names.PERSON_ID, names.INFECTOR) or names.spaced(name).endswith(
        (" id", " code")
    ):
        return True
    if not names.is_measure(name):
        return names.says(name, names.IDENTIFIER, names.NO_COUNT, names.PERSON)
    is_id = names.says(name, names.IDENTIFIER, names.PERSON)
    return is_id and values is not None and _numbers_the_rows(values)


def _numbers_the_rows(values: Array) -> bool:
    """Whether the values are all different, and most follow the one before, if sorted."""
    steps = np.diff(np.sort(values))
    return (
        len(values) > 2
        and steps.min() >= 1
        and bool(np.mean(steps == 1) >= (0.6 if len(values) > 9 else 1))
    )


def _sums_of_others(columns: dict[str, Array]) -> set[str]:
    """The columns that are the sum of two or more neighbours, as all cases are of men and women."""
    if len(columns) < 3:
        return set()
    values = np.nan_to_num(list(columns.values()))
    running = np.vstack([np.zeros(values.shape[1]), values.cumsum(axis=0)])
    sizes = running.sum(axis=1)
    found = set()
    for at, name in enumerate(columns):
        own = values[at]
        for first, last in np.argwhere(sizes[None] - sizes[:, None] == own.sum()).tolist():
            is_apart = last - first > 1 and not first <= at < last
            if is_apart and np.array_equal(running[last] - running[first], own):
                found.add(name)
    return found
