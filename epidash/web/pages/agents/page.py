"""The page `/agents`."""

from epidash.files.crowds import write_dat
from epidash.text.language import N_
from epidash.web.flow.page import Page
from epidash.web.flow.tab import Tabs
from epidash.web.pages.agents.apply import apply
from epidash.web.pages.agents.common.state import State, read_state
from epidash.web.pages.agents.crowd_tab import CrowdTab
from epidash.web.pages.agents.formula_tab import FormulaTab
from epidash.web.pages.agents.network_tab import NetworkTab
from epidash.web.pages.agents.reach_tab import ReachTab
from epidash.web.pages.agents.runs_tab import RunsTab
from epidash.web.pages.agents.scene import walks_file
from epidash.web.pages.agents.tree_tab import TreeTab

TABS: Tabs[State] = Tabs(
    {
        "crowd": CrowdTab,
        "runs": RunsTab,
        "network": NetworkTab,
        "tree": TreeTab,
        "formula": FormulaTab,
        "reach": ReachTab,
    },
    lambda form, _tab: read_state(form),
)


AGENTS = Page(
    "agents",
    N_("Agents"),
    TABS.read,
    apply,
    {
        **TABS.downloads,
        "data.dat": lambda form: write_dat(read_state(form).result.ensemble.mean),
        "walks.bin": lambda form: walks_file(form, read_state(form).crowd),
    },
)
