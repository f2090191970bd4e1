"""Counts on a log axis with their early growth, over Rₜ."""

import numpy as np

from epidash import charts
from epidash.charts import Part
from epidash.core.errors import InputError
from epidash.core.fitting.reproduction.cori import Course
from epidash.core.fitting.reproduction.from_data import Growth, counts_of
from epidash.core.series import Series
from epidash.text.language import _
from epidash.text.time_words import new_per_row
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.markup import Node
from epidash.web.ui.time_axes import series_axis


def data_chart(
    series: Series,
    label: str,
    window: tuple[float, float],
    growth: Growth | InputError,
    course: Course | InputError,
    summary: str,
) -> Node:
    """The chart of the tab. Without Rₜ, the counts fill it."""
    counts = counts_of(series)
    shown = counts.values > 0
    traces = [charts.points(counts.times[shown], counts.values[shown], label)]
    if isinstance(growth, Growth):
        traces.append(charts.line(growth.times, growth.fitted, _("Early growth"), charts.MODEL))
    x = series_axis(series)
    title = _("Number at the time") if series.kind == "active" else new_per_row(series)
    top = counts.values.max(initial=1)
    y = charts.axis(title, counts.values[shown].min(initial=top) / 2, 2 * top, log=True)
    shapes = [charts.shade(*window, opacity=0.12) | {"yref": "y domain"}]
    if isinstance(course, InputError):
        return chart_node(traces, x, y, summary, shapes=shapes)
    sound = course.high[~course.weak] if not course.weak.all() else course.mean
    highest = charts.round_up(max(float(np.quantile(sound, 0.97)), np.clip(sound.max(), 2, 5)))
    return chart_node(
        traces + [trace | {"yaxis": "y2"} for trace in _course(course, 10 * highest)],
        x | {"anchor": "y2"},
        y | {"domain": [0.54, 1]},
        summary,
        yaxis2=charts.axis("Rₜ", 0, highest) | {"domain": [0, 0.47]},
        shapes=[*shapes, charts.rule("y2", 1)],
    )


def _course(course: Course, top: float) -> list[Part]:
    """The traces of Rₜ: all of it in grey, and the sound windows in colour on top."""
    low, mean, high = (np.minimum(part, top) for part in (course.low, course.mean, course.high))
    edges = np.flatnonzero(np.diff(~course.weak, prepend=False, append=False)).reshape(-1, 2)
    bands = [
        charts.band(course.times[a:b], low[a:b], high[a:b], "", charts.SECOND) for a, b in edges
    ] or [charts.band(low[:0], low[:0], low[:0], "", charts.SECOND)]
    joined = {
        axis: np.concatenate([np.append(band[axis], np.float32("nan")) for band in bands])
        for axis in "xy"
    }
    grey = charts.band(course.times, low, high, "", charts.MUTED)
    return [
        grey | {"fillcolor": charts.faded(charts.MUTED, 0.12)},
        charts.line(
            course.times,
            mean,
            _("Too few cases") * bool(course.weak.any()),
            charts.MUTED,
            "dot",
            1.5,
        )
        | {"hoverinfo": "skip"},
        bands[0] | joined | {"name": _("95 % band"), "id": "band", "showlegend": True},
        charts.line(course.times, np.where(course.weak, np.nan, mean), "Rₜ", charts.SECOND),
    ]
