"""A result's figure as a Plotly figure, in the colours of the dashboard's light theme."""

import re
from functools import cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from epidash import charts
from epidash.charts import Figure
from epidash.files.access import bundled, read_text

COLOUR = re.compile(r"var\(--([\w-]+)\)(?:/([\d.]+))?")
TEXTS = ("name", "text")
OF_THE_DASHBOARD = ("id", "time", "before", "fixedrange")  # properties that a notebook does without


@cache
def palette() -> dict[str, str]:
    """The light theme's colours by name. It comes first in the style sheet."""
    found = re.findall(r"--([\w-]+): (#[0-9a-f]{6})", read_text(bundled("assets/css/theme.css")))
    return dict(reversed(found))


def to_plotly(figure: Figure, title: str = "") -> go.Figure:
    """The figure on white, with a legend."""
    y = {"rangemode": "tozero", "showgrid": True, "gridcolor": charts.GRID}
    layout: dict[str, Any] = {
        "template": "simple_white",
        "title": {"text": charts.as_text(str(title))},
        "font": {"color": charts.INK, "size": 14},
        "showlegend": True,
        "legend": {"traceorder": "normal"},
        "margin": {"t": 60 if title else 30},
    }
    for name, part in figure["layout"].items():
        layout[name] = y | part if name.startswith("yaxis") else part
        if "title" in part:  # without the smaller font of the pages
            layout[name] = layout[name] | {"title": {"text": part["title"]["text"]}}
    return go.Figure(_for_plotly(figure["data"]), _for_plotly(layout))


def _for_plotly(value: Any, name: str = "") -> Any:
    """A part of a figure, with plain lists and colours, and without the dashboard's properties."""
    if isinstance(value, dict):
        return {key: _for_plotly(v, key) for key, v in value.items() if key not in OF_THE_DASHBOARD}
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, list):
        return [_for_plotly(each, name) for each in value]
    if not isinstance(value, str):
        return value
    if name in TEXTS:  # what stands between dollar signs would be taken for LaTeX
        return value.replace("$", "&#36;")
    if not (match := COLOUR.fullmatch(value)):
        return value
    colour, opacity = palette()[match[1]], match[2]
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})" if opacity else colour
