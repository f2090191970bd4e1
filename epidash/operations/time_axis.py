"""The axis of a series' time. Charts count from the first row, and a page relabels them."""

import math

from epidash import charts
from epidash.charts import Part
from epidash.core.series import Series
from epidash.text.time_words import numbers_title, time_title

MOST_ALIASES = 3000


def elapsed_axis(series: Series, low: float, high: float) -> Part:
    """The time since the first row. Under `time`, it carries the table's own numbers.

    Those are the times plus a `shift`, apart from the `aliases` of weeks after a new year.
    """
    axis = charts.time_axis(time_title(series), low, high)
    if not series.numbers:
        return axis
    shift = series.number_after()
    wholes = range(math.floor(shift), math.ceil(min(shift + high, shift + MOST_ALIASES)) + 1)
    own = {n: series.number_after(n - shift) for n in wholes if series.numbers[1:]}
    aliases = {str(n): f"{number:g}" for n, number in own.items() if number != n}
    return axis | {"time": {"title": numbers_title(series), "shift": shift, "aliases": aliases}}
