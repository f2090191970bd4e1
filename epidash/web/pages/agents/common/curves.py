"""The curves of a crowd and the marks on its time axis, for every tab that draws them."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from epidash import charts
from epidash.charts import Part
from epidash.core.agents.crowd import Crowd
from epidash.core.models.events import Change
from epidash.operations.agents import step_line
from epidash.text.language import _
from epidash.text.numbers import number
from epidash.web.pages.agents.common.keys import SETTINGS, as_shown

TOWN_COLOURS, DASHES = "DTEQJV", ("solid", "dash", "dot", "dashdot")


def faint_lines(counts: ArrayLike, name: str) -> list[Part]:
    """The S and I of another crowd, to compare with."""
    susceptible, ill, _removed = np.asarray(counts)
    return [
        step_line(susceptible, "", charts.faded("var(--S)", 0.3), width=2)
        | {"part_of": "reference"},
        step_line(ill, name, charts.faded("var(--I)", 0.35), width=2) | {"id": "reference"},
    ]


def town_colour(index: int) -> str:
    """The name of a town's colour in the style sheet."""
    return TOWN_COLOURS[index % len(TOWN_COLOURS)]


def town_lines(towns: ArrayLike) -> list[Part]:
    """A line for each town's infectious."""
    return [
        step_line(
            row,
            _("Town {number}").format(number=index + 1),
            f"var(--{town_colour(index)})",
            DASHES[index % len(DASHES)],
            2,
        )
        | {"id": f"I{index + 1}"}
        for index, row in enumerate(np.asarray(towns))
    ]


def crowd_figure(crowd: Crowd, traces: list[Part]) -> charts.Figure:
    """People over the steps, with the measures and the changes."""
    x = charts.time_axis(_("Step"), 0, crowd.steps)
    y = charts.axis(_("People"), -0.015 * crowd.N, 1.03 * crowd.N)
    return charts.figure(traces, x, y, shapes=event_lines(crowd))


def event_lines(crowd: Crowd) -> list[Part]:
    """Where the measures begin, if there are any, and where settings change."""
    labels: dict[float, list[tuple[str, str]]] = {}
    if {name for name in ("still", "isolated") if getattr(crowd, name)} - crowd.overridden:
        labels[crowd.start] = [(_("Measures"),) * 2]
    for place, change in enumerate(crowd.changes, 1):
        labels.setdefault(change.day, []).append((change_text(change), str(place)))
    steps = sorted(step for step in labels if step < crowd.steps)
    # Where the words have no room, a change has the number of its box in the panel.
    is_tight = any(later - earlier < 0.3 * crowd.steps for earlier, later in pairwise(steps))
    return [
        charts.rule("x", step, " " + ", ".join(each[is_tight] for each in labels[step]))
        for step in steps
    ]


def change_text(change: Change) -> str:
    """A change in a few words."""
    if change.name == "market" and not change.value:
        return _("Market closed")
    return f"{_(SETTINGS[change.name].label)} {as_shown(change.name, change.value)}"


def changes_text(changes: Iterable[Change]) -> str:
    """A sentence for each change."""
    text = _("From step {step}: {change}.")
    return " ".join(text.format(step=number(c.day), change=change_text(c)) for c in changes)
