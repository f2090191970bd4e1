"""A column of dates. What one cell leaves open, such as the order of day and month, all settle."""

import numpy as np

from epidash.core.arrays import Array
from epidash.core.errors import Problem
from epidash.files.tables import names
from epidash.files.tables.choices import Choices, Remark
from epidash.files.tables.evidence import Log
from epidash.files.tables.formats.dates import (
    Moment,
    are_seasons,
    day_number,
    full_year,
    week_start,
)
from epidash.files.tables.formats.grid import distinct
from epidash.files.tables.layout.sequences import usual_step
from epidash.files.tables.layout.table import Table

LEAP_YEAR = 2000  # stands in where a date has no year
ORDERS = {
    "day-first": Remark.DAY_FIRST,
    "month-first": Remark.MONTH_FIRST,
    "year-first": Remark.YEAR_FIRST,
}


def read_dates(table: Table, name: str, choices: Choices, log: Log) -> tuple[Array, list[Moment]]:
    """Each row's day number or NaN, and the column's distinct dates as they were understood."""
    own, places = distinct(table.columns[name])
    codes = own.tolist()
    moments = list(map(table.grid.moment, codes))
    if table.part_of and any(m and m.form not in ("date", "month") for m in moments):
        more = np.setdiff1d(distinct(table.whole.columns[name])[0], own).tolist()
        moments, codes = moments + list(map(table.grid.moment, more)), codes + more
    moments = _completed(moments, name, choices)
    days = days_of(moments, list(map(table.grid.text, codes)), name, choices, log)
    return days[places], [moment for moment in moments if moment]


def _completed(moments: list[Moment | None], name: str, choices: Choices) -> list[Moment | None]:
    """Settle what `2020-10` and `Mar-20` are. Among whole dates, one with no year is left out."""
    if are_seasons(moments):
        return [m and Moment("month", m.year, 1) for m in moments]
    parts = [m.month for m in moments if m and m.form == "part"]
    as_weeks = max(parts, default=0) > 12 or names.says(name, names.WEEK) or choices.unit == "week"
    open_ = [m for m in moments if m and m.form == "month and number"]
    as_years = _are_years(open_)

    def completed(m: Moment) -> Moment:
        if m.form == "part":
            return m._replace(form="week" if as_weeks else "month")
        if m.form == "month and number" and as_years:
            return Moment("month", full_year(m.day), m.month, short_year=True)
        return m._replace(form="date") if m.form == "month and number" else m

    settled = [m and completed(m) for m in moments]
    with_year = sum(bool(m.year) for m in settled if m)
    has_years = 2 * with_year >= sum(map(bool, settled))
    return [m if m and bool(m.year) == has_years else None for m in settled]


def _are_years(moments: list[Moment]) -> bool:
    """The same number through several months is their year, unless it is their first day."""
    months, numbers = {m.month for m in moments}, {m.day for m in moments}
    if max(numbers, default=0) > 31:
        return True
    if len(months) < max(min(len(moments) / 2, 12), 2) or len(moments) < 2 * len(numbers):
        return False
    follow_on = len(months) == 12 and max(numbers) - min(numbers) < len(numbers) < 28
    return numbers != {1} and (len(numbers) < 3 or follow_on)


