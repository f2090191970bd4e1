"""95 % bands round a fitted curve.

Along the directions that the data pin down, the curve's log is taken for linear (the delta method).
Along the others it is not, and the curves at the ends of the intervals take its place.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from epidash.core.arrays import Array
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.losses import Counts, Squares
from epidash.core.fitting.search import jacobian
from epidash.core.fitting.task import Target, Task

DRAWS, MOST_ROWS = 4000, 250  # a longer forecast is interpolated
PINNED = 0.7  # the longest half-interval, in search coordinates, that counts as linear
WIDEST, WIDEST_CHANCE = 25.0, 0.8  # e-folds; a band of the first width has left any chart
NORMAL = 1.959964
Curve = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Band:
    """The fitted curve at some times, and its limits."""

    times: Array
    middle: Array
    low: Array
    high: Array

    def capped(self, most: float) -> "Band":
        """No higher than is possible, except where the curve itself has gone past that."""
        limit = np.where(self.middle <= most, most, np.inf)
        return Band(self.times, self.middle, self.low, np.minimum(self.high, limit))


def _reach(fit: Fit, curve: Curve) -> tuple[Array, Array, Array]:
    """A curve, and by how many e-folds its band reaches down and up."""
    axes, sizes, _ = np.linalg.svd(fit.scatter.measured * fit.scatter.quantile)
    with np.errstate(all="ignore"):
        middle, pinned = curve(fit.optimum.x), sizes < PINNED
        linear = jacobian(curve, fit.optimum.x) @ (axes * sizes)[:, pinned] / middle[:, None]
        others = np.array([middle, *([] if pinned.all() else map(curve, fit.edges))])
        folds = np.nan_to_num(np.log(np.maximum(others / middle, 1e-30)), nan=0.0, posinf=0.0)
        own = np.nan_to_num(np.linalg.norm(linear, axis=1), nan=0.0, posinf=0.0)
    down, up = (np.minimum(np.maximum(own, end), WIDEST) for end in (-folds.min(0), folds.max(0)))
    return middle, down, up


def curve_band(task: Task, fit: Fit, target: Target) -> Band:
    """Where this outbreak's curve lies, if the model is right."""
    task = fit.of(task)
    middle, down, up = _reach(fit, lambda x: task.predict_at(x, [target]))
    with np.errstate(over="ignore"):
        return Band(target.times, middle, middle * np.exp(-down), middle * np.exp(up))


def forecast_band(task: Task, fit: Fit, target: Target) -> Band:
    """Where an observation will lie: the curve's uncertainty, chance and noise together.

    A running total goes on from its last known value, by increases that have all of those.
    """
    task = fit.of(task)
    if len(target.times) > MOST_ROWS:
        rows = np.linspace(0, len(target.times) - 1, MOST_ROWS).round().astype(int)
        some = forecast_band(task, fit, target.keep(rows))
        low, high = (np.interp(target.times, some.times, end) for end in (some.low, some.high))
        return Band(target.times, task.predict_at(fit.optimum.x, [target]), low, high)
    if not fit.scatter.added_up:
        middle, down, up = _reach(fit, lambda x: task.predict_at(x, [target]))
        chance = _chance(task, fit, target, middle)
        return Band(
            target.times,
            middle,
            *_limits(fit, middle, np.hypot(down, chance), np.hypot(up, chance)),
        )
    known, band = task.targets[0], curve_band(task, fit, target)
    last, later = known.keep(slice(-1, None)), target.times > known.times[-1]
    rise, down, up = _reach(
        fit, lambda x: task.predict_at(x, [target]) - task.predict_at(x, [last])
    )
    low, high = (last.values + end for end in _limits(fit, np.maximum(rise, 0), down, up))
    return replace(band, low=np.where(later, low, band.low), high=np.where(later, high, band.high))


def _chance(task: Task, fit: Fit, target: Target, middle: Array) -> Array:
    """The e-folds by which the outbreak may still stray, less what the fit has taken up of it."""
    x, rows = fit.optimum.x, len(task.usable)
    deviations = task.process_noise(x, [*task.targets, target])[0]
    deviations = np.hstack(
        [deviations, task.first_row_error(x, [*task.targets, target], fit.scatter.dispersion)]
    )
    weighted = jacobian(task.expected, x) / fit.noise.variances(fit.expected)[:, None]
    moves = (
        fit.scatter.textbook
        @ fit.scatter.textbook.T
        @ (weighted.T @ deviations[:rows][task.usable])
    )
    left = deviations[rows:] - jacobian(lambda at: task.predict_at(at, [target]), x) @ moves
    with np.errstate(all="ignore"):
        share = np.nan_to_num(np.linalg.norm(left, axis=1) / np.abs(middle), nan=0.0)
    return np.asarray(NORMAL * np.minimum(share, WIDEST_CHANCE))


def _limits(fit: Fit, middle: Array, down: Array, up: Array) -> tuple[Array, Array]:
    """The limits of observations whose mean lies within so many e-folds, from seeded draws."""
    random, scatter = np.random.default_rng(0), fit.scatter
    luck = random.normal(size=(DRAWS, 1)) / NORMAL
    folds = np.clip(luck * np.where(luck < 0, down, up), -WIDEST, WIDEST)
    means = np.nan_to_num(np.clip(middle, 0, 1e15)) * np.exp(folds)
    # Few rows leave the size of the noise uncertain too.
    factor = scatter.dispersion * (scatter.quantile / NORMAL) ** 2
    if isinstance(scatter.shape, Squares):
        drawn = Squares(factor).draw(means, random)
    else:
        sizes = np.maximum(
            factor * scatter.shape.variances(means) / np.maximum(means, 1e-10), 1e-12
        )
        is_counted = sizes > 1
        sizes = np.where(is_counted, sizes - 1, sizes) + 1e-9
        drawn = random.gamma(means / sizes, sizes)
        drawn = np.where(is_counted, Counts().draw(drawn, random), drawn)
    low, high = np.quantile(drawn, [0.025, 0.975], axis=0)
    return np.minimum(np.maximum(low, 0), high), high
