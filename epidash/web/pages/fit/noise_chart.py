"""The fan of refitted curves, over a histogram for each parameter."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from epidash import charts
from epidash.charts import Part, round_up
from epidash.core.fitting.manual.stability import Stability
from epidash.core.fitting.task import Target
from epidash.operations import fit_figure as plot
from epidash.operations.fit_request import FitRequest
from epidash.text.language import _

IN_A_ROW, HEIGHTS = 4, (0.39, 0.25)  # of the histograms, and of their two rows
STYLES = ((charts.SECOND, "solid"), (charts.MODEL, "dot"))  # the whole series, and its first rows


def reach_of(result: Stability, name: str) -> float:
    """Half the width of a histogram. It follows the bulk of the refits, and not their tails."""
    ends = [abs(end) for s in (result.whole, result.early) for end in s.central(name, 0.68)]
    return round_up(2.5 * max((end for end in ends if end > 1e-7), default=0.004))


def _histograms(result: Stability, name: str, legend: Sequence[str]) -> list[Part]:
    bars = []
    for title, refits, style in zip(legend, (result.whole, result.early), STYLES, strict=True):
        bins = 61 if len(refits.worked) >= 500 else 21
        edges, shares = refits.histogram(name, reach_of(result, name), bins)
        bars.append(charts.histogram(100 * edges, 100 * shares, title, *style))
    return bars


def noise_chart(
    request: FitRequest,
    target: Target,
    result: Stability,
    groups: Sequence[str],
    titles: Mapping[str, str],
) -> charts.Figure:
    """Both sets of refits share every axis."""
    top = plot.top_for([target], [1.3 * target.values])
    fans = [
        charts.bundle(result.times, np.clip(fan, -top, 100 * top), "", colour)
        for fan, (colour, _dash) in zip(result.fans[::-1], STYLES[::-1], strict=True)
    ]
    figure = charts.figure(
        [*fans, plot.data_points(request, target)],
        plot.time_axis(request, float(result.times[-1])),
        plot.count_axis(request, [target], top),
        shapes=[charts.rule("x", result.early_end, groups[1])],
        hovermode="closest",
    )
    names, panels = result.names[: IN_A_ROW * len(HEIGHTS)], []
    columns = math.ceil(len(names) / math.ceil(len(names) / IN_A_ROW))
    title = _("Deviation of {name} (%)") if columns < 3 else "{name} (%)"
    for index, name in enumerate(names):
        bars = _histograms(result, name, ("", "") if index else groups)
        y = charts.axis_from_zero("" if index % columns else _("% of refits"), bars, room=1)
        reach = 100 * reach_of(result, name)
        x = charts.axis(title.format(name=titles[name]), -reach, reach)
        panels.append(charts.Panel(bars, y, x | {"nticks": 5, "tickangle": 0}))
    for first, height in zip(range(0, len(panels), columns), HEIGHTS, strict=False):
        figure = charts.with_panels(figure, height, *panels[first : first + columns])
    return figure
