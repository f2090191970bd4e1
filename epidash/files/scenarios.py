"""Joins a model and a user's settings into a scenario, and runs it by the chosen method."""

from collections.abc import Iterable, Mapping

from epidash.core.analysis.outcome import whole_days
from epidash.core.errors import one_of
from epidash.core.models.declaration import Model
from epidash.core.models.events import Change, Cut, Move
from epidash.core.models.scenario import Scenario, make_scenario, preset_scenario
from epidash.core.solvers.adaptive import solve
from epidash.core.solvers.fixed_step import METHODS, Stepper
from epidash.core.solvers.run import Run
from epidash.core.solvers.stochastic import run_by_chance

ALL_METHODS = ("adaptive", *METHODS, "stochastic")


def starting_scenario(model: Model, given: Mapping[str, float], preset: str | None) -> Scenario:
    """The model's own scenario or one of its presets, with the given values."""
    if not preset:
        return make_scenario(model, given)
    start = preset_scenario(model, model.presets[one_of(preset, model.presets)])
    return make_scenario(model, start.values_under(given), start.days, start.changes)


def with_events(
    usual: Scenario,
    days: float | None,
    changes: Iterable[str],
    cuts: Iterable[str],
    moves: Iterable[str],
) -> Scenario:
    """The scenario with another last day, and with events as the command line spells them."""
    return make_scenario(
        usual.model,
        usual.values,
        usual.days if days is None else days,
        [*usual.changes, *map(Change.parse, changes)],
        [Cut.parse(cut) for cut in cuts],
        [Move.parse(move) for move in moves],
    )


def daily_run(
    scenario: Scenario,
    method: str,
    step: float = 1.0,
    runs: int = 1,
    seed: int = 1,
    population: float | None = None,
) -> Run:
    """The compartments on each whole day. For runs by chance, it is their mean."""
    days = whole_days(scenario)
    if method == "adaptive":
        return solve(scenario, days)
    if method == "stochastic":
        return run_by_chance(scenario, days, runs, seed, population=population).mean
    return Stepper(scenario, method, step).at(days)
