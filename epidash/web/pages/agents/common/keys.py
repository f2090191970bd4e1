"""The keys of a crowd's settings. They have the names that the command line has."""

from collections.abc import Mapping
from typing import Any

from epidash.core import limits
from epidash.core.agents.crowd import RANGES, Crowd
from epidash.text.crowds import SETTING_LABELS
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.features.random_runs import SEED
from epidash.web.state.keys import PERCENT, Choice, Key, Number, Scale, Text, Whole


def _setting(name: str, label: str, slider: Scale, **more: Any) -> Number:
    """The key of one of a crowd's settings, with the core's default and range."""
    low, high = RANGES[name]
    default = vars(Crowd())[name]
    return Number(name, label, default=default, low=low, high=high, slider=slider, **more)


def _share(name: str, label: str, help: str = "", slider: Scale = PERCENT) -> Number:
    """The key of a setting that is shown in percent."""
    return _setting(name, label, slider, unit="%", help=help)


DISEASE = (
    _setting(
        "N",
        SETTING_LABELS["N"],
        Scale(10, limits.AGENTS, "log"),
        help=N_("They start at random places."),
        symbol="N",
        moves_axes=True,
    ),
    _setting(
        "I",
        SETTING_LABELS["I"],
        Scale(0, "N", "log"),
        help=N_("Infectious at step 0."),
        symbol="I(0)",
    ),
    _setting(
        "speed",
        SETTING_LABELS["speed"],
        Scale(0, 0.1, 0.001),
        unit=N_("/step"),
        help=N_("The square has a side of 1."),
    ),
    _setting(
        "radius",
        SETTING_LABELS["radius"],
        Scale(0, 0.1, 0.001),
        help=N_("A case reaches those who are closer."),
    ),
    _share("chance", SETTING_LABELS["chance"], N_("Of infection, for each contact and step.")),
    _setting(
        "duration",
        SETTING_LABELS["duration"],
        Scale(1, 60, 1),
        unit=N_("steps"),
        help=N_("How long a case is infectious."),
    ),
)
MEASURES = (
    _setting("start", SETTING_LABELS["start"], Scale(0, "steps", 1)),
    _share("still", N_("Stand still"), N_("They can still infect and be infected.")),
    _share("isolated", N_("Cases isolated"), N_("They stop, and infect nobody.")),
    _setting("delay", SETTING_LABELS["delay"], Scale(0, 20, 1), unit=N_("steps")),
    _share("vaccinated", N_("Vaccinated"), N_("Immune from step 0, and counted as R.")),
)
STEPS = _setting(
    "steps",
    SETTING_LABELS["steps"],
    Scale(10, 2000, "log"),
    help=N_("How long the run lasts."),
    option="steps",
    moves_axes=True,
)
SILENT = _share(
    "silent",
    N_("Cases without symptoms"),
    N_("They infect as others do, and only tracing finds them."),
)
TRACED = _share(
    "traced",
    N_("Contacts traced"),
    N_("Of those whom an isolated case has infected. They are isolated a step later."),
)
QUARANTINE = Choice(
    "quarantine",
    N_("Isolated cases"),
    options={"0": N_("Stay where they are"), "1": N_("Move to a quarantine area")},
)
TOWNS = _setting(
    "towns",
    N_("Towns"),
    Scale(1, limits.TOWNS, 1),
    help=N_("They share the people and the area. The first cases are in town 1."),
)
TRAVEL = _share(
    "travel",
    N_("Travel"),
    N_("The share who spend a step in another town."),
    Scale(0, 0.05, 0.001, factor=100),
)
MARKET = _share(
    "market",
    N_("Visits to the market"),
    N_("The share who spend a step there. At 0 it is closed."),
    Scale(0, 0.3, 0.01, factor=100),
)
NETWORK = Choice(
    "network",
    N_("Network"),
    options={
        "": N_("None: people walk about"),
        "random": N_("Random"),
        "small-world": N_("Small world"),
        "scale-free": N_("Scale-free: with hubs"),
    },
)
CONTACTS = _setting(
    "contacts",
    SETTING_LABELS["contacts"],
    Scale(2, 30, 2),
    help=N_("The people whom a person meets in every step, on average."),
)
REWIRED = _share("rewired", SETTING_LABELS["rewired"], N_("The others join neighbours on a ring."))
HUBS = Choice(
    "hubs",
    N_("Who is vaccinated"),
    options={"0": N_("People at random"), "1": N_("The best connected")},
)
DISPERSION = _setting(
    "dispersion",
    N_("Dispersion"),
    Scale(0.02, 20, "log"),
    symbol="k",
    help=N_("The smaller it is, the more the cases differ. For SARS it was about 0.16."),
)
CHANGES = Text("change")
PAUSED = Whole("paused-at", low=0, high=limits.DAYS)  # a slider then makes a change at that step

USUAL: tuple[Key[Any], ...] = (*DISEASE, *MEASURES, STEPS, SEED)
# A link leaves these out while they are at their defaults, with which they do nothing.
FURTHER: tuple[Key[Any], ...] = (SILENT, TRACED, QUARANTINE, TOWNS, TRAVEL, MARKET, DISPERSION)
SETTINGS: dict[str, Key[Any]] = {
    key.name: key for key in (*USUAL, *FURTHER, NETWORK, CONTACTS, REWIRED, HUBS)
}


def as_shown(name: str, value: Any) -> str:
    """A setting's value as its control shows it."""
    key = SETTINGS[name]
    if isinstance(key, Choice) and isinstance(key.options, Mapping):
        return _(key.options[str(value)])
    return percent(value, 8) if getattr(key, "unit", "") == "%" else number(value, 10)
