"""A network's degrees, and what vaccinating at random or at the hubs does to an outbreak."""

from dataclasses import dataclass, replace

import numpy as np

from epidash import charts
from epidash.core import limits
from epidash.core.agents.crowd import Crowd, contact_steps
from epidash.core.agents.network import network_of
from epidash.core.agents.percolation import percolation_of
from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.core.progress import Progress
from epidash.operations.agents import agents
from epidash.operations.results import Rows
from epidash.text.crowds import theory_limits
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.jobs.compute import computed
from epidash.web.pages.agents.common.controls import example
from epidash.web.pages.agents.common.ensemble_tab import EnsembleTab
from epidash.web.pages.agents.common.state import State, is_long, request_for
from epidash.web.ui.markup import Nodes, card, formula, key_figure, note, tag

SIMULATED, FINE = np.array([0, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8]), np.linspace(0, 1, 101)
RUNS_EACH = 11
ORDERS = (
    (N_("At random"), charts.MODEL, "solid", "circle"),
    (N_("The best connected"), charts.SECOND, "dash", "square"),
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
        ensemble = agents(request_for(each, runs)).ensemble
        medians.append(np.median(ensemble.cases) / crowd.N)
        highest.append(np.median(np.where(ensemble.ended, ensemble.cases, crowd.N)) / crowd.N)
    for each in crowds(FINE):
        progress(1)
        theory.append(percolation_of(each).final_share)
    people = np.bincount(network_of(crowd).degrees).astype(float)
    rows = np.reshape(theory, (2, -1)), np.reshape(medians, (2, -1))
    return Comparison(*rows, people, medians == highest)


class NetworkTab(EnsembleTab):
    """The tab about a network. It is offered once the crowd has one."""

    title = N_("Network")

    @classmethod
    def is_offered(cls, state: State) -> bool:
        """Whether there is a network."""
        return bool(state.crowd.network)

    @cached_property
    def runs_each(self) -> int:
        """The runs behind each point, which together stay within the limits of one job."""
        crowd, points = self.crowd, 2 * len(SIMULATED)
        work = (
            crowd.N * crowd.steps / limits.AGENT_STEPS,
            contact_steps(crowd) / limits.CONTACT_STEPS,
        )
        return min(max(int(1 / (points * max(work))), 1), RUNS_EACH)

    @cached_property
    def comparison(self) -> Comparison:
        """Both orders of vaccination, for every share."""
        crowd, runs = self.crowd, self.runs_each
        changes = tuple(change for change in crowd.changes if change.name != "vaccinated")
        crowd = replace(crowd, vaccinated=0.0, hubs=0, changes=changes)
        long = is_long(crowd, 2 * len(SIMULATED) * runs // 2)
        return computed(
            ("orders", crowd, runs), lambda heard: _compare(crowd, runs, heard), long=long
        )

    def view(self) -> Nodes:
        """The runs beside percolation, both orders of vaccination, and the degrees."""
        crowd = self.crowd
        if not crowd.network:
            text = _("This crowd has no network. Choose one under “Fixed contacts”.")
            return [tag("div.refusal.lead", tag("p", text), example("network"))]
        theory = self.state.percolation
        per_edge = _("an edge transmits with {chance}").format(chance=percent(theory.transmission))
        most, mean = len(self.comparison.people) - 1, _("{count} on average")
        figures = (
            key_figure(_("R₀ of this network"), number(theory.r0), per_edge),
            self.reached_figure(),
            self.died_figure(),
            key_figure(_("Most contacts"), number(most), mean.format(count=crowd.contacts)),
        )
        return self.ensemble_view(figures, self._chart(), self._sentence())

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
        return f"{text} {theory_limits(self.crowd)}".strip()

    def _chart(self) -> charts.Figure:
        result, traces = self.comparison, []
        for hubs, (name, colour, dash, shape) in enumerate(ORDERS):
            theory = _("{order}: theory").format(order=_(name))
            runs = _("{order}: runs").format(order=_(name))
            traces += [
                charts.line(100 * FINE, 100 * result.theory[hubs], theory, colour, dash),
                charts.points(100 * SIMULATED, 100 * result.medians[hubs], runs, colour, shape),
            ]
        x = charts.axis(_("Vaccinated") + " (%)", -1, 100)
        y = charts.axis(_("Ever infected") + " (%)", -3, 100)
        own = [charts.rule("x", 100 * self.crowd.vaccinated)] if self.crowd.immune else []
        return charts.with_panels(charts.figure(traces, x, y, shapes=own), 0.27, self._degrees())

    def _degrees(self) -> charts.Panel:
        people, title = self.comparison.people, _("Contacts of a person")
        degrees = np.flatnonzero(people)
        dots = [charts.points(degrees, people[degrees], _("Degree distribution"))]
        last = 1.1 * degrees[-1] + 0.5
        if self.crowd.network == "scale-free":
            y = charts.axis(_("People"), 0.6, 2 * people.max(), log=True)
            return charts.Panel(dots, y, charts.axis(title, 0.8 * degrees[0], last, log=True))
        y = charts.axis_from_zero(_("People"), dots)
        return charts.Panel(dots, y, charts.axis(title, -0.5, last))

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
        if not self.crowd.network:
            return [header]
        theory = [np.interp(SIMULATED, FINE, row) for row in self.comparison.theory]
        return [header, *np.vstack([SIMULATED, self.comparison.medians, theory]).T.tolist()]

    def report(self) -> dict[str, object]:
        """The theory, the degrees, and the shares to vaccinate."""
        if not self.crowd.network:
            return {"crowd": self.crowd}
        return {
            "crowd": self.crowd,
            "theory": self.state.percolation,
            "cases": float(self.ensemble.cases.mean()),
            "needed": dict(zip(("random", "hubs"), self._needed(), strict=True)),
            "people_by_degree": self.comparison.people,
            **self.result.report(),
        }
