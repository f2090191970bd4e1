"""The parts of a Plotly figure, in the dashboard's colours. A user's text stays text in them."""

import html
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import plotly.graph_objects as go

from epidash.core.models.declaration import Model
from epidash.core.series import Series
from epidash.files.access import bundled, read_text
from epidash.text.language import N_, _
from epidash.text.looks import colour_letter, dash_of
from epidash.text.numbers import calendar_day
from epidash.text.reading import UNIT_NAMES, describe_spacing
from epidash.text.symbols import plain_symbol

COUNTED = {
    "new": N_("New counts ({spacing})"),
    "cumulative": N_("Running total"),
    "active": N_("Number at the time"),
}


@dataclass(frozen=True)
class Style:
    """A curve's name in the legend, its colour's name in the style sheet, and its dashes."""

    label: str
    colour: str = "I"
    dash: str = "solid"


@cache
def palette() -> dict[str, str]:
    """The light theme's colours by name. It comes first in the style sheet."""
    found = re.findall(r"--([\w-]+): (#[0-9a-f]{6})", read_text(bundled("assets/css/theme.css")))
    return dict(reversed(found))


def style_of(model: Model, name: str) -> Style:
    """A compartment's label, and the colour and the dashes that it has on the pages."""
    symbol, label = plain_symbol(name), _(model.labels.get(name, ""))
    return Style(
        f"{label} ({symbol})" if label else symbol, colour_letter(model, name), dash_of(model, name)
    )


def as_text(text: object) -> str:
    """Plotly would take tags for markup, and what stands between dollar signs for LaTeX."""
    return html.escape(str(text), quote=False).replace("$", "&#36;")


def line(x: Any, y: Any, style: Style) -> go.Scatter:
    """A model's curve."""
    look = {"color": palette()[style.colour], "dash": style.dash, "width": 2.5}
    return go.Scatter(x=x, y=y, name=as_text(style.label), mode="lines", line=look)


def points(x: Any, y: Any, label: str, place: int = 0) -> go.Scatter:
    """Data. Several series are told apart by their shapes, which go by their `place`."""
    shape = ("circle", "square-open", "diamond", "triangle-up-open")[place % 4]
    look = {"color": palette()["ink"], "symbol": shape, "size": 7 if len(x) < 100 else 4}
    return go.Scatter(x=x, y=y, name=as_text(label), mode="markers", marker=look)


def band(x: Any, low: Any, high: Any, colour: str) -> go.Scatter:
    """The 95 % band round a curve."""
    red, green, blue = bytes.fromhex(palette()[colour][1:])
    return go.Scatter(
        x=[*x, *[*x][::-1]],
        y=[*high, *[*low][::-1]],
        name=_("95 % band"),
        mode="lines",
        line={"width": 0},
        fill="toself",
        fillcolor=f"rgba({red},{green},{blue},0.2)",
        hoverinfo="skip",
    )


def figure(traces: Iterable[go.Scatter], x: str, y: str, *, log: bool, title: str) -> go.Figure:
    """A figure on white, with a legend and with the titles `x` and `y` on its axes."""
    layout = {
        "template": "simple_white",
        "title": {"text": as_text(title)},
        "font": {"color": palette()["ink"], "size": 14},
        "showlegend": True,
        "legend": {"traceorder": "normal"},
        "margin": {"t": 60 if title else 30},
        "xaxis": {"title": {"text": as_text(x)}},
        "yaxis": {
            "title": {"text": as_text(y)},
            "type": "log" if log else "linear",
            "rangemode": "tozero",
            "showgrid": True,
            "gridcolor": palette()["grid"],
        },
    }
    return go.Figure(list(traces), layout)


def with_lower_panel(drawn: go.Figure, is_lower: Iterable[bool]) -> go.Figure:
    """The figure with some of its curves in a panel below, which has a scale of its own."""
    for trace, moves in zip(drawn.data, is_lower, strict=True):
        trace.yaxis = "y2" if moves else "y"
    lower = drawn.layout.yaxis.to_plotly_json() | {"title": {"text": _("Value")}}
    return drawn.update_layout(
        xaxis={"anchor": "y2"}, yaxis={"domain": [0.42, 1]}, yaxis2=lower | {"domain": [0, 0.35]}
    )


def time_title(series: Series) -> str:
    """The title of an axis that counts from a series' first row."""
    unit, first = _(UNIT_NAMES[series.unit]), series.date_at(float(series.times[0]))
    if first:
        return _("Time ({unit} since {day})").format(unit=unit, day=calendar_day(first))
    return _("Time ({unit})").format(unit=unit)


def count_title(series: Series, kind: str) -> str:
    """The title of an axis that shows a series as counts of some kind."""
    return _(COUNTED[kind]).format(spacing=describe_spacing(series))
