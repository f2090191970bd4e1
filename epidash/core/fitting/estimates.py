"""A fit with its uncertainty, from the curvature of the likelihood at the optimum."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.losses import Counts, Noise, Squares
from epidash.core.fitting.search import Optimum, find_optimum, jacobian
from epidash.core.fitting.task import Task, Unknown
from epidash.core.progress import Progress, unheard

# Derived figures whose interval is symmetric. The others are positive, so theirs is a ratio.
SIGNED = ("t_turn", "rho", "growth_rate")
INVISIBLE = 1e-7  # a direction this much flatter than the steepest is not in the data at all


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error and its 95 % interval."""

    value: float
    se: float
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Fit:
    """`root` times its transpose is the covariance of the optimum, in search coordinates."""

    optimum: Optimum
    values: dict[str, float]
    estimates: dict[str, Estimate]
    derived: dict[str, Estimate]
    expected: Array
    noise: Noise
    root: Array
    quantile: float
    sse: float
    aicc: float


def fit(task: Task, progress: Progress = unheard) -> Fit:
    """Fit, and say how well each value is known."""
    return assess(task, find_optimum(task, progress))


def assess(task: Task, optimum: Optimum) -> Fit:
    """Standard errors are √diag((JᵀWJ)⁻¹), with W = 1/variance; for squares, W = (n − p)/SSE."""
    if not math.isfinite(optimum.log_likelihood):
        raise InputError(Problem.NO_FIT)
    x, noise = optimum.x, optimum.noise
    expected = task.expected(x)
    n, p = len(expected), len(x)
    sse = float(np.sum((task.observed - expected) ** 2))
    if isinstance(noise, Squares):
        noise = Squares(max(sse / (n - p), 1e-200))
    root = _covariance_root(
        jacobian(task.expected, x) / np.sqrt(noise.variances(expected))[:, None]
    )
    known_noise = isinstance(noise, Counts) and not noise.spread
    quantile = float(ndtri(0.975) if known_noise else stdtrit(n - p, 0.975))

    errors = np.linalg.norm(root, axis=1).tolist()
    estimates = {
        unknown.name: _estimate(unknown, at, error, quantile)
        for unknown, at, error in zip(task.unknowns, x.tolist(), errors, strict=True)
    }
    counted = p + (task.loss != "poisson")  # the size of the noise was fitted too
    small_sample = 2 * counted * (counted + 1) / (n - counted - 1) if n > counted + 1 else math.inf
    aicc = 2 * counted - 2 * optimum.log_likelihood + small_sample
    derived = _derive(task, x, root, quantile)
    return Fit(
        optimum, task.values_at(x), estimates, derived, expected, noise, root, quantile, sse, aicc
    )


def _covariance_root(slopes: Array) -> Array:
    lengths = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    _, strengths, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    return np.asarray(directions.T / np.maximum(strengths, INVISIBLE) / lengths[:, None])


def _estimate(unknown: Unknown, at: float, error: float, quantile: float) -> Estimate:
    value = unknown.from_search(at)
    low, high = (unknown.from_search(at + sign * quantile * error) for sign in (-1, 1))
    se = error * (unknown.scale or value)
    return Estimate(
        value, se, min(max(low, unknown.low), value), max(min(high, unknown.high), value)
    )


def _derive(task: Task, x: Array, root: Array, quantile: float) -> dict[str, Estimate]:
    """The delta method."""
    figures = task.derived(task.values_at(x))

    def figures_at(point: Array) -> Array:
        moved = task.derived(task.values_at(point))
        return np.array([moved.get(name, math.nan) for name in figures])

    with np.errstate(all="ignore"):
        errors = np.linalg.norm(jacobian(figures_at, x) @ root, axis=1).tolist()
    estimates = {}
    for (name, value), se in zip(figures.items(), errors, strict=True):
        if name.startswith(SIGNED) or not 0 < value < math.inf:
            low, high = value - quantile * se, value + quantile * se
        else:
            factor = math.exp(min(quantile * se / value, 200))
            low, high = value / factor, value * factor
        estimates[name] = Estimate(value, se, low, high)
    return estimates
