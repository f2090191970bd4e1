"""The home page: two sliders on an SIR outbreak, and a card for each other page."""

from functools import partial

import numpy as np

from epidash import charts
from epidash.core.analysis import sir_forms
from epidash.core.analysis.outcome import Outcome, outcome_of
from epidash.core.models.events import Cut
from epidash.core.models.scenario import make_scenario
from epidash.core.solvers.adaptive import solve
from epidash.files.models import builtin_models
from epidash.text.compartments import colour_of, legend_of
from epidash.text.language import N_, _
from epidash.text.numbers import percent, whole_people
from epidash.web.flow.page import Draw, Page, Screen
from epidash.web.state.form import Form
from epidash.web.state.keys import PERCENT, Number, Scale
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.controls import control
from epidash.web.ui.markup import tag, widget

PEOPLE, RECOVERY, DAYS, MEASURE_DAY = 1000, 0.1, 200, 25
PAGE_CARDS = {
    "lessons": (
        N_("Lessons"),
        N_("New here? Short lessons lead you through, and check your answers."),
    ),
    "models": (
        N_("Models"),
        N_("Move the sliders of SIR and its relatives, or write a model of your own."),
    ),
    "agents": (N_("Agents"), N_("Watch a disease run through a moving crowd.")),
    "fit": (N_("Fit to data"), N_("Fit real outbreaks, and see how far a fit can be trusted.")),
    "r0": (N_("R₀"), N_("See what this one number decides, and estimate it from data.")),
}


R0 = Number(
    "r0-value",
    N_("Infected by one case"),
    default=3,
    low=0,
    high=100,
    slider=Scale(0, 8, 0.1),
    symbol="R0",
)
CUT = Number(
    "cut-share", N_("Fewer contacts from day {day}"), low=0, high=1, slider=PERCENT, unit="%"
)


def _read(form: Form) -> Draw:
    return partial(_screen, form.read(R0), form.read(CUT))


def _sentence(outcome: Outcome, r: float) -> str:
    """The peak and the final size of the whole outbreak, which may outlast the chart."""
    at_measure = solve(outcome.run.scenario, np.array([0.0, MEASURE_DAY]))
    later, escaped = sir_forms.course_from(r, *(at_measure[c][-1] / PEOPLE for c in "SI"))
    peak = max(outcome.peak.height, later * PEOPLE)
    text = _("In a town of 1,000, up to {peak} are ill at once, and {share} catch it in all.")
    if round(peak) == 1:
        text = _(
            "In a town of 1,000, at most one person is ill at once, and {share} catch it in all."
        )
    if not outcome.has_ended:
        text += " " + _("The outbreak goes on after day {day}.")
    return text.format(peak=whole_people(peak), share=percent(1 - escaped), day=DAYS)


def _screen(r0: float, share: float) -> Screen:
    model = builtin_models()["sir"]
    values = {"beta": r0 * RECOVERY, "gamma": RECOVERY, "N": PEOPLE, "I": 1}
    outcome = outcome_of(make_scenario(model, values, DAYS, cuts=[Cut(MEASURE_DAY, DAYS, share)]))
    run = outcome.run.thinned(150, [outcome.peak.day])
    sentence = _sentence(outcome, r0 * (1 - share))
    lines = [
        charts.of_compartment(
            charts.line(run.times, run[c], legend_of(model, c), colour_of(model, c)), c
        )
        for c in model.compartments
    ]
    chart = chart_node(
        lines,
        charts.time_axis(_("Day"), 0, DAYS),
        charts.axis(_("People"), -10, 1.03 * PEOPLE),
        sentence,
    )
    cut = CUT.but(label=_(CUT.label).format(day=MEASURE_DAY))
    title = _(
        "Epidash is a laboratory in which you find out how epidemics work, by moving sliders."
    )
    ways = [
        tag(
            "section.card.way",
            tag("h2", widget("PageLink", page=page, label=_(name))),
            tag("p", _(text)),
        )
        for page, (name, text) in PAGE_CARDS.items()
    ]
    view = [
        tag("h2.title.lead", title),
        tag("div.toy.lead", chart, tag("div", control(R0), control(cut), tag("p", sentence))),
    ]
    return Screen([], view, ways, may_be_kept=True)


HOME = Page("", N_("Home"), _read)
