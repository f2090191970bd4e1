"""Forecast check: fit up to a day, and see the band against what really came."""

import numpy as np

from epidash import charts
from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.bands import Band, forecast_band
from epidash.operations import fit_figure as plot
from epidash.operations.fit import FitResult
from epidash.operations.results import Rows
from epidash.text.language import N_, _
from epidash.text.numbers import people
from epidash.text.time_words import moment
from epidash.web.features.y_scale import Y_SCALE
from epidash.web.flow.tab import ResultTab
from epidash.web.jobs.compute import computed
from epidash.web.pages.fit.common import results
from epidash.web.pages.fit.common.controls import FitPageTab
from epidash.web.pages.fit.common.state import State
from epidash.web.state.form import Form
from epidash.web.state.keys import Number
from epidash.web.ui.controls import control
from epidash.web.ui.markup import Nodes, card, key_figure
from epidash.web.ui.time_axes import slider_unit, time_scale

BOUNDLESS = 1000  # times the highest of the data
FIT_UNTIL = Number(
    "fit-until", N_("Fit up to"), low=0, help=N_("The fit knows only the rows up to here.")
)


class ForecastTab(FitPageTab, ResultTab[State]):
    """The tab with a forecast, whose fit sees nothing of the later rows."""

    title = N_("Forecast check")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        times = state.series.times - state.series.times[0]
        scale = time_scale(state.series, state.span, 1 if (times % 1 == 0).all() else None)
        key = FIT_UNTIL.but(high=state.span, slider=scale, unit=slider_unit(state.series))
        until = form.read(key.but(default=float(times[len(times) // 2])))
        self.known = int(np.searchsorted(times, until, "right"))
        self.until = float(times[self.known - 1])
        self.log = form.read(Y_SCALE) == "log"

    @cached_property
    def result(self) -> FitResult:
        """The fit with the same choices, on the rows known by then."""
        if self.state.series.is_by_age:
            raise InputError(Problem.NOT_FOR_POSITIVES)
        first = self.state.request.fitted_rows[0]
        return self.state.varied(
            ("forecast", self.known), rows=(first, first + self.known - 1)
        ).whole

    @cached_property
    def at_rows(self) -> list[Band]:
        """For each series, the forecast of each of its rows."""
        everyone = self.state.request.outbreak.about.population or np.inf
        task, fit, targets = self.result.request.task, self.result.fit, self.state.task.targets
        parts = ("forecast bands", self.state.keys, self.known)
        return computed(
            parts, lambda _: [forecast_band(task, fit, t).capped(everyone) for t in targets]
        )

    def _hits(self) -> tuple[int, int]:
        """How many later values lie in the band, and how many there are."""
        inside = [
            ((band.low <= target.values) & (target.values <= band.high))[target.times > self.until]
            for target, band in zip(self.state.task.targets, self.at_rows, strict=True)
        ]
        return sum(int(part.sum()) for part in inside), sum(map(len, inside))

    def view(self) -> Nodes:
        """The band against the later rows."""
        state, (hits, later), band = self.state, self._hits(), self.at_rows[-1]
        text = _(
            "Of the later values, the band missed {missed} out of {later}. It allows for noise and "
            "for uncertain parameters, but not for a wrong model or a change in behaviour."
        )
        if not later:
            text = _("No rows are left to check the forecast against. Move the day back.")
        elif hits >= 0.8 * later:
            text = _(
                "Of the later values, the band holds {hits} out of {later}. Look at its width too: "
                "a band that allows everything is never wrong."
            )
        sentence = text.format(hits=hits, later=later, missed=later - hits)
        low, middle, high = band.low[-1], band.middle[-1], band.high[-1]
        ends = _("{low} to {high}").format(low=people(low), high=people(high))
        if is_open := high > BOUNDLESS * state.task.targets[-1].values.max():
            ends = _("at least {low}").format(low=people(low))
        label = _(state.request.outbreak.about.columns[state.series.name].label)
        of_column = label * (len(state.task.targets) > 1)
        figures = (
            results.leading_figures(self.result)[0],
            key_figure(
                _("Later values in the band"),
                _("{count} of {all}").format(count=hits, all=later),
                _("95 % should be"),
            ),
            key_figure(
                _("Forecast of the last row"),
                "–" if is_open else people(round(middle, 1)),
                ends,
                of_column,
            ),
            key_figure(
                _("What really came"),
                people(state.task.targets[-1].values[-1]),
                moment(state.series, state.span),
                of_column,
            ),
        )
        shown = figures if later else figures[:1]
        return self.standard_view(shown, self._chart(), sentence, control(Y_SCALE))

    def _chart(self) -> charts.Figure:
        state, targets, traces = self.state, self.state.task.targets, []
        task, best = self.result.task, self.result.fit.optimum.x
        top = plot.top_for(targets, [1.5 * target.values for target in targets])
        names = _("95 % forecast band"), _("Forecast"), _("What really came")
        for target, whole, known in zip(targets, self.at_rows, task.targets, strict=True):
            band_name, curve_name, later_name = names if target is targets[-1] else ("", "", "")
            colour, smooth = plot.colour(state.request, target), plot.smooth(target, state.span)
            later = target.keep(slice(len(known.times), None))
            times, curve, band = smooth.times, task.predict_at(best, [smooth]), whole
            if self.result.fit.dispersion.parts[0].added_up:  # it goes on from the last total
                reached = task.predict_at(best, [known])[-1]
                curve = curve + (times > self.until) * (known.values[-1] - reached)
                band = band.going_on_from(self.until, known.values[-1])
            seen = plot.data_points(state.request, known)
            hollow = seen["marker"] | {"symbol": seen["marker"]["symbol"] + "-open"}
            traces += [
                plot.curve_in_band(band, "", band_name, colour, top)[0],
                charts.line(times, np.minimum(curve, 1e3 * top), curve_name, colour),
                seen,
                charts.points(later.times, later.values, later_name) | {"marker": hollow},
            ]
        label = _("Known by {moment}").format(moment=moment(state.series, self.until))
        x = plot.time_axis(state.request, state.span)
        y = plot.count_axis(state.request, targets, top, log=self.log)
        return charts.figure(traces, x, y, shapes=[charts.shade(0, self.until, label, 0.08)])

    def details(self) -> Nodes:
        """The parameters as they would have seemed then."""
        title = _("Parameters, as they seemed then")
        return [card(title, *results.parameter_table(self.state, self.result))]

    def rows(self) -> Rows:
        """Each value beside its forecast."""
        rows: list[tuple[object, ...]] = []
        for target, band in zip(self.state.task.targets, self.at_rows, strict=True):
            is_known = (target.times <= self.until).astype(int).tolist()
            columns = (target.times, target.values, band.middle, band.low, band.high, is_known)
            rows += [(target.name, *row) for row in zip(*columns, strict=True)]
        return [("series", "t", "observed", "forecast", "low", "high", "known"), *rows]

    def report(self) -> dict[str, object]:
        """The early fit, and how it fared."""
        hits, later = self._hits()
        fared = {"fit_until": self.until, "later_values": later, "in_band": hits}
        return self.result.report() | fared
