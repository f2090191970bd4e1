"""A fit with its uncertainty. `scatter.py` gives the standard errors, `intervals.py` the ends."""

import math
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.intervals import Profiler, Quantity
from epidash.core.fitting.losses import Noise
from epidash.core.fitting.scatter import Scatter, scatter_of
from epidash.core.fitting.search import Optimum, find_optimum, jacobian, refine
from epidash.core.fitting.task import Task, Unknown
from epidash.core.progress import Progress, part_of, stuck_at, unheard

# Derived figures whose interval is symmetric. The others are positive, so theirs is a ratio.
SIGNED = ("t_turn", "rho", "growth_rate")
WIDEST_RATIO = 10  # an interval that spans more than this factor does not determine its value
FAR = math.log(1e4)  # an end this far from the estimate is as good as open
HIGHEST_R = 1000.0
POOR = 0.3  # of the variance of the data
SUSPICIOUS = 3.0  # standard errors by which the data must ask for a share, to have it fitted


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error and its 95 % interval. An end that is open is infinite."""

    value: float
    se: float
    low: float
    high: float

    @property
    def is_open(self) -> bool:
        """Whether the data leave either end open."""
        return not math.isfinite(self.high - self.low)

    def joined(self, other: "Estimate") -> "Estimate":
        """The same value, with an interval that holds the other's too."""
        low, high = min(self.low, other.low), max(self.high, other.high)
        if (low, high) == (self.low, self.high):
            return self
        return Estimate(self.value, max(self.se, other.se, (high - low) / 4), low, high)


@dataclass(frozen=True, eq=False)
class Fit:
    """`edges` are points of the search at the ends of the intervals.

    `slopes` holds each estimate's slopes in the search, of its log if it is positive.
    `textbook_errors` leaves out what is open. `if_a_share` is the fit in which only a share is
    counted, where the intervals allow for that.
    """

    optimum: Optimum
    values: dict[str, float]
    estimates: dict[str, Estimate]
    derived: dict[str, Estimate]
    scatter: Scatter
    edges: Array
    textbook_errors: dict[str, float]
    slopes: dict[str, Array]
    sse: float
    aicc: float
    if_a_share: "Fit | None" = None
    share_was_added: bool = False

    @property
    def expected(self) -> Array:
        """The prediction for the usable rows."""
        return self.optimum.expected

    @property
    def noise(self) -> Noise:
        """The noise of the loss, at its fitted size."""
        return self.scatter.noise

    def of(self, task: Task) -> Task:
        """The task as it was fitted, which is with a share if the data called for one."""
        return (self.share_was_added and task.with_share()) or task


def fit(task: Task, progress: Progress = unheard) -> Fit:
    """Fit, and say how well each value is known.

    Counts that are only a share of all cases make an outbreak look far milder than it is. Where
    they may be, the share is fitted too. That fit is taken if the data rule out that all are
    counted and the task allows it; otherwise the intervals are widened to hold its own.
    """
    optimum = find_optimum(task, part_of(progress, 0, 4))
    wider = task.with_share()
    is_early = bool(wider) and task.turns_early(optimum.x)
    if not wider or not (is_early or _asks_for_a_share(task, wider, optimum)):
        return assess(task, optimum, stuck_at(progress, 0.5))
    other = assess(wider, find_optimum(wider, part_of(progress, 1, 4)), stuck_at(progress, 0.5))
    is_refuted = other.estimates[wider.unknowns[-1].name].high < 1
    if task.reported == "auto" and is_refuted and (is_early or not other.scatter.has_runs):
        return replace(other, share_was_added=True)
    own = assess(task, optimum, stuck_at(progress, 0.75))
    if not (is_early or is_refuted):
        return own
    estimates = {name: e.joined(other.estimates[name]) for name, e in own.estimates.items()}
    derived = {name: e.joined(other.derived[name]) for name, e in own.derived.items()}
    return replace(own, estimates=estimates, derived=derived, if_a_share=other)


def _asks_for_a_share(task: Task, wider: Task, optimum: Optimum) -> bool:
    """The score test: how far one step of Gauss and Newton would take the share below 1."""
    if np.mean((task.observed - optimum.expected) ** 2) > POOR * task.observed.var():
        return True  # so far off that no step from here says anything
    x = wider.point_of(task.values_at(optimum.x) | {wider.unknowns[-1].name: 1.0})
    expected, scatter = optimum.expected, scatter_of(wider, replace(optimum, x=x))
    weighted = (wider.observed - expected) / scatter.noise.variances(expected)
    step = scatter.textbook @ scatter.textbook.T @ (weighted @ jacobian(wider.expected, x))
    return bool(step[-1] < -SUSPICIOUS * np.linalg.norm(scatter.root[-1]))


