"""Who infected whom in one run, and how unevenly the early cases of all runs infected."""

import math

import numpy as np

from epidash import charts
from epidash.core.agents.run import CrowdRun
from epidash.core.agents.theory import offspring_shares, share_that_causes
from epidash.core.arrays import Array, Whole
from epidash.core.caching import cached_property
from epidash.operations.results import Rows
from epidash.text.crowds import theory_limits
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.pages.agents.common.ensemble_tab import EnsembleTab, in_theory
from epidash.web.pages.agents.common.state import State, run_of
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice
from epidash.web.ui.chart_widget import compact
from epidash.web.ui.markup import Nodes, card, formula, key_figure, note

TREE_CASES, MOST_BARS, THEORY_UP_TO = 200, 25, 400
PART = 0.8
SHOWN = Choice(
    "tree-run",
    N_("Run in the tree"),
    options={"large": N_("The first that takes off"), "played": N_("The one that is played")},
)


def _in_order(run: CrowdRun) -> Whole:
    """The cases in the order of falling ill."""
    cases = run.fates.cases
    return cases[np.argsort(run.fates.ill_at[cases], kind="stable")].astype(np.int32)


def _heights(cases: list[int], infectors: list[int]) -> dict[int, float]:
    """A row for each tip of the tree. A case lies at the middle of those whom it infected."""
    below: dict[int, list[int]] = {case: [] for case in (-1, *cases)}
    for case, infector in zip(cases, infectors, strict=True):
        below[infector].append(case)
    heights: dict[int, float] = {}
    tips = iter(range(len(cases) + 1))

    def place(case: int) -> float:
        rows = [place(each) for each in below[case]] or [next(tips)]
        heights[case] = (rows[0] + rows[-1]) / 2
        return heights[case]

    place(-1)
    return heights


