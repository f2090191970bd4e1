"""Times from the parts of a calendar in numbers: a year, with its months, weeks or days."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from epidash.core.arrays import Array
from epidash.core.errors import Problem
from epidash.core.series import Numbers, Unit
from epidash.files.tables import names
from epidash.files.tables.choices import Choices, Remark
from epidash.files.tables.evidence import Log, weigh
from epidash.files.tables.formats.dates import Moment, day_number
from epidash.files.tables.formats.grid import distinct
from epidash.files.tables.layout.sequences import is_whole, turns_passed, usual_step
from epidash.files.tables.layout.table import Table
from epidash.files.tables.time.date_columns import LEAP_YEAR, days_of

NEW_YEAR, LEAP_DAY = day_number(LEAP_YEAR, 1, 1), 59
# How many of each unit a year has, at least and at most.
IN_A_YEAR: dict[Unit, tuple[int, int]] = {
    "week": (52, 53),
    "month": (12, 12),
    "fortnight": (26, 27),
    "day": (365, 366),
}


@dataclass(frozen=True, eq=False)
class Times:
    """Each row's time or NaN. If `are_dates`, they are the calendar's own days or years.

    The unit is None if nothing tells it. `is_calendar` also holds for dates that lack a year.
    `are_starts` says that the cells name weeks or months, which are dated by their first day.
    `numbers` are the table's own for plain times, as `Series` has them.
    """

    values: Array
    unit: Unit | None
    are_dates: bool = False
    is_calendar: bool = False
    are_starts: bool = False
    numbers: Numbers = ()

    def date_of(self, time: float) -> date | None:
        """The date of one of the times."""
        if not self.are_dates:
            return None
        day = day_number(int(time), 1, 1) + time % 1 * 365 if self.unit == "year" else time
        return date.fromordinal(int(day))


def dated(days: Array, *, are_starts: bool = False) -> Times:
    """Times that are the calendar's day numbers."""
    return Times(days, "day", are_dates=True, is_calendar=True, are_starts=are_starts)


def from_months(years: Array, months: Array) -> Times:
    """Months, each dated by its first day."""
    return dated(for_each(day_number, years, months, np.ones_like(months)), are_starts=True)


