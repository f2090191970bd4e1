"""The first tab: the data, the best curve, and how well it is known."""

import math
from contextlib import suppress

import numpy as np

from epidash import charts
from epidash.core.analysis.kermack import reduced_equation
from epidash.core.arrays import Array
from epidash.core.errors import InputError
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.problems.curve_task import CurveTask
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import make_scenario
from epidash.core.solvers.adaptive import solve
from epidash.files.models import builtin_models
from epidash.operations import fit_figure as plot
from epidash.operations.fit import FitResult
from epidash.text.diagnostics import notes_on
from epidash.text.language import N_, _
from epidash.text.numbers import interval, measured, number, people
from epidash.text.symbols import latex_equations
from epidash.web.features.y_scale import Y_SCALE
from epidash.web.pages.fit.common import results
from epidash.web.pages.fit.common.staged_tab import StagedTab
from epidash.web.pages.fit.common.stages import Stages
from epidash.web.pages.fit.common.state import State
from epidash.web.pages.fit.comparison import COMPARE, comparison_card
from epidash.web.pages.fit.profile_card import ProfileCard
from epidash.web.state.form import Form
from epidash.web.state.keys import Number, Scale
from epidash.web.ui.controls import control
from epidash.web.ui.markup import Node, Nodes, card, formula, note, table

MOST_FIGURES = 4
LOOK_AHEAD = Number(
    "look-ahead",
    N_("Look ahead"),
    default=0.25,
    low=0,
    high=10,
    slider=Scale(0, 2, 0.05, 100),
    unit="%",
    help=N_("How far the curve goes on, as a share of the data’s length."),
    moves_axes=True,
)


def _key_figures(result: FitResult) -> list[Node]:
    """The leading figures, then what else the data do determine. A measure's strength is first."""
    task, fitted = result.task, list(result.fit.estimates)
    others = [
        *(name for name in fitted if name not in task.names),
        *(name for name in fitted[0 if "R0" in result.estimates else 1 :] if name in task.names),
        *("mean_age", "t_turn", "doubling_time"),
    ]
    known = [
        name for name in others if name in result.estimates and name not in result.undetermined
    ]
    figures = [
        *results.leading_figures(result),
        *(results.estimate_figure(result, n) for n in known),
    ]
    return figures[:MOST_FIGURES]


