"""A scenario's reproduction numbers, each with its formula."""

import math

from epidash.core.analysis.next_generation import basic_number, numbers_with
from epidash.core.analysis.r0_formula import derive
from epidash.core.models.scenario import Scenario


def reproduction_numbers(scenario: Scenario) -> dict[str, tuple[float, str | None]]:
    """`R0`, and for a model with controls `Rc` as they stand on day 0. A long formula is None."""
    found = derive(scenario.model)
    results = {"R0": (basic_number(scenario), found.basic)}
    if any(parameter.control for parameter in scenario.model.parameters.values()):
        results["Rc"] = (float(numbers_with(scenario, {})), found.controlled)
    return {
        name: (value, None if formula is None or math.isnan(value) else str(formula))
        for name, (value, formula) in results.items()
    }
