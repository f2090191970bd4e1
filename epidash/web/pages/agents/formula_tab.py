"""From curves to a formula: differences, smoothing, marked points, and the logistic they give."""

from contextlib import suppress

import numpy as np

from epidash import charts
from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.core.errors import InputError
from epidash.core.fitting.estimates import estimate
from epidash.core.fitting.manual.by_hand import check_length
from epidash.core.fitting.manual.features import (
    Features,
    differences,
    features_of,
    logistic_differences,
    smoothed,
)
from epidash.core.fitting.problems.curve_task import curve_task
from epidash.core.fitting.problems.curves import CURVES
from epidash.operations.results import Assumption, Message, Rows
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.flow.tab import Tab
from epidash.web.jobs.compute import computed
from epidash.web.pages.agents.common.state import State
from epidash.web.pages.agents.formula_source import Source
from epidash.web.state.form import Form
from epidash.web.state.keys import Number, Scale, Whole
from epidash.web.ui.markup import (
    Node,
    Nodes,
    card,
    formula,
    key_figure,
    note,
    table,
)

MOST_POINTS = 600
FAR = 0.05  # of K: a logistic that lies further from the curve gets a warning
SMOOTHING = Number(
    "smooth-by",
    N_("Smoothing"),
    default=0.1,
    low=0,
    high=0.1,
    slider=Scale(0, 0.1, 0.005),
    symbol="delta",
    help=N_("Each pass adds δ times the second difference."),
)
PASSES = Whole(
    "smooth-passes",
    N_("Passes"),
    default=10,
    low=0,
    high=1000,
    slider=Scale(0, 200, 1),
    help=N_("The ends stay fixed."),
)
LOGISTICS = {
    "features": (N_("Logistic, from features"), charts.MODEL, "dash"),
    "squares": (N_("Logistic, least squares"), charts.THIRD, "dot"),
}
LATEX = (
    r"\begin{aligned} f &= \frac{K}{1 + (K/u_0 - 1)\,e^{-rt}} \\ f' &= r f\,(1 - f/K) \\"
    r" f'' &= r f'\,(1 - 2f/K) \\ r &= 4m/K, \quad u_0 = K/(1 + e^{r t^*}) \end{aligned}"
)


