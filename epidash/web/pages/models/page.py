"""Puts `/models` together."""

from functools import lru_cache

from epidash.core.models.adaptive import solve
from epidash.core.models.declaration import Model
from epidash.core.models.fixed_step import Stepper
from epidash.core.models.outcome import Outcome, outcome_of, whole_days
from epidash.library.tables import run_csv
from epidash.text.language import N_, _, language
from epidash.text.numbers import number, people
from epidash.text.symbols import latex_equations, plain_symbol
from epidash.web.diagram import flow_diagram
from epidash.web.form import Form
from epidash.web.markup import Node, Nodes, card, formula, note, tag
from epidash.web.page import Page, Screen
from epidash.web.pages.models import story
from epidash.web.pages.models.canvas import Canvas
from epidash.web.pages.models.controls import controls
from epidash.web.pages.models.curves import compartment_chart
from epidash.web.pages.models.edits import revise
from epidash.web.pages.models.other_views import fixed_steps, new_cases, phase_plane
from epidash.web.pages.models.state import TABS, State, read_state
from epidash.web.sources import source_note
from epidash.web.widgets import action, readout, switch, tabs, toolbar


def _screen(form: Form) -> Screen:
    state = read_state(form)
    outcome = outcome_of(state.scenario)
    form.show("other.notation", _other_notation(outcome))
    details = _details(state.scenario.model, language())
    return Screen(controls(form, state, outcome), _view(state, outcome), details)


def _view(state: State, outcome: Outcome) -> Nodes:
    canvas, figures = Canvas(state, outcome), story.key_figures(outcome, state.pinned)
    match state.tab:
        case "new":
            chart, sentence = new_cases(canvas)
        case "phase":
            chart, sentence = phase_plane(canvas)
        case "steps":
            figures, chart, sentence = fixed_steps(canvas)
        case _:
            sentence = story.what_happened(state, outcome)
            chart = compartment_chart(canvas, sentence)
    titles = (_("Compartments"), _("New cases"), _("Phase plane"), _("Euler’s method"))
    return [
        tabs(dict(zip(TABS, titles, strict=True))),
        figures,
        chart,
        tag(
            "p.sentence",
            sentence,
            tag("strong", f" {story.error_by_eye(state)}") if state.overlay else None,
        ),
        toolbar(
            *_chart_options(state),
            action(_("Unpin"), "pinned-run")
            if state.pinned
            else action(_("Pin this run"), "pin.run"),
            files=["run.csv"],
        ),
        source_note(state.overlay.outbreak) if state.overlay else None,
        note(_(state.preset.note)) if state.preset else None,
    ]


def _chart_options(state: State) -> list[Node | None]:
    layouts = {"together": _("Together"), "stacked": _("Stacked"), "panels": _("Panels")}
    return [
        switch("chart-layout", _("Layout"), layouts) if state.tab == "compartments" else None,
        switch("y-unit", _("Unit"), {"people": _("People"), "percent": "%"}),
        switch("y-scale", _("Scale"), {"linear": _("Linear"), "log": _("Log")}),
    ]


@lru_cache(maxsize=64)
def _details(model: Model, _language: str) -> Nodes:
    return [
        card(
            _("Flows"),
            note(_(model.description)),
            *flow_diagram(model),
            wide=len(model.compartments) > 4,
        ),
        card(_("Equations"), formula(latex_equations(model)), readout("other.notation")),
    ]


def _other_notation(outcome: Outcome) -> str:
    """Some course texts write S' = −αSI. Their α and ρ, so that a student can follow either."""
    scenario = outcome.run.scenario
    if not (name := scenario.model.transmission):
        return ""
    text = _(
        "Some texts use the rate per pair of people, {rate}/N = {value} a day, and the threshold "
        "ρ = N/R₀ = {threshold}."
    )
    per_pair = number(scenario.values[name] / scenario.values["N"])
    return text.format(rate=plain_symbol(name), value=per_pair, threshold=people(outcome.threshold))


def _csv(form: Form) -> str:
    state = read_state(form)
    days = whole_days(state.scenario)
    if state.tab == "steps":
        return run_csv(Stepper(state.scenario, state.method, state.step).at(days))
    return run_csv(solve(state.scenario, days))


MODELS = Page("models", N_("Models"), _screen, revise, {"run.csv": _csv})
