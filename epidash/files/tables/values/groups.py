"""What to do when a time has several rows: ask for a group, or add its parts up and say so."""

from dataclasses import replace
from itertools import compress

import numpy as np

from epidash.core.arrays import Array, Flags
from epidash.core.errors import InputError, Problem
from epidash.files.tables import names
from epidash.files.tables.choices import EVERY, Choices, Remark, Role, within
from epidash.files.tables.evidence import Log, weigh
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.table import Table, combined, variety
from epidash.files.tables.values import additivity
from epidash.files.tables.values.sums import Grouped
from epidash.files.tables.values.totals import NEARLY, further_breakdowns, totals_among

LARGEST_MATRIX = 5_000_000  # groups times times


def label_columns(table: Table, times: Array, taken: list[str]) -> list[str]:
    """The columns that may name groups: words, dates, and numbers that serve as their codes."""
    per_time = len(times) / max(variety(times), 1)

    def is_label(name: str) -> bool:
        codes = table.columns[name]
        count = variety(codes)
        if count > max(0.9 * len(codes), 1) and variety(times) > 1:
            return False  # it names each row
        if table.sorts[name] != "number":
            return True
        if names.is_time(name):
            return True
        if names.is_measure(name):
            return False
        if names.says(name, names.IDENTIFIER, names.NO_COUNT, names.PLACE, names.PERSONAL):
            return True
        # Codes are few, and each comes about equally often, at most of the times.
        return bool(
            1 < count <= 1.2 * per_time
            and variety(times) > 2
            and variety(times, codes) >= 0.9 * len(codes) / max(per_time / count, 1)
            and np.bincount(combined(codes)).min() > 0.5 * len(codes) / count
        )

    return [name for name in table.columns if name not in taken and is_label(name)]


def of_group(table: Table, name: str, value: str, choices: Choices) -> Flags:
    """The rows with a value in a column, and those that the user wants kept."""
    return table.matching(name, value) | within(table.lines, choices.keep_rows)


def choose_groups(
    rows: Grouped, taken: list[str], choices: Choices, log: Log
) -> tuple[Grouped, dict[str, str]]:
    """The rows of one group, or of parts that add up; and what was taken in each column.

    `taken` are the columns that name no groups, with that of the values first.
    """
    where = dict(choices.where)
    labels = label_columns(rows.table, rows.times, taken) if _has_groups(rows) else []
    open_ = [name for name in labels if where.get(name, EVERY) == EVERY]
    while name := _telling(rows, open_, where):
        open_.remove(name)
        cells, groups = rows.table.distinct(name)
        is_added = where.get(name) == EVERY
        is_within = is_added or _lie_within(rows.table, name, where)
        is_total, is_again, against = _overlaps(rows, name, taken[0], where, nested=is_within)
        totals = [cell or " " for cell, total in zip(cells, is_total, strict=True) if total]
        has_sum = not against and not additivity.has_fractions(rows.values)
        is_shown = bool(is_again.any()) or additivity.are_parts(name, cells)
        is_sure = has_sum and (is_shown or (is_within and not is_added))
        if is_added and against:
            raise against
        sizes = np.bincount(is_total[groups], np.abs(np.nan_to_num(rows.values)), 2)
        wholes = totals * bool(sizes[1] >= (1 - NEARLY) * sizes[0])  # and no subtotals
        if not is_added and len(wholes) == 1 and _is_personal(rows.table, name):
            log.note(Remark.TOTAL_TAKEN, column=name, total=totals[0])
            where[name] = totals[0]
        elif not is_added and (totals or not (is_within and is_sure)):
            where[name] = _ask(rows, name, wholes, is_within, is_sure, log)
        if where.get(name, EVERY) != EVERY:
            rows = rows.only(of_group(rows.table, name, where[name], choices))
            continue
        is_left_out = (is_total | is_again)[groups] & ~within(rows.table.lines, choices.keep_rows)
        log.roles.append((Role.TOTAL, rows.table.lines[is_left_out]))
        if is_total[groups[is_left_out]].any():
            log.note(Remark.TOTALS_LEFT_OUT, column=name, totals=totals)
        if is_again.any():
            log.note(Remark.BREAKDOWNS, column=name, parts=[*compress(cells, is_again)])
        if not is_sure:
            log.note(Remark.SUM_UNSURE, column=name)
        rows = replace(rows.only(~is_left_out), added=(*rows.added, name))
    if rows.added:
        parts = [cell or "–" for cell in rows.table.cells(rows.added[0])]
        log.note(Remark.PARTS_ADDED, column=rows.added[0], count=len(parts), parts=parts)
    return rows, where


