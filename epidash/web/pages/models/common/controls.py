"""The panel at the left of `/models`."""

import math
from functools import partial
from typing import cast

from epidash.core.models.scenario import Scenario
from epidash.text.compartments import legend_of, value_label
from epidash.text.language import _
from epidash.text.numbers import number
from epidash.text.symbols import plain_symbol
from epidash.web.features.model_values import duration_slider, value_key, value_slider
from epidash.web.features.outbreaks import DATA, OBSERVE, outbreak_options
from epidash.web.features.own_data import OWN
from epidash.web.features.scenarios import DAYS, chosen_model, model_select, move_key
from epidash.web.flow.tab import TAB
from epidash.web.pages.models.common.state import CAPACITY, SET_BY, State
from epidash.web.state.actions import AddEvent, EditEvent, EventKey, RemoveEvent, SetR0
from epidash.web.state.keys import PERCENT, Scale
from epidash.web.ui.controls import button, control, event_box, fold, readout, select, slider
from epidash.web.ui.markup import Node, Nodes, tag

PARAMETERS_IN_VIEW = 3
A_DAY = Scale(0, "days", 1)


def page_controls(state: State, own: Nodes, *, is_editing: bool) -> Nodes:
    """The panel of every tab, with that tab's `own` controls near the top."""
    scenario, r0 = state.scenario, state.r0
    model = scenario.model
    parameters = [_parameter(state, name, r0) for name in model.parameters]
    shown = PARAMETERS_IN_VIEW if len(parameters) <= 5 else 2
    if is_editing:  # a new parameter must not act from inside a closed fold
        shown = len(parameters)
    sizes = [name for name in scenario.values if name not in model.parameters]
    first = [name for name in sizes if name == "N" or model.initial.get(name)][:2]
    return [
        tag(
            "div.beside",
            model_select(state.keys),
            None if is_editing else button(_("Edit this model"), TAB.set("edit")),
        ),
        *own,
        control(SET_BY) if model.transmission else None,
        *parameters[:shown],
        readout("set-by.held", _what_is_held(state, r0)),
        *(value_slider(model, name) for name in first),
        control(DAYS),
        fold(
            _("More values"),
            *parameters[shown:],
            *(value_slider(model, name) for name in sizes if name not in first),
            button(_("Reset all values"), chosen_model(state.keys)),
        ),
        fold(
            _("Measures and hospital capacity"),
            *_measures(scenario),
            *_capacity(state),
            is_open=bool(scenario.cuts or state.capacity),
        ),
        fold(
            _("Changes and moves on a given day"),
            *_changes(scenario),
            *_moves(scenario),
            is_open=bool(scenario.moves),
        ),
        fold(_("Fit an outbreak by eye"), *_data(state), is_open=bool(state.overlay)),
    ]


def _parameter(state: State, name: str, r0: float) -> Node:
    model = state.scenario.model
    if state.by_r0 and name == model.transmission:
        shown: float | str = "–" if math.isnan(r0) else float(f"{r0:.6g}")
        help = _("People one case infects in all, if all are susceptible.")
        return slider(SetR0(), shown, _("Reproduction number"), Scale(0, 10, 0.05), "", help, "R0")
    if state.by_r0 and model.parameters[name].duration:
        return duration_slider(model, name, state.scenario.values[name])
    return value_slider(model, name)


def _what_is_held(state: State, r0: float) -> str:
    model, values = state.scenario.model, state.scenario.values
    if not model.transmission or math.isnan(r0):
        return ""
    if (rate := plain_symbol(model.transmission)) == "R₀":  # a model may have it as a parameter
        return ""
    if state.by_r0:
        text = _("R₀ is held fixed when the days move; {rate} follows, and is now {value}/day.")
        return text.format(rate=rate, value=number(values[model.transmission]))
    text = _("{rate} is held fixed when another rate moves; R₀ follows, and is now {value}.")
    return text.format(rate=rate, value=number(r0))


def _measures(scenario: Scenario) -> list[Node]:
    nodes = []
    for i, cut in enumerate(scenario.cuts):
        edit = partial(EditEvent, key="cut", index=i)
        nodes.append(
            event_box(
                _("Measure {number}").format(number=i + 1),
                RemoveEvent(key="cut", index=i),
                slider(edit(part="start"), cut.start, _("From day"), A_DAY),
                slider(edit(part="end"), cut.end, _("To day"), A_DAY),
                slider(edit(part="share"), cut.share, _("Cut in transmission"), PERCENT, "%"),
            )
        )
    return [*nodes, button(_("Add a measure"), AddEvent(kind="cut"))]


def _capacity(state: State) -> list[Node]:
    if not state.capacity:
        return [button(_("Add a capacity line"), AddEvent(kind="capacity"))]
    curve = plain_symbol(state.scenario.model.active)
    key = CAPACITY.but(label=_("Hospital capacity for {curve}").format(curve=curve))
    return [control(key), button(_("Remove the line"), CAPACITY.set(0))]


def _changes(scenario: Scenario) -> list[Node]:
    model, nodes = scenario.model, []
    for i, change in enumerate(scenario.changes):
        edit = partial(EditEvent, key="change", index=i)
        nodes.append(
            event_box(
                _("Change {number}").format(number=i + 1),
                RemoveEvent(key="change", index=i),
                slider(edit(part="day"), change.day, _("From day"), A_DAY),
                control(value_key(model, change.name), edit(part="value"), change.value),
            )
        )
    options = {"": "…"} | {name: value_label(model, name) for name in model.parameters}
    return [*nodes, select(AddEvent(kind="change"), "", _("Add a change of"), {"": options})]


def _moves(scenario: Scenario) -> list[Node]:
    model, nodes = scenario.model, []
    key = cast(EventKey, move_key(model).name)
    for i, move in enumerate(scenario.moves):
        edit = partial(EditEvent, key=key, index=i)
        ends = {"": {name: legend_of(model, name) for name in model.compartments}}
        nodes.append(
            event_box(
                _("Move {number}").format(number=i + 1),
                RemoveEvent(key=key, index=i),
                slider(edit(part="day"), move.day, _("On day"), A_DAY),
                select(edit(part="source"), move.source, _("Out of"), ends),
                select(edit(part="target"), move.target, _("Into"), ends),
                slider(edit(part="share"), move.share, _("Share that moves"), PERCENT, "%"),
            )
        )
    return [*nodes, button(_("Add a move, such as vaccination"), AddEvent(kind="move"))]


def _data(state: State) -> list[Node]:
    overlay, model = state.overlay, state.scenario.model
    outbreaks = {"": _("None")} | outbreak_options(own=bool(overlay and overlay.name == OWN))
    nodes = [select(DATA.set(""), None, _("Outbreak"), {"": outbreaks})]
    if overlay and len(targets := overlay.task.targets) == 1:
        options = {f"{targets[0].name}={o}": legend_of(model, o) for o in model.observables}
        label = _("Compare the data with")
        nodes.append(select(OBSERVE.set(""), overlay.observed, label, {"": options}))
    return nodes
