"""A limited budget, split between quarantine and isolation."""

from dataclasses import replace

import numpy as np

from epidash import charts
from epidash.core.analysis.controls import Campaign
from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.operations.results import Rows, rows_of
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.state.form import Form
from epidash.web.state.keys import Number, Scale
from epidash.web.ui.markup import Node, key_figure

SHARES = np.linspace(0, 1, 21)
SIZE = Number(
    "budget-size",
    N_("Budget"),
    default=1,
    low=0,
    high=10,
    slider=Scale(0, 3, 0.05),
    symbol="B",
    help=N_("It buys γ₁ = x·B/c₁ and γ₂ = (1 − x)·B/c₂."),
)
QUARANTINE_COST = Number(
    "quarantine-cost",
    N_("Cost of quarantine"),
    default=5,
    low=0.1,
    high=100,
    slider=Scale(0.1, 10, 0.1),
    symbol="c1",
)
ISOLATION_COST = QUARANTINE_COST.but(
    name="isolation-cost",
    label=N_("Cost of isolation"),
    default=1,
    symbol="c2",
    help=N_("The costs are made up, for illustration."),
)


def _is_flat(values: Array) -> bool:
    return bool(np.ptp(values) <= 1e-4 * values.max())


def _where_least(values: Array) -> str:
    if _is_flat(values):
        return _("with any split")
    return _("with {share} for quarantine").format(share=percent(SHARES[values.argmin()]))


def _with_minimum(values: Array, name: str, colour: str, mark: str) -> list[charts.Part]:
    line = charts.line(100 * SHARES, values, name, colour)
    return [line, charts.mark([100 * SHARES[values.argmin()]], [values.min()], mark)]


class Budget:
    """The view of a budget, of which the share x goes to quarantine and the rest to isolation."""

    def __init__(self, form: Form, campaign: Campaign, *, late: bool) -> None:
        self.campaign, self.late = campaign, late
        size, costs = form.read(SIZE), (form.read(QUARANTINE_COST), form.read(ISOLATION_COST))
        self.rates = campaign.bought(SHARES, size, costs)

    @cached_property
    def numbers(self) -> Array:
        """Rc for each share."""
        return self.campaign.control_numbers(late=self.late, rates=self.rates)

    @cached_property
    def deaths(self) -> Array:
        """The deaths for each share."""
        return self.campaign.deaths(self.rates)

    @property
    def best(self) -> Campaign:
        """The campaign with the rates of the split that gives the fewest deaths."""
        fewest = self.deaths.argmin()
        rates = {name: float(f"{rate[fewest]:.12g}") for name, rate in self.rates.items()}
        return replace(self.campaign, rates=rates)

    def _sentence(self) -> str:
        deaths, fewest, advice = self.deaths, int(self.deaths.argmin()), ""
        if _is_flat(deaths):
            text = _("Here the split makes no difference to the deaths.")
        elif fewest == 0:
            text = _("Here it saves the most lives to spend the whole budget on isolation.")
        elif fewest == len(SHARES) - 1:
            text = _("Here it saves the most lives to spend the whole budget on quarantine.")
        elif number(deaths[fewest]) == number(min(deaths[0], deaths[-1])):
            text = _("Here the best mix saves hardly more lives than the better control alone.")
        else:
            text = _(
                "Here a mix saves the most lives: about {share} for quarantine, and the rest for "
                "isolation."
            )
            advice = _(
                "The study advises spending it on one control alone. Here isolation alone gives "
                "{isolation} deaths, and quarantine alone {quarantine}."
            ).format(isolation=number(deaths[0]), quarantine=number(deaths[-1]))
        first, second = map(number, self.best.rates.values())
        bought = _(
            "With {share} for quarantine, the budget buys γ₁ = {first} and γ₂ = {second} a day."
        )
        text = f"{text} {bought}".format(share=percent(SHARES[fewest]), first=first, second=second)
        return f"{text} {advice}".strip()

    def view(self, period: str, end: str) -> tuple[list[Node], charts.Figure, str]:
        """Key figures, the chart and its sentence. Rc is for `period`, and deaths up to `end`."""
        numbers, deaths = self.numbers, self.deaths
        figures = [
            key_figure(_("Lowest Rc"), number(numbers.min()), _where_least(numbers), period),
            key_figure(_("Fewest deaths"), number(deaths.min()), _where_least(deaths), end),
            key_figure(_("Deaths with an even split"), number(deaths[len(SHARES) // 2]), end),
        ]
        above = _with_minimum(numbers, "Rc", charts.MODEL, charts.MODEL)
        across = charts.axis(_("Share x of the budget for quarantine (%)"), -1, 101)
        up = charts.axis("Rc", 0, charts.round_up(1.1 * max(numbers.max(), 1)))
        main = charts.figure(above, across | {"zeroline": False}, up, shapes=[charts.rule("y", 1)])
        below = charts.Panel(
            _with_minimum(deaths, _("Deaths"), "var(--D)", charts.INK),
            charts.axis(_("Deaths"), deaths.min() / 2, 2 * deaths.max(), log=True),
        )
        return figures, charts.with_panels(main, 0.47, below), self._sentence()

    def rows(self) -> Rows:
        """A row for each share."""
        return rows_of(share=SHARES, **self.rates, rc=self.numbers, deaths=self.deaths)

    def report(self) -> dict[str, object]:
        """The split with the fewest deaths."""
        fewest = self.deaths.argmin()
        return {"best_percent": 100 * float(SHARES[fewest]), "deaths": float(self.deaths[fewest])}
