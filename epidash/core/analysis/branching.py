"""Early extinction of an outbreak, by the multitype branching process approximation."""

import math

import numpy as np

from epidash.core.analysis.next_generation import first_matrices
from epidash.core.analysis.outcome import Outcome
from epidash.core.arrays import Array, Flags
from epidash.core.models.scenario import Scenario

EARLY = 0.1  # of the infections that the equations give


def has_no_outbreak(equations: Outcome) -> bool:
    """Whether extinction is certain at day 0's rates, and the ODE's infected never rise later."""
    run = equations.run
    infected = np.sum([run[name] for name in run.scenario.model.infected], axis=0)
    return infected.max() <= infected[0] and extinction_chance(run.scenario) == 1


def died_early(infections: Array, ended: Flags, equations: Outcome) -> Flags:
    """The runs that ended with under a tenth of the equations' infections.

    Where the equations give no outbreak, every run that has ended counts.
    """
    if has_no_outbreak(equations):
        return ended
    return ended & (infections < EARLY * (equations.cases - equations.first_cases))


def extinction_chance(scenario: Scenario, scale: float = 1) -> float:
    """The extinction probability Π qᵢ^nᵢ of nᵢ first cases, if the rates of day 0 held for ever.

    A case in compartment i leaves, moves to j or infects someone into j, so q is the least fixed
    point of qᵢ = (exitᵢ + Σ moveⱼᵢ·qⱼ)/(Vᵢᵢ + Σ Fⱼᵢ(1 − qⱼ)) (Allen and van den Driessche 2013,
    Math Biosci 243:99). For SIR that is min(1, 1/R₀). One unit of a compartment is `scale` people.
    """
    f, v = first_matrices(scenario)
    if not np.isfinite(f - v).all():
        return math.nan
    if np.linalg.eigvals(f - v).real.max() <= 1e-12 and np.linalg.det(v):
        return 1.0
    leaving, q = np.diag(v), np.zeros(len(v))
    for _ in range(20_000):
        before = q
        q = (v.sum(axis=0) + q @ (np.diag(leaving) - v)) / np.maximum(leaving + (1 - q) @ f, 1e-300)
        if np.abs(q - before).max() < 1e-13:
            break
    model = scenario.model
    first = [
        round(scale * scenario.start[model.compartments.index(name)]) for name in model.infected
    ]
    return float(np.prod(np.clip(q, 0, 1) ** first))
