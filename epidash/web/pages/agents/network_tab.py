"""A network's degrees, and what vaccinating at random or at the hubs does to an outbreak."""

from dataclasses import dataclass, replace

import numpy as np

from epidash import charts
from epidash.core import limits
from epidash.core.agents.crowd import Crowd, contact_steps
from epidash.core.agents.ensemble import run_many
from epidash.core.agents.network import network_of
from epidash.core.agents.percolation import percolation_of
from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.core.progress import Progress
from epidash.operations.results import Rows
from epidash.text.crowds import theory_limits
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.features.random_runs import RUNS, new_seed
from epidash.web.flow.tab import FILES, Tab
from epidash.web.jobs.compute import computed
from epidash.web.pages.agents.common.controls import disease_controls, example, folded_controls
from epidash.web.pages.agents.common.outcomes import Outcomes
from epidash.web.pages.agents.common.state import State, is_long
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.controls import control, toolbar
from epidash.web.ui.markup import Node, Nodes, card, formula, key_figure, note, tag

SIMULATED, FINE = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8]), np.linspace(0, 1, 101)
RUNS_EACH = 11
ORDERS = (
    (N_("At random"), charts.MODEL, "circle"),
    (N_("The best connected"), charts.SECOND, "square"),
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The shares infected, in a row for each order of vaccination. `people[k]` have k contacts."""

    theory: Array  # at the shares `FINE`
    medians: Array  # of the runs, at the shares `SIMULATED`
    people: Array
    is_final: bool  # whether further steps would leave the medians as they are


def _compare(crowd: Crowd, runs: int, progress: Progress) -> Comparison:
    def crowds(shares: Array) -> list[Crowd]:
        return [replace(crowd, hubs=hubs, vaccinated=float(v)) for hubs in (0, 1) for v in shares]

    medians, highest, theory = [], [], []
    for done, each in enumerate(tried := crowds(SIMULATED)):
        progress(done / len(tried))
        ensemble = run_many(each, runs)
        medians.append(np.median(ensemble.cases) / crowd.N)
        highest.append(np.median(np.where(ensemble.ended, ensemble.cases, crowd.N)) / crowd.N)
    for each in crowds(FINE):
        progress(1)
        theory.append(percolation_of(each).final_share)
    people = np.bincount(network_of(crowd).degrees).astype(float)
    rows = np.reshape(theory, (2, -1)), np.reshape(medians, (2, -1))
    return Comparison(*rows, people, medians == highest)


class NetworkTab(Tab[State]):
    """The tab about a network. It is offered once the crowd has one."""

    title = N_("Network")

    @classmethod
    def is_offered(cls, state: State) -> bool:
        """Whether there is a network."""
        return bool(state.crowd.network)

    @cached_property
    def runs_each(self) -> int:
        """The runs behind each point, which together stay within the limits of one job."""
        crowd, points = self.state.crowd, 2 * len(SIMULATED)
        work = (
            crowd.N * crowd.steps / limits.AGENT_STEPS,
            contact_steps(crowd) / limits.CONTACT_STEPS,
        )
        return min(max(int(1 / (points * max(work))), 1), RUNS_EACH)

    @cached_property
    def comparison(self) -> Comparison:
        """Both orders of vaccination, for every share."""
        crowd, runs = self.state.crowd, self.runs_each
        changes = tuple(change for change in crowd.changes if change.name != "vaccinated")
        crowd = replace(crowd, vaccinated=0.0, hubs=0, changes=changes)
        long = is_long(crowd, 2 * len(SIMULATED) * runs // 2)
        return computed(
            ("orders", crowd, runs), lambda heard: _compare(crowd, runs, heard), long=long
        )

    def controls(self) -> Nodes:
        """The number of runs, and the crowd."""
        return [
            control(RUNS),
            *disease_controls(self.state.crowd),
            *folded_controls(self.state.crowd),
        ]

    def view(self) -> Nodes:
        """The runs beside percolation, both orders of vaccination, and the degrees."""
        crowd = self.state.crowd
        if not crowd.network:
            text = _("This crowd has no network. Choose one under “Fixed contacts”.")
            return [tag("div.refusal.lead", tag("p", text), example("network"))]
        theory, outcomes = self.state.percolation(), Outcomes(self.state)
        sentence = outcomes.with_remark(self._sentence())
        per_edge = _("an edge transmits with {chance}").format(chance=percent(theory.transmission))
        most, mean = len(self.comparison.people) - 1, _("{count} on average")
        figures = (
            key_figure(_("R₀ of this network"), number(theory.r0), per_edge),
            outcomes.reached_figure(),
            outcomes.died_figure(),
            key_figure(_("Most contacts"), number(most), mean.format(count=crowd.contacts)),
        )
        return [
            tag("dl.key-figures", *figures),
            self._chart(sentence),
            tag("p.sentence", sentence),
            self.warning_list(outcomes.warnings()),
            toolbar(new_seed(crowd.seed), files=FILES),
        ]

    def _needed(self) -> list[float]:
        """For each order, the least share that leaves no outbreak in theory, or else 1."""
        return [float(FINE[row == 0].min(initial=1)) for row in self.comparison.theory]

    def _sentence(self) -> str:
        at_random, best = self._needed()
        text = _(
            "In theory, vaccinating {random} at random prevents an outbreak, and so does "
            "vaccinating the best connected {best}."
        ).format(random=percent(at_random), best=percent(best))
        if not at_random:
            text = _("In theory this disease cannot spread on this network, even with no vaccine.")
        if not self.comparison.is_final:
            text += " " + _("Some points may still rise, as their runs are not over.")
        return f"{text} {theory_limits(self.state.crowd)}".strip()

    def _chart(self, summary: str) -> Node:
        crowd, result, traces = self.state.crowd, self.comparison, []
        for hubs, (name, colour, shape) in enumerate(ORDERS):
            theory, runs = (
                text.format(order=_(name)) for text in (_("{order}: theory"), _("{order}: runs"))
            )
            traces += [
                charts.line(
                    100 * FINE,
                    100 * result.theory[hubs],
                    theory,
                    colour,
                    "dash" if hubs else "solid",
                ),
                charts.points(100 * SIMULATED, 100 * result.medians[hubs], runs, colour, shape),
            ]
        degrees = np.flatnonzero(result.people)
        dots = charts.points(degrees, result.people[degrees], _("Degree distribution"))
        is_wide = crowd.network == "scale-free"
        across = charts.axis(
            _("Contacts of a person"),
            0.8 * is_wide * degrees[0] - 0.5 * (not is_wide),
            1.1 * degrees[-1] + 0.5,
            log=is_wide,
        )
        top = result.people.max()
        up = (
            charts.axis(_("People"), 0.6, 2 * top, log=True)
            if is_wide
            else charts.axis(_("People"), 0, charts.round_up(1.1 * top)) | {"nticks": 4}
        )
        own = [charts.rule("x", 100 * crowd.vaccinated, across="y domain")] * bool(crowd.immune)
        return chart_node(
            [*traces, *charts.panel(2, [dots])],
            charts.axis(_("Vaccinated") + " (%)", -1, 100),
            charts.axis(_("Ever infected") + " (%)", -3, 100) | {"domain": [0.43, 1]},
            summary,
            "main double",
            xaxis2=across | {"anchor": "y2", "showgrid": False},
            yaxis2=up | {"anchor": "x2", "domain": [0, 0.27]},
            shapes=own,
        )

    def details(self) -> Nodes:
        """The theory."""
        text = _(
            "An edge transmits with the chance T over a whole illness. A case was reached along an "
            "edge, so it tends to have many contacts k, and can infect all but one of them. The "
            "lines come from this network’s own degrees."
        )
        points = _("Each point is the median of {runs} runs.").format(runs=self.runs_each)
        if self.runs_each == 1:
            points = _("Each point is a single run.")
        latex = r"R_0 = T\,\frac{\langle k^2\rangle - \langle k\rangle}{\langle k\rangle}"
        return [card(_("Bond percolation"), note(text, " ", points), formula(latex))]

    def rows(self) -> Rows:
        """The shares infected, by the share vaccinated."""
        header = ("vaccinated", "random_runs", "hubs_runs", "random_theory", "hubs_theory")
        if not self.state.crowd.network:
            return [header]
        theory = [np.interp(SIMULATED, FINE, row) for row in self.comparison.theory]
        return [header, *np.vstack([SIMULATED, self.comparison.medians, theory]).T.tolist()]

    def report(self) -> dict[str, object]:
        """The theory, the degrees, and the shares to vaccinate."""
        if not self.state.crowd.network:
            return {"crowd": self.state.crowd}
        return {
            "crowd": self.state.crowd,
            "theory": self.state.percolation(),
            "cases": float(self.state.ensemble().cases.mean()),
            "needed": dict(zip(("random", "hubs"), self._needed(), strict=True)),
            "people_by_degree": self.comparison.people,
        }
