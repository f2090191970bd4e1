"""Solves a scenario and reads off its key figures."""

import math
from dataclasses import dataclass

import numpy as np
import sympy

from epidash.core.arrays import Array
from epidash.core.models.adaptive import solve
from epidash.core.models.declaration import INFECTIONS
from epidash.core.models.peaks import Peak, locate_peak
from epidash.core.models.run import Run
from epidash.core.models.scenario import Scenario
from epidash.core.reproduction.next_generation import basic_number, growth_rate

LEAST_POINTS = 240


@dataclass(frozen=True, eq=False)
class Outcome:
    """A run that passes through its peak, with its key figures.

    `cases` counts the first cases and all later infections. `growth` is the rate per day at which
    the first cases grow, negative when they fade.
    """

    run: Run
    r0: float
    growth: float
    peak: Peak
    first_cases: float
    cases: float

    @property
    def doubling_time(self) -> float:
        """Days in which cases double at first, or halve if they fade."""
        return math.log(2) / abs(self.growth) if abs(self.growth) > 1e-12 else math.inf

    @property
    def cases_per_person(self) -> float:
        """The share ever infected, as long as nobody can be infected twice."""
        return self.cases / self.run.scenario.values["N"]

    @property
    def herd_threshold(self) -> float | None:
        """The immune share that stops growth, if there is growth to stop."""
        return 1 - 1 / self.r0 if self.r0 > 1 else None


def outcome_of(scenario: Scenario) -> Outcome:
    """Solve the scenario accurately."""
    model = scenario.model
    run = solve(scenario, _fine_times(scenario))
    peak = locate_peak(run, model.active)
    if peak.day not in run.times:
        place = int(np.searchsorted(run.times, peak.day))
        times, states = np.insert(run.times, place, peak.day), run.states
        run = Run(scenario, times, np.insert(states, place, peak.state, axis=1))
    first_cases = sum(float(run[name][0]) for name in model.infected)
    cases = first_cases + float(run[INFECTIONS][-1])
    return Outcome(run, basic_number(scenario), growth_rate(scenario), peak, first_cases, cases)


def whole_days(scenario: Scenario) -> Array:
    """Days 0 to the last, as tables list them."""
    return np.arange(math.floor(scenario.days) + 1, dtype=float)


def is_closed(scenario: Scenario) -> bool:
    """Whether nobody enters and nobody is infected twice, so that cases are a share of N."""
    model = scenario.model
    idle = {name for name in model.parameters if scenario.values[name] == 0}
    idle -= {change.name for change in scenario.changes}
    flows = [flow for flow in model.flows if not _switched_off(flow.rate.expression, idle)]
    reached = set(model.infected)
    for _ in model.compartments:
        reached |= {flow.target for flow in flows if flow.source in reached and flow.target}
    enters = any(flow.source is None for flow in flows)
    return not enters and reached.isdisjoint(model.susceptible)


def _switched_off(rate: sympy.Expr, zeros: set[str]) -> bool:
    return any(factor.is_Symbol and factor.name in zeros for factor in sympy.Mul.make_args(rate))


def _fine_times(scenario: Scenario) -> Array:
    """At least every day, and just before and on each day where a curve can have a corner."""
    points = max(LEAST_POINTS, math.ceil(scenario.days))
    corners = np.array([stretch.start for stretch in scenario.stretches[1:]])
    grid = np.linspace(0, scenario.days, points + 1)
    return np.union1d(grid, np.concatenate([corners, corners * (1 - 1e-9)]))
