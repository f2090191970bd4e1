"""The panel of `/agents`, and the examples that it links to."""

from dataclasses import replace
from functools import partial
from typing import Any

from epidash.core.agents.crowd import CHANGEABLE, OF_THE_SQUARE, Crowd
from epidash.text.language import N_, _
from epidash.web.features.random_runs import SEED
from epidash.web.flow.tab import TAB
from epidash.web.pages.agents.common import keys
from epidash.web.pages.agents.common.curves import changes_text
from epidash.web.pages.agents.common.keys import SETTINGS
from epidash.web.state.actions import AddEvent, EditEvent, RemoveEvent, VaryCases
from epidash.web.state.keys import Key, Scale
from epidash.web.ui.controls import button, control, event_box, fold, readout, select, slider, tick
from epidash.web.ui.markup import Node, note, tag, widget

ISOLATING = "speed=0.05&start=10&quarantine=1&steps=120"
EXAMPLES = {
    "silent": (
        N_("Silent carriers defeat isolation"),
        f"{ISOLATING}&chance=0.25&isolated=1&delay=2&silent=0.5",
    ),
    "traced": (
        N_("Tracing rescues slow isolation"),
        f"{ISOLATING}&isolated=0.8&delay=5&traced=0.8",
    ),
    "towns": (
        N_("A wave travels from town to town"),
        "speed=0.04&towns=4&travel=0.001&steps=150&seed=21",
    ),
    "market": (
        N_("Closing the market in time"),
        "I=10&speed=0.01&chance=0.05&market=0.14&steps=120&change=15:market=0",
    ),
    "network": (
        N_("Hubs matter"),
        "tab=network&I=10&network=scale-free&contacts=4&chance=0.05&vaccinated=0.1&steps=120",
    ),
    "dispersion": (
        N_("Most outbreaks die out, and a few explode"),
        "tab=tree&I=1&speed=0.1&radius=0.1&chance=0.0077&dispersion=0.16&seed=2&runs=200&steps=120",
    ),
}


def example(name: str) -> Node:
    """The link to the example of a setting."""
    title, address = EXAMPLES[name]
    link = widget("PageLink", page="agents", address=address, label=_(title))
    return tag("p.example", _("Example:"), " ", link)


def _applies(name: str, crowd: Crowd) -> bool:
    return not (crowd.network and name in OF_THE_SQUARE)


def _sliders(crowd: Crowd, *shown: Key[Any]) -> list[Node]:
    """The sliders that apply. Below each stand its changes, which it shows only while paused."""
    nodes = []
    for key in (key for key in shown if _applies(key.name, crowd)):
        said = changes_text(c for c in crowd.timeline if c.name == key.name)
        nodes += [control(key), readout(f"{key.name}.changes", said)]
    return nodes


def disease_controls(crowd: Crowd) -> list[Node]:
    """The sliders for the people and their disease."""
    return _sliders(crowd, *keys.DISEASE)


def folded_controls(crowd: Crowd) -> list[Node]:
    """The folds with everything else. Those that are in use are open."""

    def group(title: str, names: str, *nodes: Node | None) -> Node:
        is_on = any(getattr(crowd, name) != getattr(Crowd, name) for name in names.split())
        node = fold(title, *nodes, is_open=is_on)
        # An example's own controls come into view, and among them its changes first.
        node[1]["isRevealed"] = (names == "changes") == bool(crowd.changes) and "still" not in names
        return node

    measures = _sliders(crowd, *keys.MEASURES)
    finding = [
        control(keys.SILENT),
        example("silent"),
        *_sliders(crowd, keys.TRACED),
        example("traced"),
    ]
    square = replace(crowd, network="")  # on a network, these answer with a sentence
    market, towns = _sliders(square, keys.MARKET), _sliders(square, keys.TOWNS, keys.TRAVEL)
    places = [*market, example("market"), *towns]
    meeting = [
        group(_("A market, and towns"), "market towns travel", *places, example("towns")),
        group(_("Silent cases and tracing"), "silent traced", *finding, control(keys.QUARANTINE)),
        group(_("Fixed contacts"), "network", *_network_controls(crowd)),
        group(_("Superspreaders"), "dispersion", *_dispersion_controls(crowd)),
    ]
    changes = group(_("Changes during the run"), "changes", *_change_controls(crowd))
    # Until it is in use, the fold of the changes stays out of the first screen.
    outside, inside = ([changes], []) if crowd.changes else ([], [changes])
    return [
        *outside,
        group(_("Measures"), "still isolated vaccinated", *measures, *inside),
        fold(_("Who meets whom"), *meeting, is_open=any(each[1]["startOpen"] for each in meeting)),
        fold(_("More values"), control(keys.STEPS), control(SEED)),
    ]


def _network_controls(crowd: Crowd) -> list[Node | None]:
    own = ["contacts", *["rewired"] * (crowd.network == "small-world"), "hubs"]
    shown = [control(SETTINGS[name]) for name in own if crowd.network]
    text = _(
        "Nobody walks on a network. Speed, radius and standing still are set aside until you leave "
        "it, as are changes of these, of travel and of the market."
    )
    return [
        control(keys.NETWORK),
        tag("p.hint", text) if crowd.network else None,
        *shown,
        example("network"),
    ]


def _dispersion_controls(crowd: Crowd) -> list[Node | None]:
    return [
        tick(VaryCases(), crowd.varies, _("Some cases are far more infectious")),
        control(keys.DISPERSION) if crowd.varies else None,
        button(_("Show who infected whom"), TAB.set("tree")),
        example("dispersion"),
    ]


def _change_controls(crowd: Crowd) -> list[Node]:
    boxes = []
    for index, change in enumerate(crowd.changes):
        edit = partial(EditEvent, key="change", index=index)
        boxes.append(
            event_box(
                _("Change {number}").format(number=index + 1),
                RemoveEvent(key="change", index=index),
                slider(edit(part="day"), change.day, _("From step"), Scale(0, "steps", 1)),
                control(SETTINGS[change.name], edit(part="value"), change.value),
            )
        )
    names = {name: _(SETTINGS[name].label) for name in CHANGEABLE if _applies(name, crowd)}
    return [
        *boxes,
        select(AddEvent(kind="change"), "", _("Add a change of"), {"": {"": "…"} | names}),
        note(_("You can also pause the run, and move a slider.")),
    ]
