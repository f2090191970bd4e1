"""What to do when a time has several rows: ask, or add them up and say so."""

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.library.reading import names
from epidash.library.reading.choices import EVERY, Choices, Note, Remark
from epidash.library.reading.layout import Table

Rows = NDArray[np.intp]
NEARLY = 0.05  # a total may hold a few cases that belong to no part


def one_for_each_time(
    table: Table,
    rows: Rows,
    times: Array,
    values: Array,
    others: list[str],
    choices: Choices,
    notes: list[Note],
) -> tuple[Array, Array]:
    """`times` and `values` belong to `rows`. `others` are columns that may tell rows apart."""
    distinct, places, counts = np.unique(times, return_inverse=True, return_counts=True)
    repeated = int(np.sum(counts > 1))
    if not repeated:
        return distinct, values[np.argsort(times)]
    telling = _telling(
        table, rows, places, [n for n in others if choices.where.get(n, EVERY) == EVERY]
    )
    asked = [name for name in telling if choices.where.get(name) == EVERY]
    for name in asked:
        if total := _total_among(table, name, rows, places, values):
            notes.append(Note(Remark.TOTAL_ADDED, {"column": name, "total": total}))
    for name in telling:
        if name in asked or any(_determines(table, rows, other, name) for other in asked):
            continue
        if total := _total_among(table, name, rows, places, values):
            if any(value != EVERY for value in choices.where.values()):
                raise InputError(
                    Problem.TOTAL_AMONG_PARTS,
                    "where",
                    column=name,
                    total=total,
                    known=table.cells(name, rows),
                )
        elif _are_parts(table, name, rows, choices):
            continue
        raise InputError(Problem.WHICH_ROWS, "where", column=name, known=table.cells(name, rows))
    if telling:
        parts = table.cells(telling[0], rows)
        notes.append(
            Note(Remark.PARTS_ADDED, {"column": telling[0], "count": len(parts), "parts": parts})
        )
        if short := int(np.sum(counts < counts.max())):
            notes.append(Note(Remark.PARTS_MISSING, {"count": short}))
    elif choices.repeats == "last":
        notes.append(Note(Remark.LAST_KEPT, {"count": repeated}))
        return distinct, values[::-1][np.unique(times[::-1], return_index=True)[1]]
    elif not choices.repeats and table.repeats_header:
        raise InputError(Problem.TWO_TABLES, "repeats")
    elif not choices.repeats and (
        len(np.unique([times, values], axis=1).T) < len(times)
        or choices.kind in ("cumulative", "active")
    ):
        raise InputError(Problem.WHICH_REPEATS, "repeats", count=repeated)
    else:
        notes.append(Note(Remark.REPEATS_ADDED, {"count": repeated}))
    return distinct, np.bincount(places, values).astype(float)


def _telling(table: Table, rows: Rows, places: Rows, others: list[str]) -> list[str]:
    """The columns that differ within a time. First come those that best name a region."""
    ranks = {}
    for name in others:
        codes = table.columns[name][rows]
        some = np.zeros(places.max() + 1, codes.dtype)
        some[places] = codes
        if (codes != some[places]).any():
            used = np.flatnonzero(np.bincount(codes))
            length = np.mean([len(table.grid.texts[code]) for code in used[:200].tolist()])
            is_word = table.sorts[name] == "text"
            ranks[name] = (is_word, np.mean(codes > 0) > 0.9, len(used), length)
    ranked = sorted(ranks, key=ranks.__getitem__, reverse=True)
    # A code or a continent follows from the country, and tells nothing more.
    return [
        n
        for i, n in enumerate(ranked)
        if not any(_determines(table, rows, o, n) for o in ranked[:i])
    ]


def _determines(table: Table, rows: Rows, one: str, other: str) -> bool:
    keys, codes = table.columns[one][rows], table.columns[other][rows]
    some = np.zeros(keys.max() + 1, codes.dtype)
    some[keys] = codes
    return bool((some[keys] == codes).all())


def _are_parts(table: Table, name: str, rows: Rows, choices: Choices) -> bool:
    """Parts of a chosen region lie within it alone, or are its ages or sexes.

    A column that runs across all regions may as well hold cases and deaths, which have no sum.
    """
    chosen = {column: value for column, value in choices.where.items() if value != EVERY}
    cells = table.cells(name, rows)
    if not chosen or names.says(name, names.MEASURE):
        return False
    if (
        any(
            names.says(cell, names.COUNT, names.OTHER_MEASURE) and len(cell.split()) == 1
            for cell in cells
        )
        and len(cells) < 6
    ):
        return False
    if names.says(name, names.PERSONAL):
        return True
    inside = np.all([table.matching(column, value) for column, value in chosen.items()], axis=0)
    own = np.setdiff1d(table.columns[name][rows], [0])
    return bool(np.isin(own, table.columns[name][~inside]).mean() < 0.5)


def _total_among(table: Table, name: str, rows: Rows, places: Rows, values: Array) -> str | None:
    """The part that is called a total, or that equals the sum of the others at every time."""
    codes = table.columns[name][rows]
    sums = np.bincount(codes, np.abs(values))
    largest = int(sums.argmax())
    own, rest = (
        np.bincount(places, values * mask) for mask in (codes == largest, codes != largest)
    )
    slack = NEARLY * np.abs(own) * (len(np.unique(codes)) > 2)
    if own.any() and (np.abs(own - rest) <= slack).all():
        return table.grid.texts[largest] or " "
    return next(
        (
            cell
            for cell in table.cells(name, rows)
            if names.says(cell, names.TOTAL) and len(cell) < 20
        ),
        None,
    )
