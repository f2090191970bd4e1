"""An axis of dates. The server writes the labels, so no browser's time zone can shift them."""

import math
from datetime import date
from functools import lru_cache

from epidash import charts
from epidash.charts import Part
from epidash.core.series import Series
from epidash.operations.time_axis import elapsed_axis
from epidash.text.language import language
from epidash.text.numbers import calendar_day, calendar_month
from epidash.text.time_words import numbers_title, unit_name
from epidash.web.state.keys import Scale

MOST_TICKS, MOST_HOVER_LABELS = 7, 1500


def series_axis(series: Series, margin: float = 0) -> Part:
    """The axis of the time since a series' first row: as dates, if it has any."""
    span = float(series.times[-1]) - series.start
    if first := series.date_at(series.start):
        return date_axis(first, span, series.unit_days)
    return elapsed_axis(series, -margin * span, (1 + margin) * span)


def time_scale(series: Series, high: float, step: float | None = 1) -> Scale:
    """A slider's range for a time since the first row, which it shows as the table numbers it."""
    return Scale(0, high, step, shift=series.number_after())


def slider_unit(series: Series) -> str:
    """The unit beside that slider. A table's own number is no duration."""
    return f"({numbers_title(series)})" if series.numbers else unit_name(series)


def date_axis(origin: date, last: float, unit_days: float = 1) -> Part:
    """An axis from 0 to `last`, labelled with their dates."""
    return _date_axis(origin, last, unit_days, language())


@lru_cache(maxsize=64)
def _date_axis(origin: date, last: float, unit_days: float, _language: str) -> Part:
    count = min(int(last * unit_days), (date.max - origin).days) + 1
    days = [date.fromordinal(origin.toordinal() + day) for day in range(min(count, 50_000))]
    ticks = [day for day in days if day.day == 1] if count > 90 else days[:: 7 if count > 14 else 1]
    ticks = [day for day in ticks if day.month == 1] if count > 2200 else ticks
    ticks, years = ticks[:: math.ceil(len(ticks) / MOST_TICKS)], count > 366
    hovered = (
        [days[round(t * unit_days)] for t in range(int((len(days) - 1) / unit_days) + 1)]
        if last < MOST_HOVER_LABELS
        else []
    )
    title = "–".join(dict.fromkeys(str(day.year) for day in (origin, days[-1])))
    return charts.axis(title, -0.01 * last, 1.01 * last) | {
        "time": {"origin": origin.isoformat(), "unitDays": unit_days},
        "tickvals": [(day - origin).days / unit_days for day in ticks],
        "ticktext": [
            str(day.year)
            if count > 2200
            else calendar_month(day, year=years)
            if count > 90
            else calendar_day(day, year=False)
            for day in ticks
        ],
        "zeroline": False,
        "hoverformat": ".0f",
        "labelalias": {str(t): calendar_day(day, year=years) for t, day in enumerate(hovered)},
    }
