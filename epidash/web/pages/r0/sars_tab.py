"""Quarantine or isolation? SARS in four cities."""

from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np

from epidash import charts
from epidash.core.analysis.controls import Campaign
from epidash.core.analysis.next_generation import basic_number
from epidash.core.caching import cached_property
from epidash.files.studies import sars_study
from epidash.operations.results import Message, Rows
from epidash.operations.scenarios import ScenarioRequest
from epidash.operations.simulate import SimulateRequest, SimulateResult, simulate
from epidash.text.compartments import colour_of, legend_of
from epidash.text.language import N_, _
from epidash.text.numbers import calendar_day, number, people
from epidash.web.features.model_values import value_key
from epidash.web.features.scenarios import scenario_link
from epidash.web.flow.tab import Tab
from epidash.web.pages.r0.budget import Budget
from epidash.web.pages.r0.number_map import POINTS, map_chart, map_legend
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Number, Scale
from epidash.web.ui.controls import readout
from epidash.web.ui.markup import Node, Nodes, card, key_figure, note, table
from epidash.web.ui.time_axes import date_axis

CITY: Choice[str] = Choice("sars-city", N_("City"), options=())
VIEW = Choice(
    "sars-view",
    N_("View"),
    options={"curves": N_("Curves"), "map": N_("Map"), "budget": N_("Budget")},
    look="switch wide",
)
BEGIN = Number("controls-begin", N_("Controls begin on day"), low=0, slider=Scale(0, 90, 1))
RATE_NAMES = ("quarantine-rate", "isolation-rate")
STAGE: Choice[str] = Choice("sars-stage", "Rc", options=(), default="after", look="switch wide")


