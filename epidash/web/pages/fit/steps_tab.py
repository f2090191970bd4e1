"""Step by step: the logistic curve's r and K, found as one would by hand."""

import math

import numpy as np

from epidash import charts
from epidash.charts import Part, round_up
from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.manual.by_hand import HAND_METHODS, Outcome, outcome_by_hand
from epidash.core.fitting.manual.slopes import forward, three_point
from epidash.core.fitting.task import Target, check_series
from epidash.core.fitting.turning import has_turned
from epidash.operations import fit_figure as plot
from epidash.operations.results import Rows
from epidash.text.diagnostics import describe_gaps
from epidash.text.fit_names import LABELS, METHOD_TITLES
from epidash.text.language import N_, _
from epidash.text.numbers import number
from epidash.text.time_words import per_unit, unit_name
from epidash.web.flow.tab import FILES
from epidash.web.jobs.compute import computed
from epidash.web.pages.fit.common.controls import FitPageTab, example_button
from epidash.web.pages.fit.common.state import State
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.controls import toolbar
from epidash.web.ui.markup import (
    Node,
    Nodes,
    card,
    formula,
    key_figure,
    note,
    table,
    tag,
    warning_list,
)

REGRESSION = r"u' = b_1 u + b_2 u^2, \qquad r = b_1, \quad K = -b_1 / b_2"
INTERCEPT = r"u' = b_0 + b_1 u + b_2 u^2, \qquad r = b_1, \quad K = -b_1 / b_2"
SHIFTED = r"\sum_i \left(u(t_i + s) - u_i\right)^2 \to \min"
# For each step, its formula and what it does.
STEPS = {
    "slopes": (
        r"\begin{aligned} u'_i &\approx \frac{u_{i+1} - u_{i-1}}{2\Delta t} \\"
        r" u'_i &\approx \frac{-1.5u_i + 2u_{i+1} - 0.5u_{i+2}}{\Delta t} \end{aligned}",
        N_(
            "First estimate how fast the total u grows at each row: by the line through three "
            "neighbouring points, or by the forward formula, which looks two rows ahead and is "
            "noisier."
        ),
    ),
    "three-point": (
        REGRESSION,
        N_(
            "For a logistic curve, the slope u′ is a parabola in u. So a linear regression on u "
            "and u² gives r and K, with no search."
        ),
    ),
    "three-point-intercept": (
        INTERCEPT,
        N_(
            "With an intercept the parabola need not pass through zero. If the curve is logistic, "
            "the intercept comes out small."
        ),
    ),
    "forward": (
        REGRESSION,
        N_("The same regression on the forward slopes. They scatter more, and r moves with them."),
    ),
    "forward-intercept": (
        INTERCEPT,
        N_("The forward slopes again, with a parabola that need not pass through zero."),
    ),
    "squares": (
        r"\sum_i \left(u(t_i) - u_i\right)^2 \to \min, \qquad u(0) = u_0",
        N_(
            "No slopes now: search for the r and K whose curve lies closest to the totals. It has "
            "to start at the first value."
        ),
    ),
    "squares-shift": (
        SHIFTED,
        N_(
            "The first value is as noisy as any other. A time shift lets the curve slide, so it "
            "need not start there."
        ),
    ),
    "shift-alone": (
        SHIFTED,
        N_(
            "Keep r and K from the 3-point regression with intercept, and only slide the curve "
            "along the time axis."
        ),
    ),
    "sir-slope": (
        r"R' = \gamma\left(S_0 + 1 - R - S_0\,e^{-R/\rho}\right)",
        N_(
            "SIR also gives the slope as a function of the total, so it can be fitted with no "
            "equation solved. Quite different γ, S₀ and ρ fit almost equally well."
        ),
    ),
}
HAND_STEP: Choice[str] = Choice("hand-step", N_("Step"), options=STEPS.keys(), look="switch list")


def running_total(state: State) -> Target:
    """The data as the methods by hand need them."""
    if state.series.kind == "active":
        raise InputError(Problem.NEEDS_TOTAL)
    check_series(state.series)
    return Target.of(state.total, differenced=False)


