"""Closed forms of SIR (Kermack and McKendrick 1927, Proc R Soc A 115:700).

Sizes are shares of the population. r is R₀, i₀ the share infectious at first, and s₀ = 1 − i₀.
"""

import math

import numpy as np
import scipy
from numpy.typing import ArrayLike

from epidash.core.arrays import Array


def herd_immunity(r: ArrayLike) -> Array:
    """The herd immunity threshold 1 − 1/r, or 0 up to r = 1. In SIS, this is the endemic share."""
    r = np.maximum(r, 1.0)
    return np.asarray((r - 1) / r)


def peak_share(r: ArrayLike, i0: float) -> Array:
    """Peak prevalence: 1 − (1 + ln(r·s₀))/r if r·s₀ > 1, else i₀. It stays accurate near r = 1."""
    r = np.maximum(r, 1 / (1 - i0))
    return np.asarray(np.maximum((r - 1 - np.log1p(r - 1) - math.log1p(-i0)) / r, i0))


def final_shares(r: ArrayLike, i0: float) -> tuple[Array, Array]:
    """The final size relation: s∞ and the attack rate 1 − s∞, each without cancellation.

    This is s∞ = −W₀(−r·s₀·e^(−r))/r, but W loses half its digits near r = 1. So Newton's method
    solves z = r(1 − s₀·e^(−z)) for z = ln(s₀/s∞). From above, it cannot overshoot.
    """
    r, s0 = np.asarray(r, float), 1 - i0
    z = np.where((r > 1) | (i0 > 0), r, 0.0)
    for _ in range(100):
        ever = i0 - s0 * np.expm1(-z)
        step = (z - r * ever) / np.maximum(1 - r + r * ever, 1e-300)
        if (step <= 1e-15 * z).all():
            break
        z = z - np.clip(step, 0, z)
    return s0 * np.exp(-z), i0 - s0 * np.expm1(-z)


def course_from(r: float, s: float, i: float) -> tuple[float, float]:
    """The peak prevalence from now on, and s∞, if s and i are the shares now."""
    rest = s + i  # the removed play no further part, so these are a population of their own
    first = min(max(i / rest, 0), 1 - 1e-12)
    return rest * float(peak_share(r * rest, first)), rest * float(final_shares(r * rest, first)[0])


def susceptible_share(r: float, i0: float, removed: Array) -> Array:
    """s(R) = s₀·e^(−rR)."""
    return (1 - i0) * np.exp(-r * removed)


def phase_curve(r: float, i0: float, points: int = 120) -> tuple[Array, Array]:
    """s and i(s) = 1 − s + ln(s/s₀)/r along the outbreak, where ln(s/s₀) = −r·R."""
    removed = np.linspace(0, 1, points) ** 2 * final_shares(r, i0)[1]
    s = susceptible_share(r, i0, removed)
    return s, np.maximum(1 - s - removed, 0)


def largest_r(capacity: float, i0: float) -> float | None:
    """The largest r whose peak stays within a capacity; None if the first cases exceed it."""
    if capacity < i0:
        return None
    lowest, highest = 1 / (1 - i0), 1e12
    if peak_share(highest, i0) <= capacity:
        return math.inf
    if peak_share(lowest, i0) >= capacity:
        return lowest
    found = scipy.optimize.brentq(
        lambda x: peak_share(math.exp(x), i0) - capacity, 0, math.log(highest), xtol=1e-15
    )
    return max(math.exp(found), lowest)


def cut_needed(r: float, allowed: float) -> float:
    """The share of contacts that must go to bring r down to what is allowed."""
    return max(1 - allowed / r, 0) if r else 0.0