class FormulaTab(Tab[State]):
    """The tab that reads features from the smoothed curve, and fits a logistic to the raw one."""

    title = N_("From curves to a formula")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        self.source = Source(form, state)
        self.delta = form.read(SMOOTHING)
        self.passes = form.read(PASSES)

    @cached_property
    def times(self) -> Array:
        """The times since the first row."""
        times = self.source.series.times
        check_length(times)
        return np.asarray(times - times[0])

    @cached_property
    def smooth(self) -> Array:
        """The smoothed values."""
        return smoothed(self.times, self.source.series.values, self.delta, self.passes)

    @cached_property
    def features(self) -> Features:
        """The marked points."""
        return features_of(self.times, self.smooth)

    @cached_property
    def logistics(self) -> dict[str, dict[str, float]]:
        """The logistic from the features and the one from least squares, if there are any."""
        if not self.features.logistic:
            return {}
        found, series = {"features": self.features.logistic}, self.source.series
        with suppress(InputError):
            best = computed(
                ("logistic", self.times.tobytes(), series.values.tobytes()),
                lambda progress: estimate(curve_task(CURVES["logistic"], series), progress),
            )
            if "t_turn" in best.derived:
                found["squares"] = best.values | {"t_turn": best.derived["t_turn"].value}
        for values in found.values():
            residuals = self._residuals(values)
            values["sse"] = float(residuals @ residuals)
        return found

    def _own(self, time: float) -> float:
        """A time since the first row, as the visitor's table numbers it."""
        return self.source.series.number_after(time)

    def _shown(self, logistic: dict[str, float]) -> dict[str, float]:
        return logistic and logistic | {"t_turn": self._own(logistic["t_turn"])}

    def _residuals(self, logistic: dict[str, float]) -> Array:
        return np.asarray(self.source.series.values - logistic_differences(self.times, logistic)[0])

    def controls(self) -> Nodes:
        """The source, and the smoothing."""
        return [*self.source.controls(), *self.key_controls(), *self.source.crowd_controls()]

    def footnote(self) -> Nodes:
        """The source."""
        return self.source.footnote()

    def view(self) -> Nodes:
        """The curve over its two differences."""
        figures, sentence = self._figures()
        if self.logistics and not self.features.is_doubtful:
            is_far, said = self._largest_residual()
            sentence += "" if is_far else f" {said}"
        return self.standard_view(figures, self._chart(), sentence, look="main double")

    def warnings(self) -> list[Message]:
        """Those about the curve, the logistic and the crowd."""
        found, result = self.source.warnings(), self.source.result
        if self.features.is_doubtful:
            text = _(
                "This curve has not levelled off after a single wave, so neither logistic function "
                "describes it, and K is no final size."
            )
            found.append(Message("no_single_wave", text))
        elif self.logistics:
            is_far, said = self._largest_residual()
            found += [Message("poor_logistic", said)] if is_far else []
        return found + (result.idle_warnings if result else [])

    def assumed(self) -> list[Assumption]:
        """The defaults of the crowd, if it is the source."""
        return self.source.result.assumed if self.source.result else []

    def _largest_residual(self) -> tuple[bool, str]:
        """Whether the logistic from the features lies far from the curve, and how far."""
        read, best = self.logistics["features"], self.logistics.get("squares")
        gap = np.abs(self._residuals(read)).max()
        text = _("The logistic from features misses the curve by up to {gap}, or {share} of K.")
        said = text.format(gap=number(gap, 2), share=percent(gap / read["K"], 2))
        is_far = bool(gap > FAR * read["K"])
        if is_far and best and read["sse"] > best["sse"] > 0:
            text = _("Its sum of squares is {ratio} times that of the least-squares logistic.")
            said += " " + text.format(ratio=number(read["sse"] / best["sse"], 2))
        return is_far, said

    def _figures(self) -> tuple[list[Node], str]:
        features, at = self.features, _("at t = {time}")
        if not (read := features.logistic):
            top = _("Maximum, smoothed") if self.passes else _("Maximum")
            figures = []
            for time, height in features.maxima[:1]:
                figures.append(
                    key_figure(top, number(height), at.format(time=number(self._own(time))))
                )
            for time, _height, m in sorted(features.turns[:2]):
                remark = _("slope {slope}").format(slope=number(m))
                figures.append(key_figure(_("Turning point"), number(self._own(time)), remark))
            return figures, _(
                "At a maximum the first difference is zero, and at a turning point the second. No "
                "logistic function is read here: that needs a curve that rises, turns and stays "
                "up."
            )
        read, best = self._shown(read), self._shown(self.logistics.get("squares", {}))
        other = _("least squares: {value}")
        source = self.source
        counts_cases = source.kind == "outbreak" or source.column in ("ever", "R")
        is_final = counts_cases and source.is_over
        is_final &= not (source.has_vaccinated or features.is_doubtful)
        labels = {
            "K": (_("Final size") if is_final else _("Last value")) + " K",
            "r": _("Growth rate") + " r",
            "t_turn": _("Turning point") + " t*",
        }
        figures = [
            key_figure(
                label, number(read[name]), other.format(value=number(best.get(name, np.nan)))
            )
            for name, label in labels.items()
        ]
        slope = number(features.turns[0][2])
        text = _(
            "The curve ends at K = {k} and is steepest at t* = {turn}, with the slope m = {m}. "
            "These three readings fix a logistic function, with r = 4m/K = {r}."
        ).format(k=number(read["K"]), turn=number(read["t_turn"]), m=slope, r=number(read["r"]))
        return [*figures, key_figure(_("Steepest slope") + " m", slope)], text

    @cached_property
    def differenced(self) -> list[Array]:
        """The raw and the smoothed values, each over its first and second differences."""
        return [differences(self.times, u) for u in (self.source.series.values, self.smooth)]

    def _chart(self) -> charts.Figure:
        traces, y, _x = self._panel(0, self.source.label)
        chart = charts.figure(traces, self.source.time_axis(self.times[-1]), y)
        chart = charts.with_panels(chart, 0.38, self._panel(1, _("1st difference")))
        return charts.with_panels(chart, 0.26, self._panel(2, _("2nd difference")))

    def _panel(self, order: int, title: str) -> charts.Panel:
        """The differences of one order. Only the curves themselves are in the legend."""

        def named(name: str) -> str:
            return "" if order else _(name)

        rows = slice(None, None, len(self.times) // MOST_POINTS + 1)
        t, fine = self.times[rows], np.linspace(0, self.times[-1], 200)
        raw, smooth = (each[order, rows] for each in self.differenced)
        dots = charts.points(t, raw, named(N_("Raw")), charts.MUTED)
        dots["marker"]["size"] -= 1.5
        traces = [dots, charts.line(t, smooth, named(N_("Smoothed")), charts.SECOND)]
        for key, values in self.logistics.items():
            name, colour, dash = LOGISTICS[key]
            curve = logistic_differences(fine, values)[order]
            traces.append(charts.line(fine, curve, named(name), colour, dash, 2))
        heights = np.concatenate([trace["y"] for trace in traces])
        low, high = np.nanmin(heights), np.nanmax(heights)
        room = 0.1 * (high - low) or 1
        y = charts.axis(title, min(low, 0) - room, high + room)
        # The first difference is zero at a maximum, and the second at a turning point.
        for name, shape, points in (
            (N_("Maximum"), "square", [(*maximum, 0) for maximum in self.features.maxima]),
            (N_("Turning point"), "diamond", [(*turn, 0) for turn in self.features.turns]),
        ):
            if points and order + 1 < len(points[0]):
                times, *at_order = np.transpose(points)
                traces.append(charts.mark(times, at_order[order], name=named(name), shape=shape))
        return charts.Panel(traces, y | {"nticks": 5, "zerolinecolor": charts.MUTED})

    def details(self) -> Nodes:
        """Every value used and found."""
        used = [(_("Smoothing") + " δ", number(self.delta)), (_("Passes"), number(self.passes))]
        used += [(_("Rows"), number(len(self.times))), *self.source.settings()]
        marks = [(_("Maximum"), t, u, 0.0) for t, u in self.features.maxima]
        marks += [(_("Turning point"), *turn) for turn in self.features.turns]
        rows = [(name, *(number(v, 5) for v in (self._own(t), *rest))) for name, t, *rest in marks]
        none = note(_("The curve has no clear maximum or turning point."))
        found = [table(("", "t", "u", "u′"), rows) if rows else none]
        if self.logistics:
            names = {"K": "K = G", "r": "r", "k": "k = r/K", "u0": "u₀", "t_turn": "t*"}
            names["sse"] = _("Sum of squares")
            both = [self._shown(v) | {"k": v["r"] / v["K"]} for v in self.logistics.values()]
            header = (_("Logistic"), _("From features"), _("Least squares"))[: len(both) + 1]
            rows = [(label, *(number(v[n], 5) for v in both)) for n, label in names.items()]
            found.append(table(header, rows))
        return [
            card(_("Found"), *found, formula(LATEX)),
            card(_("Used"), table(("", _("Value")), used)),
        ]

    def rows(self) -> Rows:
        """Raw and smoothed, each with its differences."""
        header = ("t", "u", "first", "second", "smooth_u", "smooth_first", "smooth_second")
        return [header, *np.vstack([self.times, *self.differenced]).T.tolist()]

    def report(self) -> dict[str, object]:
        """What was used and found."""
        marks = {"maxima": self.features.maxima, "turning_points": self.features.turns}
        report = {"delta": self.delta, "passes": self.passes, **marks, "logistic": self.logistics}
        return report | (self.source.result.report() if self.source.result else {})