def for_each(day: Callable[..., float], *columns: Array) -> Array:
    """A function of whole numbers, worked out once for each distinct row of the columns."""
    key = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        key = key * 10_000 + np.nan_to_num(column, nan=9999).clip(0, 9999).astype(np.int64)
    keys, places = distinct(key)
    rows = (
        [k // 10_000**power % 10_000 for power in range(len(columns))][::-1] for k in keys.tolist()
    )
    return np.array([np.nan if 9999 in row else day(*row) for row in rows], float)[places]


def month_and_day(days: Array) -> tuple[Array, Array]:
    """The months and the days of dates that have no year."""
    offsets = days - NEW_YEAR

    def moment(offset: int) -> date:
        return date.fromordinal(int(NEW_YEAR) + offset)

    return for_each(lambda n: moment(n).month, offsets), for_each(lambda n: moment(n).day, offsets)


def without_years(table: Table, days: Array, log: Log) -> Times:
    """Days and months alone. There is a 29 February if a row has it, or if that evens the steps."""
    log.note(Remark.NO_YEARS)
    in_year = days - NEW_YEAR
    turns = turns_passed(table, in_year, 366)
    common = in_year - (in_year > LEAP_DAY) + 365 * turns
    leaps = np.unique(turns[in_year == LEAP_DAY]) if (in_year == LEAP_DAY).any() else None
    options = [leaps] if leaps is not None else [np.zeros(0), *np.unique(turns)[:4, None]]
    counts = [common + np.searchsorted(each, turns + (in_year > LEAP_DAY) / 2) for each in options]
    return Times(max(counts, key=lambda each: usual_step(each)[1]), "day", is_calendar=True)


def from_calendar(years: Array, months: Array, days: Array, log: Log) -> Times:
    """Whole dates, unless the years have no century."""
    if is_whole(years, 0, 99):
        log.note(Remark.NO_CENTURY)
        found = for_each(day_number, 2000 + _in_one_run(years), months, days)
        return Times(found, "day", is_calendar=True)
    return dated(for_each(day_number, years, months, days))


def _in_one_run(years: Array) -> Array:
    """Years of two digits, where 00 follows 99."""
    passes_2000 = np.nanmax(years) >= 70 and usual_step(years) != (1, 1)
    return np.asarray(years + 100 * passes_2000 * (years < 30))


def from_year_and_part(
    table: Table,
    years: Array,
    parts: Array,
    name: str,
    choices: Choices,
    log: Log,
    units: tuple[Unit, ...] = tuple(IN_A_YEAR),
) -> Times:
    """A year, and the number of one of these units within it."""
    unit = _unit_in_year(table, years, parts, name, units, choices, log)
    parts = np.where(parts <= IN_A_YEAR[unit][1], parts, np.nan)  # week 99 is an unknown week
    if is_whole(years, 0, 99):
        log.note(Remark.NO_CENTURY)
        return counted_through(_in_one_run(years), parts, unit)
    if unit == "month":
        return from_months(years, parts)
    if unit == "fortnight":  # 26 of them fall short of a year, so dates would leave a gap
        return counted_through(years, parts, unit)
    if unit == "day":
        return dated(for_each(lambda year, day: day_number(year, 1, 1) + day - 1, years, parts))
    years = _years_of_weeks(years, parts)
    keys, places = distinct(np.nan_to_num(years * 100 + parts).clip(0, 1e6).astype(int))
    moments: list[Moment | None] = [Moment("week", *divmod(key, 100)) for key in keys.tolist()]
    days = days_of(moments, [], name, choices, own := Log())
    if (np.isnan(days) & (keys > 0)).any():  # a week 0, or a week 53 that its year does not have
        log.note(Remark.OWN_WEEKS)
        return counted_through(years, parts, unit)
    log.notes += own.notes
    log.questions += own.questions
    return dated(days[places], are_starts=True)


def _years_of_weeks(years: Array, weeks: Array) -> Array:
    """A week that spans a new year may be listed under the other year: 2019 52, 2019 1, 2020 2."""
    is_first = np.diff(100 * years + weeks, prepend=np.nan) != 0
    y, w = years[is_first], weeks[is_first]
    is_turn = (y[2:] == y[:-2] + 1) & (w[:-2] >= 51) & (w[2:] <= 2)
    early, late = (w[1:-1] == 1) & (y[1:-1] == y[:-2]), (w[1:-1] >= 52) & (y[1:-1] == y[2:])
    y[1:-1] += is_turn * (early.astype(int) - late)
    return np.asarray(y[np.cumsum(is_first) - 1])


def counted_through(years: Array, parts: Array, unit: Unit) -> Times:
    """Without dates. A year is one longer if it has a week 53, or if the next has a week 0."""
    least = IN_A_YEAR[unit][0]
    longer = np.sort(np.append(np.unique(years[parts > least]), np.unique(years[parts == 0]) - 1))
    counted = years * least + np.searchsorted(longer, years) + parts
    numbers = own_numbers(counted, parts)  # over many years, they would say little on an axis
    return Times(counted, unit, is_calendar=True, numbers=numbers if len(numbers) < 3 else ())


def own_numbers(counted: Array, numbers: Array) -> Numbers:
    """The time and the number at which each year's numbers begin."""
    shifts = np.unique((counted - numbers)[np.isfinite(counted)]).tolist()
    firsts = [min(float(numbers[counted - numbers == shift].min()), 1) for shift in shifts]
    return tuple((shift + first, first) for shift, first in zip(shifts, firsts, strict=True))


def _unit_in_year(
    table: Table,
    years: Array,
    parts: Array,
    name: str,
    units: tuple[Unit, ...],
    choices: Choices,
    log: Log,
) -> Unit:
    """What a number within the year counts: by its title, and by where it starts again."""
    known = np.isfinite(years + parts) & (parts != 99)
    largest = np.quantile(parts[known], 0.98, method="higher") if known.any() else 0
    ended = parts[known & (years < years[known].max(initial=0))].max(initial=-99)
    step, named = max(usual_step(parts)[0], 1), unit_of_column(table, name)
    candidates = [
        weigh(
            "unit",
            unit,
            titled=unit == named,
            turns_with_the_year=least - step < ended <= most,
            usual=unit == "week" if largest > 12 else unit == "month",
        )
        for unit in units
        for least, most in [IN_A_YEAR[unit]]
        if largest <= most or unit == units[-1] == "day" or (unit == "week" and len(units) == 2)
    ]
    found = (own := Log()).settle(Problem.WHICH_UNIT, "unit", candidates, column=name)
    if own.questions and choices.unit in own.questions[0].answers:
        return choices.unit
    log.questions += own.questions
    return next(unit for unit in units if unit == found)


def unit_of_column(table: Table, name: str) -> Unit | None:
    """The unit that the title names, or a cell such as `KW 10`."""
    example = table.grid.text(int(table.columns[name][0])) if len(table.lines) else ""
    in_cell = "week" if re.match(r"(?i)(w|se) ?\d", example) else names.unit_named(example)
    return names.unit_named(name) or in_cell
