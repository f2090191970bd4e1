"""Puts `/fit` together."""

from epidash.text.language import N_
from epidash.web.form import Form
from epidash.web.page import Page
from epidash.web.pages.fit.edits import revise
from epidash.web.pages.fit.fit_tab import FitTab
from epidash.web.pages.fit.forecast_tab import ForecastTab
from epidash.web.pages.fit.noise_tab import NoiseTab
from epidash.web.pages.fit.phases_tab import PhasesTab
from epidash.web.pages.fit.state import State, read_state
from epidash.web.pages.fit.steps_tab import StepsTab
from epidash.web.tabs import Tab, open_tab

TABS: dict[str, type[Tab[State]]] = {
    "fit": FitTab,
    "steps": StepsTab,
    "noise": NoiseTab,
    "forecast": ForecastTab,
    "phases": PhasesTab,
}


def _tab(form: Form) -> Tab[State]:
    return open_tab(form, read_state(form), TABS)


FIT = Page(
    "fit",
    N_("Fit to data"),
    lambda form: _tab(form).screen(TABS),
    revise,
    {"result.csv": lambda form: _tab(form).csv(), "result.json": lambda form: _tab(form).json()},
)
