"""Many runs: their mean and band, how large they get, and the well-mixed twin."""

from epidash import charts
from epidash.core.agents.ensemble import Ensemble
from epidash.core.agents.theory import mean_chance, meeting_chance
from epidash.core.caching import cached_property
from epidash.operations.agents import FEW, count_lines
from epidash.text.crowds import theory_limits
from epidash.text.language import N_, _
from epidash.text.numbers import number, people, percent
from epidash.web.features.random_runs import size_histogram
from epidash.web.features.scenarios import scenario_link
from epidash.web.pages.agents.common import curves
from epidash.web.pages.agents.common.ensemble_tab import EnsembleTab
from epidash.web.ui.markup import Node, Nodes, card, formula, key_figure, note, tag


class RunsTab(EnsembleTab):
    """The tab with an ensemble. Its run number 0 is the one that the first tab plays."""

    title = N_("Many runs")

    @cached_property
    def reference(self) -> tuple[Ensemble, str] | None:
        """The runs that these are compared with, and their name."""
        other = self.state.reference()
        return other and (other[0].result.ensemble, other[1])

    def view(self) -> Nodes:
        """The mean against the twin, or against the theory of a network."""
        return self.ensemble_view(self._figures(), self._chart(), self._sentence())

    def files(self) -> tuple[str, ...]:
        """The mean as `data.dat` too."""
        return "result.csv", "data.dat", "result.json"

    def _figures(self) -> list[Node]:
        ensemble, at_step = self.ensemble, _("step {step}")
        ill, cases, peak = ensemble.mean[1], float(ensemble.cases.mean()), self.state.twin.peak
        spread = _("{count} ± {sd} people").format(
            count=people(cases), sd=people(float(ensemble.cases.std()))
        )
        when, so_far = at_step.format(step=round(peak.day)), _("highest so far")
        has_peaked = peak.day < self.crowd.steps
        theory = key_figure(
            _("Peak if well mixed") if has_peaked else _("If well mixed"),
            people(peak.height),
            when if has_peaked else so_far,
        )
        if self.reference:
            other, name = self.reference
            label = _("Peak of the faint curve") if other.has_peaked else _("Highest so far, faint")
            theory = key_figure(label, people(other.mean[1].max()), name)
        top = _("Peak of the mean") if ensemble.has_peaked else _("Highest so far")
        ever = _("Infected so far") if self.result.going > FEW else _("Ever infected")
        return [
            key_figure(top, people(ill.max()), at_step.format(step=ill.argmax())),
            self.reached_figure() if self.crowd.network else theory,
            key_figure(ever, percent(cases / self.crowd.N), spread),
            self.died_figure(),
        ]

    def _sentence(self) -> str:
        crowd, peak, said = self.crowd, self.state.twin.peak, []
        if self.reference:
            other, name = self.reference
            text = _(
                "{name}, {other} are infected on average. Here it is {own}: fewer in {fewer} of "
                "the {runs} runs, and more in {more}."
            )
            if self.state.runs == 1:
                text = _("{name}, {other} are infected in this one run. Here it is {own}.")
            gaps = self.ensemble.cases - other.cases
            counts = {"more": int(sum(gaps > 0)), "fewer": int(sum(gaps < 0)), "runs": len(gaps)}
            means = {"other": other.cases.mean(), "own": self.ensemble.cases.mean()}
            shown = {key: number(value, 2) for key, value in (counts | means).items()}
            said.append(text.format(name=name, **shown))
            if (~other.ended).mean() > FEW:
                said.append(_("The faint curves are not over at the last step."))
        if crowd.network:
            text = _("By bond percolation, this network has R₀ = {r0}.")
            said.append(text.format(r0=number(self.state.percolation.r0)))
        if crowd.network or crowd.varies:
            text = _("The share that dies early is that of a branching process.")
            said.append(theory_limits(crowd) or text)
        elif crowd.towns > 1 and not said:
            text = _(
                "The twin is one well-mixed town. Here only travellers carry the disease from town "
                "to town, so the waves come one after another, or not at all."
            )
            said.append(text)
        if said:
            return " ".join(said)
        if peak.day == 0:
            return _("Even with perfect mixing, these settings give no wave.")
        if not self.ensemble.has_peaked or peak.day >= crowd.steps:
            return _("The steps end too soon to compare the crowd’s peak with its twin’s.")
        text = _(
            "The crowd’s wave is lower than its twin’s. Cases sit in clusters, where they meet "
            "the same people again and many neighbours are already ill or immune."
        )
        if self.ensemble.mean[1].max() >= 0.85 * peak.height:
            text = _(
                "The crowd’s wave is about as high as its twin’s, or higher. Mixing holds it back "
                "little here, and a fixed duration makes a sharper wave than the twin’s steady "
                "recovery."
            )
        if curves.event_lines(crowd):
            text += " " + _("The twin also knows nothing of standing still or isolation.")
        return text

    def _chart(self) -> charts.Figure:
        crowd, ensemble, traces = self.crowd, self.ensemble, []
        twin = self.state.twin.run.thinned(200, [self.state.twin.peak.day])
        for letter, low, high in zip("SIR", ensemble.low, ensemble.high, strict=True):
            colour, is_named = f"var(--{letter})", letter == "I"
            name = _("90 % of the runs") if is_named else ""
            traces.append(charts.band(ensemble.band_steps, low, high, name, colour))
            if not (self.reference or crowd.network):  # one comparison at a time
                name = _("Well-mixed SIR") if is_named else ""
                traces.append(charts.line(twin.times, twin[letter], name, colour, "dash", 1.5))
        sizes = [size_histogram(ensemble.cases, crowd.N)]
        if self.reference:
            other, name = self.reference
            traces += curves.faint_lines(other.mean, name)
            faint = size_histogram(other.cases, crowd.N, charts.MUTED)
            sizes.insert(0, faint | {"part_of": "reference"})
        traces += count_lines(crowd, ensemble.mean)
        traces += curves.town_lines(ensemble.towns) if crowd.towns > 1 else []
        title = _("Final size: people ever infected")
        if not ensemble.ended.all() or (self.reference and not self.reference[0].ended.all()):
            title = _("People infected by step {last}").format(last=number(crowd.steps))
        up = charts.axis_from_zero(_("% of runs"), sizes, room=1)
        below = charts.Panel(sizes, up, charts.axis(title, 0, crowd.N))
        return charts.with_panels(curves.crowd_figure(crowd, traces), 0.2, below)

    def details(self) -> Nodes:
        """The twin, and what counts as dying early."""
        scenario, crowd = self.state.twin.run.scenario, self.crowd
        text = _(
            "The twin has the same contacts, but with new people in every step. Two people are "
            "within the radius d with the chance p = {p}, so β = {beta}, γ = {gamma} and R₀ = "
            "{r0}."
        ).format(
            p=number(meeting_chance(crowd)),
            beta=number(scenario.values["beta"]),
            gamma=number(scenario.values["gamma"]),
            r0=number(self.state.twin.r0),
        )
        link = tag(
            "div.row", scenario_link("models", _("Open in Models"), scenario, {"model": "sir"})
        )
        early = _(
            "A run has died early if it ends with fewer than a tenth of the twin’s infections. "
            "With few first cases that can happen by luck alone, which the equations never show."
        )
        if crowd.towns > 1:
            early += " " + _("With towns, it is a tenth of those in the first cases’ town.")
        if crowd.isolated or crowd.still or crowd.changes:
            early += " " + _(
                "Measures that the twin leaves out can keep a run below that tenth too, with no "
                "luck involved."
            )
        early += " " + _("If the equations give no outbreak, every run that ends counts.")
        if crowd.network:
            early = _(
                "A run has died early if it ends with fewer than a tenth of the infections that "
                "percolation gives. If that gives no outbreak, every run that ends counts."
            )
            return [card(_("Died early"), note(early))]
        latex, chance = r"\beta = c\,p\,N", _("Here c is the chance.")
        if crowd.towns == 1 and not crowd.market:
            latex = rf"p = \pi d^2 - \tfrac83 d^3 + \tfrac12 d^4, \quad {latex}"
        if crowd.varies:
            chance = _("Here c = {chance} is the chance on average over the cases.")
            chance = chance.format(chance=number(mean_chance(crowd)))
        return [
            card(_("Well-mixed SIR"), note(text, " ", chance), formula(latex), link),
            card(_("Died early"), note(early)),
        ]

    def report(self) -> dict[str, object]:
        """The settings, and each run's final size."""
        report = {
            **self.result.report(),
            "crowd": self.crowd,
            "runs": self.state.runs,
            "peak": float(self.ensemble.mean[1].max()),
            "final_sizes": self.ensemble.cases,
            "ended": self.ensemble.ended,
            "died_early": float(self.died.mean()),
            "cases": float(self.ensemble.cases.mean()),
        }
        other = self.reference and {"reference_cases": float(self.reference[0].cases.mean())}
        return report | (other or {})