def _overlaps(
    rows: Grouped, name: str, column: str, where: dict[str, str], *, nested: bool
) -> tuple[Flags, Flags, InputError | None]:
    """Which groups are totals, which divide the same cases again, and why the rest have no sum."""
    cells, groups = rows.table.distinct(name)
    is_total, counts = np.zeros(len(cells), bool), np.zeros((len(cells), 0))
    if len(cells) * variety(rows.times) <= LARGEST_MATRIX:
        counts = rows.by(groups, np.nan_to_num(rows.values))
        is_total = totals_among(counts, cells, nested=nested)
    is_again = further_breakdowns(counts * ~is_total[:, None], cells)
    is_stacked = column not in rows.table.whole.layout.places and not rows.table.layout.time_across
    for title in [] if is_stacked else [column, *measures_chosen(rows.table, where)]:
        if additivity.is_no_count(title, rows.values):
            return is_total, is_again, InputError(Problem.SUM_OF_NO_COUNTS, "where", column=title)
    is_part = ~(is_total | is_again)
    key = "column" if is_stacked else "where"
    against = additivity.objection(name, [*compress(cells, is_part)], counts[is_part], key)
    return is_total, is_again, against


def may_have_sum(table: Table, name: str, column: str, parts: list[str]) -> bool:
    """Whether the first and last rows leave it possible that the groups in a column have a sum."""
    table = table.sample()
    if column not in table.columns or not len(table.lines):
        return True
    times = combined(np.zeros(len(table.lines)), *(table.columns[part] for part in parts))
    rows = Grouped(table, times.astype(float), guessed_numbers(table, column))
    return not _overlaps(rows, name, column, {}, nested=False)[2]


def measures_chosen(table: Table, where: dict[str, str]) -> list[str]:
    """Those of the chosen groups that say what the values are, such as `active`."""
    return [
        value
        for name, value in where.items()
        if name in table.columns and additivity.are_measures(name, table.whole.distinct(name)[0])
    ]


def _has_groups(rows: Grouped) -> bool:
    """Times repeat, or one region's rows simply follow another's."""
    places = (n for n in rows.table.of_sort("text") if names.says(n, names.PLACE))
    return variety(rows.times) < len(rows.times) or any(
        np.ptp(rows.table.columns[n]) for n in places if len(rows.times)
    )


def _telling(rows: Grouped, labels: list[str], where: dict[str, str]) -> str | None:
    """Of the columns that tell the rows of a time apart, that which best names a region."""
    table, key = rows.table, combined(rows.times, rows.parts)
    if (found := variety(key)) == len(key):
        is_first = not rows.added
        return next((n for n in labels if is_first and n not in where and _follow(table, n)), None)

    def rank(name: str) -> tuple[float, ...]:
        codes = table.columns[name]
        return (
            where.get(name) == EVERY,
            not _is_personal(table, name) and table.sorts[name] != "date",
            table.sorts[name] == "text",
            names.says(name, names.PLACE),
            bool(np.count_nonzero(codes) > 0.9 * len(codes)),
            variety(key, codes),
            float(np.mean([len(cell) for cell in table.distinct(name)[0][:200]])),
        )

    telling = [name for name in labels if variety(key, table.columns[name]) > found]
    return max(telling, key=rank, default=None)


def _follow(table: Table, name: str) -> bool:
    """Whether a column names regions whose rows follow one another, with several for each."""
    if table.sorts[name] != "text" or not names.says(name, names.PLACE):
        return False
    return 1 < len(set(map(names.loosely, table.cells(name))) - {""}) <= len(table.lines) / 3


def _ask(
    rows: Grouped, name: str, totals: list[str], is_within: bool, offers_sum: bool, log: Log
) -> str:
    cells = [cell or " " for cell in rows.table.cells(name)]
    candidates = [weigh("where", EVERY, all_added=True)] * offers_sum
    candidates += [weigh("where", cell, total=cell in totals) for cell in cells]
    if totals and is_within:
        return log.settle(
            Problem.TOTAL_AMONG_PARTS, "where", candidates, column=name, total=totals[0]
        )
    return log.settle(Problem.WHICH_ROWS, "where", candidates, column=name)


def _is_personal(table: Table, name: str) -> bool:
    return additivity.are_personal(
        name, [] if table.sorts[name] == "date" else table.distinct(name)[0]
    )


def _lie_within(table: Table, name: str, where: dict[str, str]) -> bool:
    """Parts of a chosen region lie within it alone, or are its ages or sexes."""
    if not where or table.is_time(name) or additivity.are_measures(name, table.distinct(name)[0]):
        return False
    if _is_personal(table, name):
        return True
    own = np.setdiff1d(table.columns[name], [0])
    whole = table.whole.only(np.isin(table.whole.columns[name], own))
    regions = [column for column in where if np.ptp(table.whole.columns[column])]
    if not regions or not len(whole.lines):
        return names.says(name, names.PLACE)
    spelled = (
        np.unique([*map(names.loosely, cells)], return_inverse=True)[1][places]
        for cells, places in map(whole.distinct, regions)
    )
    pairs = variety(whole.columns[name], *spelled)
    return pairs < 1.5 * variety(whole.columns[name])
