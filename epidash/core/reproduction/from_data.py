"""R from the early growth of counts, and from the final size of an outbreak."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import brentq
from scipy.special import ndtri, stdtrit

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem, in_range
from epidash.core.fitting.estimates import Estimate
from epidash.core.fitting.task import Target
from epidash.core.series import Series


@dataclass(frozen=True)
class SerialInterval:
    """The days from one case to the next that it causes: gamma distributed."""

    mean: float
    sd: float

    def __post_init__(self) -> None:
        in_range("si-mean", self.mean, 1.01, 365)  # Cori's method shifts it by one day
        in_range("si-sd", self.sd, 0.01, 365)

    def number_for(self, growth: float) -> float:
        """R = (1 + r·sd²/mean)^(mean²/sd²), for a growth rate r per day."""
        if (excess := growth * self.sd**2 / self.mean) <= -1:
            return 0.0
        return math.exp(min(math.log1p(excess) * (self.mean / self.sd) ** 2, 700))


@dataclass(frozen=True, eq=False)
class Growth:
    """The rate per day, R, and the fitted counts at the times that were used."""

    rate: Estimate
    number: Estimate
    times: Array
    fitted: Array
    left_out: int


def counts_of(series: Series) -> Target:
    """New counts, or active ones as they are: early on, those grow at the same rate."""
    if len(series.values) < 2:
        raise InputError(Problem.TOO_FEW_POINTS, points=len(series.values), needed=2)
    return Target.of(series, differenced=True)


def rising_window(series: Series) -> tuple[float, float]:
    """From the first case until the smoothed counts come near their peak; at least five rows."""
    counts = counts_of(series)
    smooth = uniform_filter1d(
        counts.values, 1 + 2 * min(len(counts.values) // 14, 3), mode="nearest"
    )
    first, last = int(np.argmax(counts.values > 0)), int(np.argmax(smooth >= 0.7 * smooth.max()))
    return float(counts.times[first]), float(
        counts.times[min(max(last, first + 4), len(smooth) - 1)]
    )


def early_growth(series: Series, first: float, last: float, interval: SerialInterval) -> Growth:
    """Poisson regression on time. Extra scatter widens the interval; negative rows are left out.

    A row that covers a longer time, as after a gap in a running total, is expected to hold more.
    """
    counts = counts_of(series)
    inside = (first <= counts.times) & (counts.times <= last)
    used = inside & (counts.values >= 0)
    y, ends, starts = counts.values[used], counts.times[used], counts.starts[used]
    if len(y) < 3 or np.sum(y > 0) < 2:
        raise InputError(Problem.NO_GROWTH_RATE)
    days = (starts + ends) / 2 * series.unit_days
    days -= np.average(days, weights=y)  # so the best rate is where the fitted mean day is 0 too
    widths = np.where(ends > starts, ends - starts, 1.0)

    def expected(rate: float) -> Array:
        weights = widths * np.exp(rate * days - np.max(rate * days))
        return np.asarray(weights * y.sum() / weights.sum())

    steepest = 100 / np.diff(days).min()
    rate = brentq(lambda rate: expected(rate) @ days, -steepest, steepest, maxiter=500)
    fitted = np.maximum(expected(rate), 1e-300)
    scatter = max(float(np.sum((y - fitted) ** 2 / fitted)) / (len(y) - 2), 1)
    se = math.sqrt(scatter / (fitted @ days**2))
    low, high = (rate + sign * float(stdtrit(len(y) - 2, 0.975)) * se for sign in (-1, 1))
    value, below, above = map(interval.number_for, (rate, low, high))
    number = Estimate(value, (above - below) / 4, below, above)
    return Growth(Estimate(rate, se, low, high), number, ends, fitted, int(np.sum(inside & ~used)))


def from_final_size(population: float, first: float, last: float) -> Estimate:
    """R₀ = N·ln(S₀/S∞)/(N − S∞), from the first and the last number of susceptibles.

    The standard error is that of the martingale estimate for SIR with chance.
    """
    cases = population - last
    if not 0 < last <= first <= population:
        raise InputError(Problem.NEEDS_POPULATION, count=round(cases))
    if first == last:
        raise InputError(Problem.NO_FINAL_SIZE)
    value = population * math.log1p((first - last) / last) / cases
    se = math.sqrt((first - last) / (first * last) * (population / cases) ** 2 + value**2 / cases)
    half = float(ndtri(0.975)) * se
    return Estimate(value, se, max(value - half, 0), value + half)


def susceptibles_in(series: Series, population: float) -> tuple[float, float]:
    """S₀ and S∞ from counts of cases. The earliest count is taken for the first cases."""
    total = series.running_total().values
    if series.kind == "active" or total[-1] <= 0:
        raise InputError(Problem.NO_FINAL_SIZE)
    return population - float(min(total[total > 0][0], total[-1])), population - float(total[-1])
