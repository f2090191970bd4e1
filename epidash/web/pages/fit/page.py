"""Puts `/fit` together."""

from epidash.library.reports import to_json
from epidash.library.tables import write_csv
from epidash.text.language import N_, _
from epidash.web.form import Form
from epidash.web.jobs import when_ready
from epidash.web.page import Page, Screen
from epidash.web.pages.fit.controls import controls
from epidash.web.pages.fit.edits import revise
from epidash.web.pages.fit.fit_tab import FitTab
from epidash.web.pages.fit.forecast_tab import ForecastTab
from epidash.web.pages.fit.noise_tab import NoiseTab
from epidash.web.pages.fit.phases_tab import PhasesTab
from epidash.web.pages.fit.state import read_state
from epidash.web.pages.fit.steps_tab import StepsTab
from epidash.web.pages.fit.tab import Tab
from epidash.web.sources import source_note
from epidash.web.widgets import tabs

TABS: dict[str, type[Tab]] = {
    "fit": FitTab,
    "steps": StepsTab,
    "noise": NoiseTab,
    "forecast": ForecastTab,
    "phases": PhasesTab,
}


def _open_tab(form: Form) -> Tab:
    """The other tabs read their keys too, so that those are checked and kept."""
    state = read_state(form)
    with form.only_if(False):
        for name, kind in TABS.items():
            if name != state.tab:
                kind(form, state)
    return TABS[state.tab](form, state)


def _screen(form: Form) -> Screen:
    tab = _open_tab(form)
    titles = {name: _(kind.title) for name, kind in TABS.items()}
    view = [tabs(titles), *when_ready(tab.view), source_note(tab.state.outbreak)]
    return Screen(controls(tab), view, tab.details())


def _csv(form: Form) -> str:
    header, *rows = _open_tab(form).rows()
    return write_csv(header, rows)


def _json(form: Form) -> str:
    return to_json(_open_tab(form).report())


FIT = Page("fit", N_("Fit to data"), _screen, revise, {"result.csv": _csv, "result.json": _json})
