"""Each row's time, from dates, a calendar in numbers, or a plain count."""

import re
from dataclasses import replace

import numpy as np

from epidash.core.arrays import Array
from epidash.core.series import Unit
from epidash.files.tables import names
from epidash.files.tables.choices import Choices, Remark
from epidash.files.tables.evidence import Log
from epidash.files.tables.formats.dates import day_number
from epidash.files.tables.layout.numbers import guessed_numbers, read_numbers
from epidash.files.tables.layout.sequences import is_steady, is_whole, turns_passed, usual_step
from epidash.files.tables.layout.table import Table
from epidash.files.tables.layout.wide import FIRST_YEAR, LAST_YEAR
from epidash.files.tables.time.calendars import (
    IN_A_YEAR,
    Times,
    counted_through,
    dated,
    for_each,
    from_calendar,
    from_months,
    from_year_and_part,
    month_and_day,
    own_numbers,
    unit_of_column,
    without_years,
)
from epidash.files.tables.time.date_columns import LEAP_YEAR, read_dates

SPREADSHEET_DAY_0, UNIX_DAY_0 = day_number(1899, 12, 30), day_number(1970, 1, 1)


def read_times(table: Table, parts: list[str], choices: Choices, log: Log) -> Times:
    """From no column, one, or a year's and those that divide the year."""
    if not parts:
        log.note(Remark.ROW_ORDER)
        return Times(np.arange(len(table.lines), dtype=float), choices.unit)
    name = parts[-1]
    years = guessed_numbers(table, parts[0]) if len(parts) > 1 else None
    if len(parts) == 3:
        months, days = (_part_of_year(table, part) for part in parts[1:])
        return from_calendar(guessed_numbers(table, parts[0]), months, days, log)
    has_month = names.unit_named(parts[0]) == "month" or table.sorts[parts[0]] == "date"
    if len(parts) == 2 and has_month and unit_of_column(table, name) == "week":  # of a season
        return _from_one_number(table, name, choices, log)
    if len(parts) == 2 and has_month:
        months, days = _part_of_year(table, parts[0]), guessed_numbers(table, name)
        return without_years(table, for_each(_in_a_leap_year, months, days), log)
    if table.sorts[name] == "date":
        days, moments = read_dates(table, name, choices, log)
        if not moments or moments[0].year:
            return dated(days, are_starts=all(m.form in ("week", "month") for m in moments))
        months, in_month = month_and_day(days)
        if years is not None:
            return from_calendar(years, months, in_month, log)
        if all(moment.form == "month" for moment in moments):
            return counted_through(turns_passed(table, months, 12), months, "month")
        return without_years(table, days, log)
    if years is not None:
        return from_year_and_part(table, years, guessed_numbers(table, name), name, choices, log)
    return _from_one_number(table, name, choices, log)


def _in_a_leap_year(month: int, day: int) -> float:
    return day_number(LEAP_YEAR, month, day)


def _part_of_year(table: Table, name: str) -> Array:
    """A column of numbers, or of the names of months."""
    if table.sorts[name] == "date":
        return month_and_day(read_dates(table, name, Choices(), Log())[0])[0]
    return guessed_numbers(table, name)


