"""Counts on a log axis with their early growth, over Rₜ."""

from epidash import charts
from epidash.core.errors import InputError
from epidash.core.fitting.reproduction.from_data import Growth, counts_of
from epidash.core.series import Series
from epidash.operations.rt import RtResult
from epidash.text.language import _
from epidash.text.time_words import count_title
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.markup import Node
from epidash.web.ui.time_axes import series_axis


def data_chart(
    series: Series,
    label: str,
    window: tuple[float, float],
    growth: Growth | InputError,
    rt: RtResult | InputError,
    summary: str,
) -> Node:
    """The chart of the tab. Without Rₜ, the counts fill it."""
    counts = counts_of(series)
    shown = counts.values > 0
    traces = [charts.points(counts.times[shown], counts.values[shown], label)]
    if isinstance(growth, Growth):
        traces.append(charts.line(growth.times, growth.fitted, _("Early growth"), charts.MODEL))
    x = series_axis(series)
    title = count_title(series, counts.kind)
    top = counts.values.max(initial=1)
    y = charts.axis(title, counts.values[shown].min(initial=top) / 2, 2 * top, log=True)
    shapes = [charts.shade(*window, opacity=0.12) | {"yref": "y domain"}]
    if isinstance(rt, InputError):
        return chart_node(traces, x, y, summary, shapes=shapes)
    below = rt.figure
    return chart_node(
        traces + [trace | {"yaxis": "y2"} for trace in below["data"]],
        x | {"anchor": "y2"},
        y | {"domain": [0.54, 1]},
        summary,
        yaxis2=below["layout"]["yaxis"] | {"domain": [0, 0.47]},
        shapes=[*shapes, charts.rule("y2", 1)],
    )
