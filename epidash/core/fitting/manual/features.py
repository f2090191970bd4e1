"""A sampled curve's differences, maxima and inflection points, and a logistic from those."""

from dataclasses import dataclass

import numpy as np
import scipy

from epidash.core.arrays import Array
from epidash.core.fitting.manual.slopes import three_point
from epidash.core.fitting.task import Values

OF_THE_RANGE, OF_ITS_HEIGHT = 0.15, 0.35  # a bump that stands out less is taken for noise
MOST_PEAKS = 6


def smoothed(t: Array, u: Array, delta: float, passes: int) -> Array:
    """Laplacian smoothing: u ← u + δ·D₂u in each pass, with the ends held.

    D₂u is twice the distance to the line through the neighbours, so uneven steps keep lines too.
    """
    u, later = u.copy(), (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
    for _ in range(passes):
        u[1:-1] += 2 * delta * (u[:-2] + later * (u[2:] - u[:-2]) - u[1:-1])
    return u


def differences(t: Array, u: Array) -> Array:
    """The curve, its first difference and its second (rows). The second is NaN at the ends."""
    second = 2 * np.diff(np.diff(u) / np.diff(t)) / (t[2:] - t[:-2])
    return np.array([u, three_point(t, u), np.pad(second, 1, constant_values=np.nan)])


def _peaks(t: Array, values: Array) -> list[tuple[float, float]]:
    """The clear maxima, highest first, each at the vertex of a parabola through three points."""
    whole = float(np.ptp(values))
    rows, about = scipy.signal.find_peaks(
        values, prominence=OF_THE_RANGE * whole + 1e-9 * np.abs(values).max()
    )
    rows = rows[about["prominences"] >= OF_ITS_HEIGHT * np.minimum(np.abs(values[rows]), whole)]
    peaks = []
    for row in sorted(rows, key=lambda row: -values[row])[:MOST_PEAKS]:
        a, b, c = np.polyfit(t[row - 1 : row + 2] - t[row], values[row - 1 : row + 2], 2)
        shift = -b / (2 * a) if values[row - 1] + values[row + 1] < 2 * values[row] else 0.0
        peaks.append((float(t[row] + shift), float(c + b * shift / 2)))
    return peaks


@dataclass(frozen=True)
class Features:
    """Maxima as (t, u), and inflection points as (t, u, slope), the rising ones first."""

    maxima: list[tuple[float, float]]
    turns: list[tuple[float, float, float]]
    logistic: dict[str, float] | None
    is_doubtful: bool = False  # the logistic is read from several waves, or from an unfinished one


def features_of(t: Array, u: Array) -> Features:
    """A logistic needs a curve that rises, turns, and does not come down again.

    Then K is the final value, r = 4m/K with the steepest slope m, and u₀ = K/(1 + e^(r·t*)).
    """
    slope = three_point(t, u)
    rising = [(time, top) for time, top in _peaks(t, slope) if top > 0]
    falling = [(time, -top) for time, top in _peaks(t, -slope) if top > 0]
    turns = [(time, float(np.interp(time, t, u)), m) for time, m in rising + falling]
    if (maxima := _peaks(t, u)) or not rising or u[-1] <= max(u[0], 0):
        return Features(maxima, turns, None)
    (turn, m), k = rising[0], float(u[-1])
    r = 4 * m / k
    logistic = {"K": k, "r": r, "u0": k * float(scipy.special.expit(-r * turn)), "t_turn": turn}
    return Features([], turns, logistic, bool(len(rising) > 1 or slope[-1] > m / 4))


def logistic_differences(t: Array, values: Values) -> Array:
    """u, u' = ru(1 − u/K) and u'' = ru'(1 − 2u/K) (rows), for the turning point t*."""
    k, r = values["K"], values["r"]
    u = k * scipy.special.expit(r * (t - values["t_turn"]))
    slope = r * u * (1 - u / k)
    return np.array([u, slope, r * slope * (1 - 2 * u / k)])
