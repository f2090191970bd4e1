"""The curves of a prediction: the axes that a student sees first, and the true curve."""

from collections.abc import Sequence

import numpy as np

from epidash import charts
from epidash.charts import Part
from epidash.core.errors import InputError, Problem, one_of
from epidash.text.language import _
from epidash.web.features.lessons.solution import Solution
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.markup import Child, Node, Nodes, find, widget

HEADROOM = 1.4  # above the highest curve, so that an axis fitted to a peak does not give it away


def _find_traces(view: Nodes, names: Sequence[str]) -> tuple[list[Part], Part, Part]:
    """The main chart's traces with these ids, and the axes of the first."""
    figure: Part = next((chart[1]["figure"] for chart in find(view, "Chart")), {"data": []})
    named = [trace for trace in figure["data"] if "id" in trace and "z" not in trace]
    known = dict.fromkeys(trace["id"] for trace in named)
    names = [one_of(name, known) for name in names]
    traces = [next(trace for trace in named if trace["id"] == name) for name in names]
    x, y = (figure["layout"][f"{a}axis{traces[0].get(f'{a}axis', a)[1:]}"] for a in "xy")
    return traces, x, y


def _replaced(view: Nodes, chart: Child, new: Node) -> Nodes:
    def swapped(node: Child) -> Child:
        if isinstance(node, list) and any(inner is chart for inner in node[2:]):
            return [*node[:2], *map(swapped, node[2:])]
        return new if node is chart else node

    return list(map(swapped, view))


def truncated(view: Nodes, solution: Solution) -> Nodes:
    """A view whose main chart ends at the step's `until`, if it has the step's time axis."""
    until = solution.step.until
    if not (until and (chart := next(find(view, "Chart"), None))):
        return view
    figure = chart[1]["figure"]
    x = figure["layout"]["xaxis"]
    own = (each[1]["figure"]["layout"]["xaxis"] for each in find(solution.before.view, "Chart"))
    if x.get("title") != next(own, x).get("title"):
        return view
    data = [
        trace | {key: np.asarray(trace[key])[np.asarray(trace["x"]) <= until] for key in "xy"}
        for trace in figure["data"]
        if "z" not in trace
    ]
    x = x | {"range": [x["range"][0], until]}
    if dates := x.get("labelalias"):  # too few of the old ticks would be left
        ticks = [time for time in dates if float(time) <= until]
        ticks = ticks[:: len(ticks) // 5 + 1]
        x |= {"tickvals": list(map(float, ticks)), "ticktext": [dates[time] for time in ticks]}
    layout = figure["layout"] | {"xaxis": x}
    cut = [chart[0], chart[1] | {"figure": {"data": data, "layout": layout}}, *chart[2:]]
    return _replaced(view, chart, cut)


def true_curve(solution: Solution) -> Part:
    """The curve that a sketch is compared with."""
    (trace,), _x, _y = _find_traces(solution.after.view, [solution.step.sketch])
    is_known = np.isfinite(trace["y"])
    if not is_known.any():
        raise InputError(Problem.NO_NUMBERS)
    colour = (trace.get("line") or trace["marker"]).get("color", charts.MODEL)
    return charts.line(trace["x"][is_known], trace["y"][is_known], _("True curve"), colour)


def _as_background(trace: Part, is_earlier: bool) -> Part:
    if trace.get("mode") == "markers":
        return charts.points(trace["x"], trace["y"], "") | _named(trace["name"])
    name = _("Before: {curve}").format(curve=trace["name"]) if is_earlier else trace["name"]
    return charts.line(trace["x"], trace["y"], "", charts.MUTED, "dot", 2) | _named(name)


def _named(name: str) -> Part:
    return {"name": name, "id": f"shown-{name}", "showlegend": True}


def blank_chart(solution: Solution) -> Node | None:
    """Axes that hold only what the step `shows`. None if it shows nothing and has no sketch."""
    step = solution.step
    shown: list[Part] = []
    if not (step.shows or step.sketch):
        return None
    if step.shows:
        shown, x, y = _find_traces(truncated(solution.before.view, solution), step.shows)
    curves, top = list(shown), 0.0
    if step.sketch:
        own, x, y = _find_traces(solution.after.view, [step.sketch])
        curves += own
        top = y["range"][1] if y["type"] == "linear" else 0.0
    highest = max(float(np.nanmax(curve["y"], initial=0)) for curve in curves)
    roomy = charts.round_up(HEADROOM * highest)
    top = roomy if top < 1.15 * highest else min(top, roomy) if shown else top
    across = {key: value for key, value in x.items() if key not in ("time", "anchor", "domain")}
    up = charts.axis("", 0, top) | {"title": y["title"]}
    summary = _("Axes for your prediction. The result is hidden until you have made it.")
    return chart_node([_as_background(t, bool(step.then)) for t in shown], across, up, summary)


def gives_away(solution: Solution, earlier: Solution) -> bool:
    """Whether a step `shows` a curve whose peak is the result of an earlier prediction."""
    if not ((names := solution.step.shows) and earlier.step.predict):
        return False
    try:
        shown, results = (_find_traces(s.view, names)[0] for s in (solution.before, earlier.after))
    except InputError:  # the earlier page has no such curve
        return False
    return any(
        own.get("mode") != "markers" and np.isclose(np.nanmax(own["y"]), np.nanmax(true["y"]), 0.01)
        for own, true in zip(shown, results, strict=True)
    )


def with_sketch(view: Nodes, solution: Solution, is_reached: bool, **props: object) -> Nodes:
    """A view whose main chart also has the student's sketch, if it has the axes for it."""
    chart, names = next(find(view, "Chart"), None), [solution.step.sketch]
    try:
        (own,), *axes = _find_traces(view, names)
    except InputError:
        return view
    (true,), *true_axes = _find_traces(solution.after.view, names)
    if [axis["title"] for axis in axes] != [axis["title"] for axis in true_axes]:
        return view
    is_true = np.isclose(np.nanmax(own["y"]), np.nanmax(true["y"]), rtol=1e-3)
    on_axes = {key: own[key] for key in ("xaxis", "yaxis") if key in own}
    added = true_curve(solution) if is_reached and not is_true else None
    if added:  # other values have been changed too
        added["line"]["dash"] = "dashdot"
    return _replaced(view, chart, widget("WithSketch", chart, axes=on_axes, curve=added, **props))
