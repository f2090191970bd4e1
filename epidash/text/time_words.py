"""The words for a series' unit of time, on axes and in sentences."""

from epidash.core.series import Kind, Series
from epidash.text.language import N_, _
from epidash.text.numbers import calendar_day, number
from epidash.text.reading import UNIT_NAMES

# For each unit, its name at the start of a title, that of a rate, and the title of its numbers.
UNIT_WORDS = {
    "day": (N_("Days"), N_("per day"), N_("Day")),
    "week": (N_("Weeks"), N_("per week"), N_("Week")),
    "hour": (N_("Hours"), N_("per hour"), N_("Hour")),
    "month": (N_("Months"), N_("per month"), N_("Month")),
    "year": (N_("Years"), N_("per year"), N_("Year")),
    "fortnight": (N_("Fortnights"), N_("per fortnight"), N_("Fortnight")),
}


def unit_name(series: Series) -> str:
    """The unit in the plural, such as "days"."""
    return _(UNIT_NAMES[series.unit])


def per_unit(series: Series) -> str:
    """The unit of a rate, such as "per day"."""
    return _(UNIT_WORDS[series.unit][1])


def count_title(series: Series, kind: Kind) -> str:
    """The title of an axis that shows a series as counts of some kind."""
    if series.tested is not None:
        return _("Share positive")
    if kind != "new":
        return _("Running total") if kind == "cumulative" else _("Number at the time")
    usual = {1.0: _("New per day"), 7.0: _("New per week")}
    return usual.get(series.spacing * series.unit_days) or _("New per row")


def time_title(series: Series) -> str:
    """The title of an axis on which time counts from the first row, or from birth."""
    if series.is_by_age:
        return _("Age in {units}").format(units=unit_name(series))
    first, units = series.date_at(float(series.times[0])), _(UNIT_WORDS[series.unit][0])
    if first:
        return _("{units} since {date}").format(units=units, date=calendar_day(first))
    return _("{units} since the first row").format(units=units)


def numbers_title(series: Series) -> str:
    """The title of an axis with a table's own numbers, such as "Week"."""
    return _(UNIT_WORDS[series.unit][2])


def moment(series: Series, time: float) -> str:
    """A time since the first row: as a date or as the table's own number, if it has any."""
    if day := series.date_at(float(series.times[0]) + time):
        return calendar_day(day, year=False)
    time = series.number_after(time)
    text = {"day": _("day {day}"), "week": _("week {week}")}.get(series.unit, "t = {day}")
    return text.format(week=number(time, 5), day=number(time, 5))
