"""R₀ of any model, by the next-generation matrix (van den Driessche and Watmough).

Near the infection-free state the infected compartments x follow x' = (F − V)x, where F holds the
new infections and V all other moves. R₀ is the spectral radius of FV⁻¹.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import sympy

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.core.models.declaration import Model
from epidash.core.models.equations import Function, equations_of
from epidash.core.models.rates import symbol
from epidash.core.models.scenario import Scenario

SLOWEST_EXIT = 1e-15  # per day; stands in for "never" when V is singular


def basic_number(scenario: Scenario) -> float:
    """R₀: with everyone susceptible, and with no control and no measure."""
    model = scenario.model
    values = zip(model.parameters.values(), scenario.stretches[0].parameters, strict=True)
    parameters = [0.0 if parameter.control else value for parameter, value in values]
    return _spectral_radius(*_matrices(model, _infection_free(scenario), parameters, 1.0))


def growth_rate(scenario: Scenario) -> float:
    """The rate per day at which the first cases grow, as things stand on day 0."""
    first = scenario.stretches[0]
    f, v = _matrices(scenario.model, scenario.start[:-1].tolist(), first.parameters, first.contact)
    # A compartment that no case can reach has a rate of its own, which is not the outbreak's.
    reached = f.any(axis=1) | np.array(
        [scenario.values.get(c, 0) > 0 for c in scenario.model.infected]
    )
    for _ in reached:
        reached = reached | (f - v)[:, reached].any(axis=1)
    if not reached.any():
        return 0.0
    return float(np.linalg.eigvals((f - v)[np.ix_(reached, reached)]).real.max())


def _infection_free(scenario: Scenario) -> list[float]:
    """The starting state with only the susceptible compartments kept."""
    model = scenario.model
    kept = np.array([name in model.susceptible for name in model.compartments])
    state = np.where(kept, scenario.start[:-1], 0.0)
    if not state.any():  # nobody is susceptible at the start, but R₀ asks what if they were
        state = kept * scenario.values["N"] / kept.sum()
    return [float(size) for size in state]


def _matrices(
    model: Model, state: Sequence[float], parameters: Sequence[float], contact: float
) -> tuple[Array, Array]:
    try:
        entries = np.array(_compiled(model)(0.0, state, parameters, contact), dtype=float)
    except (ArithmeticError, ValueError, TypeError):
        raise InputError(Problem.BLOW_UP) from None
    if not np.isfinite(entries).all():
        raise InputError(Problem.BLOW_UP)
    f, v = entries.reshape(2, len(model.infected), -1)
    return f, v


@lru_cache(maxsize=64)
def _compiled(model: Model) -> Function:
    """F and V. N and the groups' totals are symbols of their own, so they are held constant."""
    equations = equations_of(model)
    size = len(model.infected)
    f, v = sympy.zeros(size), sympy.zeros(size)
    for flow, rate in zip(model.flows, equations.rates, strict=True):
        for column, name in enumerate(model.infected):
            slope = rate.diff(symbol(name)) if name in flow.rate.names else 0
            if model.is_infection(flow):
                f[model.infected.index(str(flow.target)), column] += slope
                continue
            if flow.source in model.infected:
                v[model.infected.index(flow.source), column] += slope
            if flow.target in model.infected:
                v[model.infected.index(flow.target), column] -= slope
    return equations.compile([*f, *v], "math")


def _spectral_radius(f: Array, v: Array) -> float:
    def radius(exits: Array) -> float:
        return float(np.abs(np.linalg.eigvals(np.linalg.solve(exits, f))).max())

    try:
        return radius(v)
    except np.linalg.LinAlgError:
        # Somewhere nobody recovers. R₀ is infinite if it keeps growing as that exit closes.
        leak = SLOWEST_EXIT * max(np.abs(v).max(), 1) * np.eye(len(v))
        slow, slower = radius(v + 1e3 * leak), radius(v + 1e2 * leak)
        return math.inf if slower > 1.5 * slow else slower


def transmission_for(scenario: Scenario, r0: float) -> float:
    """The transmission rate that gives this R₀, all else being equal."""
    values = {**scenario.values, str(scenario.model.transmission): 1.0}
    per_unit = basic_number(replace(scenario, values=values, changes=()))
    if not 0 < per_unit < math.inf:
        raise InputError(Problem.R0_OUT_OF_REACH)
    return r0 / per_unit
