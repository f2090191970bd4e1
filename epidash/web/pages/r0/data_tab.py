"""R from data, in three ways that assume different things."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from typing import ClassVar, TypeVar

import numpy as np

from epidash import charts
from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.estimates import WIDEST_RATIO, Estimate
from epidash.core.fitting.reproduction import from_data
from epidash.core.fitting.reproduction.from_data import Growth
from epidash.core.fitting.turning import has_turned, rising_and_falling
from epidash.core.models.events import spell
from epidash.files.tables.choices import Choices
from epidash.operations.fit_diagnostics import gap_warnings
from epidash.operations.read import ReadResult
from epidash.operations.results import Assumption, Message, Remedy, Rows, messages_report
from epidash.operations.rt import RtRequest, RtResult, rt
from epidash.text.language import N_, _
from epidash.text.messages import describe
from epidash.text.numbers import interval, measured, number
from epidash.text.time_words import count_title, moment
from epidash.web.features.outbreaks import (
    BY_HAND,
    read_column,
    read_data,
    source_note,
)
from epidash.web.flow.tab import FILES, Tab
from epidash.web.pages.r0.data_keys import (
    DATED,
    GROWTH_FROM,
    GROWTH_LINE,
    GROWTH_TO,
    POISSON,
    POPULATION,
    PRESETS,
    SI_MEAN,
    SI_SD,
    WINDOW,
)
from epidash.web.state.actions import ChooseInterval
from epidash.web.state.form import Form
from epidash.web.ui.controls import select
from epidash.web.ui.markup import Node, Nodes, card, key_figure, note
from epidash.web.ui.time_axes import series_axis, slider_unit, time_scale

Result = TypeVar("Result")
OVER = 0.1  # of its peak: an outbreak whose last counts are higher has not ended
SUPERSPREADING = N_("With superspreading, such an interval may hold the truth only 8 times in 10.")
ASSUMED = (
    N_(
        "Assumes that cases grow exponentially within the shaded window, that the same share is "
        "reported throughout, and that the serial interval is right."
    ),
    N_(
        "Assumes that the outbreak ran its course with no measures, in one well-mixed population, "
        "and that every infection was counted. Otherwise it comes out too close to 1."
    ),
    N_(
        "Assumes that R is constant within each window, that no cases are imported, and that the "
        "serial interval is right. It lags behind by the delay in reporting."
    ),
)


def _or_reason(work: Callable[[], Result]) -> Result | InputError:
    try:
        return work()
    except InputError as error:
        return error


def _figure(title: str, found: Estimate | InputError, caveat: str) -> Node:
    if isinstance(found, InputError):
        return key_figure(title, "–", _("see below"))
    if np.isnan(found.se):
        return key_figure(title, number(found.value), _("no interval"))
    remark = _("95 %: {interval}").format(interval=interval(found))
    if found.high > WIDEST_RATIO * max(found.low, 0.5):
        return key_figure(title, "–", remark, _("not determined"))
    return key_figure(title, measured(found.value, found.se), remark, caveat)


def _growth_method(growth: Growth) -> str:
    """The method of the early growth, in a sentence that a report can quote."""
    text = _(
        "The growth rate and its 95 % interval are from a quasi-Poisson regression, and R follows "
        "by Wallinga and Lipsitch (2007)"
    )
    chains = _("the wider interval also holds the sandwich interval for a branching process")
    depletion = _("a regression on time and cumulative cases allows for slowing")
    return "; ".join([text, *[chains] * growth.chains, *[depletion] * growth.depletion]) + "."


def _as_data(found: Estimate | InputError, noise: Estimate | None) -> dict[str, float] | None:
    """An estimate for JSON, with its limits for counting noise alone."""
    if isinstance(found, InputError):
        return None
    return asdict(found) | ({"noise_low": noise.low, "noise_high": noise.high} if noise else {})


class DataTab(Tab[None]):
    """The tab for R from data. An estimate that fails gives its reason, and the others stand."""

    title = N_("R from data")
    places: ClassVar = {"si_mean": N_("Serial interval"), "column": N_("Series")}

    def __init__(self, form: Form, state: None) -> None:
        super().__init__(form, state)
        self.data = read_data(form, "sars-hong-kong-2003")
        self.outbreak = self.data.outbreak
        series, about = read_column(form, self.outbreak), self.outbreak.about
        column = None if series.name == self.outbreak.usual_series.name else series.name
        data = ReadResult(self.outbreak.choosing(series.name), Choices(column=column))
        request = RtRequest(data, from_link=True)
        if request.usual_dating:
            request = replace(request, dated=form.read(DATED.but(default=request.usual_dating)))
        self.series = request.series
        span = float(max(np.ptp(series.times), np.ptp(self.series.times)))
        first, last = about.early_growth or (
            from_data.rising_window(self.series) if span else (0, 0)
        )
        times = {
            "high": span,
            "slider": time_scale(self.series, span),
            "unit": slider_unit(self.series),
        }
        self.first = form.read(GROWTH_FROM.but(default=first, **times))
        self.last = form.read(GROWTH_TO.but(default=last, **times))
        # A window that somebody chose is one in which the counts are taken to grow exponentially.
        is_chosen = about.early_growth or form.has(GROWTH_FROM) or form.has(GROWTH_TO)
        self.line = form.read(GROWTH_LINE.but(default="straight" if is_chosen else "auto"))
        mean, sd = request.default_interval
        self.request = replace(
            request,
            si_mean=form.read(SI_MEAN.but(default=mean)),
            si_sd=form.read(SI_SD.but(default=sd)),
            window=form.read(WINDOW),
            poisson=form.read(POISSON),
        )
        self.interval = self.request.interval
        form.read(BY_HAND.but(keeps_empty=False))
        self.population = form.read(POPULATION.but(default=about.population or 0))

    @cached_property
    def growth(self) -> Growth | InputError:
        """The estimate from the early growth."""
        return _or_reason(
            lambda: from_data.early_growth(
                self.series, self.first, self.last, self.interval, self.line, self.population
            )
        )

    @cached_property
    def rt(self) -> RtResult | InputError:
        """The course of Rₜ."""
        return _or_reason(lambda: rt(self.request))

    def _final(self) -> Estimate:
        """The estimate from the final size, from a column of susceptibles if there is one."""
        for name, column in self.outbreak.about.columns.items():
            if column.observe == "S":
                first, last = self.outbreak.series[name].values[[0, -1]].tolist()
                if self.population < first:
                    raise InputError(Problem.NEEDS_POPULATION, count=round(first))
                return from_data.from_final_size(self.population, first, last)
        ends = from_data.susceptibles_in(self.series, self.population)
        return from_data.from_final_size(self.population, *ends)

    @cached_property
    def estimates(self) -> dict[str, Estimate | InputError]:
        """The estimates by title. Rₜ is taken where the early growth ends, and should agree."""
        growth = self.growth
        found = {
            _("From early growth"): growth.number if isinstance(growth, Growth) else growth,
            _("From the final size"): _or_reason(self._final),
        }
        if isinstance(self.rt, InputError):
            return found | {"Rₜ": self.rt}
        course, row = self.rt.course, self._row(self.rt)
        parts = (float(part[row]) for part in (course.mean, course.sd, course.low, course.high))
        return found | {f"Rₜ, {moment(self.series, course.times[row])}": Estimate(*parts)}

    def _row(self, rt: RtResult) -> int:
        """The window nearest the end of the early growth, and if possible not a weak one."""
        course = rt.course
        unfit = np.isnan(course.mean) if course.weak.all() else course.weak
        return int(np.argmin(np.where(unfit, np.inf, np.abs(course.times - self.last))))

    @cached_property
    def noise_alone(self) -> list[Estimate | None]:
        """Each of the `estimates` with its interval for counting noise alone, if it has one."""
        of_growth = self.growth.noise_number if isinstance(self.growth, Growth) else None
        if isinstance(self.rt, InputError) or self.request.as_rates:
            return [of_growth, None, None]
        course, row = self.rt.course, self._row(self.rt)
        mean, low, high = (
            float(r[row]) for r in (course.mean, course.noise_low, course.noise_high)
        )
        return [of_growth, None, Estimate(mean, (high - low) / 4, low, high)]

    def _is_over(self) -> bool:
        series = self.outbreak.usual_series if self.series.kind == "active" else self.series
        if len(series.values) < 3:
            return False
        counts = from_data.counts_of(series)
        course = rising_and_falling(counts)
        last = course[-1 - len(course) // 20 :].mean()
        return has_turned(counts) and bool(last <= OVER * course.max())

    def controls(self) -> Nodes:
        """The data, the serial interval and the windows."""
        current = f"{spell(self.interval.mean)}:{spell(self.interval.sd)}"
        options = {key: _(label) for key, label in PRESETS.items()}
        if current not in PRESETS:
            current, options[""] = "", _("Your values")
        help = _("The time from one case to the next that it causes.")
        presets = select(ChooseInterval(), current, _("Serial interval"), {"": options}, help)
        return [*self.data.controls(), *self.key_controls(after={GROWTH_TO.name: [presets]})]

    def view(self) -> Nodes:
        """The estimates side by side, the counts on a log chart, and Rₜ."""
        figures, estimates = [], self.estimates.items()
        methods = _("quasi-Poisson: {interval}"), "", _("Cori: {interval}")
        for (title, found), noise, method in zip(estimates, self.noise_alone, methods, strict=True):
            caveat = "" if method or self._is_over() else _("the outbreak is not over")
            if noise:
                caveat = method.format(interval=interval(noise))
            figures.append(_figure(title, found, caveat))
        sentence = _("The shaded window gives no growth rate.")
        if isinstance(self.growth, Growth):
            rate = self.growth.rate.value
            text = _(
                "In the shaded window, counts grow at r = {rate} a day and double every {time} "
                "days."
            )
            if self.growth.slows and self.line == "auto":
                text = _(
                    "Counts grow at r = {rate} a day at first, and double every {time} days. "
                    "Within the shaded window that growth already slows, which the estimate "
                    "allows for."
                )
            if rate <= 0:
                text = _("In the shaded window, counts change at r = {rate} a day.")
            if self.growth.rate.low < 0 < self.growth.rate.high:
                text += " " + _("The interval of r allows both growth and decline.")
            doubling = number(np.log(2) / max(rate, 1e-300), 2, zeros=True)
            sentence = text.format(rate=number(rate), time=doubling)
        if isinstance(self.rt, RtResult) and self.rt.course.weak.any():
            sentence += " " + _(
                "Grey parts of Rₜ rest on too few cases, or on days that were filled in."
            )
        return self.standard_view(figures, self._chart(), sentence)

    def _chart(self) -> charts.Figure:
        """The counts on a log axis with their early growth, over Rₜ if there is any."""
        counts, growth = from_data.counts_of(self.series), self.growth
        label, shown = _(self.outbreak.about.columns[self.series.name].label), counts.values > 0
        traces = [charts.points(counts.times[shown], counts.values[shown], label)]
        if isinstance(growth, Growth):
            traces.append(charts.line(growth.times, growth.fitted, _("Early growth"), charts.MODEL))
        title, top = count_title(self.series, counts.kind), counts.values.max(initial=1)
        y = charts.axis(title, counts.values[shown].min(initial=top) / 2, 2 * top, log=True)
        window = charts.shade(self.first, self.last, opacity=0.12) | {"yref": "y domain"}
        main = charts.figure(traces, series_axis(self.series), y, shapes=[window])
        if isinstance(self.rt, InputError):
            return main
        main["layout"]["shapes"].append(charts.rule("y2", 1))
        rt = self.rt.figure
        return charts.with_panels(main, 0.47, charts.Panel(rt["data"], rt["layout"]["yaxis"]))

    def files(self) -> Sequence[str]:
        """Without Rₜ there is no table."""
        return ["result.json"] if isinstance(self.rt, InputError) else FILES

    @property
    def _of_rt(self) -> RtResult | RtRequest:
        """The source of the messages on Rₜ. The early growth needs its serial interval anyway."""
        return self.rt if isinstance(self.rt, RtResult) else self.request

    def assumed(self) -> list[Assumption]:
        """Those of Rₜ."""
        return self._of_rt.assumed

    def warnings(self) -> list[Message]:
        """Why an estimate is missing, and then why each may mislead."""
        refused = [
            Message("no_estimate", f"{title}: {describe(found)}")
            for title, found in self.estimates.items()
            if isinstance(found, InputError)
        ]
        return [*refused, *self._of_rt.warnings, *self._about_growth(), *self._about_final_size()]

    def _about_growth(self) -> Iterator[Message]:
        if not isinstance(self.growth, Growth):
            return
        if self.growth.slows and self.line == "straight":
            text = _(
                "Growth already slows within the shaded window, so a straight line gives too "
                "low an R. End the window earlier, or allow for the slowing."
            )
            yield Message(
                "growth_slows", text, [Remedy("line", "auto", label=N_("Allow for slowing"))]
            )
        if self.growth.left_out:
            text = _("Rows left out because their count is negative, as after a revision: {count}.")
            yield Message("rows_left_out", text.format(count=self.growth.left_out))

    def _about_final_size(self) -> Iterator[Message]:
        if not isinstance(final := list(self.estimates.values())[1], Estimate):
            return
        yield from gap_warnings(self.series)
        if not self._is_over():
            yield Message(
                "not_over", _("This outbreak is not over, so the last total is no final size.")
            )
        elif final.value < 1.025:
            text = _(
                "So few of this population were counted that the final size says little: "
                "measures, or uncounted cases, would explain it too."
            )
            yield Message("few_counted", text)

    def footnote(self) -> Nodes:
        """Where the data come from."""
        return [source_note(self.outbreak)]

    def details(self) -> Nodes:
        """The method of each estimate, and what it assumes."""
        titles = (*list(self.estimates)[:2], _("Rₜ, by Cori’s method"))
        of_rt = self.rt.notes if isinstance(self.rt, RtResult) else []
        of_growth = [_growth_method(self.growth)] if isinstance(self.growth, Growth) else []
        more: tuple[list[str], ...] = [*of_growth, _(SUPERSPREADING)], [], of_rt
        return [
            card(title, *map(note, [_(text), *extra]), narrow=True)
            for title, text, extra in zip(titles, ASSUMED, more, strict=True)
        ]

    def rows(self) -> Rows:
        """Rₜ for each window."""
        if isinstance(self.rt, InputError):
            raise self.rt
        return self.rt.table

    def report(self) -> dict[str, object]:
        """The estimates, null where there is none, their methods, and the warnings."""
        found = map(_as_data, self.estimates.values(), self.noise_alone)
        growth = self.growth if isinstance(self.growth, Growth) else None
        return {
            "growth_rate": growth and _as_data(growth.rate, growth.noise_rate),
            **dict(zip(("from_growth", "from_final_size", "rt"), found, strict=True)),
            "interval_method": self.rt.interval_method if isinstance(self.rt, RtResult) else None,
            "growth_interval_method": growth and _growth_method(growth),
            **messages_report(self.warnings(), self.assumed()),
        }
