"""The fan of refitted curves, over a histogram for each parameter."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from epidash import charts
from epidash.charts import Part, round_up
from epidash.core.fitting.manual.stability import Stability
from epidash.core.fitting.task import Target
from epidash.operations import fit_figure as plot
from epidash.text.language import _
from epidash.web.pages.fit.common.state import State
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.markup import Node

MOST_HISTOGRAMS = 8
STYLES = ((charts.SECOND, "solid"), (charts.MODEL, "dot"))  # the whole series, and its first rows


def reach_of(result: Stability, name: str) -> float:
    """Half the width of a histogram. It follows the bulk of the refits, and not their tails."""
    ends = [abs(end) for s in (result.whole, result.early) for end in s.central(name, 0.68)]
    return round_up(2.5 * max((end for end in ends if end > 1e-7), default=0.004))


def noise_chart(
    state: State,
    targets: Sequence[Target],
    result: Stability,
    groups: Sequence[str],
    titles: Mapping[str, str],
    summary: str,
) -> Node:
    """Both sets of refits share every axis."""
    target, names = targets[-1], result.names[:MOST_HISTOGRAMS]
    rows = math.ceil(len(names) / 4)
    columns, height = math.ceil(len(names) / rows), 1 / (rows + 0.8)
    top = plot.top_for([target], [1.3 * target.values])
    traces = [
        charts.bundle(result.times, np.clip(fan, -top, 100 * top), "", colour)
        for fan, (colour, _dash) in zip(result.fans[::-1], STYLES[::-1], strict=True)
    ]
    traces.append(plot.data_points(state.request, target))
    axes: dict[str, Part] = {}
    for index, name in enumerate(names):
        (row, column), n, reach = divmod(index, columns), index + 2, reach_of(result, name)
        own: list[Part] = []
        for title, scatter, style in zip(groups, (result.whole, result.early), STYLES, strict=True):
            edges, shares = scatter.histogram(name, reach, 61 if len(scatter.worked) >= 500 else 21)
            bars = charts.histogram(100 * edges, 100 * shares, "" if index else title, *style)
            own.append(bars | {"xaxis": f"x{n}", "yaxis": f"y{n}"})
        traces += own
        title = (
            _("Deviation of {name} (%)").format(name=titles[name])
            if columns < 3
            else f"{titles[name]} (%)"
        )
        across = [(column + 0.16 * bool(column)) / columns, (column + 1) / columns]
        floor = (rows - 1 - row) * height
        axes[f"xaxis{n}"] = charts.axis(title, -100 * reach, 100 * reach)
        axes[f"xaxis{n}"] |= {"domain": across, "anchor": f"y{n}", "showgrid": False}
        axes[f"xaxis{n}"] |= {"nticks": 5, "tickangle": 0}
        highest = round_up(max(float(bars["y"].max()) for bars in own))
        axes[f"yaxis{n}"] = charts.axis("" if column else _("% of refits"), 0, highest)
        axes[f"yaxis{n}"] |= {
            "domain": [floor, floor + 0.7 * height],
            "anchor": f"x{n}",
            "nticks": 4,
        }
    return chart_node(
        traces,
        plot.time_axis(state.request, float(result.times[-1])),
        plot.count_axis(state.request, [target], top) | {"domain": [rows * height, 1]},
        summary,
        "main double" if rows == 1 else "main tall",
        shapes=[charts.rule("x", result.early_end, f" {groups[1]}", "y domain")],
        hovermode="closest",
        **axes,
    )