def score(task: Task, optimum: Optimum) -> tuple[float, float]:
    """The sum of squares, and AICc."""
    if not math.isfinite(optimum.log_likelihood):
        raise InputError(Problem.NO_FIT)
    n, counted = len(task.observed), len(optimum.x) + (task.loss != "poisson")  # with the noise
    small_sample = 2 * counted * (counted + 1) / (n - counted - 1) if n > counted + 1 else math.inf
    sse = float(np.sum((task.observed - optimum.expected) ** 2))
    return sse, 2 * counted - 2 * optimum.log_likelihood + small_sample


def assess(task: Task, optimum: Optimum, progress: Progress = unheard, tries: int = 2) -> Fit:
    """Every estimate with its interval. If a profile comes upon a better fit, that is taken."""
    x, expected = optimum.x, optimum.expected
    sse, aicc = score(task, optimum)
    scatter = scatter_of(task, optimum)
    profiler, values = Profiler(task, x, expected, scatter, progress), task.values_at(x)
    figures = task.derived(values)
    own = {u.name: _of_unknown(u, place, len(x)) for place, u in enumerate(task.unknowns)}
    others = _of_figures(task, x, figures)
    estimates = {u.name: _estimate(profiler, own[u.name], values[u.name], u) for u in task.unknowns}
    derived = {name: _estimate(profiler, others[name], figures[name]) for name in figures}
    for number, rate in pairwise(derived):
        is_growing = rate.startswith("growth_rate") and derived[rate].low > 0
        if number[0] == "R" and is_growing and derived[number].value > 1:
            # Growth needs R above 1, and the data show growth directly.
            derived[number] = replace(derived[number], low=max(derived[number].low, 1.0))
    if profiler.best.height < -0.3 * scatter.quantile and tries > 1:
        better = refine(task, np.clip(profiler.best.x, *profiler.bounds), optimum.noise, progress)
        if better.log_likelihood > optimum.log_likelihood + 0.1:
            return assess(task, better, progress, tries - 1)
    errors = np.linalg.norm(scatter.textbook, axis=1).tolist()
    textbook = {
        u.name: error * (u.scale or values[u.name])
        for u, error in zip(task.unknowns, errors, strict=True)
        if estimates[u.name].se < math.inf and error < 1e3
    }
    slopes = {name: quantity.slopes for name, quantity in (own | others).items()}
    edges = np.reshape(profiler.edges, (-1, len(x)))
    return Fit(optimum, values, estimates, derived, scatter, edges, textbook, slopes, sse, aicc)


def _of_unknown(unknown: Unknown, place: int, count: int) -> Quantity:
    ends = zip(unknown.search_range, unknown.firm, (-math.inf, math.inf), strict=True)
    low, high = (end if is_firm else none for end, is_firm, none in ends)
    return Quantity(lambda x: float(x[place]), np.eye(count)[place], not unknown.scale, (low, high))


def _of_figures(task: Task, x: Array, figures: dict[str, float]) -> dict[str, Quantity]:
    logs = {n for n, value in figures.items() if not n.startswith(SIGNED) and 0 < value < math.inf}

    def at(name: str, point: Array) -> float:
        try:
            value = task.figure(name, task.values_at(point))
            return math.log(value) if name in logs else value
        except (InputError, ArithmeticError, ValueError):
            return math.nan

    quantities = {}
    for name, value in figures.items():
        with np.errstate(all="ignore"):
            slopes = jacobian(lambda point, n=name: np.array(at(n, point)), x)  # type: ignore[misc]
        highest = (
            math.log(max(HIGHEST_R, 3 * value)) if name[0] == "R" and name in logs else math.inf
        )
        quantities[name] = Quantity(partial(at, name), slopes, name in logs, highest=highest)
    return quantities


def _estimate(
    profiler: Profiler, quantity: Quantity, value: float, unknown: Unknown | None = None
) -> Estimate:
    down, up = profiler.ends(quantity)
    unit = value if quantity.is_log else (unknown and unknown.scale) or 1.0
    if quantity.is_log and down + up < math.inf:
        down, up = (math.inf if end > FAR else end for end in (down, up))
    se = unit * float(np.linalg.norm(quantity.slopes @ profiler.scatter.root))
    low, high = value - unit * down, value + unit * up
    if quantity.is_log:
        low = value * math.exp(-down) if down < 700 else -math.inf
        high = value * math.exp(up) if up < FAR else math.inf
    if unknown and unknown.firm[1] and math.isclose(high, unknown.high, rel_tol=1e-3):
        high = unknown.high
    # Along a flat valley the slopes at the optimum say nothing about the interval.
    return Estimate(
        value, min(se, (high - low) / 2) if high - low < math.inf else math.inf, low, high
    )
