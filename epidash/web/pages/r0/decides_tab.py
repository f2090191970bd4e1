"""What R₀ decides: the closed forms of SIR, each as a curve over R₀."""

import math

import numpy as np
from numpy.typing import ArrayLike

from epidash import charts
from epidash.charts import Part
from epidash.core.analysis import sir_forms
from epidash.core.arrays import Array
from epidash.operations.results import Rows, rows_of
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.flow.tab import Tab
from epidash.web.state.form import Form
from epidash.web.state.keys import Number, Scale
from epidash.web.ui.controls import readout
from epidash.web.ui.markup import Nodes, card, formula, key_figure, note

# For each share: its name, the remark below it, its colour and its dashes.
SHARES = {
    "peak": (N_("Peak of cases"), N_("ill at once"), "var(--I)", "solid"),
    "ever_infected": (N_("Ever infected"), N_("by the end"), "var(--R)", "solid"),
    "herd_immunity": (N_("Herd immunity"), N_("also the level of SIS"), "var(--S)", "dash"),
    "overshoot": (N_("Overshoot"), N_("beyond herd immunity"), "var(--V)", "dot"),
}
PHASE_CURVE = (
    r"i = 1 - s + \frac{\ln(s/s_0)}{R_0}, \quad i_{\max} = 1 - \frac{1 + \ln(R_0 s_0)}{R_0}"
)
R0 = Number(
    "r0-value",
    N_("Reproduction number"),
    default=2.5,
    low=0,
    high=100,
    slider=Scale(0, 10, 0.05),
    symbol="R0",
    help=N_("People one case infects in all, if all are susceptible."),
)
FIRST_CASES = Number(
    "first-share",
    N_("First cases"),
    default=0.001,
    low=0,
    high=0.99,
    slider=Scale(0, 0.05, 0.0005, 100),
    unit="%",
    help=N_("As a share of all people."),
)
CAPACITY = Number(
    "capacity-share",
    N_("Hospital capacity"),
    default=0.1,
    low=0,
    high=1,
    slider=Scale(0, 0.6, 0.005, 100),
    unit="%",
    help=N_("The share of all people who may be ill at once."),
)


def _percent_axis(title: str) -> Part:
    return charts.axis(f"{title} (%)", -2, 103) | {"nticks": 4}


