"""What to do when a time has several rows: ask for a group, or add its parts up and say so."""

import re
from dataclasses import replace

import numpy as np

from epidash.core.arrays import Array
from epidash.core.errors import Problem
from epidash.files.tables.basics import names
from epidash.files.tables.basics.choices import EVERY, Choices, Remark
from epidash.files.tables.basics.evidence import Log, weigh
from epidash.files.tables.layout.table import Table, combined, variety
from epidash.files.tables.values.sums import Grouped
from epidash.files.tables.values.totals import totals_among

AGE_OR_SEX = re.compile(
    r"(?i)\D{0,6}\d\d?\D{0,3}(?:-|–|to|bis|a|à|_)\D{0,3}\d\d?\d?\D{0,8}"
    r"|\D?\d\d ?\+\D{0,8}|[<>≥≤]=? ?\d.{0,8}"
    r"|[mfwk]|(?:fe)?males?|(?:wo)?men|männlich|weiblich|[hf][oe]mmes?|[男女]性?"
)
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


def choose_groups(
    rows: Grouped, taken: list[str], choices: Choices, log: Log
) -> tuple[Grouped, dict[str, str]]:
    """The rows of one group, or of parts that add up; and what was taken in each column."""
    where = dict(choices.where)
    labels = label_columns(rows.table, rows.times, taken) if _has_groups(rows) else []
    open_ = [name for name in labels if where.get(name, EVERY) == EVERY]
    while name := _telling(rows, open_, where):
        open_.remove(name)
        cells, groups = rows.table.distinct(name)
        is_added = where.get(name) == EVERY
        is_parts = is_added or _are_parts(rows.table, name, where)
        is_total = np.zeros(len(cells), bool)
        if len(cells) * variety(rows.times) <= LARGEST_MATRIX:
            counts = rows.by(groups, np.nan_to_num(rows.values))
            is_total = totals_among(counts, cells, nested=is_parts)
        totals = [cell or " " for cell, total in zip(cells, is_total, strict=True) if total]
        if not is_added and len(totals) == 1 and _is_personal(rows.table, name):
            log.note(Remark.TOTAL_TAKEN, column=name, total=totals[0])
            where[name] = totals[0]
        elif not is_added and (totals or not is_parts):
            where[name] = _ask(rows, name, totals, is_parts, log)
        if where.get(name, EVERY) != EVERY:
            rows = rows.only(rows.table.matching(name, where[name]))
            continue
        if totals:
            log.note(Remark.TOTALS_LEFT_OUT, column=name, totals=totals)
        rows = replace(rows.only(~is_total[groups]), added=(*rows.added, name))
    if rows.added:
        parts = [cell or "–" for cell in rows.table.cells(rows.added[0])]
        log.note(Remark.PARTS_ADDED, column=rows.added[0], count=len(parts), parts=parts)
    return rows, where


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


def _ask(rows: Grouped, name: str, totals: list[str], is_parts: bool, log: Log) -> str:
    cells = [cell or " " for cell in rows.table.cells(name)]
    is_sum = not are_measures(rows.table, name)
    candidates = [weigh("where", cell, total=cell in totals) for cell in cells]
    candidates.insert(len(cells) * (not is_sum), weigh("where", EVERY, all_added=is_sum))
    if totals and is_parts:
        return log.settle(
            Problem.TOTAL_AMONG_PARTS, "where", candidates, column=name, total=totals[0]
        )
    return log.settle(Problem.WHICH_ROWS, "where", candidates, column=name)


def _is_personal(table: Table, name: str) -> bool:
    cells = table.distinct(name)[0][:50]
    is_plain = sum(bool(AGE_OR_SEX.fullmatch(cell)) for cell in cells) >= max(0.6 * len(cells), 2)
    return (table.sorts[name] != "date" and is_plain) or names.says(name, names.PERSONAL)


def are_measures(table: Table, name: str) -> bool:
    """Whether a column's cells name things such as cases and deaths, which have no sum."""
    cells = table.distinct(name)[0][:50]
    named = sum(names.is_measure(c) and not names.says_only(c, names.TOTAL) for c in cells if c[2:])
    return names.says(name, names.MEASURE) or 2 * named >= len(cells)


def _are_parts(table: Table, name: str, where: dict[str, str]) -> bool:
    """Parts of a chosen region lie within it alone, or are its ages or sexes."""
    is_time = table.sorts[name] == "date" or names.is_time(name)
    if not where or is_time or are_measures(table, name):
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
