"""What the charts of `/fit` share."""

from collections.abc import Sequence

import numpy as np

from epidash import charts
from epidash.charts import Part, round_up
from epidash.core.arrays import Array
from epidash.core.fitting.bands import Band
from epidash.core.fitting.task import Target
from epidash.core.models.declaration import Model
from epidash.text.compartments import colour_of
from epidash.text.language import _
from epidash.text.numbers import percent
from epidash.text.time_words import new_per_row, time_title
from epidash.web.pages.fit.common.state import State

POINTS = 160
UPPER, LOWER = [0.29, 1], [0, 0.21]  # the heights of a chart, and of a small one below it


def smooth(target: Target, end: float) -> Target:
    """The same measurement at many times, up to `end`."""
    return target.at(np.linspace(target.times[0], end, POINTS))


def colour(state: State, target: Target) -> str:
    """The colour of a curve: that of the compartment, if the data are matched to one."""
    model = state.choices.model
    if isinstance(model, Model) and target.output in model.compartments:
        return colour_of(model, target.output)
    return charts.MODEL


def label(state: State, target: Target) -> str:
    """What a series counts."""
    return _(state.outbreak.about.columns[target.name].label)


def data_points(state: State, target: Target, name: str = "") -> Part:
    """The data. Two series are told apart by their shapes."""
    shape = "circle" if target.name == state.series.name else "square"
    return charts.points(target.times, target.values, name or label(state, target), shape=shape)


def curve_in_band(band: Band, name: str, band_name: str, colour: str, top: float) -> list[Part]:
    """A curve over its band. Both are cut off far outside the chart, which browsers draw badly."""
    low, middle, high = (np.minimum(part, 1e3 * top) for part in (band.low, band.middle, band.high))
    return [
        charts.band(band.times, low, high, band_name, colour),
        charts.line(band.times, middle, name, colour),
    ]


def measures(state: State, end: float) -> list[Part]:
    """A shade for each known measure."""
    return [
        charts.shade(max(cut.start, 0), min(cut.end, end), f"−{percent(cut.share)}", 0.1)
        for cut in state.choices.cuts
    ]


def time_axis(state: State, end: float) -> Part:
    """The axis of the time since the first row."""
    return charts.time_axis(time_title(state.series), -0.015 * end, 1.015 * end) | {
        "zeroline": False
    }


def top_for(targets: Sequence[Target], curves: Sequence[Array] = (), room: float = 2) -> float:
    """The top of an axis: high enough for the data and, within reason, for the curves."""
    data = max(float(np.abs(target.values).max()) for target in targets)
    highest = max((float(np.nan_to_num(curve).max()) for curve in curves), default=0)
    return round_up(min(max(1.03 * data, highest), room * data))


def count_axis(state: State, targets: Sequence[Target], top: float, *, log: bool = False) -> Part:
    """An axis that says what is counted."""
    kinds = {
        "new": new_per_row(state.series),
        "cumulative": _("Running total"),
        "active": _("Number at the time"),
    }
    values = np.concatenate([target.values for target in targets])
    title = kinds[targets[-1].kind]
    if log:
        return charts.axis(title, values[values > 0].min(initial=top) / 2, 1.5 * top, log=True)
    return charts.axis(title, min(-0.025 * top, 1.2 * values.min()), top)