def _from_one_number(table: Table, name: str, choices: Choices, log: Log) -> Times:
    if dotted := _with_dots(table, name, log) or _dotted_weeks(table, name, choices, log):
        return dotted
    values = read_numbers(table, name, choices.decimal, log)[0]
    known = values[np.isfinite(values)]
    low, high = known.min(initial=np.inf), known.max(initial=-np.inf)
    unit, is_date = unit_of_column(table, name), names.says(name, names.DATE)
    is_timely = names.is_time(name) or not table.has_header
    if 1e5 < low <= high < 2.1e5 and (known % 100 <= 53).mean() > 0.9 and is_whole(known, 0, 1e6):
        return from_year_and_part(
            table, values // 100, values % 100, name, choices, log, ("week", "month")
        )
    if is_whole(known, 1e7, 2.2e7):
        days = for_each(day_number, values // 10_000, values // 100 % 100, values % 100)
        if np.isfinite(days).sum() > 0.9 * len(known):
            return dated(days)
    for per_day in (86_400, 86_400_000):  # seconds or milliseconds since 1970
        if 3000 < low / per_day <= high / per_day < 50_000:
            return dated(np.floor(values / per_day) + UNIX_DAY_0)
    step = usual_step(values)[0]
    may_be_years = unit == "year" or (not unit and step <= 1)
    if may_be_years and FIRST_YEAR <= low <= high <= LAST_YEAR and choices.unit in (None, "year"):
        return Times(values, "year", are_dates=True, is_calendar=is_whole(known, 0, LAST_YEAR))
    may_be_serial = is_timely or (step in (1, 7) and is_steady(values))
    if may_be_serial and (1000 if is_date else 20_000) < low <= high < 80_000:
        log.note(Remark.SERIAL_DATES, column=name)
        return dated(np.floor(values) + SPREADSHEET_DAY_0)
    if not unit and any(abs(step * parts - 1) < 0.005 for parts in (26, 52, 365)):
        unit = "year"
    return _counting_on(table, Times(values, choices.unit or unit, numbers=((0, 0),)), unit, log)


def _counting_on(table: Table, times: Times, named: Unit | None, log: Log) -> Times:
    """Weeks or months that start again with a new year are counted on."""
    values = times.values
    for unit in IN_A_YEAR:
        least, most = IN_A_YEAR[unit]
        slack = 1 if named == unit else 0
        if named not in (None, unit) or not is_whole(values, 0, most):
            continue
        if np.nanmin(values) > 1 + slack or np.nanmax(values) < least - slack:
            continue
        turns = turns_passed(table, values, least)
        counted = counted_through(turns, values, unit).values
        if turns.any() and (named or is_steady(counted)):
            log.note(Remark.WEEKS_WRAP)
            numbers = own_numbers(counted, values)
            return replace(times, values=counted, unit=times.unit or unit, numbers=numbers)
    return times


def _with_dots(table: Table, name: str, log: Log) -> Times | None:
    """`12.2020` and `27.03` look like numbers, and would put April before March."""
    texts, places = table.distinct(name) if (table.columns[name][:50] < 0).any() else ([], None)
    if texts and table.columns[name].min() in table.grid.typed:  # as a number, 12.2020 is 12.202
        texts = [re.sub(r"(?<=\.\d{3})$", "0", text) for text in texts]
    split = [re.fullmatch(r"(\d\d?)\.(\d{4}|\d\d?)\.?", text) for text in texts]
    if 2 * sum(map(bool, split)) <= len(texts):
        return None
    first, second = (
        np.array([float(m[i]) if m else np.nan for m in split])[places] for i in (1, 2)
    )
    is_titled = names.says(name, names.DATE, names.MONTH)
    if is_whole(first, 1, 12) and is_whole(second, FIRST_YEAR, LAST_YEAR):
        return from_months(second, first)
    if is_whole(first, 1, 31) and is_whole(second, 1, 12):
        days = for_each(_in_a_leap_year, second, first)
        is_padded = all(len(m[2]) == 2 or m[0].endswith(".") for m in split if m)
        if is_titled or (is_padded and usual_step(days)[0] in (1, 7) and is_steady(days)):
            return without_years(table, days, log)
    return None


def _dotted_weeks(table: Table, name: str, choices: Choices, log: Log) -> Times | None:
    """`2020.47` under a title for weeks or months. A spreadsheet makes `2020.5` of week 50."""
    unit = names.unit_named(name)
    if unit not in ("week", "month") or (table.columns[name][:50] >= 0).all():
        return None
    texts, places = table.distinct(name)
    split = [re.fullmatch(r"([12]\d{3})\.(\d\d?)", text) for text in texts]
    if 2 * sum(map(bool, split)) <= len(texts):
        return None
    years, parts = (np.array([float(m[i]) if m else np.nan for m in split]) for i in (1, 2))
    beside = np.stack([np.roll(parts, 1), np.roll(parts, -1)])
    is_short = np.array([bool(m and len(m[2]) == 1) for m in split])
    parts[is_short & (np.abs(beside - 10 * parts) == 1).any(axis=0)] *= 10
    return from_year_and_part(table, years[places], parts[places], name, choices, log)
