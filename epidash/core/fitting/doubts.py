"""Reasons not to trust a fit. The words for each are in `epidash.text.doubts`."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from epidash.core.fitting.estimates import Estimate, Fit
from epidash.core.fitting.guesses import has_turned
from epidash.core.fitting.losses import Counts
from epidash.core.fitting.task import Task, Unknown

POINTS_PER_UNKNOWN = 4
WIDEST_RATIO = 10  # an interval that spans more than this factor does not determine its value


class Reason(Enum):
    """The kinds of doubt."""

    GROWTH_UNKNOWN = auto()
    NO_TOTAL = auto()
    UNDETERMINED = auto()
    INTERVALS_DISAGREE = auto()
    ON_BOUND = auto()
    BEFORE_TURN = auto()
    FEW_POINTS = auto()
    NOT_CONVERGED = auto()
    CUMULATIVE = auto()
    RUNS = auto()
    EXTRA_SPREAD = auto()
    ROWS_LEFT_OUT = auto()
    EFFECTIVE_POPULATION = auto()


@dataclass(frozen=True)
class Doubt:
    """A reason, and the values for its message."""

    reason: Reason
    values: dict[str, object] = field(default_factory=dict)


def on_bound(unknown: Unknown, value: float) -> bool:
    """Whether a value sits at an end of its range."""
    at = unknown.to_search(value)
    return any(abs(at - unknown.to_search(end)) < 1e-2 for end in (unknown.low, unknown.high))


def is_determined(unknown: Unknown, estimate: Estimate) -> bool:
    """A positive value must be known within a factor of ten, a signed one to its sign or scale."""
    if on_bound(unknown, estimate.value):
        return False
    if unknown.scale:
        return 2 * estimate.se < max(abs(estimate.value), unknown.scale)
    return estimate.high < WIDEST_RATIO * estimate.low and estimate.se < estimate.value


def undetermined(task: Task, fit: Fit) -> list[str]:
    """The free values, the reproduction numbers and the projection that the data leave open."""
    names = [u.name for u in task.unknowns if not is_determined(u, fit.estimates[u.name])]
    numbers = {name: r for name, r in fit.derived.items() if name.startswith(("R", "final_size"))}
    return names + [name for name, r in numbers.items() if not r.high < WIDEST_RATIO * r.low]


def doubts_about(task: Task, fit: Fit) -> list[Doubt]:
    """Every reason that applies, the gravest first."""
    points, unknowns = len(task.observed), len(task.unknowns)
    bound = [u.name for u in task.unknowns if on_bound(u, fit.values[u.name])]
    loose = [name for name in undetermined(task, fit) if name not in bound]
    growth, turn = fit.derived.get("growth_rate"), fit.derived.get("t_turn")
    target = task.targets[-1]
    early = (turn and turn.high > target.times[-1]) or not _has_peaked(task, fit)
    cumulative = target.kind == "cumulative"
    scatter = float(np.sum((task.observed - fit.expected) ** 2 / fit.noise.variances(fit.expected)))
    scatter /= points - unknowns
    checks: list[tuple[object, Reason, dict[str, object]]] = [
        (target.kind == "active" and "K" in task.names and not target.output, Reason.NO_TOTAL, {}),
        (early and growth and growth.low < 0 < growth.high, Reason.GROWTH_UNKNOWN, {}),
        (loose, Reason.UNDETERMINED, {"names": loose}),
        (_intervals_disagree(fit), Reason.INTERVALS_DISAGREE, {}),
        (bound, Reason.ON_BOUND, {"names": bound}),
        (early, Reason.BEFORE_TURN, {}),
        (
            points < POINTS_PER_UNKNOWN * unknowns,
            Reason.FEW_POINTS,
            {"points": points, "count": unknowns},
        ),
        (not fit.optimum.converged, Reason.NOT_CONVERGED, {}),
        (cumulative, Reason.CUMULATIVE, {}),
        (not cumulative and _comes_in_runs(task, fit), Reason.RUNS, {}),
        (fit.noise == Counts() and scatter > 2, Reason.EXTRA_SPREAD, {"factor": round(scatter, 1)}),
        (not task.usable.all(), Reason.ROWS_LEFT_OUT, {"count": int(np.sum(~task.usable))}),
        ("N" in fit.estimates, Reason.EFFECTIVE_POPULATION, {}),
    ]
    return [Doubt(reason, values) for applies, reason, values in checks if applies]


def _intervals_disagree(fit: Fit) -> bool:
    """Growth needs R above 1, in every phase."""
    numbers = [r for name, r in fit.derived.items() if name.startswith("R")]
    rates = [r for name, r in fit.derived.items() if name.startswith("growth_rate")]
    return any(r.low < 1 and rate.low > 0 for r, rate in zip(numbers, rates, strict=False))


def _has_peaked(task: Task, fit: Fit) -> bool:
    target = task.targets[-1]
    curve = task.predict(fit.values, [target])
    return has_turned(target) or has_turned(replace(target, values=curve))


def _comes_in_runs(task: Task, fit: Fit) -> bool:
    """Whether neighbouring residuals are alike beyond chance, by their lag-one correlation."""
    misses = fit.noise.residuals(task.observed, fit.expected)
    return bool(misses[1:] @ misses[:-1] > min(3 / np.sqrt(len(misses)), 0.6) * (misses @ misses))
