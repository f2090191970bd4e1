"""Finds the best values: many guesses, a few rough descents, and one careful one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.losses import STARTING_NOISE, Counts, Noise
from epidash.core.fitting.task import Task, check_size
from epidash.core.progress import Progress, part_of, unheard

RESTARTS = 4
STEP = 1e-4  # for differences: well above the solver's noise, well below any curvature
FINE_STEP = 1e-6  # a forward difference is off by about its step
ROUGH_STEPS, CAREFUL_STEPS = 40, 200
SPREAD_ROUNDS = 5
PATIENCE, NO_GAIN = 10, 0.01  # so many steps that together gain this little in −2·log L


@dataclass(frozen=True, eq=False)
class Optimum:
    """The end of a descent. `x` is in the coordinates of the search."""

    x: Array
    noise: Noise
    log_likelihood: float
    converged: bool


def jacobian(
    function: Callable[[Array], Array], x: Array, here: Array | None = None, size: float = STEP
) -> Array:
    """Slopes by central differences, or by forward ones if the value `here` is given."""
    steps = np.diag(np.full(len(x), size))
    if here is None:
        columns = [(function(x + step) - function(x - step)) / (2 * size) for step in steps]
    else:
        columns = [(function(x + step) - here) / size for step in steps]
    return np.nan_to_num(np.transpose(columns), nan=0.0, posinf=0.0, neginf=0.0)


def find_optimum(task: Task, progress: Progress = unheard) -> Optimum:
    """The best fit, from starting values that the data suggest."""
    check_size(task)
    noise = STARTING_NOISE[task.loss]
    guesses = task.guesses()
    if task.first_guess:
        guesses = [{**guess, **task.first_guess} for guess in guesses] + guesses
    points = np.unique([task.point_of(guess) for guess in guesses], axis=0)
    costs = np.empty(len(points))
    for i, x in enumerate(points):
        progress(i / len(points) / (RESTARTS + 2))
        with np.errstate(all="ignore"):
            costs[i] = np.sum(noise.residuals(task.observed, task.expected(x, rough=True)) ** 2)
    starts = [points[i] for i in np.argsort(costs)[:RESTARTS] if np.isfinite(costs[i])]
    if not starts:
        raise InputError(Problem.NO_FIT)
    ends = [
        _descend(task, noise, x, part_of(progress, i + 1, RESTARTS + 2), rough=True)
        for i, x in enumerate(starts)
    ]
    best = max(ends, key=lambda end: end.log_likelihood)
    return refine(task, best.x, best.noise, part_of(progress, RESTARTS + 1, RESTARTS + 2))


def refine(
    task: Task, x: Array, noise: Noise, progress: Progress = unheard, *, rough: bool = False
) -> Optimum:
    """Descend from one point. A negative binomial's spread and the values are fitted in turns."""
    for _ in range(SPREAD_ROUNDS):
        end = _descend(task, noise, x, progress, rough=rough)
        if not (isinstance(noise, Counts) and isinstance(end.noise, Counts)):
            break
        if np.isclose(noise.spread, end.noise.spread, rtol=3e-2 if rough else 1e-3, atol=0):
            break
        x, noise = end.x, end.noise
    return end


def _descend(task: Task, noise: Noise, x: Array, progress: Progress, *, rough: bool) -> Optimum:
    most = ROUGH_STEPS if rough else CAREFUL_STEPS
    seen: list[tuple[Array, Array]] = []  # each point that the optimiser tried, and its residuals

    def residuals(x: Array) -> Array:
        progress(len(seen) / (len(seen) + 10))
        return noise.residuals(task.observed, task.expected(x, rough=rough))

    def attempt(x: Array) -> Array:
        seen.append((x, residuals(x)))
        return seen[-1][1]

    def stop_creeping(_x: Array) -> None:
        """Along a flat valley the search could go on for minutes, and gain nothing that counts."""
        if len(seen) > PATIENCE:
            costs = [float(misses @ misses) for _, misses in seen]
            best = np.nanmin(costs)
            if np.nanmin(costs[:-PATIENCE]) - best < NO_GAIN * best / len(task.observed):
                raise StopIteration

    def slopes(x: Array) -> Array:
        last, here = seen[-1]
        known = here if np.array_equal(x, last) else None
        return jacobian(residuals, x, known, STEP if rough else FINE_STEP)

    converged = True
    with np.errstate(all="ignore"):
        if task.unknowns:
            bounds = [(u.to_search(u.low), u.to_search(u.high)) for u in task.unknowns]
            low, high = np.transpose(bounds)
            start = np.clip(x, low, high)
            tolerance = 1e-6 if rough else 1e-10
            try:
                # The first step may be as long as the start is far from 0, so start at 0.
                end = least_squares(
                    lambda move: attempt(start + move),
                    np.zeros_like(start),
                    lambda move: slopes(start + move),
                    bounds=(low - start - 1e-9, high - start + 1e-9),
                    ftol=tolerance,
                    xtol=tolerance**0.75,
                    gtol=None,
                    max_nfev=most,
                    callback=stop_creeping,
                )
            except (ValueError, np.linalg.LinAlgError):  # the start cannot be solved
                return Optimum(x, noise, -np.inf, converged=False)
            x, converged = start + end.x, bool(end.status != 0)
        mean = task.expected(x, rough=rough)
        if not np.isfinite(mean).all():
            return Optimum(x, noise, -np.inf, converged=False)
        noise = noise.refitted(task.observed, mean)
        return Optimum(x, noise, noise.log_likelihood(task.observed, mean), converged)
