"""The warnings and notes on a simulation: what makes its numbers other than they seem."""

from collections.abc import Collection

import numpy as np

from epidash.core.errors import InputError
from epidash.core.models.scenario import Scenario, own_spelling
from epidash.core.solvers.adaptive import solve
from epidash.core.solvers.run import Run
from epidash.text.diagnostics import describe_negative
from epidash.text.language import _

FAR_OFF = 0.25  # of a compartment's greatest size


def step_warnings(run: Run) -> list[str]:
    """Why a run in fixed steps misleads, judged by the accurate solution."""
    negative, advice = run.first_negative(), _("Use a smaller step, or leave out method and step.")
    try:
        accurate = solve(run.scenario, run.times)
    except InputError:
        return [_("The accurate solver fails here, so these steps could not be checked.")]
    if fault := describe_negative(accurate):  # it lies with the model, whatever the step
        return [fault]
    if negative:
        text = _("The step is too large: {name} falls below zero by day {day}.")
        return [f"{text.format(name=negative[0], day=round(negative[1]))} {advice}"]
    sizes = np.abs(accurate.states[:-1]).max(axis=1)
    errors = np.abs(run.states - accurate.states)[:-1].max(axis=1)
    shares = errors / np.maximum(sizes, 1e-9 * sizes.max() + 1e-300)
    if shares.max() <= FAR_OFF:
        return []
    text = _("The step is too large: {name} is off by up to {percent} % of its greatest size.")
    name = run.scenario.model.compartments[shares.argmax()]
    return [f"{text.format(name=name, percent=round(100 * shares.max()))} {advice}"]


def late_events(scenario: Scenario, usual: Scenario) -> list[str]:
    """A warning for each event that was added to the usual ones and comes too late to show."""
    last = int(scenario.days)
    late = [
        *(("cut", cut) for cut in scenario.cuts if cut.start >= last),
        *(("change", c) for c in scenario.changes[len(usual.changes) :] if c.day >= last),
        *(("move", move) for move in scenario.moves if move.day > last),
    ]
    text = _("{event} has no effect, as the run ends on day {day}. Raise days to see it.")
    return [text.format(event=f'{name}="{event}"', day=last) for name, event in late]


def nobody_to_infect(usual: Scenario, given: Collection[str]) -> list[str]:
    """A warning if the first cases take up the whole population, as one case does with N = 1."""
    model = usual.model
    sizes = dict(zip(model.compartments, usual.start, strict=False))
    chosen = {own_spelling(model, name) for name in given}
    if not model.susceptible or any(sizes[name] or name in chosen for name in model.susceptible):
        return []
    text = _(
        "{names} starts at 0, as the other compartments take up all of N. Give the first cases "
        "too, as in {example}."
    )
    first = next((name for name in model.infected if sizes[name]), model.infected[0])
    example = f"{first}={usual.values['N'] / 1000:g}"
    return [text.format(names=" + ".join(model.susceptible), example=example)]


def mean_notes(runs: int) -> list[str]:
    """A note if a table is the mean of several runs."""
    text = _("This is the mean of {runs} runs. A single run can look quite different.")
    return [text.format(runs=runs)] * (runs > 1)
