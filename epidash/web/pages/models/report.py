"""The figures of `/models` as plain data, for its JSON download and for lessons."""

import numpy as np

from epidash.core.models.fixed_step import Stepper, compare_with_accurate
from epidash.web.pages.models.canvas import Canvas


def run_report(canvas: Canvas) -> dict[str, object]:
    """The key figures, the last day, and on its tab the fixed-step method."""
    state, outcome = canvas.state, canvas.outcome
    run, model = outcome.run, state.scenario.model
    report: dict[str, object] = {
        "r0": outcome.r0,
        "threshold": outcome.threshold,
        "peak": outcome.peak.height,
        "peak_day": outcome.peak.day,
        "cases": outcome.cases,
        "percent_infected": 100 * outcome.cases_per_person,
        "growth_rate": outcome.growth,
        "last": {name: float(run[name][-1]) for name in model.compartments},
    }
    if state.capacity:
        report["days_over_capacity"] = run.days_above(model.active, state.capacity)
    if state.tab == "steps":
        stepped = Stepper(state.scenario, state.method, state.step).run()
        report["error"] = float(np.abs(compare_with_accurate(stepped)).max())
        report["step_peak"] = float(stepped[model.active].max())
        report["lowest"] = float(stepped.states[:-1].min())
    return report
