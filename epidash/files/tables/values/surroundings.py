"""Gathers from a table the values by which `kinds` judges a column."""

from collections.abc import Iterator

import numpy as np

from epidash.core.arrays import Array
from epidash.files.tables.basics import names
from epidash.files.tables.basics.choices import Choices
from epidash.files.tables.basics.evidence import Log
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.table import Table, combined, variety
from epidash.files.tables.time.times import read_times
from epidash.files.tables.values.kinds import shape_of
from epidash.files.tables.values.sums import Grouped, added_up

MOST_COLUMNS, MOST_GROUPS, MOST_ROWS = 60, 30, 100_000  # that are looked at


def _by_time(times: Array, values: Array) -> Array:
    return np.bincount(np.unique(times, return_inverse=True)[1], values).astype(float)


def seems_a_total(name: str, rows: Grouped) -> bool:
    """A first look, before rows that share a time are added up, which only new counts allow."""
    shape = shape_of(rows.values[np.lexsort((rows.times, rows.parts))])
    is_called_total = names.says(name, names.TOTAL) and not shape.falls
    return names.says(name, names.CUMULATIVE, names.ACTIVE) or shape.rises >= 4 or is_called_total


def judged_values(rows: Grouped) -> Array:
    """The sum at each time. Parts that only rise keep their last value where they have none."""
    order = np.lexsort((rows.times, rows.parts))
    steps = np.diff(rows.values[order])[np.diff(rows.parts[order]) == 0]
    if rows.added and np.sum(steps < 0) <= 0.1 * np.sum(steps > 0):
        carried = added_up(rows, True, Log())[1]
        if shape_of(carried).rises:
            return carried
    return _by_time(rows.times, rows.values)


def other_columns(rows: Grouped, taken: list[str]) -> dict[str, Array]:
    """The sum of each other column of counts at each time, or NaN."""
    others = [
        name
        for name in rows.table.of_sort("number")
        if not (name in taken or names.is_time(name) or names.says(name, names.IDENTIFIER))
    ]
    columns = {}
    for name in others[:MOST_COLUMNS]:
        own = guessed_numbers(rows.table, name)
        is_known = _by_time(rows.times, np.isfinite(own).astype(float))
        columns[name] = np.where(is_known, _by_time(rows.times, np.nan_to_num(own)), np.nan)
    return columns


def other_groups(
    table: Table, name: str, labels: list[str], parts: list[str], choices: Choices
) -> Iterator[Array]:
    """A column's values for each group of the whole table, in the order of time."""
    if not (labels and parts and {name, *labels} <= set(table.columns)):
        return
    table = table.only(np.arange(min(len(table.lines), MOST_ROWS)))
    groups = combined(*(table.columns[label] for label in labels))
    table, groups = table.only(groups < MOST_GROUPS), groups[groups < MOST_GROUPS]
    times, values = read_times(table, parts, choices, Log()).values, guessed_numbers(table, name)
    for group in range(variety(groups)):
        own = (groups == group) & np.isfinite(times + values)
        yield _by_time(times[own], values[own])
