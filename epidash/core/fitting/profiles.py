"""What the data pin down: the likelihood along one parameter, and over two."""

import math
from dataclasses import dataclass

import numpy as np

from epidash.core.arrays import Array
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.losses import Squares
from epidash.core.fitting.search import refine
from epidash.core.fitting.task import Task
from epidash.core.progress import Progress, stuck_at, unheard

POINTS_EACH_WAY = 12
SURFACE_POINTS = 45
REACH = 4.0  # standard errors
FARTHEST = math.log(100)  # for a parameter on a log scale


@dataclass(frozen=True, eq=False)
class Profile:
    """`rise` is twice the log-likelihood lost when the parameter is held at each value and the
    others are fitted again. An end of the interval is None if the profile never rises that far."""

    values: Array
    rise: Array
    limit: float
    low: float | None
    high: float | None


@dataclass(frozen=True, eq=False)
class Surface:
    """The rise over two parameters (a row for each y), with the others at their best values."""

    x: Array
    y: Array
    rise: Array
    limit: float


def _line(task: Task, fit: Fit, name: str, steps: Array) -> tuple[int, Array]:
    """A parameter's place in the search, and its coordinates at steps from -1 to 1."""
    index = [unknown.name for unknown in task.unknowns].index(name)
    unknown, at = task.unknowns[index], fit.optimum.x[index]
    reach = max(REACH * float(np.linalg.norm(fit.root[index])), 1e-6)
    reach = min(reach, FARTHEST * (max(abs(at), 1) * 3 if unknown.scale else 1))
    low, high = unknown.to_search(unknown.low), unknown.to_search(unknown.high)
    down, up = min(reach, max(at - low, 0)), min(reach, max(high - at, 0))
    return index, at + steps * np.where(steps < 0, down, up)


def profile(task: Task, fit: Fit, name: str, progress: Progress = unheard) -> Profile:
    """Walk outward from the optimum, each fit starting from the one before."""
    index, line = _line(task, fit, name, np.linspace(-1, 1, 2 * POINTS_EACH_WAY + 1))
    values = np.array([task.unknowns[index].from_search(at) for at in line])
    rise, done = np.zeros_like(values), 0
    for direction in (-1, 1):
        x, noise = np.delete(fit.optimum.x, index), fit.optimum.noise
        for step in range(1, POINTS_EACH_WAY + 1):
            place, done = POINTS_EACH_WAY + direction * step, done + 1
            held = task.holding({name: values[place]})
            end = refine(held, x, noise, stuck_at(progress, done / len(values)), rough=True)
            rise[place] = max(2 * (fit.optimum.log_likelihood - end.log_likelihood), 0)
            x, noise = end.x, end.noise
    n, p = len(task.observed), len(task.unknowns)
    limit = (
        n * math.log1p(fit.quantile**2 / (n - p))
        if isinstance(fit.noise, Squares)
        else fit.quantile**2
    )
    low = _crossing(values[POINTS_EACH_WAY::-1], rise[POINTS_EACH_WAY::-1], limit)
    high = _crossing(values[POINTS_EACH_WAY:], rise[POINTS_EACH_WAY:], limit)
    return Profile(values, rise, limit, low, high)


def _crossing(values: Array, rise: Array, limit: float) -> float | None:
    """The root of the rise is nearly a straight line, so that is what is interpolated."""
    beyond = np.flatnonzero(np.isfinite(rise) & (rise > limit))
    if not len(beyond) or not np.isfinite(rise[beyond[0] - 1]):
        return None
    pair = slice(beyond[0] - 1, beyond[0] + 1)
    return float(np.interp(math.sqrt(limit), np.sqrt(rise[pair]), values[pair]))


def surface(task: Task, fit: Fit, names: tuple[str, str], progress: Progress = unheard) -> Surface:
    """Evaluate the likelihood on a grid round the optimum."""
    steps = np.linspace(-1, 1, SURFACE_POINTS)
    (i, across), (j, up) = (_line(task, fit, name, steps) for name in names)
    across, up = np.unique(across), np.unique(up)
    rise, x = np.empty((len(up), len(across))), fit.optimum.x.copy()
    for row, column in np.ndindex(rise.shape):
        progress(row / len(up))
        x[i], x[j] = across[column], up[row]
        with np.errstate(all="ignore"):
            mean = task.expected(x, rough=True)
            noise = (
                fit.noise.refitted(task.observed, mean)
                if isinstance(fit.noise, Squares)
                else fit.noise
            )
            rise[row, column] = 2 * (
                fit.optimum.log_likelihood - noise.log_likelihood(task.observed, mean)
            )
    n, p = len(task.observed), len(task.unknowns)
    # The 95 % quantile of χ² with two degrees of freedom, or of its exact form for squares.
    limit = -2 * math.log(0.05) * (n / (n - p) if isinstance(fit.noise, Squares) else 1)
    x_values = np.array([task.unknowns[i].from_search(at) for at in across])
    y_values = np.array([task.unknowns[j].from_search(at) for at in up])
    return Surface(
        x_values, y_values, np.maximum(np.nan_to_num(rise, nan=1e9, posinf=1e9), 0), limit
    )
