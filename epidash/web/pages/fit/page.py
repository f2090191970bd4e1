"""The page `/fit`."""

from epidash.text.language import N_
from epidash.web.flow.page import Page
from epidash.web.flow.tab import Tabs
from epidash.web.pages.fit.apply import apply
from epidash.web.pages.fit.common.state import State, read_state
from epidash.web.pages.fit.fit_tab import FitTab
from epidash.web.pages.fit.forecast_tab import ForecastTab
from epidash.web.pages.fit.noise_tab import NoiseTab
from epidash.web.pages.fit.phases_tab import PhasesTab
from epidash.web.pages.fit.steps_tab import StepsTab

TABS: Tabs[State] = Tabs(
    {
        "fit": FitTab,
        "steps": StepsTab,
        "noise": NoiseTab,
        "forecast": ForecastTab,
        "phases": PhasesTab,
    },
    read_state,
)
FIT = Page("fit", N_("Fit to data"), TABS.read, apply, TABS.downloads)