class StepsTab(FitPageTab):
    """The tab with the methods by hand: one in the chart, and all of them in a table."""

    title = N_("Step by step")
    uses_model = False

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        titles = zip(
            STEPS, [_("Slopes from the data"), *map(_, METHOD_TITLES.values())], strict=True
        )
        options = {name: f"{n}. {title}" for n, (name, title) in enumerate(titles, 1)}
        self.step = form.read(HAND_STEP.but(options=options))

    def remedies(self) -> list[Node]:
        """The example, if the data are no running total."""
        return [example_button()] * (self.state.series.kind == "active")

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """What each method finds."""
        data = running_total(self.state)
        return computed(
            ("by hand", data.times.tobytes(), data.values.tobytes()),
            lambda progress: outcome_by_hand(data.times, data.values, progress),
        )

    def view(self) -> Nodes:
        """The totals above, and their slopes or the parabola below."""
        data, outcome = running_total(self.state), self.outcomes.get(self.step)
        sentence = _(STEPS[self.step][1])
        if outcome and math.isnan(outcome.found["K"]):
            sentence = _(
                "This method finds no logistic curve here: the data do not rise and then level off."
            )
        return [
            tag(
                "dl.key-figures",
                *(self._figures(outcome) if outcome else self._slope_figures(data)),
            ),
            self._chart(data, outcome, sentence),
            tag("p.sentence", sentence),
            warning_list(describe_gaps(self.state.total)),
            toolbar(files=FILES),
        ]

    def _slope_figures(self, data: Target) -> list[Node]:
        slopes = three_point(data.times, data.values)
        steepest = int(slopes.argmax())
        return [
            key_figure(_("Rows"), str(len(slopes))),
            key_figure(_("Last total"), number(data.values[-1])),
            key_figure(_("Steepest slope"), number(slopes[steepest]), self._per_unit),
            key_figure(
                _("Total at that row"), number(data.values[steepest]), _("about K/2, if logistic")
            ),
        ]

    @property
    def _per_unit(self) -> str:
        return per_unit(self.state.series)

    def _figures(self, outcome: Outcome) -> list[Node]:
        found, is_past_turn = outcome.found, has_turned(running_total(self.state), gently=True)
        caveat = "" if is_past_turn else _("a guess: the data show no clear turn")
        figures = [
            key_figure(f"{_(LABELS['r'])} r", number(found["r"], 4), self._per_unit),
            key_figure(f"{_(LABELS['K'])} K", number(found["K"], 4), caveat),
        ]
        if "shift" in found:
            unit = unit_name(self.state.series)
            figures.append(key_figure(f"{_(LABELS['shift'])} s", number(found["shift"]), unit))
        if "intercept" in found:
            figures.append(
                key_figure(_("Intercept b₀"), number(found["intercept"]), self._per_unit)
            )
        if "rho" in found:
            rest = f"γ = {number(found['gamma'], 4)}, S₀ = {number(found['S0'], 4)}"
            figures.append(key_figure(f"{_(LABELS['rho'])} ρ", number(found["rho"], 4), rest))
        on_slopes = HAND_METHODS[self.step].slope is not None
        sse, remark = (
            (outcome.slope_sse, _("of the slopes"))
            if on_slopes
            else (outcome.sse, _("of the totals"))
        )
        return [*figures, key_figure(_("Sum of squares"), number(sse, 6), remark)]

    def _chart(self, data: Target, outcome: Outcome | None, summary: str) -> Node:
        t, u, state = data.times, data.values, self.state
        top = plot.top_for([data], [1.1 * u])
        x, traces = (
            plot.time_axis(state.request, state.span),
            [plot.data_points(state.request, data)],
        )
        y = charts.axis(_("Total u"), -0.03 * top, top)
        if not outcome:
            slopes = [three_point(t, u), forward(t, u)]
            for slope, name, colour, shape in zip(
                slopes,
                (_("3-point slope"), _("Forward slope")),
                (charts.SECOND, charts.MODEL),
                ("square", "diamond"),
                strict=True,
            ):
                joined = {"mode": "lines+markers", "line": {"color": colour, "width": 1}}
                traces.append(
                    charts.points(t, slope, name, colour, shape) | joined | {"yaxis": "y2"}
                )
            lower = self._slope_axis(np.concatenate(slopes).tolist()) | {"domain": [0, 0.5]}
            return chart_node(
                traces, x | {"anchor": "y2"}, y | {"domain": [0.56, 1]}, summary, yaxis2=lower
            )

        method, times = HAND_METHODS[self.step], plot.smooth(data, state.span).times
        curve = method.curve(times, u, outcome.found)
        traces.insert(0, charts.line(times, curve, _("The curve found"), charts.MODEL))
        if not method.slope:
            return chart_node(traces, x, y, summary)
        totals, slope = np.linspace(0, top, plot.POINTS), method.slope(t, u)
        above = [
            charts.line(
                totals, method.slope_at(totals, outcome.found), _("Fitted slope"), charts.SECOND
            ),
            charts.points(u, slope, _("Slopes from the data"), charts.SECOND, "square"),
        ]
        return chart_node(
            [*(trace | {"xaxis": "x2", "yaxis": "y2"} for trace in above), *traces],
            x,
            y | {"domain": [0, 0.33]},
            summary,
            "main double",
            xaxis2=charts.axis(_("Total u"), -0.015 * top, top)
            | {"anchor": "y2", "showgrid": False},
            yaxis2=self._slope_axis(slope.tolist()) | {"domain": [0.5, 1], "anchor": "x2"},
            hovermode="closest",
        )

    def _slope_axis(self, slopes: list[float]) -> Part:
        top = round_up(1.05 * max(slopes))
        return charts.axis(_("Slope u′"), min(-0.04 * top, 1.2 * min(slopes)), top)

    def details(self) -> Nodes:
        """The formula of this step, and all results side by side."""
        rows = []
        for name, outcome in self.outcomes.items():
            title, found = _(METHOD_TITLES[name]), outcome.found
            figures = (number(found["r"], 6), number(found["K"], 7))
            shift = number(found["shift"], 6) if "shift" in found else ""
            rows.append(
                (
                    tag("strong", title) if name == self.step else title,
                    *figures,
                    shift,
                    number(outcome.sse, 5),
                )
            )
        header = (_("Method"), "r", "K", _(LABELS["shift"]), _("Sum of squares"))
        text = _(
            "The sum of squares is that of each method’s curve against the totals. For SIR, r is "
            "its early growth rate and K the total at which its slope returns to zero."
        )
        return [
            card(_("All methods side by side"), table(header, rows), note(text), wide=True),
            card(_("This step"), formula(STEPS[self.step][0])),
            card(
                _("The logistic curve"),
                formula(
                    r"u' = r u \left(1 - \frac{u}{K}\right), \qquad u(t) = \frac{K}{1 + (K/u_0 - "
                    r"1)\,e^{-rt}}"
                ),
            ),
        ]

    def rows(self) -> Rows:
        """A row for each method."""
        rows = [
            (name, o.found["r"], o.found["K"], o.found.get("shift", ""), o.sse)
            for name, o in self.outcomes.items()
        ]
        return [("method", "r", "K", "shift", "sse"), *rows]

    def report(self) -> dict[str, object]:
        """All that each method finds."""
        return {
            name: o.found | {"sse": o.sse, "slope_sse": o.slope_sse}
            for name, o in self.outcomes.items()
        }
