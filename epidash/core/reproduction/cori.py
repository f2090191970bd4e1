"""Rₜ from daily counts, by the method of Cori et al. 2013 (Am J Epidemiol 178:1505)."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import gammainc, gammaincinv

from epidash.core import limits
from epidash.core.arrays import Array, Flags
from epidash.core.errors import InputError, Problem, in_range
from epidash.core.reproduction.from_data import SerialInterval, counts_of
from epidash.core.series import Series

PRIOR_SHAPE, PRIOR_RATE = 1.0, 0.2
LEAST_CASES = 12  # in a window; fewer leave Rₜ uncertain by more than 30 %
MOST_MISSING = 0.5  # of the days
LONGEST_INTERVAL = 2000  # days


@dataclass(frozen=True, eq=False)
class Course:
    """The posterior for each window, by its last day, with its 95 % limits.

    A window is `weak` if it has few cases, begins the series, or holds a day that was mended.
    """

    times: Array
    mean: Array
    sd: Array
    low: Array
    high: Array
    weak: Flags
    missing: int
    revised: int


def serial_weights(interval: SerialInterval, count: int) -> Array:
    """The chance of a serial interval of 0, 1, 2… days, for a gamma distribution shifted by 1."""
    a, b = ((interval.mean - 1) / interval.sd) ** 2, interval.sd**2 / (interval.mean - 1)
    k = np.maximum(np.arange(-2.0, count), 0)
    return np.asarray(
        np.maximum(np.diff(k * gammainc(a, k / b) - a * b * gammainc(a + 1, k / b), 2), 0)
    )


def _daily(series: Series) -> tuple[Array, Array, Flags]:
    """Every day, its count, and whether that had to be filled in."""
    if series.kind == "active":
        raise InputError(Problem.NOT_NEW_CASES)
    counts, step = counts_of(series), series.spacing * series.unit_days
    if step != 1 or (counts.times % 1).any():
        raise InputError(Problem.NOT_DAILY, days=step)
    span = round(counts.times[-1] - counts.starts[0])
    if (missing := span - len(counts.times)) > MOST_MISSING * span:
        raise InputError(Problem.TOO_MANY_GAPS, count=missing, days=span)
    days = counts.starts[0] + 1 + np.arange(span)
    if series.kind == "new":
        return days, np.interp(days, counts.times, counts.values), ~np.isin(days, counts.times)
    row, widths = np.searchsorted(counts.times, days), counts.times - counts.starts
    return days, (counts.values / widths)[row], widths[row] > 1


def reproduction_course(series: Series, interval: SerialInterval, window: int) -> Course:
    """Over a window, Rₜ is gamma with shape 1 + ΣI and rate 0.2 + ΣΛ, where Λₜ = Σ wₖ·Iₜ₋ₖ."""
    in_range("window", window, 1, limits.DAYS)
    days, counts, filled = _daily(series)
    if len(days) <= window:
        raise InputError(Problem.WINDOW_TOO_LONG, window=window, days=len(days))
    revised, counts = counts < 0, np.maximum(counts, 0)
    weights = serial_weights(interval, min(len(days), LONGEST_INTERVAL))
    pressure = np.convolve(counts, weights)[: len(days)]

    def summed(values: Array | Flags) -> Array:
        """The first day has no earlier cases to come from, so no window holds it."""
        return np.asarray(sliding_window_view(values[1:], window).sum(axis=1), float)

    cases, times = summed(counts), days[window:]
    shape, rate = PRIOR_SHAPE + cases, PRIOR_RATE + summed(pressure)
    low, high = (gammaincinv(shape, share) / rate for share in (0.025, 0.975))
    too_early = times - days[np.argmax(counts > 0)] < interval.mean
    weak = (cases < LEAST_CASES) | too_early | (summed(filled | revised) > 0)
    mended = len(days) - len(counts_of(series).times), int(revised.sum())
    return Course(times, shape / rate, np.sqrt(shape) / rate, low, high, weak, *mended)
