"""The figure of a fit, and the parts from which the other charts of a fit are made."""

from collections.abc import Sequence

import numpy as np

from epidash import charts
from epidash.charts import Figure, Part
from epidash.core.arrays import Array
from epidash.core.fitting.bands import Band, curve_band
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.problems.names import cut_name
from epidash.core.fitting.task import Target, Values
from epidash.core.models.declaration import Model
from epidash.operations.fit_request import FitRequest
from epidash.operations.time_axis import elapsed_axis
from epidash.text.compartments import colour_of
from epidash.text.fit_names import model_title
from epidash.text.language import _
from epidash.text.numbers import percent
from epidash.text.time_words import count_title

POINTS = 160


def fit_figure(
    request: FitRequest, fit: Fit, end: float | None = None, *, title: str = "", log: bool = False
) -> Figure:
    """The data, and the curve with the name `title` in its band, up to the time `end`."""
    task, title = fit.of(request.task), title or model_title(request.model)
    end = end or float(task.targets[0].times[-1])
    bands = [curve_band(task, fit, smooth(target, end)) for target in task.targets]
    top, traces = top_for(task.targets, [band.high for band in bands], room=1.6), []
    for target, band in zip(task.targets, bands, strict=True):
        name = f"{title}: {target.output}" if len(bands) > 1 else title
        band_name = _("95 % band") if target is task.targets[-1] else ""
        traces += curve_in_band(band, name, band_name, colour(request, target), top)
        traces.append(data_points(request, target))
    x, y = time_axis(request, end), count_axis(request, task.targets, top, log=log)
    return charts.figure(traces, x, y, shapes=measures(request, end, fit.values))


def smooth(target: Target, end: float) -> Target:
    """The same measurement at many times, up to `end`."""
    return target.at(np.linspace(target.times[0], end, POINTS))


def colour(request: FitRequest, target: Target) -> str:
    """The colour of a curve: that of the compartment, if the data are compared with one."""
    if isinstance(request.model, Model) and target.output in request.model.compartments:
        return colour_of(request.model, target.output)
    return charts.MODEL


def marker(request: FitRequest, target: Target) -> str:
    """The shape of the points, which tells two series apart."""
    return "circle" if target.name == request.series.name else "square"


def data_points(request: FitRequest, target: Target) -> Part:
    """The data, under the name of what they count."""
    label = _(request.outbreak.about.columns[target.name].label)
    ink = colour(request, target) if len(request.columns) > 1 else charts.INK
    return charts.points(target.times, target.values, label, ink, marker(request, target))


def curve_in_band(band: Band, name: str, band_name: str, colour: str, top: float) -> list[Part]:
    """A curve over its band. Both are cut off far outside the chart, which browsers draw badly."""
    low, middle, high = (np.minimum(part, 1e3 * top) for part in (band.low, band.middle, band.high))
    return [
        charts.band(band.times, low, high, band_name, colour),
        charts.line(band.times, middle, name, colour),
    ]


def measures(request: FitRequest, end: float, values: Values) -> list[Part]:
    """A shade for each measure, with its strength as it was given or fitted."""
    shares = (values.get(cut_name(place), cut.share) for place, cut in enumerate(request.cuts))
    return [
        charts.shade(max(cut.start, 0), min(cut.end, end), "−" * (share > 0) + percent(share, 2))
        for cut, share in zip(request.cuts, shares, strict=True)
    ]


def time_axis(request: FitRequest, end: float) -> Part:
    """The axis of the time since the first row."""
    axis = elapsed_axis(request.series, -0.015 * end, 1.015 * end)
    return axis | {"zeroline": False}


def top_for(targets: Sequence[Target], curves: Sequence[Array] = (), room: float = 2) -> float:
    """The top of an axis: high enough for the data and, within reason, for the curves."""
    data = max(float(np.abs(target.values).max()) for target in targets)
    highest = max((float(np.nan_to_num(curve).max()) for curve in curves), default=0)
    return charts.round_up(min(max(1.03 * data, highest), room * data))


def count_axis(
    request: FitRequest, targets: Sequence[Target], top: float, *, log: bool = False
) -> Part:
    """An axis that says what is counted."""
    values = np.concatenate([target.values for target in targets])
    title = count_title(request.series, targets[-1].kind)
    if len({target.kind for target in targets}) > 1:
        title = _("People")
    top = min(top, 1.03) if request.has_tested else top
    if log:
        return charts.axis(title, values[values > 0].min(initial=top) / 2, 1.5 * top, log=True)
    return charts.axis(title, min(-0.025 * top, 1.2 * values.min()), top)
