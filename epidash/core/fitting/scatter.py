"""How the data scatter round a fit, and what that does to its estimates.

An estimate moves by A·e for errors e, with A = (JᵀWJ)⁻¹JᵀW, so its covariance is AΣAᵀ. The textbook
takes Σ = W⁻¹. But the errors of running totals add up, those of counts grow with the count, and a
whole outbreak runs early or late by chance. `docs/fitting.md` lists the Σ for each kind of data.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from epidash.core.arrays import Array
from epidash.core.fitting.losses import Counts, Noise, Squares
from epidash.core.fitting.search import Optimum, jacobian
from epidash.core.fitting.task import Task

INVISIBLE = 1e-7  # a direction this much flatter than the steepest is not in the data at all
CONVINCING = 4.0  # the gain in log-likelihood for which another kind of error is taken
# How many times below their mean square the residuals of a run by chance may well be. Under least
# squares a few rows make up that sum, so it varies more.
SMOOTHER: dict[type, float] = {Squares: 4.0, Counts: 1.5}
FEW_ROWS = 15  # beyond the number of unknowns
LEAST_MEAN = 0.5  # one count where the curve expects none is no proof of extra spread


@dataclass(frozen=True, eq=False)
class Scatter:
    """Each root, times its transpose, is a covariance of the optimum in search coordinates.

    `textbook` takes the loss at its word. `measured` allows for how these data scatter, and `root`
    also for the outbreak's own chance. A row's variance is `dispersion` times `shape` of its mean;
    if the errors are `added_up`, that holds for the increases.
    """

    noise: Noise
    textbook: Array
    measured: Array
    root: Array
    quantile: float
    dispersion: float
    shape: Noise
    added_up: bool
    has_runs: bool


def scatter_of(task: Task, optimum: Optimum) -> Scatter:
    """Where two kinds of error are both plausible, each direction gets the wider of the two."""
    expected, noise = optimum.expected, optimum.noise
    misses = task.observed - expected
    n, p = len(misses), len(optimum.x)
    if isinstance(noise, Squares):
        noise = Squares(max(float(misses @ misses) / (n - p), 1e-200))
    sd = np.sqrt(noise.variances(expected))
    slopes = jacobian(task.expected, optimum.x)
    seen, textbook = _decomposed(slopes / sd[:, None])
    weights = seen / sd[:, None]  # how each row's error moves the optimum along `textbook`

    added_up = _errors_add_up(task, misses, expected)
    if added_up:
        weights = np.cumsum(weights[::-1], axis=0)[::-1]
        misses, expected = np.diff(misses, prepend=0), np.diff(expected, prepend=0)
    shape, dispersion = _size_of_errors(task, noise, misses, expected, added_up)
    dispersion *= n / (n - p)
    if task.are_counts and isinstance(shape, Counts):
        dispersion = max(dispersion, 1)
    variances = dispersion * shape.variances(np.abs(expected))

    if isinstance(noise, Counts) and noise.spread_is_free and task.are_counts and n - p < FEW_ROWS:
        likely = Counts(_likely_spread(misses, np.maximum(expected, LEAST_MEAN), slopes))
        variances = np.maximum(variances, likely.variances(expected))

    measured = _gram(weights, variances)
    if isinstance(noise, Squares):
        measured = _wider(np.eye(p), measured)
    whole, left = measured, np.zeros((n, 0))
    if not added_up:
        left, counted = task.process_noise(optimum.x, task.targets)
        rough = _rough_part(task, misses, dispersion, variances)
        first = task.first_row_error(optimum.x, task.targets, rough)
        left = np.hstack([left, first])  # it is large, so no step keeps a further copy
        left = left[task.usable]
        left /= sd[:, None]
        left -= seen @ (taken := seen.T @ left)  # of chance, after the fit
        # Data that are far smoother than this chance would leave them had less of it.
        part = min(
            SMOOTHER[type(noise)]
            * max(np.sum((misses / sd) ** 2), n - p)
            / (np.sum(left**2) + 1e-12),
            1,
        )
        own = np.maximum(variances * rough / dispersion - part * counted[task.usable], 0)
        whole = _wider(measured, _gram(weights, own) + part * taken @ taken.T)

    alike = _likeness(misses / (np.sqrt(variances) if added_up else sd), left, p)
    if alike:
        measured = _wider(measured, _gram(weights, variances, alike))
        whole = _wider(whole, measured)
    roots = textbook @ _root(measured), textbook @ _root(whole)
    quantile = float(scipy.special.stdtrit(n - p, 0.975))
    return Scatter(noise, textbook, *roots, quantile, dispersion, shape, added_up, bool(alike))


def _decomposed(slopes: Array) -> tuple[Array, Array]:
    """U with orthonormal columns, and R with slopes·R = U."""
    lengths = np.maximum(np.linalg.norm(slopes, axis=0), 1e-100)
    seen, strengths, directions = np.linalg.svd(slopes / lengths, full_matrices=False)
    return seen, np.asarray(directions.T / np.maximum(strengths, INVISIBLE) / lengths[:, None])


def _gram(weights: Array, variances: Array | float, alike: float = 0.0) -> Array:
    """WᵀΣW, for errors of these variances whose correlation falls by `alike` with each row."""
    scaled = weights * np.sqrt(np.reshape(variances, (-1, 1)))
    carried = scaled.copy()
    for row in range(1, len(scaled) if alike else 0):
        carried[row] += alike * carried[row - 1]
    return np.asarray(scaled.T @ carried + carried.T @ scaled - scaled.T @ scaled)


def _root(covariance: Array) -> Array:
    sizes, axes = np.linalg.eigh(covariance)
    return np.asarray(axes * np.sqrt(np.maximum(sizes, 1e-12 * sizes[-1] + 1e-24)))


def _wider(one: Array, other: Array) -> Array:
    """The least covariance that is as wide as both, along the axes that they share."""
    root = _root(one)
    sizes, axes = np.linalg.eigh(np.linalg.solve(root, np.linalg.solve(root, other).T))
    return np.asarray(root @ axes * np.maximum(sizes, 1) @ (root @ axes).T)


def _log_likelihood(misses: Array, variances: Array) -> float:
    """Of Gaussian errors with these variances, up to a factor that is fitted."""
    factor = max(float(np.mean(misses**2 / variances)), 1e-300)
    return -float(np.sum(np.log(factor * variances))) / 2


def _floored(means: Array) -> Array:
    return np.asarray(np.abs(means) + 0.02 * np.abs(means).max() + 1e-300)


def _errors_add_up(task: Task, misses: Array, expected: Array) -> bool:
    """They do in a total of counts, and not in measurements, unless the residuals say otherwise."""
    if task.targets[0].kind != "cumulative":
        return False
    added = _log_likelihood(np.diff(misses, prepend=0), _floored(np.diff(expected, prepend=0)))
    gain = added - _log_likelihood(misses, np.ones_like(misses))
    never_falls = bool((np.diff(task.observed) >= 0).all())
    return (task.are_counts and never_falls) or gain > CONVINCING * (1 - 2 * task.are_counts)


def _size_of_errors(
    task: Task, noise: Noise, misses: Array, expected: Array, added_up: bool
) -> tuple[Noise, float]:
    """How the variance follows the mean, and its factor."""
    if isinstance(noise, Counts) and not added_up:
        least = LEAST_MEAN * task.are_counts
        return noise, float(np.mean(misses**2 / noise.variances(np.maximum(expected, least))))
    gain = _log_likelihood(misses, _floored(expected)) - _log_likelihood(misses, misses * 0 + 1)
    if added_up or task.are_counts or gain > CONVINCING:
        return Counts(), float(misses @ misses / max(np.abs(expected).sum(), 1e-300))
    return Squares(), max(float(np.mean(misses**2)), 1e-200)


def _likely_spread(misses: Array, means: Array, slopes: Array) -> float:
    """With few rows the curve bends to meet the large counts, and their spread seems to vanish.

    So all spreads are averaged, each by its restricted likelihood, on the log scale.
    """
    roots, fits = np.geomspace(1e-3, 1, 22), []
    for root in roots.tolist():
        sd = np.sqrt(Counts(root**2).variances(means))
        seen, triangle = np.linalg.qr(slopes / sd[:, None])
        left = misses / sd - seen @ (seen.T @ (misses / sd))
        fits.append(-left @ left / 2 - np.log([*sd, *np.abs(triangle.diagonal()) + 1e-300]).sum())
    return math.exp(2 * np.average(np.log(roots), weights=roots * np.exp(fits - np.max(fits))))


def _rough_part(task: Task, misses: Array, dispersion: float, variances: Array) -> float:
    """The dispersion that changes from row to row. The smooth rest may be chance."""
    if task.loss != "squares" or not task.are_counts or len(misses) < 6:
        return dispersion
    return max(
        dispersion * min(float(np.mean(np.diff(misses, 2) ** 2) / 6 / variances.mean()), 1), 1
    )


def _likeness(misses: Array, chance: Array, unknowns: int) -> float:
    """The correlation of neighbouring residuals, unless luck or the outbreak's chance explains it.

    Where there are enough rows, three lags are added up, which cancels a weekly rhythm.
    """
    lags = range(1, 4 if len(misses) > 20 else 2)
    together = np.mean([misses[lag:] @ misses[:-lag] for lag in lags])
    by_chance = np.mean([np.sum(chance[lag:] * chance[:-lag]) for lag in lags])
    squares = float(misses @ misses)
    # Each value that is fitted makes the neighbours a little less alike.
    by_luck = max(2.5 / math.sqrt(len(misses)) - 0.8 * unknowns / len(misses), 0.1)
    if together <= max(by_luck * squares, 4 * by_chance):
        return 0.0
    return min(float(misses[1:] @ misses[:-1]) / squares + unknowns / len(misses), 0.97)
