"""What the browser needs to play a run: who is drawn, their fates, and the places or the edges.

`assets/js/players/crowd.js` is the other end. Places are in the unit square, with y upwards.
"""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from epidash.core.agents.crowd import OF_THE_SQUARE, Crowd
from epidash.core.agents.kernel import MARKET_SIDE, town_corners
from epidash.core.agents.network import layout, network_of
from epidash.core.agents.people import Draws
from epidash.core.agents.run import SAMPLE, CrowdRun, drawn_side
from epidash.core.arrays import Array, Whole
from epidash.text.language import _
from epidash.web.jobs.compute import computed
from epidash.web.pages.agents.common.curves import town_colour
from epidash.web.pages.agents.common.dots import Style
from epidash.web.pages.agents.common.state import address_of, is_long, run_of
from epidash.web.state import keys
from epidash.web.state.address import write_address
from epidash.web.state.form import Form
from epidash.web.ui.markup import packed

CHUNK_STEPS = 50
NETWORK_SAMPLE, MOST_EDGES = 2000, 8000  # that are drawn
WORLD = 0.84  # the side of all the rest, above a quarantine area
WARD = {"x": (1 - WORLD) / 2, "y": 0.0, "width": WORLD, "height": 0.13}


def drawn_count(crowd: Crowd) -> int:
    """How many people are drawn."""
    return min(crowd.N, NETWORK_SAMPLE if crowd.network else SAMPLE)


def _in_world(crowd: Crowd, x: Any, y: Any) -> tuple[Any, Any]:
    """A place once the quarantine area has taken its room."""
    return (WARD["x"] + WORLD * x, 1 - WORLD + WORLD * y) if crowd.quarantine else (x, y)