class TreeTab(EnsembleTab):
    """The tab about superspreading. It is offered once the cases differ."""

    title = N_("Who infected whom")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        self.shown = form.read(SHOWN)

    @classmethod
    def is_offered(cls, state: State) -> bool:
        """Whether cases differ in how infectious they are."""
        return state.crowd.varies

    @cached_property
    def run(self) -> CrowdRun:
        """The run in the tree."""
        return run_of(self.crowd, int(self.died.argmin()) if self.shown == "large" else 0)

    @cached_property
    def counts(self) -> Array:
        """How many early cases infected 0, 1, 2 and more people."""
        return np.append(self.ensemble.offspring, 0.0)

    @cached_property
    def shares(self) -> tuple[Array, float]:
        """The same as shares, and the mean number infected."""
        shares = self.counts / max(self.counts.sum(), 1)
        return shares, float(shares @ np.arange(len(shares)))

    @cached_property
    def theory(self) -> tuple[Array, float] | None:
        """Those shares and that mean in a well-mixed crowd."""
        return None if self.crowd.network else offspring_shares(self.crowd, THEORY_UP_TO)

    def view(self) -> Nodes:
        """The tree over the histogram."""
        (shares, mean), theory = self.shares, self.theory
        share, has_cases = share_that_causes(PART, shares, mean), self.counts.any()
        few = "–" if math.isnan(share) else percent(share)
        remarks = ["", "", ""]
        if theory:
            expected = share_that_causes(PART, *theory)
            remarks = [
                "" if math.isnan(expected) else in_theory(expected),
                in_theory(float(theory[0][0])),
                _("in theory {share}").format(share=number(theory[1])),
            ]
        figures = (
            key_figure(_("Cases that cause 80 %"), few, remarks[0]),
            key_figure(_("Infect nobody"), percent(shares[0]) if has_cases else "–", remarks[1]),
            key_figure(_("Infected per case"), number(mean) if has_cases else "–", remarks[2]),
            self.died_figure(),
        )
        return self.ensemble_view(figures, self._chart(), self._sentence())

    def _sentence(self) -> str:
        text = _(
            "The tree shows run {run} from its first case on: {shown} of {cases}. The histogram "
            "and the figures count the early cases of all runs, {early} in all."
        )
        counts = {"shown": min(self.run.cases, TREE_CASES), "cases": self.run.cases}
        counts |= {"run": self.run.number + 1, "early": int(self.counts.sum())}
        said = text.format(**{name: number(count) for name, count in counts.items()})
        if self.shown == "large" and self.died.all():
            said = _("No run takes off.") + " " + said
        return f"{said} {theory_limits(self.crowd)}".strip()

    def _tree(self) -> charts.Figure:
        fates, cases = self.run.fates, _in_order(self.run)[:TREE_CASES]
        infectors = fates.infector[cases]
        heights = _heights(cases.tolist(), infectors.tolist())
        x, y = fates.ill_at[cases], np.array([heights[case] for case in cases.tolist()])
        is_later, gaps = infectors >= 0, np.full(len(cases), np.nan)
        from_x, from_y = fates.ill_at[infectors], [heights[each] for each in infectors.tolist()]
        along, down = (
            np.column_stack(part)[is_later].ravel() for part in ((from_x, x, x), (from_y, y, gaps))
        )
        edges = charts.line(along, down, "", charts.faded(charts.MUTED, 0.55), width=1)
        offspring = fates.offspring[cases]
        dots = charts.points(x, y, _("A case: the larger, the more it infected"), charts.MODEL)
        dots["marker"] |= {"size": compact(np.minimum(4 + 3 * np.sqrt(offspring), 26))}
        dots |= {
            "customdata": offspring,
            "hovertemplate": _("Infected by this case") + ": %{customdata}<extra></extra>",
        }
        last, top = max(x.max(initial=0), 1), y.max(initial=0)
        across = charts.axis(_("Step of falling ill"), -0.03 * last, 1.03 * last)
        up = charts.axis("", -1 - 0.05 * top, 1 + 1.05 * top) | {"visible": False}
        return charts.figure([edges, dots], across | {"zeroline": False}, up, hovermode="closest")

    def _chart(self) -> charts.Figure:
        last = min(max(len(self.counts) - 1, 5), MOST_BARS)

        def binned(shares: Array) -> Array:
            own = np.pad(shares, (0, last))[:last]
            return 100 * np.append(own, max(1 - own.sum(), 0) * shares.any())

        edges, bars = np.linspace(-0.5, last + 0.5, last + 2), binned(self.shares[0])
        lower = [charts.histogram(edges, bars, _("Early cases of all runs"), charts.SECOND)]
        if self.theory:
            lower.append(charts.points(np.arange(last + 1), binned(self.theory[0]), _("Theory")))
        ticks = [*range(0, last - last // 10, 1 if last < 12 else 5), last]
        across = charts.axis(_("People infected by one case"), -0.6, last + 0.6) | {
            "tickvals": ticks,
            "ticktext": [*map(str, ticks[:-1]), f"{last}+"],
            "zeroline": False,
        }
        below = charts.Panel(lower, charts.axis_from_zero(_("% of cases"), lower), across)
        return charts.with_panels(self._tree(), 0.27, below)

    def details(self) -> Nodes:
        """What is counted, and the theory."""
        early = _(
            "The early cases of a run are those until 1 % of the people have been infected, once "
            "they can infect no more. Later ones find fewer susceptibles, and in a small crowd "
            "even these find fewer than the theory has. If several cases infect one person in the "
            "same step, a lot decides which of them counts."
        )
        text = _(
            "Each case’s hazard is multiplied by a gamma variable with the mean 1 and the shape k. "
            "In a large, well-mixed crowd, the line of one case then dies out with the chance q. "
            "The theory above also allows for the fact that a contact can infect only once."
        )
        latex = r"q = \left(1 + \frac{R_0\,(1 - q)}{k}\right)^{-k}"
        return [
            card(_("Early cases"), note(early)),
            card(_("Superspreaders"), note(text), formula(latex)),
        ]

    def rows(self) -> Rows:
        """Every case of the run in the tree. People count from 1."""
        fates, cases = self.run.fates, _in_order(self.run)
        columns = cases + 1, fates.ill_at[cases], fates.infector[cases] + 1, fates.offspring[cases]
        rows = ((who, step, by or "", n) for who, step, by, n in np.transpose(columns).tolist())
        return [("person", "step", "infected_by", "infected"), *rows]

    def report(self) -> dict[str, object]:
        """The figures of all runs."""
        return {
            "crowd": self.crowd,
            "early_cases_by_infected": self.counts[:-1],
            "mean_infected": self.shares[1],
            "share_causing_80": share_that_causes(PART, *self.shares),
            "died_early": float(self.died.mean()),
            "extinction_chance": self.extinction,
            **self.result.report(),
        }
