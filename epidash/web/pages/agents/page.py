"""Puts `/agents` together."""

from epidash.library.crowds import write_dat
from epidash.text.language import N_
from epidash.web.form import Address, Form
from epidash.web.page import Page
from epidash.web.pages.agents.crowd_tab import CrowdTab, walks_file
from epidash.web.pages.agents.formula_tab import FormulaTab
from epidash.web.pages.agents.reach_tab import ReachTab
from epidash.web.pages.agents.runs_tab import RunsTab
from epidash.web.pages.agents.state import State, read_state
from epidash.web.sources import revise_data
from epidash.web.tabs import Tab, open_tab

TABS: dict[str, type[Tab[State]]] = {
    "crowd": CrowdTab,
    "runs": RunsTab,
    "formula": FormulaTab,
    "reach": ReachTab,
}


def _tab(form: Form) -> Tab[State]:
    form.choice("tab", TABS)
    return open_tab(form, read_state(form), TABS)


def _revise(address: Address, key: str, text: str) -> Address:
    if key == "choose.data":
        address = address | {"curve-from": "outbreak"}
    return revise_data(address, key, text) or address | {key: text}


AGENTS = Page(
    "agents",
    N_("Agents"),
    lambda form: _tab(form).screen(TABS),
    _revise,
    {
        "result.csv": lambda form: _tab(form).csv(),
        "result.json": lambda form: _tab(form).json(),
        "data.dat": lambda form: write_dat(read_state(form).ensemble().mean),
        "walks.bin": lambda form: walks_file(form, read_state(form).crowd),
    },
)