def days_of(
    moments: list[Moment | None], texts: list[str], name: str, choices: Choices, log: Log
) -> Array:
    """The day numbers of a column's distinct dates."""
    forms = {m.form for m in moments if m}
    system = _week_system(moments, name, choices, log) if "week" in forms else "iso"
    short = next((m for m in moments if m and m.short_year), None)

    def day(m: Moment, order: str) -> float:
        year = m.year or LEAP_YEAR
        if m.form == "week":
            return week_start(year, m.month, system)
        if order == "day-first" or m.form not in ("either", "dotted"):
            return day_number(year, m.month, m.day)
        if order == "month-first":
            return day_number(year, m.day, m.month)
        return day_number(full_year(m.day), m.month, m.year % 100) if m.short_year else np.nan

    is_open = forms & {"either", "dotted"}
    read = {
        order: np.array([day(m, order) if m else np.nan for m in moments], float)
        for order in (ORDERS if is_open else ["day-first"])
    }
    order = "day-first"
    if is_open:
        order = choices.dates or _order(read, texts, "either" in forms, name, log)
        log.note(ORDERS[order])
    if short:
        year = full_year(short.day) if order == "year-first" else short.year
        log.note(Remark.SHORT_YEARS, year=str(year))
    return _swapped_back(read[order], moments, log) if is_open else read[order]


def _order(read: dict[str, Array], texts: list[str], has_slashes: bool, name: str, log: Log) -> str:
    usual, other, by_year = read.values()
    only_usual, only_other = (
        np.isfinite(a) & np.isnan(b) for a, b in ((usual, other), (other, usual))
    )
    orders = ["day-first"] * (not only_other.any()) + ["month-first"] * (not only_usual.any())
    differ = np.isfinite(usual) & (usual != other)
    if len(orders) == 2 and not (has_slashes and differ.any()):
        del orders[1]
    if np.isfinite(by_year).sum() >= max(np.isfinite(usual).sum(), np.isfinite(other).sum(), 1):
        step = usual_step(by_year)[0]
        if all(
            usual_step(read[o])[0] > 20 * step > 0
            or np.isnan(read[o]).sum() > np.isnan(by_year).sum()
            for o in orders
        ):
            orders.insert(0, "year-first")
            differ = np.isfinite(by_year)
    if not orders:
        one, two = texts[int(only_usual.argmax())], texts[int(only_other.argmax())]
        return log.ask(
            Problem.MIXED_DATES, "dates", list(ORDERS)[:2], column=name, one=one, other=two
        )
    if len(orders) > 1:
        orders.sort(key=lambda order: usual_step(read[order])[0])
        log.ask(Problem.WHICH_DATES, "dates", orders, column=name, text=texts[int(differ.argmax())])
    return orders[0]


def _swapped_back(days: Array, moments: list[Moment | None], log: Log) -> Array:
    """A spreadsheet in Europe turns 3/1/20 into 3 January, and leaves 3/13/20 as text."""
    turned = np.array(
        [day_number(m.year, m.day, m.month) if m and m.form == "date" else -1 for m in moments]
    )
    if np.isnan(turned).any() or (turned < 0).all() or np.isnan(days).all():
        return days
    mended = np.where(turned > 0, turned, days)
    if usual_step(mended)[1] < max(0.9, usual_step(days)[1] + 0.01):
        return days
    log.note(Remark.SWAPPED_BACK)
    return mended


def _week_system(moments: list[Moment | None], name: str, choices: Choices, log: Log) -> str:
    """The calendar that has all the weeks and leaves fewer gaps; or else the title's, or ISO."""
    weeks = sorted({(m.year, m.month) for m in moments if m and m.form == "week"})

    def faults(system: str) -> tuple[int, int]:
        starts = np.array([week_start(year, week, system) for year, week in weeks])
        steps = np.diff(starts[np.isfinite(starts)])
        return int(np.isnan(starts).sum()), int(np.sum(steps != usual_step(starts)[0]))

    patterns = {"iso": names.ISO_WEEKS, "us": names.US_WEEKS}
    titled = next((each for each, words in patterns.items() if names.says(name, words)), None)
    systems = sorted(patterns, key=lambda each: (faults(each), each != titled))
    system = choices.weeks or systems[0]
    if not choices.weeks and titled not in (None, system) and not faults(str(titled))[0]:
        log.ask(Problem.WHICH_WEEKS, "weeks", systems, column=name)
    log.note(Remark.US_WEEKS if system == "us" else Remark.ISO_WEEKS)
    return system
