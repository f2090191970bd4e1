"""A column as numbers. Whether 1.336 is about one or over a thousand is settled for all of it."""

import numpy as np

from epidash.core.arrays import Array, Flags, Whole
from epidash.core.errors import Problem
from epidash.files.tables.choices import ANSWERS, Remark
from epidash.files.tables.evidence import Log
from epidash.files.tables.formats.cells import is_missing, without_flags
from epidash.files.tables.formats.grid import distinct
from epidash.files.tables.layout.table import Table

MARKS = ANSWERS["decimal"]
OTHER_COLUMNS, OTHER_CELLS = 40, 300  # how much of the rest is searched for a hint


def read_numbers(table: Table, name: str, decimal: str | None, log: Log) -> tuple[Array, Flags]:
    """Each row's number or NaN, and whether its cell is blank."""
    codes, grid = table.columns[name], table.grid
    values, blank = np.where(codes > 0, codes - 1.0, np.nan), codes == 0
    if not (others := np.flatnonzero(codes < 0)).size:
        return values, blank
    marked, places = distinct(codes[others])
    texts, readings = list(map(grid.text, marked.tolist())), grid.numbers(marked.tolist())
    is_read = np.isfinite(np.fmax(*readings)).tolist()
    blank[others] = np.array(
        [not read and is_missing(text) for text, read in zip(texts, is_read, strict=True)]
    )[places]
    flagged = (t for t, read in zip(texts, is_read, strict=True) if read and not t[-1].isdigit())
    if example := next((text for text in flagged if without_flags(text) != text), None):
        log.note(Remark.FLAGS, text=example)
    values[others] = readings[0][places]
    is_typed = np.array([code in grid.typed for code in marked.tolist()])
    has_other_places = any(len(text.partition(".")[2]) != 3 for text in texts)
    if has_other_places and not is_typed.any() and _lost_thousands(values):
        example = f"{np.nanmin(values[values % 1 > 0]):g}"
        mark = decimal or log.ask(
            Problem.WHICH_DECIMAL, "decimal", MARKS, column=name, text=example
        )
        scaled = np.where(values % 1 > 0, np.round(1000 * values), values)
        return (values if mark == "point" else scaled), blank
    mark = decimal or _mark(table, name, log)
    values[others] = np.where(is_typed, readings[0], readings[MARKS.index(mark)])[places]
    return values, blank


def guessed_numbers(table: Table, name: str) -> Array:
    """A column's numbers with the likelier decimal mark, to tell what the column is."""
    return read_numbers(table, name, None, Log())[0]


def _lost_thousands(values: Array) -> bool:
    """Whether a spreadsheet seems to have taken 1.189 for a fraction, after 264 and 560."""
    fractions, whole = values[values % 1 > 0], values[values % 1 == 0]
    if len(whole) < 3 or not len(fractions) or not 100 <= whole.max() < 1000:
        return False
    has_three_places = np.allclose(fractions, fractions.round(3), rtol=1e-12)
    needs_them = not np.allclose(fractions, fractions.round(2), rtol=1e-12)
    return bool(has_three_places and needs_them and 1 < fractions.min() < whole.max() / 100)


def _marked(table: Table, codes: Whole) -> tuple[list[int], Array]:
    marked = distinct(codes[codes < 0])[0].tolist()
    return marked, table.grid.numbers(marked)


def _one_way_only(readings: Array) -> Flags:
    """For each mark, whether some cell can be read with it alone."""
    return np.asarray((np.isfinite(readings) & np.isnan(readings[::-1])).any(axis=1))


def _mark(table: Table, name: str, log: Log) -> str:
    codes = table.columns[name]
    marked, readings = _marked(table, codes)
    only = _one_way_only(readings)
    if only.all():
        return log.ask(Problem.MIXED_DECIMALS, "decimal", MARKS, column=name)
    differ = np.flatnonzero(np.isfinite(readings).all(axis=0) & (readings[0] != readings[1]))
    evident = MARKS[int(only.argmax())] if only.any() else None
    if not len(differ):
        return evident or "point"
    if not evident and table.part_of:
        return _mark(table.whole, name, log)
    example = table.grid.text(marked[differ[0]])
    if not evident and (mark := _by_the_sum(table, name)):
        return mark
    plain = np.append(np.unique(codes[codes > 0]) - 1, readings[0, readings[0] == readings[1]])
    by_size = _by_size(readings[:, differ], plain)
    is_contradicted = evident and by_size not in (None, evident) and plain.max(initial=0) < 1000
    mark = evident or by_size or _by_the_rest(table, name, example)
    if is_contradicted or not mark:
        return log.ask(Problem.WHICH_DECIMAL, "decimal", MARKS, column=name, text=example)
    if not evident:
        value = f"{readings[MARKS.index(mark), differ[0]]:.15g}"
        log.note(Remark.NUMBER_READ_AS, text=example, value=value)
    return mark


def _by_the_sum(table: Table, name: str) -> str | None:
    """The mark with which the column's largest number is the sum of the others, as in a total."""
    codes, places = distinct(table.columns[name])
    readings = np.nan_to_num(table.grid.numbers(codes.tolist()))[:, places]
    adds_up = np.isclose(2 * readings.max(axis=1), readings.sum(axis=1), rtol=1e-12)
    return MARKS[int(adds_up.argmax())] if adds_up.sum() == 1 else None


def _by_size(readings: Array, plain: Array) -> str | None:
    """Beside 326, 571 and 845, or beside 1290, 1410 and 1502, the mark in 1.336 parts thousands."""
    small, large = np.abs(readings).argsort(axis=0)[:, 0]
    if len(plain) < 3 or (np.abs(readings[small]) > np.abs(readings[large])).any():
        return None
    follows_on = 100 <= plain.max() >= np.abs(readings[large]).min() / 10
    is_far_below = np.abs(readings[small]).max() < plain.min() / 10
    return MARKS[large] if follows_on and (plain.max() < 1000 or is_far_below) else None


def _by_the_rest(table: Table, name: str, example: str) -> str | None:
    """Another column may show the mark. Where commas part the cells, a point is a decimal one."""
    others = [other for other in table.of_sort("number") if other != name][:OTHER_COLUMNS]
    codes = [np.unique(table.columns[other][:50_000])[:OTHER_CELLS] for other in others]
    only = _one_way_only(_marked(table, np.concatenate([*codes, np.zeros(0, np.int32)]))[1])
    if only.sum() == 1:
        return MARKS[int(only.argmax())]
    return "point" if table.grid.separator == "," and "." in example else None
