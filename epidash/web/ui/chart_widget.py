"""A figure as the widget that the browser draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epidash.charts import GRID, INK, PAPER, Figure, Part
from epidash.text.language import language
from epidash.web.ui.markup import Node, widget


def compact(values: ArrayLike) -> np.typing.NDArray[np.float32]:
    """The values in single precision, which is more than a screen shows and half the bytes."""
    return np.minimum(np.maximum(values, -1e38), 1e38).astype(np.float32, order="C")


def chart_node(
    traces: Sequence[Part], x: Part, y: Part, summary: str, look: str = "main", **layout: Any
) -> Node:
    """A chart, with the sentence that a screen reader speaks for it."""
    wide = y["range"][1] >= (4 if y["type"] == "log" else 10_000)
    figure: Figure = {
        "data": [each | {n: compact(each[n]) for n in "xyz" if n in each} for each in traces],
        "layout": {
            "xaxis": x | {"showgrid": False},
            "yaxis": y,
            "margin": {"l": 84 if wide else 64, "r": 20, "t": 14, "b": 46},
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
            "paper_bgcolor": PAPER,
            "plot_bgcolor": PAPER,
            "separators": ",." if language() == "de" else ".,",
            "hovermode": "x unified",
            "hoverlabel": {
                "bgcolor": PAPER,
                "bordercolor": GRID,
                "namelength": -1,
                "font": {"color": INK},
            },
            "dragmode": False,
            **layout,
        },
    }
    if "shift" in x.get("time", ()):
        figure = _in_own_numbers(figure)
    return widget("Chart", figure=figure, summary=summary, look=look)


def _in_own_numbers(figure: Figure) -> Figure:
    """A figure over the time since the first row, moved to a table's own weeks or days."""
    layout, axis = figure["layout"], figure["layout"]["xaxis"]
    own, shift = axis["time"], axis["time"]["shift"]
    axis = axis | {
        "title": axis["title"] | {"text": own["title"]},
        "range": [end + shift for end in axis["range"]],
        **({"labelalias": own["aliases"], "hoverformat": ".0f"} if own["aliases"] else {}),
    }
    shapes = [
        each | {end: each[end] + shift for end in ("x0", "x1") if each["xref"] == "x"}
        for each in layout.get("shapes", ())
    ]
    data = [
        each if "xaxis" in each else each | {"x": compact(each["x"] + shift)}
        for each in figure["data"]
    ]
    return {"data": data, "layout": layout | {"xaxis": axis, "shapes": shapes}}


def with_caption(chart: Node, lines: Sequence[str]) -> Node:
    """A chart whose saved image has these lines too, beside the values of the controls."""
    return widget("Chart", **chart[1], caption=list(lines))


def figure_node(figure: Figure, summary: str, look: str = "") -> Node:
    """The chart of a figure. By default, one with a second x axis gets more height."""
    layout = dict(figure["layout"])
    x, y = layout.pop("xaxis"), layout.pop("yaxis")
    look = look or ("main double" if "xaxis2" in layout else "main")
    return chart_node(figure["data"], x, y, summary, look, **layout)
