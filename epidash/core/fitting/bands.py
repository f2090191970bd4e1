"""95 % bands round a fitted curve, by the delta method on the log of the curve."""

from dataclasses import dataclass

import numpy as np

from epidash.core.arrays import Array
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.search import jacobian
from epidash.core.fitting.task import Target, Task

DRAWS = 4000
WIDEST = 25.0  # e-folds; a band this wide has left any chart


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


def _curve(task: Task, fit: Fit, target: Target) -> tuple[Array, Array]:
    """The curve, and the standard error of its log."""

    def curve_at(x: Array) -> Array:
        return task.predict_at(x, [target])

    with np.errstate(all="ignore"):
        middle = curve_at(fit.optimum.x)
        error = np.linalg.norm(jacobian(curve_at, fit.optimum.x) @ fit.root, axis=1)
        return middle, np.nan_to_num(error / np.abs(middle), nan=0.0, posinf=0.0)


def curve_band(task: Task, fit: Fit, target: Target) -> Band:
    """Where the true curve lies, if the model is right."""
    middle, error = _curve(task, fit, target)
    factor = np.exp(np.minimum(fit.quantile * error, WIDEST))
    with np.errstate(over="ignore"):
        return Band(target.times, middle, middle / factor, middle * factor)


def forecast_band(task: Task, fit: Fit, target: Target) -> Band:
    """Where an observation will lie: the curve's uncertainty and the noise together."""
    middle, error = _curve(task, fit, target)
    random = np.random.default_rng(0)
    widening = fit.quantile / 1.959964  # few points leave the size of the noise uncertain too
    shifts = random.normal(size=(DRAWS, 1)) * error * widening
    means = np.nan_to_num(np.minimum(middle, 1e30)) * np.exp(np.clip(shifts, -WIDEST, WIDEST))
    low, high = np.quantile(fit.noise.draw(means, random), [0.025, 0.975], axis=0)
    return Band(target.times, middle, np.minimum(np.maximum(low, 0), high), high)
