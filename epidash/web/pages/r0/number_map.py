"""A map of a reproduction number over two parameters."""

import numpy as np

from epidash import charts
from epidash.core.arrays import Array
from epidash.text.language import _
from epidash.web.ui.chart_widget import chart_node, compact
from epidash.web.ui.markup import Node

POINTS = 33


def map_chart(
    x: Array,
    y: Array,
    numbers: Array,
    here: tuple[float, float],
    titles: tuple[str, str],
    summary: str,
    look: str,
) -> Node:
    """The map: blue below 1 and vermilion above, with two shades for each factor of two."""
    steps = np.log2(np.clip(numbers, 1 / 64, 64))
    shading = charts.contours(x, y, steps, -3, 3, charts.MODEL)
    shading["contours"]["size"] = 0.5
    shading["colorscale"] = [[0, charts.SECOND], [0.5, charts.PAPER], [1, charts.MODEL]]
    hover = {
        "customdata": compact(numbers),
        "hoverinfo": "z",
        "hovertemplate": "R = %{customdata:.3r}<extra></extra>",
    }
    traces = [
        shading | hover,
        charts.level_line(x, y, steps, 0),
        charts.line([], [], "R = 1", charts.INK, width=2),
        charts.mark([here[0]], [here[1]], name=_("Your values")),
    ]
    across, up = (charts.axis(t, v[0], v[-1]) for t, v in zip(titles, (x, y), strict=True))
    return chart_node(traces, across, up, summary, look, hovermode="closest")


def map_legend() -> str:
    """How to read the colours."""
    return _("On the blue side of the line an outbreak fades. Two shades are a factor of two in R.")
