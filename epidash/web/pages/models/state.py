"""What the address of `/models` says."""

from dataclasses import dataclass
from functools import lru_cache

from epidash.core import limits
from epidash.core.errors import InputError, one_of, to_number
from epidash.core.models.declaration import Model, Preset
from epidash.core.models.events import Change, Cut
from epidash.core.models.fixed_step import METHODS
from epidash.core.models.outcome import Outcome, outcome_of
from epidash.core.models.scenario import Scenario, make_scenario, preset_scenario, settable_names
from epidash.library.models import builtin_models
from epidash.web.form import Form, parse_address
from epidash.web.pages.models.overlay import Overlay, read_overlay

TABS = ("compartments", "new", "phase", "steps")


@dataclass(frozen=True, eq=False)
class State:
    """The scenario, and how it is shown."""

    scenario: Scenario
    preset: Preset | None
    by_r0: bool
    tab: str
    arrangement: str
    in_percent: bool
    log: bool
    capacity: float
    method: str
    step: float
    pinned: Outcome | None
    overlay: Overlay | None


def read_scenario(form: Form) -> Scenario:
    """The model and its numbers. A preset supplies those that the address leaves out."""
    model = builtin_models()[form.choice("model", builtin_models())]
    preset = form.optional("preset", model.presets)
    usual = _usual(model, preset)
    names = [name for name in settable_names(model) if name in form.given]
    given = {name: to_number(name, form.given[name]) for name in names}
    values = make_scenario(model, usual.values_under(given)).values
    for name, value in values.items():
        form.note(name, value)
    form.forget(set(given) - set(values))  # `S=990` has become N
    days = form.number("days", usual.days, 1, limits.DAYS)
    changes = [Change.parse(text) for text in form.entries("change", usual.changes)]
    cuts = [Cut.parse(text) for text in form.entries("cut")]
    return make_scenario(model, values, days, changes, cuts)


@lru_cache(maxsize=128)
def _usual(model: Model, preset: str) -> Scenario:
    return preset_scenario(model, model.presets[preset]) if preset else make_scenario(model)


def read_state(form: Form) -> State:
    """Everything that the page shows."""
    scenario = read_scenario(form)
    model = scenario.model
    tab = form.choice("tab", TABS)
    with form.only_if(tab == "steps"):
        method = form.choice("method", METHODS)
        step = form.number("step", max(1, round(scenario.days / 500)), 0.001, 1000)
    with form.only_if(False):
        capacity = form.number("capacity", 0, 0, limits.POPULATION)
    pinned = form.text("pinned-run")
    return State(
        scenario,
        preset=model.presets.get(form.given.get("preset", "")),
        by_r0=form.choice("set-by", ("rates", "r0")) == "r0" and bool(model.transmission),
        tab=tab,
        arrangement=form.choice("chart-layout", ("together", "stacked", "panels")),
        in_percent=form.choice("y-unit", ("people", "percent")) == "percent",
        log=form.choice("y-scale", ("linear", "log")) == "log",
        capacity=capacity,
        method=method,
        step=step,
        pinned=_pinned(pinned) if pinned else None,
        overlay=read_overlay(form, model),
    )


@lru_cache(maxsize=32)
def _pinned(query: str) -> Outcome:
    form = Form(parse_address(query))
    try:
        scenario = read_scenario(form)
        for key in form.unknown_keys:
            one_of(key, form.written)
        return outcome_of(scenario)
    except InputError as error:
        raise error.at("pinned-run") from None
