"""Positives out of those tested, by time or by age."""

import re

import numpy as np
from numpy.typing import ArrayLike

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.core.series import UNIT_DAYS, Unit
from epidash.files.tables import names
from epidash.files.tables.choices import Choices, Remark
from epidash.files.tables.evidence import Log
from epidash.files.tables.layout.numbers import read_numbers
from epidash.files.tables.layout.table import Table
from epidash.files.tables.time.calendars import Times
from epidash.files.tables.values.sums import Grouped

NUMBER = r"(\d+(?:[.,]\d+)?) ?([^\d\s–-]*?)"  # with a unit, perhaps
BAND = re.compile(rf"{NUMBER} ?(?:-|–|to|bis) ?(\d+(?:[.,]\d+)?)(\D*)")
SINGLE = re.compile(r"(<|under|unter)?[>≥]?=? ?(\d+(?:[.,]\d+)?(?= ?[^\W\d])|\d+)((?!-\w)\D*)")
SPELLINGS = {  # each with its plain form
    r"^[\[(](\d+) ?[,;] ?(\d+)[\])]$": r"\1-\2",  # R and pandas
    r"\b[ay](?=\d)": "",  # the RKI and Eurostat
    r"(?<=\d)(_| ?- ?<| bis unter | to under )": "-",
    r"^(ab|über|over) ": ">",
}
AGE_UNITS: dict[str, Unit] = {  # short or inflected, and too loose for the title of a time
    **dict.fromkeys(("m", "mo", "mos", "mon", "mth", "mths", "monaten", "meses", "mesi"), "month"),
    **dict.fromkeys(("y", "yr", "yrs", "j"), "year"),
    **dict.fromkeys(("w", "wk", "wks", "wo"), "week"),
    **dict.fromkeys(("d", "tagen"), "day"),
}


def _unit_in(text: str) -> Unit | None:
    """The unit that a title or a part of a cell names. One of `AGE_UNITS` must be last."""
    last = "".join(re.findall(f"{names.LETTER}+", names.spaced(text))[-1:])
    return names.unit_named(text) or AGE_UNITS.get(last)


def read_ages(table: Table, name: str, choices: Choices, log: Log) -> Times:
    """Ages, in years unless the title names another unit. A cell may name its own.

    A band stands at its middle, and an open one at its lower end. "5-9" runs up to the tenth
    birthday, unless another band begins at 9.
    """
    cells, places = table.distinct(name)
    cells, usual = [cell.lower() for cell in cells], _unit_in(name) or "year"
    for pattern, plain in SPELLINGS.items():
        cells = [re.sub(pattern, plain, cell) for cell in cells]

    def age(number: str, *words: str, more: int = 0) -> float:
        unit = next(filter(None, map(_unit_in, words)), usual)
        return (float(number.replace(",", ".")) + more) * UNIT_DAYS[unit] / UNIT_DAYS[usual]

    bands = {cell: band.groups() for cell in cells if (band := BAND.fullmatch(cell))}
    ends = [(age(low, own, unit), age(high, unit)) for low, own, high, unit in bands.values()]
    wide = [pair for pair in ends if pair[0] != pair[1]]
    shares_ends = {low for low, _ in wide} & {high for _, high in wide}

    def middle(cell: str) -> float:
        if cell in bands:
            low, own, high, unit = bands[cell]
            is_completed = not shares_ends and high.isdecimal()
            return (age(low, own, unit) + age(high, unit, more=is_completed)) / 2
        if single := SINGLE.fullmatch(cell):
            return age(single[2], single[3]) / (2 if single[1] else 1)
        return np.nan

    ages = np.array([middle(cell) for cell in cells])[places]
    ages = np.where(np.isnan(ages), read_numbers(table, name, choices.decimal, log)[0], ages)
    return Times(ages, choices.unit or usual)


def check_counts(positive: Array, tested: Array, lines: ArrayLike, key: str, **names: str) -> None:
    """Refuse the first row whose counts cannot be. `names` are those of the `column` and `of`."""
    faults = {
        Problem.NOBODY_TESTED: (tested <= 0) | (tested % 1 > 0),
        Problem.MORE_POSITIVE: (positive < 0) | (positive % 1 > 0) | (positive > tested),
    }
    for problem, is_wrong in faults.items():
        if is_wrong.any():
            at = is_wrong.argmax()
            counts = {"positive": float(positive[at]), "tested": float(tested[at])}
            raise InputError(problem, key, line=int(np.take(lines, at)), **counts, **names)


def pooled(rows: Grouped, tested: Array, log: Log) -> tuple[Array, ...]:
    """The times, and the sums of the positives and of the tested at each."""
    times, places = np.unique(rows.times, return_inverse=True)
    if (repeated := int(np.sum(np.bincount(places) > 1))) and not rows.added:
        log.note(Remark.REPEATS_ADDED, count=repeated)
    return times, *(np.bincount(places, each).astype(float) for each in (rows.values, tested))
