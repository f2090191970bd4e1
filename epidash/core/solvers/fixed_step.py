"""Euler's method and RK4 with a fixed step. Nothing is clipped, so that their error shows.

Both are in Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, section II.1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epidash.core import limits
from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem, in_range
from epidash.core.models.equations import equations_of
from epidash.core.models.scenario import Scenario
from epidash.core.models.segments import Segment, moved
from epidash.core.solvers.adaptive import solve
from epidash.core.solvers.fixed_step_loop import EXPLODED, take_steps
from epidash.core.solvers.run import Run

Slope = Callable[[float, Array], Array]


def euler(slope: Slope, t: float, y: Array, h: float) -> Array:
    """One step of the explicit Euler method: y + h·f(t, y)."""
    return y + h * slope(t, y)


def rk4(slope: Slope, t: float, y: Array, h: float) -> Array:
    """One step of the classical Runge–Kutta method: y + h·(k₁ + 2k₂ + 2k₃ + k₄)/6."""
    k1 = slope(t, y)
    k2 = slope(t + h / 2, y + h / 2 * k1)
    k3 = slope(t + h / 2, y + h / 2 * k2)
    k4 = slope(t + h, y + h * k3)
    return y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)


METHODS = {"euler": euler, "rk4": rk4}


@dataclass(frozen=True)
class Stepper:
    """One method with one step size. A step is shortened to end at an event or a breakpoint."""

    scenario: Scenario
    method: str
    step: float

    def run(self) -> Run:
        """The state after every step. The run ends early if the solution blows up."""
        return self._run

    @cached_property
    def _run(self) -> Run:
        in_range("step", self.step, 1e-6, limits.DAYS)
        steps = math.ceil(self.scenario.days / self.step)
        if steps > (most := round(limits.FIXED_STEPS / self.scenario.model.weight)):
            raise InputError(Problem.TOO_MANY_STEPS, "step", "days", count=steps, limit=most)
        times, states = [np.zeros(1)], [self.scenario.start[None]]
        for segment in self.scenario.subsegments:
            count = math.ceil((segment.end - segment.start) / self.step - 1e-9)
            ends = np.append(segment.start + np.arange(1, count) * self.step, segment.end)
            starts, first = np.append(segment.start, ends[:-1]), states[-1][-1]
            rows = self._advance(segment, starts, ends, np.tile(first, (len(ends), 1)), True)
            times.append(ends[: len(rows)])
            states.append(rows)
            if len(rows) < len(ends):
                break
            if segment.moves:
                rows[-1] = moved(self.scenario.model, rows[-1], segment.moves)
        return Run(self.scenario, np.concatenate(times), np.concatenate(states).T)

    def at(self, times: Array) -> Run:
        """The state at any times, each reached by a part of a step from the step before it."""
        run, segments = self.run(), self.scenario.subsegments
        if times.max() > run.times[-1]:
            raise InputError(Problem.BLOW_UP, "step")
        before = np.searchsorted(run.times, times, "right") - 1
        starts, states = run.times[before], run.states.T[before]
        indices = np.searchsorted([segment.start for segment in segments], starts, "right") - 1
        for index in np.unique(indices):
            own = indices == index
            ends = times[own].astype(float)
            rows = self._advance(segments[index], starts[own], ends, states[own])
            if len(rows) < own.sum():
                raise InputError(Problem.BLOW_UP, "step")
            states[own] = rows
        return Run(self.scenario, times, states.T)

    def _advance(
        self, segment: Segment, starts: Array, ends: Array, states: Array, is_chained: bool = False
    ) -> Array:
        """The rows after their steps, up to the first that blows up. See `take_steps`."""
        equations = equations_of(self.scenario.model)
        if program := equations.slope_program:
            registers, settings = program.registers.copy(), (segment.contact, *segment.parameters)
            first = 1 + states.shape[1]  # after t and the state
            registers[first : first + len(settings)] = settings
            slopes = program.code, registers, program.results
            inside = float(segment.inside(segment.start)), float(segment.inside(segment.end))
            stages = 4 if self.method == "rk4" else 1
            return states[: take_steps(*slopes, stages, inside, starts, ends, states, is_chained)]

        def slope(t: float, y: Array) -> Array:
            settings = segment.parameters, segment.contact
            return np.array(equations.slope(segment.inside(t), y.tolist()[:-1], *settings), float)

        for row, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
            state = states[row - 1 if is_chained and row else row]
            try:
                with np.errstate(all="ignore"):
                    states[row] = METHODS[self.method](slope, start, state, end - start)
            except (ArithmeticError, ValueError, TypeError):
                return states[:row]
            if not np.abs(states[row]).max() < EXPLODED:
                return states[:row]
        return states


def compare_with_accurate(stepped: Run) -> Array:
    """The global error of each compartment (row) after each step."""
    return (stepped.states - solve(stepped.scenario, stepped.times).states)[:-1]