def walks_file(form: Form, crowd: Crowd) -> bytes:
    """The sample's places through one chunk of steps, its last step included."""
    chunk = keys.Whole("frames-chunk", low=0, high=crowd.steps // CHUNK_STEPS)
    first = CHUNK_STEPS * form.read(chunk)
    last, run = min(first + CHUNK_STEPS, crowd.steps), run_of(crowd)
    frames = run.walks(first, last)
    if crowd.quarantine:
        x, y = np.moveaxis(frames / 65535, 2, 0)
        steps, fates = np.arange(first, last + 1)[:, None], run.fates
        is_held = (fates.isolated_at[:SAMPLE] <= steps) & (steps < fates.immune_at[:SAMPLE])
        home_x, home_y = (part[:SAMPLE] for part in Draws(crowd, 0).people()[:2])
        beds = WARD["x"] + WORLD * (0.02 + 0.96 * home_x), WARD["height"] * (0.1 + 0.55 * home_y)
        places = (
            np.where(is_held, *pair) for pair in zip(beds, _in_world(crowd, x, y), strict=True)
        )
        frames = np.round(65535 * np.stack(list(places), axis=2))
    return frames.astype("<u2").tobytes()


def _walks_link(crowd: Crowd) -> str:
    """The address of the walks. Without isolation the disease changes none, so it is left out."""
    if not crowd.uses("isolated"):
        moving = {name: getattr(crowd, name) for name in (*OF_THE_SQUARE, "start", "steps", "seed")}
        changes = tuple(c for c in crowd.changes if c.name in moving and c.name != "radius")
        crowd = replace(Crowd(crowd.N, 0, **moving, changes=changes), radius=0)
    return "agents/walks.bin?" + write_address(address_of(crowd))


def _boxes(crowd: Crowd) -> list[dict[str, object]]:
    """The towns, their markets and the quarantine area."""
    side, boxes = drawn_side(crowd.towns), []

    def box(left: float, bottom: float, share: float, **look: str) -> dict[str, object]:
        x, y = _in_world(crowd, left + side * (1 - share) / 2, bottom + side * (1 - share) / 2)
        size = share * side * (WORLD if crowd.quarantine else 1)
        return {"x": float(x), "y": float(y), "width": size, "height": size, **look}

    for index, (left, bottom) in enumerate(zip(*town_corners(crowd.towns, side), strict=True)):
        if crowd.towns > 1:
            boxes.append(box(left, bottom, 1, label=str(index + 1), colour=town_colour(index)))
        if crowd.uses("market"):
            label = _("Market") * (crowd.towns == 1)
            boxes.append(
                box(left, bottom, 1.25 * MARKET_SIDE, label=label, colour="ink")
                | {"isMarket": True}
            )
    if crowd.quarantine:
        boxes += [box(0, 0, 1, label="", colour="edge")] * (crowd.towns == 1)
        boxes.append({**WARD, "label": _("Quarantine"), "colour": "muted"})
    return boxes


def _picture(crowd: Crowd, first_case: int) -> tuple[Whole, Array, Whole]:
    """The people who are drawn of a network, their places, and the edges among them."""
    network = network_of(crowd)
    drawn = network.around(first_case, NETWORK_SAMPLE)
    edges = network.edges
    edges = np.searchsorted(drawn, edges[np.isin(edges, drawn).all(axis=1)]).astype(np.int32)
    edges = edges[:: -(-len(edges) // MOST_EDGES) or 1]
    return drawn, layout(crowd.network, network.degrees[drawn], edges), edges


def _on_a_network(run: CrowdRun) -> tuple[Whole, dict[str, object]]:
    crowd = run.crowd
    first = int(np.argmax(run.fates.ill_at == 0)) if crowd.N > NETWORK_SAMPLE else 0
    parts = ("picture", crowd.network, crowd.N, crowd.contacts, crowd.rewired, crowd.seed, first)
    drawn, places, edges = computed(parts, lambda _: _picture(crowd, first), long=is_long(crowd, 0))
    infector = run.fates.infector[drawn]
    return drawn, {
        "places": packed(65535 * places, "<u2"),
        "edges": packed(edges, "<u2"),
        "infector": packed(
            np.where(np.isin(infector, drawn), drawn.searchsorted(infector), -1), "<i4"
        ),
    }


def _styles(crowd: Crowd) -> list[dict[str, Any]]:
    styles = (
        Style(_("Recovered"), "R", hollow=True),
        Style(_("Vaccinated") * crowd.uses("vaccinated"), "V", 0.85),
        Style(_("Susceptible"), "S"),
        Style(_("Isolated") * crowd.uses("isolated"), "I", 1.6, hollow=True),
        Style(_("Infectious"), "I", 1.45, infects=True),
        Style(_("Without symptoms") * bool(crowd.silent), "D", 1.25, infects=True),
    )
    return list(map(asdict, styles))


def scene_of(run: CrowdRun, shows_radius: bool) -> dict[str, object]:
    """The properties of the player's square."""
    crowd, fates = run.crowd, run.fates
    everyone = np.arange(drawn_count(crowd), dtype=np.int32), None
    drawn, network = _on_a_network(run) if crowd.network else everyone
    scale = drawn_side(crowd.towns) * crowd.towns**0.5 * (WORLD if crowd.quarantine else 1)
    stages = [
        {"begin": begin, "reach": shows_radius * scale * stage.radius, "isOpen": stage.market > 0}
        for begin, stage in crowd.stages()
    ]
    return {
        "walks": None if crowd.network else _walks_link(crowd),
        "chunkSteps": CHUNK_STEPS,
        "illAt": packed(fates.ill_at[drawn], "<i4"),
        "heldAt": packed(fates.isolated_at[drawn], "<i4") if crowd.uses("isolated") else "",
        "immuneAt": packed(fates.immune_at[drawn], "<i4"),
        "silent": packed(Draws(crowd, 0).silent[drawn], "u1") if crowd.silent else "",
        "network": network,
        "boxes": _boxes(crowd),
        "stages": stages,
        "styles": _styles(crowd),
    }
