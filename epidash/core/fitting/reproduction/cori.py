"""Rₜ from new cases, by the method of Cori et al. 2013 (Am J Epidemiol 178:1505)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from epidash.core import limits
from epidash.core.arrays import Array, Flags
from epidash.core.errors import InputError, Problem, in_range
from epidash.core.fitting.reproduction.daily import Daily, daily_counts, total_infectiousness
from epidash.core.fitting.reproduction.from_data import SerialInterval, counts_of
from epidash.core.series import Series

PRIOR_SHAPE, PRIOR_RATE = 1.0, 0.2
LEAST_CASES = 12  # in a window; fewer leave Rₜ uncertain by more than 30 %
NEIGHBOURS = np.array([1, 1, 1, 0, 1, 1, 1.0])
POOLED_DAYS = 21  # round a window, for the size of the noise
SIGNIFICANCE = 0.05  # of the χ² test for overdispersion


@dataclass(frozen=True, eq=False)
class RtEstimates:
    """The posterior for each window, by its last day, with its 95 % limits.

    A window is `weak` if it has few cases, begins the series, or holds a filled or revised row.
    `dispersion` is the typical factor by which the variance was raised above Poisson's.
    """

    times: Array
    mean: Array
    sd: Array
    low: Array
    high: Array
    weak: Flags
    missing: int
    revised: int
    row_days: int = 1
    dispersion: float = 1.0


def reproduction_course(
    series: Series, interval: SerialInterval, window: int, *, poisson: bool = False
) -> RtEstimates:
    """Over a window, Rₜ is gamma with shape 1 + ΣI and rate 0.2 + ΣΛ, where Λₜ = Σ wₖ·Iₜ₋ₖ.

    Unless `poisson`, the counts' overdispersion divides both, which keeps the mean. A window is
    at least as long as a row. `times` are in the unit of the series.
    """
    in_range("window", window, 1, limits.DAYS)
    daily = daily_counts(series, interval)
    days, counts, first = daily.days, daily.counts, int(np.sum(daily.rows == 0))
    window = max(window, first)
    if len(days) < first + window:
        raise InputError(Problem.WINDOW_TOO_LONG, window=window, days=len(days))
    infectiousness = total_infectiousness(counts, interval)

    def summed(values: Array | Flags) -> Array:
        """The first row has no earlier cases to come from, so no window holds it."""
        return np.asarray(sliding_window_view(values[first:], window).sum(axis=1), float)

    cases, times = summed(counts), days[first + window - 1 :]
    shape, rate = PRIOR_SHAPE + cases, PRIOR_RATE + summed(infectiousness)
    factors = np.ones(len(days)) if poisson else _dispersion(daily, infectiousness, window)
    factor = np.maximum(summed(factors * (counts + 1e-9)) / summed(counts + 1e-9), 1)
    low, high = (
        scipy.special.gammaincinv(shape / factor, share) * factor / rate for share in (0.025, 0.975)
    )
    mean, sd = shape / rate, np.sqrt(shape * factor) / rate
    too_early = times - days[np.argmax(counts > 0)] < interval.mean + 2 * (first - 1)
    imputed = (daily.filled | daily.revised)[daily.rows]
    weak = (cases < LEAST_CASES) | too_early | (summed(imputed) > 0)
    missing = len(daily.filled) - len(counts_of(series).times) if daily.filled.any() else 0
    return RtEstimates(
        *(times / series.unit_days, mean, sd, np.minimum(low, mean), high, weak),
        *(missing, int(daily.revised.sum()), first, float(np.median(factor))),
    )


def _dispersion(daily: Daily, infectiousness: Array, window: int) -> Array:
    """For each day, the overdispersion factor: the larger of the daily and the weekly estimate.

    Reporting noise shows from day to day. Superspreading lifts several days together, and so shows
    from week to week. Neither counts unless it is significant over the whole series.
    """
    factors = np.ones(len(daily.rows))
    if len(daily.filled) == len(daily.rows):
        factors = _daily_dispersion(daily, infectiousness, cancels_weekdays=window % 7 == 0)
    weekly = _weekly_dispersion(
        daily, infectiousness
    )  # noise in reports shows here too, twice over
    return np.maximum(factors, weekly) if weekly > 2 * np.median(factors - 1) + 1 else factors


def _daily_dispersion(daily: Daily, infectiousness: Array, *, cancels_weekdays: bool) -> Array:
    """Pearson's χ² per day in a moving window. A day is expected to have its six neighbours' R."""
    y, day = daily.counts, np.arange(len(infectiousness))

    def expected(base: Array) -> tuple[Array, Array]:
        """With the factor by which the neighbours' own noise adds to the variance."""
        own, others = (
            scipy.ndimage.convolve1d(part * (day > 0), NEIGHBOURS, mode="constant")
            for part in (y, base)
        )
        share = base / np.maximum(others, 1e-9)
        return own * share, 1 + share

    means, more = expected(infectiousness)
    if cancels_weekdays and len(y) >= 28:
        level = np.maximum((6 * means + y) / 7, 1e-9)
        weight = np.minimum(level, 20) * (day > 6) + 1e-9  # large counts are no surer than that
        weekdays = np.bincount(day % 7, weight * y / level) / np.bincount(day % 7, weight)
        means, more = expected(infectiousness * np.maximum(weekdays, 1e-3)[day % 7])
        more *= 1 - 7 / len(y)
    used = (means >= 1) & (day > 4) & ~daily.filled
    squares = np.where(used, (y - means) ** 2 / np.maximum(means, 1) / more, 0)
    if not used.any() or scipy.special.chdtrc(used.sum(), squares.sum()) > SIGNIFICANCE:
        return np.ones(len(y))
    days, total = (
        scipy.ndimage.convolve1d(part, np.ones(POOLED_DAYS), mode="constant")
        for part in (1.0 * used, squares)
    )
    return np.asarray(np.maximum(total / np.maximum(days, 1), 1) * _student_factor(0.7 * days))


def _weekly_dispersion(daily: Daily, infectiousness: Array) -> float:
    """The dispersion of the second differences of log R from week to week, or from row to row.

    The median is taken, so that a real change in R is not mistaken for noise.
    """
    y, base = daily.by_row(daily.counts)[1:], daily.by_row(infectiousness)[1:]
    rows = math.ceil(7 * len(daily.filled) / len(daily.rows) - 1e-9)
    if len(y) < 4 * rows:
        return 1.0
    y, base = (sliding_window_view(part, rows).sum(axis=1) for part in (y, base))
    three = np.array([(y + 0.5)[at : len(y) - 2 * rows + at] for at in (0, rows, 2 * rows)])
    logs = np.log((y + 0.5) / np.maximum(base, 1e-9))
    bends = logs[2 * rows :] - 2 * logs[rows:-rows] + logs[: -2 * rows]
    squares = (bends**2 / ([1, 4, 1] @ (1 / three)))[three.min(axis=0) >= LEAST_CASES / 2]
    if (weeks := len(squares) / rows) < 2:
        return 1.0
    factor = float(np.median(squares)) / scipy.special.chdtri(1, 0.5)
    return factor if scipy.special.chdtrc(weeks / 2, factor * weeks / 2) < 4 * SIGNIFICANCE else 1.0


def _student_factor(freedom: Array) -> Array:
    """The factor on a variance that turns the normal quantile into Student's."""
    return np.asarray(
        (scipy.special.stdtrit(np.maximum(freedom, 2), 0.975) / scipy.special.ndtri(0.975)) ** 2
    )
