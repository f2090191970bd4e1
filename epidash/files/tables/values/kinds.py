"""Settles the kind of a table's values, from themselves and from the other columns and groups."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from epidash.core.arrays import Array
from epidash.core.errors import Problem
from epidash.core.series import KINDS, Kind
from epidash.files.tables import names
from epidash.files.tables.choices import Choices, Remark
from epidash.files.tables.evidence import Log, contenders
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.table import Table, combined, variety
from epidash.files.tables.time.times import read_times
from epidash.files.tables.values.groups import measures_chosen
from epidash.files.tables.values.kind_clues import Context, kind_candidates, levels_off, shape_of
from epidash.files.tables.values.selection import Selection
from epidash.files.tables.values.sums import Grouped, added_up

MOST_COLUMNS, MOST_GROUPS, MOST_ROWS = 60, 30, 100_000  # that are looked at


def _by_time(times: Array, values: Array) -> Array:
    return np.bincount(np.unique(times, return_inverse=True)[1], values).astype(float)


def choose_kind(
    rows: Grouped, over_years: Grouped | None, selection: Selection, where: dict[str, str], log: Log
) -> Kind:
    """The likeliest kind of a series' rows. `over_years` continues any that start again.

    A table with nothing but these values gets a question only if its clues contradict each other.
    """
    rows, name, parts = rows.only(np.isfinite(rows.values)), selection.column, selection.parts
    starts_again = bool(over_years and shape_of(_judged_values(over_years)).rises > 4)
    values = _judged_values(over_years if over_years and starts_again else rows)
    choices, labels = selection.choices, [] if starts_again else [*where, *rows.added]
    context = Context(
        _other_columns(rows, [name, *parts]),
        _other_groups(selection.table, name, list(dict.fromkeys(labels)), parts, choices),
        any(note.remark in (Remark.ISO_WEEKS, Remark.US_WEEKS) for note in log.notes),
        starts_again,
    )
    title = " ".join([name, *measures_chosen(selection.table, where)])
    candidates = kind_candidates(title, values, context)
    kind, *rivals = contenders(candidates)
    is_titled = names.says(title, names.CUMULATIVE, names.NEW)
    conflicts = starts_again or shape_of(values).is_unclear or (is_titled and levels_off(values))
    # The letter I stands for the infectious in a model, and for the incidence in EpiEstim.
    is_letter = kind == "active" and name == "I" and not {"S", "R"} & set(selection.table.columns)
    if kind == "active" and choices.needs_cases:
        log.ask(Problem.KIND_AGAINST_TASK, "kind", KINDS, column=name)
    elif len(values) > 3 and (conflicts or not selection.is_plain) and rivals:
        log.settle(Problem.WHICH_KIND, "kind", candidates, column=name)
    elif (rivals and kind != "cumulative") or is_letter:
        log.note(Remark.KIND_UNSURE, kind=kind, other=[*rivals, "new"][0])
    if kind == "cumulative" and not (
        starts_again or names.says(name, names.CUMULATIVE, names.TOTAL)
    ):
        log.note(Remark.NEVER_FALLS)
    return cast(Kind, kind)


def seems_a_total(name: str, rows: Grouped) -> bool:
    """A first look, before rows that share a time are added up, which only new counts allow."""
    shape = shape_of(rows.values[np.lexsort((rows.times, rows.parts))])
    is_called_total = names.says(name, names.TOTAL) and not shape.falls
    return names.says(name, names.CUMULATIVE, names.ACTIVE) or shape.rises >= 4 or is_called_total


def _judged_values(rows: Grouped) -> Array:
    """The sum at each time. Parts that only rise keep their last value where they have none."""
    order = np.lexsort((rows.times, rows.parts))
    steps = np.diff(rows.values[order])[np.diff(rows.parts[order]) == 0]
    if rows.added and np.sum(steps < 0) <= 0.1 * np.sum(steps > 0):
        carried = added_up(rows, True, Log())[1]
        if shape_of(carried).rises:
            return carried
    return _by_time(rows.times, rows.values)


def _other_columns(rows: Grouped, taken: list[str]) -> dict[str, Array]:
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


def _other_groups(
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
