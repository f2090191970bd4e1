"""Poisson regression of counts on time, with standard errors that allow for chains of infection."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from epidash.core.arrays import Array
from epidash.core.fitting.estimates import Estimate
from epidash.core.fitting.task import Target

MOST_STEPS = 100


def regress(
    counts: Target, regressors: Sequence[Array], unit_days: float, offspring: Array | None = None
) -> tuple[list[Estimate], Array]:
    """The slopes b of the quasi-Poisson GLM log E[y] = log(width) + Xb, and the fitted counts.

    The dispersion is Pearson's χ²/(n − p) (McCullagh and Nelder 1989, Generalized Linear Models).
    `offspring` is how many cases one case causes 0, 1, 2… days later. With it, the errors allow for
    a surplus case raising all later rows, and not only its own.
    """
    y = counts.values
    widths = np.where(counts.times > counts.starts, counts.times - counts.starts, 1)
    scales = np.array([float(np.std(each)) or 1.0 for each in regressors])
    design = np.column_stack(
        [np.ones_like(y), *((r - r.mean()) / s for r, s in zip(regressors, scales, strict=True))]
    )
    slopes, fitted = _maximum_likelihood(y, design, widths)
    freedom = len(y) - design.shape[1]
    dispersion = max(float(np.sum((y - fitted) ** 2 / fitted)) / freedom, counts.are_counts)
    influence = design @ np.linalg.pinv(design.T * fitted @ design)  # of a case on the slopes
    variances = dispersion * fitted @ influence**2
    if offspring is not None:
        # Cases differ in how many they infect. As in SIR, that is taken to add R² to the variance.
        chains = _with_offspring(counts, unit_days, fitted, influence, offspring)
        variances = np.maximum(variances, chains * (dispersion + offspring.sum()))
    errors = np.sqrt(variances)[1:] / scales
    half = float(scipy.special.stdtrit(freedom, 0.975)) * errors
    values = slopes[1:] / scales
    found = np.column_stack([values, errors, values - half, values + half]).tolist()
    return [Estimate(*row) for row in found], fitted


def _maximum_likelihood(y: Array, design: Array, widths: Array) -> tuple[Array, Array]:
    """Newton's method with step halving."""

    def fitted_by(slopes: Array) -> Array:
        return np.asarray(np.maximum(widths * np.exp(np.minimum(design @ slopes, 600)), 1e-300))

    def cost(slopes: Array) -> float:
        return float(np.sum((means := fitted_by(slopes)) - y * np.log(means)))

    slopes = np.zeros(design.shape[1])
    slopes[0] = math.log(y.sum() / widths.sum())
    for _ in range(MOST_STEPS):
        fitted = fitted_by(slopes)
        step = np.linalg.pinv(design.T * fitted @ design) @ (design.T @ (y - fitted))
        while np.abs(step).max() > 1e-3 and not cost(slopes + step) < cost(slopes):
            step /= 2
        slopes += step
        if np.abs(step).max() < 1e-11:
            break
    return slopes, fitted_by(slopes)


def _with_offspring(
    counts: Target, unit_days: float, fitted: Array, influence: Array, offspring: Array
) -> Array:
    """The variances of the slopes if each day's cases were Poisson given the earlier ones."""
    starts, ends = counts.starts * unit_days, counts.times * unit_days
    days = np.arange(starts[0] + 0.5, ends[-1])
    rows = np.searchsorted(ends, days)
    inside = days > starts[rows]
    means, carried = (
        (fitted / np.maximum(ends - starts, 1))[rows],
        influence[rows] * inside[:, None],
    )
    with np.errstate(all="ignore"):
        for day in range(len(days) - 2, -1, -1):
            later = carried[day + 1 : day + len(offspring)]
            carried[day] += offspring[1 : len(later) + 1] @ later
        return np.asarray(np.nan_to_num(means @ carried**2))
