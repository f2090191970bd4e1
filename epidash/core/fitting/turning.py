"""Whether counts have passed their peak, as far as their noise lets anyone tell."""

import math

import numpy as np
import scipy

from epidash.core.arrays import Array
from epidash.core.fitting.task import Target

CLEARLY = 2.5  # standard deviations
FALLEN, FALLEN_FAR, FALLEN_TWICE = 0.7, 0.4, 0.85  # shares of the peak


def rising_and_falling(target: Target) -> Array:
    """The values; or their slope, if they only rise or only fall, as a total or S does."""
    steps = np.diff(target.values)
    if target.kind == "cumulative" or (target.kind == "active" and (steps <= 0).all()):
        return np.asarray(np.abs(np.gradient(target.values, target.times)))
    return target.values


def has_turned(target: Target, *, gently: bool = False) -> bool:
    """The last rows must lie well below the peak, for long enough, and by more than the noise.

    A week of rows is averaged where there are enough, as a weekend is no turn either. `gently`,
    a slow fall counts too once it has lasted two weeks of rows.
    """
    values = np.maximum(rising_and_falling(target), 0)
    rows = len(values)
    width = 7 * math.ceil(rows / 140) if rows > 27 else 1 if rows < 12 else 3
    smooth = scipy.ndimage.uniform_filter1d(values, width, mode="nearest")
    peak = int(smooth.argmax())
    top, end, after = float(smooth[peak]), float(values[-width:].mean()), rows - 1 - peak
    needed = FALLEN if after >= min(7, rows / 3) else FALLEN_FAR
    if target.kind == "active" and after > 1 and (np.diff(smooth[-3:]) < 0).all():
        needed = FALLEN_TWICE  # they change smoothly, as each case is in several rows
    if gently and after >= 14:
        needed = FALLEN_TWICE
    if not end < needed * top:
        return False
    # The root of a count has a standard deviation of 1/2, and more with extra spread.
    noise = 0.5 if target.are_counts and target.kind == "new" else 0.0
    if rows >= 12:
        bends = np.diff(np.sqrt(values[max(peak - 2 * width - 2, 0) :][: 6 * width]), 2)
        noise = max(noise, float(np.median(np.abs(bends))) / 0.6745 / math.sqrt(6))
    return math.sqrt(top) - math.sqrt(end) > CLEARLY * noise * math.sqrt(2 / width)
