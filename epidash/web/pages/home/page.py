"""Puts the home page together."""

from epidash.core.models.events import Cut
from epidash.core.models.outcome import outcome_of
from epidash.core.models.scenario import make_scenario
from epidash.library.models import builtin_models
from epidash.text.language import N_, _
from epidash.text.numbers import people, percent
from epidash.web import charts
from epidash.web.compartments import colour_of, legend_of
from epidash.web.form import Form
from epidash.web.markup import tag, widget
from epidash.web.page import Page, Screen
from epidash.web.widgets import PERCENT, Scale, slider

PEOPLE, RECOVERY, DAYS, MEASURE_DAY = 1000, 0.1, 200, 25
WAYS_IN = {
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


def _screen(form: Form) -> Screen:
    model, r0, share = (
        builtin_models()["sir"],
        form.number("r0-value", 3, 0, 100),
        form.number("cut-share", 0, 0, 1),
    )
    values = {"beta": r0 * RECOVERY, "gamma": RECOVERY, "N": PEOPLE, "I": 1}
    outcome = outcome_of(make_scenario(model, values, DAYS, cuts=[Cut(MEASURE_DAY, DAYS, share)]))
    run = outcome.run.thinned(150, [outcome.peak.day])
    sentence = _(
        "In a town of 1,000, up to {peak} are ill at once, and {share} catch it in all."
    ).format(peak=people(outcome.peak.height), share=percent(outcome.cases_per_person))
    lines = [
        charts.line(run.times, run[c], legend_of(model, c), colour_of(model, c))
        for c in model.compartments
    ]
    chart = charts.chart(
        lines,
        charts.axis(_("Day"), 0, DAYS),
        charts.axis(_("People"), -10, 1.03 * PEOPLE),
        sentence,
    )
    sliders = (
        slider("r0-value", _("Infected by one case"), Scale(0, 8, 0.1), name="R0"),
        slider(
            "cut-share", _("Fewer contacts from day {day}").format(day=MEASURE_DAY), PERCENT, "%"
        ),
    )
    title = _(
        "Epidash is a laboratory in which you find out how epidemics work, by moving sliders."
    )
    ways = [
        tag(
            "section.card.way",
            tag("h2", widget("PageLink", page=page, label=_(name))),
            tag("p", _(text)),
        )
        for page, (name, text) in WAYS_IN.items()
    ]
    view = [
        tag("h2.title.lead", title),
        tag("div.toy.lead", chart, tag("div", *sliders, tag("p", sentence))),
    ]
    return Screen([], view, ways)


HOME = Page("", N_("Home"), _screen, lambda address, key, text: address | {key: text})
