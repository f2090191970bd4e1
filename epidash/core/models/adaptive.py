"""The accurate solver: LSODA, started afresh wherever something changes."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from epidash.core import limits
from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.core.models.equations import equations_of
from epidash.core.models.run import Run
from epidash.core.models.scenario import Scenario, Stretch

# A second wave grows out of whatever trace of infection the first has left. So infected
# compartments keep their relative accuracy far below one person.
TRACE_OF_INFECTION = 1e-120
ROUNDING = 1e-6  # people
SAME_MOMENT = 1e-11  # days; LSODA refuses a first step that is shorter than rounding

# A failure is read from the solver's own report.
warnings.filterwarnings("ignore", category=ODEintWarning)


@dataclass(frozen=True)
class Effort:
    """The relative tolerance, and how often rates as simple as SIR's may be evaluated."""

    tolerance: float
    budget: int


ACCURATE = Effort(1e-10, limits.SOLVER_EVALUATIONS)


def solve(scenario: Scenario, times: Array, effort: Effort = ACCURATE) -> Run:
    """Solve from day 0, and report the state at the given rising times."""
    return resume(scenario, 0.0, scenario.start, times, effort)


def resume(
    scenario: Scenario, day: float, state: Array, times: Array, effort: Effort = ACCURATE
) -> Run:
    """Solve onward from a known state."""
    solver = _Solver(scenario, effort)
    states = np.empty((len(state), len(times)))
    states[:, times <= day] = state[:, None]
    for stretch in scenario.stretches:
        start, end = max(stretch.start, day), min(stretch.end, times[-1])
        if start < end:
            inside = slice(*np.searchsorted(times, [start, end], "right"))
            path = solver.cross(stretch, state, np.concatenate([[start], times[inside], [end]]))
            states[:, inside], state = path[1:-1].T, path[-1]
    states[(states < 0) & (states > -ROUNDING)] = 0.0
    return Run(scenario, times, states)


class _Solver:
    """Crosses one stretch after another on a single budget of work."""

    def __init__(self, scenario: Scenario, effort: Effort) -> None:
        model = scenario.model
        self.slope = equations_of(model).slope
        self.infected = np.array([name in model.infected for name in model.compartments] + [False])
        self.tolerance = effort.tolerance
        self.limit = round(effort.budget / model.weight)
        self.budget = iter(range(self.limit))
        self.longest_step = 1.0 if model.uses_time else 0.0  # or it may stride over a season

    def cross(self, stretch: Stretch, state: Array, times: Array) -> Array:
        slope, budget = self.slope, self.budget
        parameters, contact = stretch.parameters, stretch.contact

        def derivative(y: Array, t: float) -> list[float]:
            if next(budget, None) is None:
                raise InputError(Problem.WORK_BUDGET, limit=self.limit)
            return slope(t, y.tolist()[:-1], parameters, contact)

        times = np.where(times - times[0] < SAME_MOMENT * (1 + times[0]), times[0], times)
        if times[-1] == times[0]:
            return np.tile(state, (len(times), 1))
        floor = np.where(self.infected & (state > 0), TRACE_OF_INFECTION, self.tolerance)
        try:
            path, report = odeint(
                derivative,
                state,
                times,
                rtol=self.tolerance,
                atol=floor,
                hmax=self.longest_step,
                mxstep=limits.SOLVER_EVALUATIONS,
                full_output=True,
            )
        except (ArithmeticError, ValueError, TypeError):  # such as the root of a negative number
            raise InputError(Problem.BLOW_UP) from None
        if report["message"] != "Integration successful." or not np.abs(path).max() < 1e100:
            raise InputError(Problem.BLOW_UP)
        return np.asarray(path)
