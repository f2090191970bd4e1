"""Draws a model's flow diagram from its declaration."""

import cmath
from collections import Counter

from epidash.core.models.declaration import Flow, Model
from epidash.text.compartments import colour_of, label_of
from epidash.text.language import _
from epidash.text.symbols import latex_rate, rate_parts, symbol_parts
from epidash.web.ui.markup import Node, formula

Point = complex  # x + iy, which makes the geometry short
COLUMN, ROW, RADIUS, STUB = 150, 150, 26, 34
LONGEST_LABEL = 10  # letters and signs; a longer rate is listed below the diagram


def flow_diagram(model: Model) -> list[Node]:
    """The drawing, then the rates that are too long to stand in it."""
    places = _places(model)
    long = [flow for flow in model.flows if len(rate_parts(flow.rate.text)) > LONGEST_LABEL]
    drawn: Counter[tuple[str | None, str | None]] = Counter()
    elements, corners = [], list(places.values())
    for flow in model.flows:
        path, label_at, anchor = _route(flow, places, drawn[flow.source, flow.target])
        drawn[flow.source, flow.target] += 1
        parts = [(f"({long.index(flow) + 1})", "")] if flow in long else rate_parts(flow.rate.text)
        elements += [
            _arrow(path),
            _text(label_at, parts, {"className": "rate", "textAnchor": anchor}),
        ]
        corners += [path[0], path[2], label_at]
    for name, place in places.items():
        circle = {
            "cx": place.real,
            "cy": place.imag,
            "r": RADIUS,
            "style": {"color": colour_of(model, name)},
        }
        elements += [
            ["circle", circle, ["title", {}, label_of(model, name)]],
            _text(place, [symbol_parts(name)], {"className": "name", "textAnchor": "middle"}),
        ]
    left, right = min(c.real for c in corners) - 40, max(c.real for c in corners) + 50
    top, bottom = min(c.imag for c in corners) - 32, max(c.imag for c in corners) + 32
    frame = {
        "viewBox": f"{left} {top} {right - left} {bottom - top}",
        "style": {"maxWidth": 1.15 * (right - left)},
        "className": "diagram",
        "role": "img",
        "aria-label": _("Flow diagram of {model}").format(model=_(model.name)),
    }
    notes = [
        formula(rf"({i}) \quad {latex_rate(flow.rate.tree)}") for i, flow in enumerate(long, 1)
    ]
    return [["svg", frame, *elements], *notes]


def _places(model: Model) -> dict[str, Point]:
    """Each compartment stands one column after the first one that feeds it."""
    columns: dict[str, int] = {}
    rows: dict[str, int] = {}
    for name in model.compartments:
        feeders = [f.source for f in model.flows if f.target == name and f.source in columns]
        # The end of a path moves past all its feeders, so that arrows into it point forward.
        ends = not any(f.source == name and f.target for f in model.flows)
        feeder = (
            max(feeders, key=columns.__getitem__) if ends and feeders else next(iter(feeders), None)
        )
        columns[name] = columns[feeder] + 1 if feeder else 0
        taken = {rows[other] for other in rows if columns[other] == columns[name]}
        row = rows[feeder] if feeder else max(rows.values(), default=-1) + 1
        rows[name] = next(free for free in range(row, row + len(taken) + 1) if free not in taken)
    return {name: complex(columns[name] * COLUMN, rows[name] * ROW) for name in columns}


def _route(flow: Flow, places: dict[str, Point], earlier: int) -> tuple[list[Point], Point, str]:
    """A curve's start, control point and end; and where and how its label is anchored."""
    if not (flow.source and flow.target):
        centre = places[str(flow.source or flow.target)]
        # Births come from above. Deaths leave away from the middle of the diagram.
        upper = centre.imag == 0 and any(p.imag for p in places.values()) and bool(flow.source)
        direction = (-0.6 - 0.8j if flow.target else 0.6 - 0.8j if upper else 1j) * (
            0.8 + 0.6j
        ) ** earlier
        inner, outer = centre + direction * (RADIUS + 3), centre + direction * (RADIUS + STUB)
        path = [outer, (inner + outer) / 2, inner]
        return path if flow.target else path[::-1], outer + direction * 12, "middle"

    start, end = places[flow.source], places[flow.target]
    side = (end - start) / abs(end - start) * -1j  # to the left of the arrow
    backward = end.real < start.real
    bends = [bend for bend in (0, 70, 110, -70, -110, 170, -170) if bend or not backward]
    if backward:  # over the top, where no death arrows are
        bends = [-bend for bend in bends]
    controls = [(start + end) / 2 + side * bend for bend in bends]
    others = [place for place in places.values() if place not in (start, end)]
    clear = [c for c in controls if _is_clear(start, c, end, others)] or controls
    control = clear[earlier % len(clear)]
    path = [_rim(start, control), control, _rim(end, control)]
    if side.imag > 0:
        side = -side
    # Off the middle of a slanted arrow, where another may cross it.
    is_slanted = start.imag != end.imag and start.real != end.real
    middle = _bezier(path[0], control, path[2], 0.3 if is_slanted else 0.5)
    anchor = "middle" if abs(side.real) < 0.5 else "start" if side.real > 0 else "end"
    return path, middle + side * (13 if anchor == "middle" else 9), anchor


def _bezier(start: Point, control: Point, end: Point, t: float) -> Point:
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end


def _is_clear(start: Point, control: Point, end: Point, others: list[Point]) -> bool:
    curve = [_bezier(start, control, end, step / 20) for step in range(21)]
    return all(abs(point - other) > RADIUS + 14 for point in curve for other in others)


def _rim(centre: Point, towards: Point) -> Point:
    return centre + (towards - centre) / abs(towards - centre) * (RADIUS + 3)


def _arrow(path: list[Point]) -> Node:
    start, control, end = path
    back = (control - end) / abs(control - end) * 9
    wings = [end + back * cmath.rect(1, turn) for turn in (0.45, -0.45)]
    a, b, c, d, e = (f"{p.real:.1f} {p.imag:.1f}" for p in (start, control, end, *wings))
    return ["path", {"d": f"M{a} Q{b} {c} M{d} L{c} L{e}"}]


def _text(place: Point, parts: list[tuple[str, str]], attributes: dict[str, str]) -> Node:
    spans: list[Node] = []
    lowered = False
    for base, index in parts:
        spans.append(["tspan", {"dy": -4 if lowered else 0}, base])
        if lowered := bool(index):
            spans.append(["tspan", {"dy": 4, "className": "index"}, index])
    return ["text", {"x": place.real, "y": place.imag + 5, **attributes}, *spans]
