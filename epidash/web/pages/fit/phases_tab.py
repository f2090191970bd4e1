"""Phases: transmission that changes on a few days, beside a fit where it never does."""

from dataclasses import replace

import numpy as np

from epidash import charts
from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.bands import curve_band
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.problems.model_fit import phase_name
from epidash.core.fitting.problems.model_task import MOST_PHASES, Phases, check_phases
from epidash.core.fitting.task import Task
from epidash.core.models.declaration import Model
from epidash.core.models.events import spell
from epidash.core.series import Series
from epidash.files.fits import parse_phase_start
from epidash.text.language import N_, _
from epidash.text.numbers import fixed, interval, number
from epidash.text.time_words import moment, unit_name
from epidash.web.features.y_scale import Y_SCALE
from epidash.web.flow.tab import FILES, Rows
from epidash.web.pages.fit.common import plot, results
from epidash.web.pages.fit.common.controls import FitPageTab
from epidash.web.pages.fit.common.remedies import example_button
from epidash.web.pages.fit.common.state import State, fit_of
from epidash.web.state.actions import AddPhase, ChooseModel, MovePhase, RemoveEvent
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Scale, Text
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.controls import button, control, readout, slider, toolbar
from epidash.web.ui.markup import Node, Nodes, card, note, table, tag

PHASES = Text("phases", keeps_empty=True)
PHASE_DATES = Choice(
    "phase-dates",
    N_("Dates"),
    options={"set": N_("Dates as set"), "estimated": N_("Estimate the dates")},
    look="switch wide",
)


