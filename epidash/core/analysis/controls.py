"""A scenario with two controls: when they begin, how strong they are, and how a budget is split."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from epidash.core.analysis.next_generation import numbers_with
from epidash.core.arrays import Array
from epidash.core.models.events import Change
from epidash.core.models.scenario import Scenario
from epidash.core.solvers.adaptive import Effort, solve

FOR_A_CHART = Effort(1e-6, 50_000)


@dataclass(frozen=True, eq=False)
class Campaign:
    """The controls go from 0 to `rates` on `day`. The changes in `base` keep their days."""

    base: Scenario
    day: float
    rates: Mapping[str, float]

    @classmethod
    def found_in(cls, scenario: Scenario) -> "Campaign":
        """Split a scenario into the changes of its controls and the rest."""
        own = [c for c in scenario.changes if scenario.model.parameters[c.name].control]
        rest = tuple(change for change in scenario.changes if change not in own)
        return cls(replace(scenario, changes=rest), own[0].day, {c.name: c.value for c in own})

    @property
    def scenario(self) -> Scenario:
        """The run with the controls."""
        own = tuple(Change(self.day, name, rate) for name, rate in self.rates.items())
        return replace(self.base, changes=own + self.base.changes)

    def control_numbers(self, *, late: bool, rates: Mapping[str, ArrayLike] | None = None) -> Array:
        """R_c before the other changes, or after all of them if `late`."""
        changed = {change.name: change.value for change in self.base.changes if late}
        return numbers_with(self.base, {**changed, **(rates or self.rates)})

    @property
    def before_and_after(self) -> tuple[float, float]:
        """R_c at the campaign's own rates, before the other changes and after them."""
        return float(self.control_numbers(late=False)), float(self.control_numbers(late=True))

    def bought(
        self, shares: ArrayLike, budget: float, costs: tuple[float, float]
    ) -> dict[str, Array]:
        """A share x of the budget B buys x·B/c₁ of the first control, the rest (1 − x)·B/c₂."""
        x, (first, second) = np.asarray(shares, float), self.rates
        return {first: x * budget / costs[0], second: (1 - x) * budget / costs[1]}

    def deaths(self, rates: Mapping[str, Array]) -> Array:
        """The dead on the last day, for each set of rates."""
        end, totals = np.array([self.base.days]), []
        for values in zip(*(array.tolist() for array in rates.values()), strict=True):
            other = replace(self, rates=dict(zip(rates, values, strict=True)))
            run = solve(other.scenario, end, FOR_A_CHART)
            totals.append(sum(run[name][0] for name in self.base.model.dead))
        return np.array(totals)