class FitTab(StagedTab):
    """The tab with the fit, which is continued past the end of the data."""

    title = N_("Fit")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        self.end = state.span * (1 + form.read(LOOK_AHEAD))
        self.log = form.read(Y_SCALE) == "log"
        self.profiles = ProfileCard(form, state)
        self.compares = bool(form.read(COMPARE))

    @property
    def stages(self) -> Stages:
        """The fit."""
        return self.state.stages

    def view(self) -> Nodes:
        """The estimates, the chart with its residuals, and the warnings."""
        figures = _key_figures(self.shown)
        link = results.open_in_models(self.state, self.shown, self.end)
        return self.standard_view(figures, self._chart(), self._sentence(), control(Y_SCALE), link)

    def _sentence(self) -> str:
        task, fit, loose = self.shown.task, self.shown.fit, self.shown.undetermined
        spanned = interval if self.shown.has_intervals else lambda _estimate: "…"
        rmse = number(math.sqrt(fit.sse / len(task.observed)), 2)
        parts = [_("The best curve typically misses a row by {miss}.").format(miss=rmse)]
        if ending := fit.derived.get("final_size") or (
            isinstance(task, CurveTask) and fit.estimates.get("K")
        ):
            text = _("It levels off at {count} ({interval}).")
            if task.targets[0].kind == "new":
                text = _("Its total levels off at {count} ({interval}).")
            if {"K", "final_size"} & set(loose):
                text = _("These data cannot tell where it levels off: {interval}.")
            if math.isinf(ending.low) and math.isinf(ending.high):
                text = _("These data cannot tell where it levels off.")
            parts.append(text.format(count=people(ending.value), interval=spanned(ending)))
        elif (age := fit.derived.get("mean_age")) and "mean_age" not in loose:
            text = _(
                "If the model is right, people are infected at a mean age of {value} years "
                "({interval})."
            )
            parts.append(text.format(value=measured(age.value, age.se), interval=spanned(age)))
        elif (r0 := fit.derived.get("R0")) and "R0" not in loose:
            text = _(
                "If the model is right, one case infected about {value} others at the start "
                "({interval})."
            )
            parts.append(text.format(value=measured(r0.value, r0.se), interval=spanned(r0)))
            parts += notes_on(task, fit)
        elif results.gives_only_growth(self.shown):
            parts.append(_("These data give the early growth of the outbreak, but not R₀."))
        return " ".join(parts)

    def _chart(self) -> charts.Figure:
        """The result's figure, continued past the data, over its residuals."""
        state, task, fit = self.state, self.shown.task, self.shown.fit
        title = state.model_title(state.model_name)
        figure = plot.fit_figure(state.request, fit, self.end, title=title, log=self.log)
        times = plot.smooth(task.targets[0], self.end).times
        styles = ((charts.SECOND, "dash"), (charts.THIRD, "dot"))
        for (name, curve), style in zip(self._exact(fit, times).items(), styles, strict=False):
            figure["data"].append(charts.line(times, curve, name, *style))
        if self.end > state.span:
            last_row = charts.rule("x", state.span, _("End of the data"), before=True)
            figure["layout"]["shapes"].append(last_row)
        dots = []
        for target in task.targets:
            residuals = target.values - task.predict_at(fit.optimum.x, [target])
            look = plot.colour(state.request, target), plot.marker(state.request, target)
            dots.append(charts.points(target.times, residuals, "", *look))
        reach = charts.round_up(1.15 * max(np.abs(each["y"]).max() for each in dots))
        y = charts.axis(_("Residual"), -reach, reach) | {"zerolinecolor": charts.MUTED}
        return charts.with_panels(figure, 0.21, charts.Panel(dots, y))

    def _exact(self, fit: Fit, times: Array) -> dict[str, Array]:
        """For the tanh form, the two solutions that it approximates."""
        task, v = self.state.task, fit.values
        if isinstance(task, CurveTask) and task.curve.as_sir:
            days = times * task.unit_days
            with suppress(InputError):  # a fit on a bound may be beyond the solver
                scenario = make_scenario(builtin_models()["sir"], task.curve.as_sir(v), days[-1])
                return {
                    _("Full SIR"): solve(scenario, days)["R"],
                    _("Reduced equation"): reduced_equation(days, v["N"], v["gamma"], v["delta"]),
                }
        return {}

    def cards(self) -> Nodes:
        """The parameters, their profile likelihood, and the other models."""
        state, fit = self.state, self.result.fit
        model = state.model
        latex = latex_equations(model) if isinstance(model, Model) else model.latex
        return [
            card(_("Parameters"), *results.parameter_table(state, self.result), wide=True),
            self.profiles.card(fit),
            card(_("The model"), formula(latex), *self._approximation(fit)),
            comparison_card(state, is_wanted=self.compares),
        ]

    def _approximation(self, fit: Fit) -> list[Node]:
        task, times = self.state.task, np.unique([self.state.span, self.end])
        if not (curves := self._exact(fit, times)):
            return []
        own = task.predict(fit.values, [task.targets[0].at(times)])
        rows = [
            (name, *(number(value, 6) for value in curve))
            for name, curve in ({self.state.model_title("kermack"): own} | curves).items()
        ]
        text = _(
            "The tanh form keeps only the first terms of the reduced equation’s exponential. It "
            "holds while R is small beside ρ."
        )
        series = self.state.series
        header = (f"R({number(series.number_after(time), 4)})" for time in times)
        return [table(("", *header), rows), note(text)]