class DecidesTab(Tab[None]):
    """The tab with SIR's closed forms. Every figure is a share of the population."""

    title = N_("What R₀ decides")

    def __init__(self, form: Form, state: None) -> None:
        super().__init__(form, state)
        self.r, self.first, self.capacity = map(form.read, (R0, FIRST_CASES, CAPACITY))

    def _shares(self, r: ArrayLike) -> dict[str, Array]:
        ever, herd = sir_forms.final_shares(r, self.first)[1], sir_forms.herd_immunity(r)
        values = sir_forms.peak_share(r, self.first), ever, herd, np.where(herd > 0, ever - herd, 0)
        return dict(zip(SHARES, values, strict=True))

    @property
    def _grid(self) -> Array:
        top = next(top for top in (5, 10, 20, 50, 100) if top >= self.r)
        return np.union1d(np.linspace(0, top, 61), 1 + (top - 1) * np.linspace(0, 1, 40) ** 3)

    def controls(self) -> Nodes:
        """The sliders, and the largest R₀ that the capacity allows."""
        answer = readout("capacity.answer", self._answer())
        return self.key_controls(after={CAPACITY.name: [answer]})

    def _answer(self) -> str:
        allowed = sir_forms.largest_r(self.capacity, self.first)
        if allowed is None:
            return _("The first cases alone exceed this capacity, so no R₀ will do.")
        if allowed == math.inf:
            return _("No peak can exceed this capacity.")
        text = _("The peak stays within this capacity up to R₀ = {allowed}, so no cut is needed.")
        if cut := sir_forms.cut_needed(self.r, allowed):
            text = _(
                "For the peak to stay within this capacity, R₀ may be at most {allowed}: a cut in "
                "contacts of {cut}."
            )
        return text.format(allowed=number(allowed, 4), cut=percent(cut))

    def view(self) -> Nodes:
        """The four shares above; the phase curve and the crossing below."""
        now = {key: float(share) for key, share in self._shares(self.r).items()}
        figures = [
            key_figure(_(name), percent(now[key]), _(remark))
            for key, (name, remark, *_look) in SHARES.items()
        ]
        text = _("R₀ is not above 1: cases only fall, and in SIS the disease dies out.")
        if self.r > 1:
            text = _(
                "Cases fall once {herd} are no longer susceptible, but the ill go on infecting: "
                "only {left} escape. Without immunity (SIS), {herd} would be ill at any time."
            )
        left = float(sir_forms.final_shares(self.r, self.first)[0])
        sentence = text.format(herd=percent(now["herd_immunity"]), left=percent(left))
        return self.standard_view(figures, self._chart(now), sentence)

    def _chart(self, now: dict[str, float]) -> charts.Figure:
        grid, traces = self._grid, []
        for key, shares in self._shares(grid).items():
            name, _remark, colour, dash = SHARES[key]
            traces.append(charts.line(grid, 100 * shares, _(name), colour, dash))
        marks = charts.mark([self.r] * len(now), [100 * share for share in now.values()])
        marks["marker"]["color"] = [trace["line"]["color"] for trace in traces]
        x, y = charts.axis("R₀", 0, grid[-1]), charts.axis(_("% of the population"), -2, 103)
        capacity = charts.rule("y", 100 * self.capacity, _("Hospital capacity"))
        main = charts.figure([*traces, marks], x, y, shapes=[capacity], hovermode="closest")
        below = self._phase(100 * now["peak"]), self._crossing(100 * now["ever_infected"])
        return charts.with_panels(main, 0.37, *below)

    def _phase(self, peak: float) -> charts.Panel:
        """The phase curve. Its threshold is a trace and no shape, so a drag moves only points."""
        s, i = sir_forms.phase_curve(self.r, self.first)
        threshold = 100 / max(self.r, 0.5)
        traces = [
            charts.line(100 * s, 100 * i, "", charts.MODEL),
            charts.line([threshold] * 2, [0, 100], "", charts.MUTED, "dash", 1.5),
            charts.label(threshold, peak, "1/R₀" if self.r > 1 else "", "top right"),
        ]
        y = charts.axis(_("Infectious") + " (%)", -1, charts.round_up(max(1.25 * peak, 10)))
        return charts.Panel(traces, y, _percent_axis(_("Susceptible")))

    def _crossing(self, ever: float) -> charts.Panel:
        removed = np.linspace(0, 1, 60) ** 2
        infected = 1 - sir_forms.susceptible_share(self.r, self.first, removed)
        traces = [
            charts.line([0, 100], [0, 100], "", charts.MUTED, "dash", 1.5),
            charts.line(100 * removed, 100 * infected, "", charts.THIRD),
            charts.mark([ever], [ever], charts.THIRD),
        ]
        return charts.Panel(traces, _percent_axis("1 − s"), _percent_axis("R"))

    def details(self) -> Nodes:
        """The formulas behind the two small charts."""
        phase = _(
            "In the lower left chart, time runs from right to left. The infectious share i is "
            "highest where the susceptible share s passes the threshold 1/R₀."
        )
        crossing = _(
            "When the share R has recovered, the share 1 − s has been infected. The outbreak is "
            "over when the two are equal: where the curve in the lower right chart crosses the "
            "diagonal."
        )
        return [
            card(_("The phase curve and its peak"), note(phase), formula(PHASE_CURVE)),
            card(_("The final size"), note(crossing), formula(r"R = 1 - s_0\,e^{-R_0 R}")),
        ]

    def rows(self) -> Rows:
        """The shares over R₀."""
        return rows_of(r0=self._grid, **self._shares(self._grid))

    def report(self) -> dict[str, object]:
        """The shares now, and the largest R₀ for the capacity."""
        shares = {key: float(share) for key, share in self._shares(self.r).items()}
        largest = sir_forms.largest_r(self.capacity, self.first)
        return {"r0": self.r, **shares, "largest_r0": largest}
