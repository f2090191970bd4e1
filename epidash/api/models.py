"""`epidash.simulate` and `epidash.r0`."""

import math
from collections.abc import Mapping

import numpy as np

from epidash.api import arguments
from epidash.api.arguments import Events, Number
from epidash.api.errors import EpidashError, in_sentences, warn
from epidash.api.figures import style_of
from epidash.api.hints import model_hints
from epidash.api.origins import Origin, as_outbreak
from epidash.api.own_models import GivenModel, ModelSource, model_of
from epidash.api.run_words import late_events, mean_notes, nobody_to_infect, step_warnings
from epidash.api.tables import Table, make_table
from epidash.core.models.declaration import INFECTIONS
from epidash.core.models.scenario import Scenario, settable_names
from epidash.core.solvers.fixed_step import METHODS
from epidash.files.scenarios import ALL_METHODS, daily_run, starting_scenario, with_events
from epidash.files.thresholds import reproduction_numbers
from epidash.text.diagnostics import describe_negative
from epidash.text.language import _
from epidash.text.threshold import describe_r0

BY_CHANCE = ("stochastic",)
NEEDS_METHOD = {"step": (*METHODS,), "runs": BY_CHANCE, "seed": BY_CHANCE, "population": BY_CHANCE}


class ReproductionNumber(float):
    """R₀ as a float, with its `formula` and with `notes` on the state at which it is taken.

    For a model with controls, `rc` and `rc_formula` give the number with them in force. A formula
    is None if there is no short one.
    """

    formula: str | None
    rc: float | None
    rc_formula: str | None
    notes: list[str]


@in_sentences
def simulate(
    model: ModelSource,
    days: Number | None = None,
    *,
    preset: str | None = None,
    change: Events | None = None,
    cut: Events | None = None,
    move: Events | None = None,
    method: str = "adaptive",
    step: Number | None = None,
    runs: Number | None = None,
    seed: Number | None = None,
    population: Number | None = None,
    outputs: bool = False,
    values: Mapping[str, Number] | None = None,
    **named: Number,
) -> Table:
    """A model's course, as a DataFrame with a column for each compartment, indexed by the day.

    `.plot()` draws it, and `fit` takes it as data.

        epidash.simulate("sir", days=100, beta=0.4, gamma="1/7", cut=(20, 60, 0.5))

    Args:
        model: A built-in name, the path of a model file, or equations or flows as text.
        days: The last day. The default is the model's own.
        preset: One of the model's presets to start from.
        change: A new value from a day on, as (day, name, value), or a list of such.
        cut: A measure that prevents a share of infections, as (from, to, share), or a list.
        move: People who move on one day, as (day, from, to, share), or a list.
        method: "adaptive", "euler", "rk4" or "stochastic".
        step: The step in days for "euler" and "rk4". The default is 1.
        runs: How many runs "stochastic" takes the mean of. The default is 1.
        seed: The seed for "stochastic". The default is 1.
        population: How many people N stands for, if "stochastic" meets a model in fractions.
        outputs: Whether to add the model's outputs, and `infections`: the new cases since the day
            before. `rt` takes that column.
        values: Values by name, for names that cannot be keywords, such as "lambda" or "population".
        **named: Parameters, the population N, and the compartments' starting sizes.
    """
    found = model_of(model)
    given, has_outputs = found.settings(values, named), arguments.flag("outputs", outputs)
    usual = _scenario(found, given, preset)
    method = arguments.choice("method", method, ALL_METHODS)
    passed = {"step": step, "runs": runs, "seed": seed, "population": population}
    scenario = with_events(
        usual,
        None if days is None else arguments.number("days", days),
        arguments.changes(change),
        arguments.cuts(cut),
        arguments.moves(move),
    )
    repeats = 1 if runs is None else arguments.count("runs", runs)
    run = daily_run(
        scenario,
        method,
        1.0 if step is None else arguments.number("step", step),
        repeats,
        1 if seed is None else arguments.count("seed", seed),
        None if population is None else arguments.number("population", population),
    )
    own = scenario.model
    warnings = [
        *model_hints(own),
        *arguments.hidden_names(settable_names(own), passed | {"outputs": outputs or None}, given),
        *_without_effect(passed, method),
        *filter(None, [describe_negative(run) if method == "adaptive" else ""]),
        *(step_warnings(run) if method in METHODS else []),
        *late_events(scenario, usual),
        *nobody_to_infect(usual, given),
    ]
    sizes = dict(zip(own.compartments, run.states[:-1], strict=True))
    if has_outputs:
        sizes |= {name: np.broadcast_to(run[name], run.times.shape) for name in own.outputs}
        sizes[INFECTIONS] = np.diff(run[INFECTIONS], prepend=np.nan)
    origin = Origin(
        "curves",
        _("Time ({unit})").format(unit=_("days")),
        _("Share of the population") if scenario.is_in_fractions else _("People"),
        {name: style_of(own, name) for name in own.compartments},
        as_outbreak(own.name, run.times, sizes, own.active, scenario.values["N"]),
        apart=(*own.not_people, *own.outputs),
        elapsed=0.0,
    )
    warn(warnings)
    return make_table(
        run.times, sizes, origin, warnings, mean_notes(repeats) if method in BY_CHANCE else []
    )


@in_sentences
def r0(
    model: ModelSource,
    *,
    preset: str | None = None,
    values: Mapping[str, Number] | None = None,
    **named: Number,
) -> ReproductionNumber:
    """A model's basic reproduction number R₀, as a float.

    The float also has `.formula` and `.notes`, and for a model with controls `.rc`.

        epidash.r0("sir", beta=0.4, gamma="1/7")

    Args:
        model: A built-in name, the path of a model file, or equations or flows as text.
        preset: One of the model's presets to start from.
        values: Values by name, for names that cannot be keywords, such as "lambda".
        **named: Parameters, the population N, and the compartments' starting sizes.
    """
    own = model_of(model)
    scenario = _scenario(own, own.settings(values, named), preset)
    found, note = reproduction_numbers(scenario), describe_r0(scenario)
    result = ReproductionNumber(found["R0"][0])
    result.formula, result.notes = found["R0"][1], [note]
    result.rc, result.rc_formula = found.get("Rc", (None, None))
    if "Rc" in found and scenario.changes:
        result.notes.append(_("rc has the controls of day 0. Give their values for a later day’s."))
    # The first sentence only names the state. Any further one says that R₀ may mislead.
    is_remarkable = ". " in note or not math.isfinite(result)
    warn([*model_hints(scenario.model), *[note] * is_remarkable])
    return result


def _scenario(found: GivenModel, given: Mapping[str, float], preset: object) -> Scenario:
    model = found.model
    if preset is not None and not model.presets:
        raise EpidashError(_("This model has no presets."))
    name = None if preset is None else arguments.choice("preset", preset, model.presets)
    scenario = starting_scenario(model, given, name)
    found.check_values(given, model.parameters)
    return scenario


def _without_effect(passed: Mapping[str, object], method: str) -> list[str]:
    text = _("{name} has no effect without {argument}.")
    return [
        text.format(name=name, argument=_(" or ").join(f'method="{m}"' for m in NEEDS_METHOD[name]))
        for name, value in passed.items()
        if value is not None and method not in NEEDS_METHOD[name]
    ]
