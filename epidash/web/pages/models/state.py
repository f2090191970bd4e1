"""What the address of `/models` says."""

from dataclasses import dataclass
from functools import lru_cache

from epidash.core import limits
from epidash.core.errors import InputError, one_of
from epidash.core.models.declaration import Preset
from epidash.core.models.fixed_step import METHODS
from epidash.core.models.outcome import Outcome, outcome_of
from epidash.core.models.scenario import Scenario
from epidash.web.form import Address, Form, parse_address
from epidash.web.pages.models.overlay import Overlay, read_overlay
from epidash.web.scenarios import read_scenario

TABS = ("compartments", "new", "phase", "steps", "chance", "space", "sensitivity", "edit")


@dataclass(frozen=True, eq=False)
class State:
    """The scenario, and how it is shown."""

    scenario: Scenario
    keys: Address  # those that determine the scenario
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


def read_state(form: Form) -> State:
    """Everything that the page shows."""
    before = set(form.written)
    scenario = read_scenario(form)
    model, keys = scenario.model, {k: v for k, v in form.written.items() if k not in before}
    tab = form.choice("tab", TABS)
    with form.only_if(tab == "steps"):
        method = form.choice("method", METHODS)
        step = form.number("step", max(1, round(scenario.days / 500)), 0.001, 1000)
    with form.only_if(False):
        capacity = form.number("capacity", 0, 0, limits.POPULATION)
    pinned = form.text("pinned-run")
    return State(
        scenario,
        keys,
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
