"""A figure as plain SVG, for a worksheet. It has axes, lines and points, and needs no browser."""

import html
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from epidash.charts import Part
from epidash.text.numbers import number
from epidash.web.ui.markup import Node, note, tag

Scale = Callable[[Any], Any]  # from a value, or an array of them, to pixels
WIDTH, HEIGHT = 640, 250
LEFT, RIGHT, TOP, BOTTOM = 76, 620, 10, 206


def _ticks(axis: Part) -> list[tuple[float, str]]:
    if "tickvals" in axis:
        return list(zip(axis["tickvals"], axis["ticktext"], strict=True))
    low, high = axis["range"]
    decade = 10 ** np.floor(np.log10((high - low) / 8))
    step = next(s * decade for s in (1, 2, 5, 10) if (high - low) / (s * decade) <= 8)
    values = step * np.arange(np.ceil(low / step), np.floor(high / step + 1e-9) + 1)
    return [(value, number(value)) for value in values]


def _text(x: float, y: float, text: str, look: str = "", **props: str) -> Node:
    return tag(f"text{look}", html.unescape(text), x=f"{x:.1f}", y=f"{y:.1f}", **props)


def _look_of(trace: Part) -> str:
    if trace["mode"] == "markers":
        return "dots"
    return "true" if trace["line"]["dash"] == "solid" else "shown"


def paper_chart(layout: Part, traces: Sequence[Part], summary: str) -> Node:
    """The traces on the axes of a Plotly layout, with a legend below."""
    x, y = layout["xaxis"], layout["yaxis"]

    across: Scale = partial(np.interp, xp=x["range"], fp=(LEFT, RIGHT))
    up: Scale = partial(np.interp, xp=y["range"], fp=(BOTTOM, TOP))

    def parts() -> Iterator[Node]:
        for value, label in _ticks(x):
            yield tag("path.grid", d=f"M{across(value):.1f} {TOP}V{BOTTOM + 4}")
            yield _text(across(value), BOTTOM + 18, label)
        for value, label in _ticks(y):
            yield tag("path.grid", d=f"M{LEFT - 4} {up(value):.1f}H{RIGHT}")
            yield _text(LEFT - 8, up(value) + 4, label, ".end")
        yield tag("path", d=f"M{LEFT} {TOP}V{BOTTOM}H{RIGHT}")
        yield _text((LEFT + RIGHT) / 2, HEIGHT - 6, x["title"]["text"])
        yield _text(-(TOP + BOTTOM) / 2, 14, y["title"]["text"], transform="rotate(-90)")
        for trace in traces:
            is_known = np.isfinite(trace["y"])
            places = zip(across(trace["x"][is_known]), up(trace["y"][is_known]), strict=True)
            pairs, look = [f"{a:.1f} {b:.1f}" for a, b in places], _look_of(trace)
            path = "h0M".join(pairs) + "h0" if look == "dots" else "L".join(pairs)
            yield tag(f"path.{look}", d=f"M{path}", color=trace.get("line", {}).get("color", ""))

    signs = {"dots": "●", "shown": "┄┄", "true": "━━"}
    legend = "   ".join(f"{signs[_look_of(t)]} {html.unescape(t['name'])}" for t in traces)
    drawing = tag("svg", *parts(), viewBox=f"0 0 {WIDTH} {HEIGHT}", role="img", aria_label=summary)
    return tag("figure.axes", drawing, note(legend) if legend else None)