class PhasesTab(FitPageTab):
    """The tab with phases. The solution stays continuous, and only the transmission rate jumps."""

    title = N_("Phases")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        suggested = state.suggested
        self.is_example = bool(suggested.starts) and state.rows == suggested.rows
        usual = suggested.starts if self.is_example else [state.span // 2] * (state.span >= 2)
        texts = form.read_list(PHASES, map(spell, usual))
        starts = tuple(parse_phase_start(text, state.series) for text in texts)
        check_phases(starts, state.span)
        form.write(PHASES, ",".join(map(spell, starts)))
        self.phases = Phases(starts, form.read(PHASE_DATES) == "estimated")
        self.log = form.read(Y_SCALE) == "log"

    @property
    def _suits_the_model(self) -> bool:
        model = self.state.choices.model
        return isinstance(model, Model) and bool(model.transmission)

    def remedies(self) -> list[Node]:
        """SIR or the example, if the model has no transmission rate to change."""
        if self._suits_the_model:
            return super().remedies()
        return [button(_("Fit SIR"), ChooseModel(text="sir")), example_button()]

    @cached_property
    def task(self) -> Task:
        """The task with the same choices, and with phases."""
        if not self._suits_the_model:
            raise InputError(Problem.PHASES_NEED_MODEL)
        single = self.state.task
        free = tuple(single.free_names)
        given = single.given
        return replace(self.state.choices, given=given, free=free, phases=self.phases).task()

    @cached_property
    def fit(self) -> Fit:
        """The fit with phases."""
        parts = ("phases", self.state.keys, self.phases)
        return fit_of(self.task, parts)

    @cached_property
    def spans(self) -> list[tuple[int, float, float]]:
        """Each phase's number, start and end, in the order of time."""
        later = range(2, len(self.phases.starts) + 2)
        starts = sorted([(0.0, 1), *((self.fit.values[phase_name("start", n)], n) for n in later)])
        ends = [start for start, _n in starts[1:]] + [self.state.span]
        return [(n, start, end) for (start, n), end in zip(starts, ends, strict=True)]

    def own_controls(self) -> Nodes:
        """A slider for the start of each later phase."""
        state, nodes = self.state, self.key_controls()
        scale, unit = Scale(0, state.span, 1), unit_name(state.series)
        for i, start in enumerate(self.phases.starts):
            label = _("Start of phase {number}").format(number=i + 2)
            date = readout(f"phases.{i}.date", _first_row(state.series, start))
            remove = button(_("Remove"), RemoveEvent(key="phases", index=i))
            nodes += [
                slider(MovePhase(index=i), start, label, scale, unit),
                tag("div.aside", date, remove),
            ]
        has_room = len(self.phases.starts) + 1 < MOST_PHASES
        return [*nodes, button(_("Add a phase"), AddPhase()) if has_room else None]

    def view(self) -> Nodes:
        """Each phase's R, and both fits over the data."""
        state, task, single = self.state, self.task, self.state.fitted()
        figures = [
            results.estimate_figure(
                _("R from {moment}").format(moment=_first_row(state.series, start)),
                _of("R", n),
                task,
                self.fit,
            )
            for n, start, _end in self.spans
        ]
        sentence = self._sentence(single)
        if state.choices.cuts:
            sentence += " " + _("Each R is before the declared measures, which lower it further.")
        link = results.open_in_models(state, task, self.fit, state.span)
        return [
            tag("dl.key-figures.many", *figures),
            self._chart(single, sentence),
            tag("p.sentence", sentence),
            results.fit_warnings(state, task, self.fit),
            toolbar(control(Y_SCALE), link, files=FILES),
        ]

    def _sentence(self, single: Fit) -> str:
        if not self.phases.starts:
            return _("There is only one phase. Add another to let transmission change.")
        verdict = _("That is no real gain for the extra parameters.")
        if self.fit.aicc < single.aicc - 2:
            verdict = _("The gain is worth the extra parameters.")
        if self.task.loss == "squares":
            text = _("With phases the sum of squares is {sse}, against {single} with one.")
            return f"{text.format(sse=number(self.fit.sse), single=number(single.sse))} {verdict}"
        text = _("With phases AICc is {aicc}, against {single} with one; lower is better.")
        both = text.format(aicc=fixed(self.fit.aicc, 1), single=fixed(single.aicc, 1))
        return f"{both} {verdict}"

    def _chart(self, single: Fit, summary: str) -> Node:
        state, task, traces = self.state, self.task, []
        top = plot.top_for(task.targets, [1.1 * self.fit.expected])
        for target in task.targets:
            smooth, is_last = plot.smooth(target, state.span), target is task.targets[-1]
            band, colour = curve_band(task, self.fit, smooth), plot.colour(state, target)
            one = state.task.predict_at(single.optimum.x, [smooth])
            traces += [
                *plot.curve_in_band(
                    band, _("With phases") * is_last, _("95 % band") * is_last, colour, top
                ),
                charts.line(smooth.times, one, _("One phase") * is_last, charts.MUTED, "dash", 2),
                plot.data_points(state, target),
            ]
        numbers = [self.fit.derived[_of("R", n)] for n, _start, _end in self.spans]
        times = np.array([span[1:] for span in self.spans]).ravel()
        middle, low, high = np.repeat([(r.value, r.low, r.high) for r in numbers], 2, axis=0).T
        highest = charts.round_up(1.15 * middle[np.isfinite(high)].max(initial=1))
        below = [
            charts.band(
                times, np.maximum(low, 0), np.minimum(high, 10 * highest), "", charts.MODEL
            ),
            charts.line(times, middle, "", charts.MODEL),
            charts.line(
                times[[0, -1]], [single.derived["R0"].value] * 2, "", charts.MUTED, "dash", 2
            ),
            charts.line(times[[0, -1]], [1, 1], "", charts.INK, width=1),
        ]
        return chart_node(
            traces + [trace | {"yaxis": "y2"} for trace in below],
            plot.time_axis(state, state.span) | {"anchor": "y2"},
            plot.count_axis(state, task.targets, top, log=self.log) | {"domain": [0.33, 1]},
            summary,
            yaxis2=charts.axis("R", 0, highest) | {"domain": [0, 0.26], "nticks": 5},
            shapes=[
                *plot.measures(state, state.span),
                *(charts.rule("x", start, f" {n}") for n, start, _end in self.spans[1:]),
            ],
        )

    def details(self) -> Nodes:
        """The phases, and all parameters."""
        state, task, single = self.state, self.task, self.state.fitted()

        def row(title: str, fit: Fit, n: int, start: float) -> tuple[str, ...]:
            r, growth = fit.derived[_of("R", n)], fit.derived[_of("growth_rate", n)]
            figures = results.value_of(r), interval(r), results.value_of(growth)
            return title, _first_row(state.series, start), *figures, fixed(fit.aicc, 1) * (n == 1)

        rows = [
            row(_("Phase {number}").format(number=n), self.fit, n, start)
            for n, start, _end in self.spans
        ]
        header = ("", _("From"), "R", _("95 % interval"), _("Growth per day"), "AICc")
        text = _(
            "R is what R₀ would be with that phase’s transmission rate, if all were susceptible."
        )
        return [
            card(
                _("Phases"),
                table(header, [*rows, row(_("One phase"), single, 1, 0)]),
                note(text, " ", _(state.suggested.note) if self.is_example else None),
                wide=True,
            ),
            card(_("Parameters"), *results.parameter_table(state, task, self.fit)),
        ]

    def rows(self) -> Rows:
        """The data beside the curve."""
        return results.fitted_rows(self.task, self.fit)

    def report(self) -> dict[str, object]:
        """The fit with phases, and the one without."""
        single = results.report(self.state, self.state.task, self.state.fitted())
        return results.report(self.state, self.task, self.fit) | {"one_phase": single}


def _first_row(series: Series, start: float) -> str:
    """The name of a start: the first date that it acts on, as one given by date is read."""
    return moment(series, start + series.row_length * bool(start and series.origin))


def _of(figure: str, phase: int) -> str:
    return phase_name(figure, phase) if phase > 1 else {"R": "R0"}.get(figure, figure)
