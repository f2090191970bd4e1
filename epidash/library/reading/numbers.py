"""A column as numbers. Whether 1.336 is about one or over a thousand is settled for all of it."""

import numpy as np

from epidash.core.arrays import Array, Flags, Whole
from epidash.core.errors import InputError, Problem
from epidash.library.reading.cells import LARGEST, MISSING, to_number
from epidash.library.reading.choices import Note, Remark
from epidash.library.reading.layout import Table

MARKS = ("point", "comma")
OTHER_COLUMNS, OTHER_CELLS = 40, 300  # how much of the rest is searched for a hint


def read_numbers(
    table: Table, name: str, decimal: str | None, notes: list[Note], wanted: Flags | None = None
) -> tuple[Array, Flags]:
    """Each wanted row's number or NaN, and whether its cell is blank."""
    codes, texts, is_digits = table.columns[name], table.grid.texts, table.grid.is_digits
    values, blank = np.full(len(texts), np.nan), np.zeros(len(texts), bool)

    def plain_numbers(among: Whole) -> Array:
        plain = np.flatnonzero(table.used(among) & is_digits)
        values[plain] = [float(texts[code]) for code in plain.tolist()]
        values[values > LARGEST] = np.nan
        return np.asarray(np.nan_to_num(values[plain]))

    plain_numbers(codes if wanted is None else codes[wanted])
    others = np.flatnonzero(table.used(codes) & ~is_digits)
    marked = [texts[code] for code in others.tolist()]
    blank[others] = [text.lower() in MISSING for text in marked]
    readings = _both_ways(marked)
    differ = np.flatnonzero(np.isfinite(readings).all(axis=0) & (readings[0] != readings[1]))
    evident = decimal or _evident(readings, name)
    if not decimal and len(differ):
        example = marked[differ[0]]
        plain = plain_numbers(codes)
        by_size = _by_size(readings[:, differ], plain)
        if evident and by_size not in (None, evident) and plain.max(initial=0) < 1000:
            raise InputError(Problem.WHICH_DECIMAL, "decimal", column=name, text=example)
        if not evident:
            evident = by_size or _by_the_rest(table, name, example)
            value = f"{readings[MARKS.index(evident), differ[0]]:.15g}"
            notes.append(Note(Remark.NUMBER_READ_AS, {"text": example, "value": value}))
    values[others] = readings[MARKS.index(evident or "point")]
    return values[codes], blank[codes]


def _both_ways(texts: list[str]) -> Array:
    return np.array([[to_number(text, mark) for text in texts] for mark in MARKS]).reshape(2, -1)


def _evident(readings: Array, name: str) -> str | None:
    """The mark, if some cells can be read with it alone."""
    only = (np.isfinite(readings) & np.isnan(readings[::-1])).any(axis=1)
    if only.all():
        raise InputError(Problem.MIXED_DECIMALS, "decimal", column=name)
    return MARKS[int(only.argmax())] if only.any() else None


def _by_size(readings: Array, plain: Array) -> str | None:
    """Beside a plain 1336, the mark is decimal. Beside 326, 571 and 845, it parts thousands."""
    small, large = np.abs(readings).argsort(axis=0)[:, 0]
    if (np.abs(readings[small]) > np.abs(readings[large])).any():
        return None
    if plain.max(initial=0) >= 1000:
        return MARKS[small]
    follows_on = len(plain) >= 3 and 100 <= plain.max() >= np.abs(readings[large]).min() / 10
    return MARKS[large] if follows_on else None


def _by_the_rest(table: Table, name: str, example: str) -> str:
    """Another column may show the mark. Where commas part the cells, a point is a decimal one."""
    others = [other for other in table.of_sort("number") if other != name][:OTHER_COLUMNS]
    codes = {
        code
        for other in others
        for code in np.unique(table.columns[other][:50_000])[:OTHER_CELLS].tolist()
    }
    readings = _both_ways([table.grid.texts[code] for code in codes])
    only = (np.isfinite(readings) & np.isnan(readings[::-1])).any(axis=1)
    if only.sum() == 1:
        return MARKS[int(only.argmax())]
    if table.grid.separator == "," and "." in example:
        return "point"
    raise InputError(Problem.WHICH_DECIMAL, "decimal", column=name, text=example)