class SarsTab(Tab[None]):
    """The tab for SARS. The day of the controls can move, and the later change keeps its date."""

    title = N_("Quarantine or isolation?")

    def __init__(self, form: Form, state: None) -> None:
        super().__init__(form, state)
        self.study = sars_study()
        cities = {name: preset.label for name, preset in self.study.cities.items()}
        self.city, self.look = form.read(CITY.but(options=cities)), form.read(VIEW)
        self.actual = actual = self.study.campaign(self.city)
        self.model, self.origin = actual.base.model, self.study.origin(self.city)
        self.tight = actual.base.changes[-1].day  # from which the isolated infect nobody
        day, rates = form.read(BEGIN.but(default=actual.day, high=actual.base.days)), {}
        for key, (name, rate) in zip(RATE_NAMES, actual.rates.items(), strict=True):
            own = value_key(self.model, name).but(name=key, default=rate, low=0, high=100)
            rates[name] = form.read(own.but(in_panel=self.look != "budget"))
        self.campaign = replace(actual, day=day, rates=rates)
        # Controls that begin late have no first stage, so there is nothing to choose.
        self.has_stages = day < self.tight
        has_choice = self.has_stages and self.look != "curves"
        stage = form.read(STAGE.but(options=self._stages, in_panel=has_choice))
        self.late = stage == "after" or not self.has_stages
        with form.only_if(self.look == "budget"):
            self.budget = Budget(form, self.campaign, late=self.late)

    def _date(self, day: float) -> str:
        return calendar_day(self.origin + timedelta(round(day)), year=False)

    @property
    def _stages(self) -> dict[str, str]:
        date = self._date(self.tight)
        return {
            "before": _("before {date}").format(date=date),
            "after": _("from {date}").format(date=date),
        }

    def _period(self, *, late: bool) -> str:
        """The time for which an Rc holds."""
        if not late:
            first, last = self._date(self.campaign.day), self._date(self.tight)
            return _("{low} to {high}").format(low=first, high=last)
        return _("from {date}").format(date=self._date(max(self.campaign.day, self.tight)))

    @cached_property
    def result(self) -> SimulateResult:
        """The run on each day."""
        return _simulated(self.campaign)

    def warnings(self) -> list[Message]:
        """Those of the run."""
        return self.result.warnings

    def controls(self) -> Nodes:
        """The city, the day, and the two rates or the budget."""
        date = readout("controls-begin.date", self._date(self.campaign.day))
        return self.key_controls(after={BEGIN.name: [date]})

    def view(self) -> Nodes:
        """R₀ against Rc, and the deaths beside those reported."""
        reported = self.study.reported.get(self.city)
        beside = _("no reported figure")
        if reported:
            text = _("{where} reported {count}")
            beside = text.format(where=_(reported.where), count=reported.deaths)
        label = _("Deaths by {date}").format(date=self._date(self.result.run.times[-1]))
        figures = [
            key_figure("R₀", number(basic_number(self.campaign.base), 4), _("with no controls")),
            *self._control_figures(),
            key_figure(label, people(_deaths(self.result)), beside),
        ]
        shown = self.campaign
        if self.look == "budget":
            end = _("by {date}").format(date=self._date(shown.base.days))
            figures, chart, sentence = self.budget.view(self._period(late=self.late), end)
            shown = self.budget.best
        else:
            chart, sentence = self._map() if self.look == "map" else self._curves()
        keys = {"model": self.study.model, "preset": self.city}
        link = scenario_link("models", _("Open in Models"), shown.scenario, keys)
        look = "main double" if self.look == "curves" else ""
        return self.standard_view(figures, chart, sentence, link, look=look)

    def _control_figures(self) -> list[Node]:
        before, after = self.campaign.before_and_after
        last = key_figure("Rc", number(after, 4), self._period(late=True))
        first = key_figure("Rc", number(before, 4), self._period(late=False))
        return [first, last] if self.has_stages else [last]

    def _curves(self) -> tuple[charts.Figure, str]:
        model, run, actual = self.model, self.result.run, self.actual
        text = _("With controls from {date}, the model gives {deaths} deaths by {end}.")
        if not any(self.campaign.rates.values()):
            text = _("With no controls, the model gives {deaths} deaths by {end}.")
        elif self.campaign.rates != actual.rates:
            text = _("With your rates from {date}, the model gives {deaths} deaths by {end}.")
        if (self.campaign.day, self.campaign.rates) != (actual.day, actual.rates):
            text += " " + _("With the controls of the study, from {actual}, it gives {usual}.")
        sentence = text.format(
            date=self._date(self.campaign.day),
            deaths=people(_deaths(self.result)),
            end=self._date(run.times[-1]),
            actual=self._date(actual.day),
            usual=people(_usual_figures(self.city)[-1]),
        )
        lines = {
            c: charts.of_compartment(
                charts.line(run.times, run[c], legend_of(model, c), colour_of(model, c)),
                c,
                lettered=c not in model.susceptible,
            )
            for c in model.compartments
        }
        healthy = lines.pop(model.susceptible[0])
        traces = list(lines.values())
        if reported := self.study.reported.get(self.city):
            day = (self.study.reported_on - self.origin).days
            traces.append(charts.mark([day], [reported.deaths], name=_("Reported deaths")))
        top = charts.round_up(max(float(trace["y"].max()) for trace in traces))
        # Traces and not a shape, so that a drag of the day moves only points.
        side = "middle left" if self.tight / 2 < self.campaign.day <= self.tight else "middle right"
        begin = charts.label(self.campaign.day, 0.88 * top, _("Controls"), side)
        traces += [
            charts.line([self.campaign.day] * 2, [0, 0.92 * top], "", charts.MUTED, "dash", 1.5),
            begin,
        ]
        low, high = float(healthy["y"].min()), float(healthy["y"].max())
        y = charts.axis("S", low - 0.1 * (high - low), high + 0.1 * (high - low))
        above = charts.Panel([healthy], y | {"nticks": 3, "exponentformat": "none"})
        main = charts.figure(
            traces,
            date_axis(self.origin, self.campaign.base.days),
            charts.axis(_("People"), -0.01 * top, 1.05 * top),
            margin={"l": 102, "r": 20, "t": 14, "b": 46},
            shapes=[charts.rule("x", self.tight, _("Isolation is tight"), "y domain")],
        )
        return charts.with_panels(main, 0.15, above, above=True), sentence

    def _map(self) -> tuple[charts.Figure, str]:
        rates = self.campaign.rates
        x, y = (
            charts.round_up(max(rate, 1)) * np.linspace(0, 1, POINTS) ** 2
            for rate in rates.values()
        )
        grid = dict(zip(rates, (x[None, :], y[:, None]), strict=True))
        numbers = self.campaign.control_numbers(late=self.late, rates=grid)
        sentence = map_legend()
        if numbers.min() > 1:
            sentence = _(
                "No pair of rates on this map brings Rc below 1: the isolated still infect too "
                "many."
            )
        period = _("The map shows Rc ({period}).").format(period=self._period(late=self.late))
        return map_chart(self.model, list(rates), x, y, numbers, rates), f"{sentence} {period}"

    def footnote(self) -> Nodes:
        """Where the figures come from."""
        return [note(_(self.study.cities[self.city].note), " ", _(self.study.source))]

    def details(self) -> Nodes:
        """All cities, with the controls of the study."""
        rows = []
        for city, preset in self.study.cities.items():
            reported = self.study.reported.get(city)
            figures = [number(value, 5) for value in _usual_figures(city)]
            total = f"{reported.deaths} ({_(reported.where)})" if reported else "–"
            rows.append((_(preset.label), *figures, total))
        stages = (f"Rc {stage}" for stage in self._stages.values())
        header = ("", "R₀", *stages, _("Deaths"), _("Reported deaths"))
        text = _(
            "Quarantine takes the exposed out before they fall ill; isolation takes out the ill. "
            "At first the isolated still infect others, as in hospitals. From the later date on "
            "they infect nobody."
        )
        return [
            card(_("The four cities, as in the study"), table(header, rows), note(text), wide=True)
        ]

    def rows(self) -> Rows:
        """The budget's splits, or else the compartments on each date."""
        if self.look == "budget":
            return self.budget.rows()
        days = enumerate(self.result.run.states[:-1].T.tolist())
        return [
            ("t", "date", *self.model.compartments),
            *((t, self.origin + timedelta(t), *row) for t, row in days),
        ]

    def report(self) -> dict[str, object]:
        """The key figures."""
        if self.look == "budget":
            return self.budget.report()
        before, after = self.campaign.before_and_after
        return {
            "r0": basic_number(self.campaign.base),
            "rc_before": before,
            "rc_after": after,
            "deaths": _deaths(self.result),
            **self.result.report(),
        }


def _simulated(campaign: Campaign) -> SimulateResult:
    run = campaign.scenario
    setup = ScenarioRequest(run.model, run.values, days=run.days, changes=run.changes)
    return simulate(SimulateRequest(setup))


def _deaths(result: SimulateResult) -> float:
    """The deaths by the last day."""
    return float(result.run[result.scenario.model.dead[0]][-1])


@cache
def _usual_figures(city: str) -> tuple[float, ...]:
    """R₀, both values of Rc and the deaths, with the controls of the study."""
    campaign = sars_study().campaign(city)
    return basic_number(campaign.base), *campaign.before_and_after, _deaths(_simulated(campaign))
