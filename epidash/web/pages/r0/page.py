"""Puts `/r0` together. Its tabs share nothing but the address."""

from epidash.text.language import N_
from epidash.web.form import Address, Form
from epidash.web.own_model import FILE_KEY
from epidash.web.page import Page
from epidash.web.pages.r0.data_tab import DataTab, revise_data_tab
from epidash.web.pages.r0.decides_tab import DecidesTab
from epidash.web.pages.r0.model_tab import ModelTab
from epidash.web.pages.r0.sars_tab import SarsTab
from epidash.web.scenarios import scenario_keys
from epidash.web.tabs import Tab, open_tab

TABS: dict[str, type[Tab[None]]] = {
    "decides": DecidesTab,
    "model": ModelTab,
    "data": DataTab,
    "sars": SarsTab,
}


def _tab(form: Form) -> Tab[None]:
    """A link that names a model or data, and no tab, means the tab for those."""
    form.choice("tab", TABS, next((key for key in ("model", "data") if key in form.given), None))
    return open_tab(form, None, TABS)


def _revise(address: Address, key: str, text: str) -> Address:
    if key == "choose.model":
        old = {*scenario_keys(address), "map-across", "map-up"} - {FILE_KEY}
        chosen = dict(zip(("model", "preset"), text.split("/"), strict=False))
        return {k: v for k, v in address.items() if k not in old} | chosen
    if key == "sars-city":  # day 0 is another date there
        address = {k: v for k, v in address.items() if k != "controls-begin"}
    return revise_data_tab(address, key, text) or address | {key: text}


R0 = Page(
    "r0",
    N_("R₀"),
    lambda form: _tab(form).screen(TABS),
    _revise,
    {"result.csv": lambda form: _tab(form).csv(), "result.json": lambda form: _tab(form).json()},
)
