"""The editor: a model's equations or flows as text, beside what follows from them."""

import math

from epidash.core.analysis.disease_free import turnovers
from epidash.core.models.declaration import Model, Parameter
from epidash.files.drafts import text_of
from epidash.operations.results import Message
from epidash.operations.scenarios import model_assumptions
from epidash.text.hints import describe_points
from epidash.text.language import N_, _
from epidash.text.symbols import plain_symbol, rate_parts
from epidash.text.threshold import describe_r0
from epidash.web.features.own_model import file_of
from epidash.web.features.scenarios import CHANGES, MOVES, PRESET, model_keys, scenario_link
from epidash.web.pages.models.common.earlier import earlier_buttons
from epidash.web.pages.models.common.state import State
from epidash.web.pages.models.run_tabs import CompartmentsTab, code_menu
from epidash.web.state.actions import (
    LoadModel,
    MarkCompartments,
    PinRun,
    RenameModel,
    Role,
    SetSliderEnd,
    TypeModel,
)
from epidash.web.state.address import write_address
from epidash.web.state.keys import without
from epidash.web.ui.controls import (
    button,
    file_button,
    fold,
    readout,
    span,
    text_box,
    tick,
    toolbar,
)
from epidash.web.ui.markup import Node, Nodes, note, symbol, tag, widget

SPACED = {"+": " + ", "−": " − "}


class EditorTab(CompartmentsTab):
    """The tab with the editor, over the chart of the compartments."""

    title = N_("Editor")
    is_editor = True

    @classmethod
    def is_offered(cls, _state: object) -> bool:
        """A button beside the list of models opens it."""
        return False

    def view(self) -> Nodes:
        """The editor, its warnings, the run, and the ways to take the model elsewhere."""
        state, outcome = self.state, self.state.outcome
        points = describe_points(text_of(file_of(state.keys), self.scenario))
        warnings = [*(Message("decimal_point", text) for text in points), *self.result.warnings]
        is_plain = outcome.r0 != math.inf and not turnovers(self.model)
        return [
            _editor(state),
            self.warning_list(warnings),
            self.figures(),
            self.captioned(self.chart()[0]),
            None if is_plain else readout("r0.state", describe_r0(self.scenario)),
            *_below_the_editor(state),
            self.comparison(),
        ]


def _editor(state: State) -> Node:
    """The model as text beside its flows, the compartments' roles, its name and its ranges."""
    help = _(
        "One a line: equations such as dS/dt = −βSI/N, or flows such as E -> I: σE. You can add "
        "definitions such as λ = βI/N. Values such as γ = 1/7 or I(0) = 10 set the sliders, and "
        "follow them. t is the day, N the living population, and # begins a comment."
    )
    model, file = state.scenario.model, file_of(state.keys)
    text = text_of(file, state.scenario)
    rows = min(max(text.count("\n") + 2, 4), 10)
    readings = [each.text for each in model_assumptions(model)]
    if file.draft.waiting.keys() & {CHANGES.name, MOVES.name}:
        readings.append(_("A change or a move is set aside until the model has its names again."))
    return tag(
        "div.editor.lead",
        tag(
            "div.typed",
            text_box(TypeModel(), text, _("Equations or flows"), help, rows),
            _flows_found(model) if model.order else None,
        ),
        note(" ".join(readings)) if readings else None,
        earlier_buttons(state.earlier),
        tag(
            "div.roles",
            _ticks(model, "infected", _("Infected:"), model.infected),
            _ticks(model, "not-people", _("Not people:"), model.not_people),
        ),
        fold(
            _("Name, and ranges of the sliders"),
            text_box(RenameModel(), _(model.name), _("Name")),
            tag("div.row", *(_range(name, own) for name, own in model.parameters.items())),
        ),
    )


def _flows_found(model: Model) -> Node:
    rows = (
        tag(
            "tr",
            tag(
                "th",
                flow.source and symbol(flow.source),
                " → ",
                flow.target and symbol(flow.target),
                scope="row",
            ),
            tag(
                "td",
                *(
                    tag("span", a, tag("sub", b)) if b else SPACED.get(a, a)
                    for a, b in rate_parts(flow.rate.text)
                ),
            ),
        )
        for flow in model.flows
    )
    table = tag("table", tag("caption", _("Flows found")), tag("tbody", *rows))
    return tag("div.found", table, tabIndex="0")


def _ticks(model: Model, role: Role, label: str, ticked: tuple[str, ...]) -> Node:
    ticks = (
        tick(MarkCompartments(role=role, names=name), name in ticked, plain_symbol(name))
        for name in model.compartments
    )
    return tag("div.row", note(label), *ticks, role="group", aria_label=label)


def _range(name: str, parameter: Parameter) -> Node:
    label = plain_symbol(name)
    return span(
        label,
        (SetSliderEnd(end="min", name=name), parameter.low, _("{name} from").format(name=label)),
        (SetSliderEnd(end="max", name=name), parameter.high, _("{name} up to").format(name=label)),
    )


def _below_the_editor(state: State) -> Nodes:
    """The buttons that load or save a file, and take the model to the other pages."""
    keys = model_keys(state.keys)
    fit = widget(
        "PageLink",
        page="fit",
        address=write_address(without(keys, PRESET)),
        label=_("Fit to data"),
        look="button",
    )
    buttons = toolbar(
        file_button(LoadModel(), _("Load a model file")),
        button(_("Pin this run"), PinRun()),
        fit,
        scenario_link("r0", _("Its R₀"), state.scenario, keys),
        files=["model.toml"],
        code=code_menu(bool(state.pins)),
    )
    text = _("A model file holds no measures, moves or changes on a given day. The link does.")
    events = (*state.scenario.cuts, *state.scenario.changes, *state.scenario.moves)
    return [buttons, note(text) if events else None]
