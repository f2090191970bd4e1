"""One run, played as moving dots beside its curves."""

from dataclasses import replace

import numpy as np

from epidash import charts
from epidash.core.agents.crowd import CHANGEABLE
from epidash.core.agents.run import CrowdRun
from epidash.core.agents.theory import left_by_isolation
from epidash.core.caching import cached_property
from epidash.files.crowds import count_rows
from epidash.operations.agents import AgentsResult, count_lines
from epidash.operations.results import Rows
from epidash.text.crowds import theory_limits
from epidash.text.language import N_, _
from epidash.text.numbers import fixed, head_count, number, percent
from epidash.web.features.random_runs import new_seed
from epidash.web.flow.tab import ResultTab
from epidash.web.pages.agents.common import curves
from epidash.web.pages.agents.common.controls import (
    EXAMPLES,
    disease_controls,
    example,
    folded_controls,
)
from epidash.web.pages.agents.common.keys import PAUSED
from epidash.web.pages.agents.common.state import State, run_of
from epidash.web.pages.agents.scene import drawn_count, scene_of
from epidash.web.state.form import Form
from epidash.web.state.keys import Flag
from epidash.web.ui.chart_widget import figure_node
from epidash.web.ui.controls import playback_words
from epidash.web.ui.markup import Node, Nodes, card, key_figure, note, tag, widget

SHOW_RADIUS = Flag("show-radius", N_("Show the radius"))
BARE = {"showgrid": False, "zeroline": False}  # as the player covers the part still to come


class CrowdTab(ResultTab[State]):
    """The tab with one run, which the server simulates and the browser plays."""

    title = N_("Crowd")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        self.crowd = crowd = state.crowd
        with form.only_if(not crowd.network):
            self.shows_radius = form.read(SHOW_RADIUS) and not crowd.network
        self.period = max(round(crowd.duration / 3), crowd.steps // 200, 1)
        if paused := form.read(PAUSED) if form.has(PAUSED) else 0:
            then = crowd.at(paused)
            form.show({name: getattr(then, name) for name in CHANGEABLE})

    @cached_property
    def result(self) -> AgentsResult:
        """The messages on a single run. The player needs more of it, which `run` has."""
        return replace(self.state, runs=1).result

    @cached_property
    def run(self) -> CrowdRun:
        """The run that the seed gives."""
        return run_of(self.crowd)

    @cached_property
    def reference(self) -> tuple[CrowdRun, str] | None:
        """The run of the same seed that it is compared with, and its name."""
        other = self.state.reference()
        return other and (run_of(other[0].crowd), other[1])

    def controls(self) -> Nodes:
        """The people, the disease and the measures."""
        return [*disease_controls(self.crowd), *self.key_controls(), *folded_controls(self.crowd)]

    def view(self) -> Nodes:
        """The player. It shows the key figures and the sentence of the whole run at its end."""
        crowd, ill, cases = self.crowd, self.run.counts[1], self.run.cases
        steps, sizes, numbers = self.run.measured_numbers(1)
        early = np.cumsum(sizes) <= max(0.05 * crowd.N, crowd.I)
        first = fixed(np.average(numbers[early], weights=sizes[early]), 2) if early.any() else "–"
        has_peaked = not ill[-1] or self.run.counts[:2, -1].sum() <= ill.max()
        has_all_early = not (ill[-1] and early.any() and early.all())
        figures = (
            key_figure(
                _("Peak of cases") if has_peaked else _("Highest so far"),
                number(ill.max()),
                _("step {step}").format(step=ill.argmax()),
            ),
            key_figure(
                _("Infected so far") if ill[-1] else _("Ever infected"),
                percent(cases / crowd.N),
                head_count(cases),
            ),
            key_figure(
                _("Measured R, early on"),
                first,
                _("infected by each early case")
                if has_all_early
                else _("of those recovered so far"),
            ),
            self._theory(),
        )
        longest = max(crowd.values_of("duration"))
        measured_at = steps[early].max() + longest if early.any() else crowd.steps
        sentence = self._sentence()
        words = {
            "step": _("Step"),
            "goTo": _("Go to step"),
            "end": _("To the end"),
            "stalled": _("The dots have not arrived from the server, so the run waits for them."),
        }
        player = widget(
            "Player",
            tag("dl.key-figures", *figures),
            figure_node(self._chart(), sentence),
            scene=scene_of(self.run, self.shows_radius),
            counts=self.run.counts,
            seed=crowd.seed,
            field=PAUSED.name,
            soFar=self._so_far(float(measured_at), sentence),
            words=playback_words() | words,
        )
        limits = theory_limits(crowd) if crowd.network else ""
        return [player, *self.end_of_view(new_seed(crowd.seed)), note(limits) if limits else None]

    def _theory(self) -> Node:
        if self.crowd.network:
            theory = self.state.percolation
            remark = _("in theory it reaches {share}").format(share=percent(theory.final_share))
            return key_figure(_("R₀ of this network"), number(theory.r0), remark)
        r0, remark = self.state.twin.r0, _("with no measures")
        if self.crowd.changes:
            remark = _("at step 0, with no measures")
        elif self.crowd.isolated:
            left = number(r0 * left_by_isolation(self.crowd), 2)
            remark = _("{value} with isolation").format(value=left)
        return key_figure(_("R₀ if well mixed"), number(r0), remark)

    def _so_far(self, measured_at: float, whole: str) -> dict[str, object]:
        """What `assets/js/players/running-totals.js` needs to describe the run while it plays."""
        words = {
            "peak": _("Highest so far"),
            "atStep": _("step {step}"),
            "cases": _("Infected so far"),
            "person": _("1 person"),
            "people": _("{count} people"),
            "measured": _("Measured R, early on"),
            "unknown": _("not known yet"),
            "sentence": _("Step {step}. Infected so far: {cases}. Infectious now: {ill}."),
            "sample": self._sample_note(),
            "paused": _("A setting that you change now holds from this step on."),
            "rewind": _("Back to step 0"),
            "whole": whole,
        }
        runs = [self.run, *(self.reference[:1] if self.reference else ())]
        ills = [run.counts[1] for run in runs]
        end = max(self.crowd.steps if ill[-1] else int(ill.argmin()) for ill in ills)
        return {"end": end, "measuredAt": measured_at, "ever": self.run.ever, "words": words}

    def _sample_note(self) -> str:
        drawn = drawn_count(self.crowd)
        text = _("A fixed sample of {sample} is drawn; the curves count all {all}.")
        return text.format(sample=number(drawn), all=number(self.crowd.N)) * (drawn < self.crowd.N)

    def _sentence(self) -> str:
        crowd, ill = self.crowd, self.run.counts[1]
        if not crowd.I:
            text = _("Nobody is infected at step 0, so nothing spreads. Add a first case.")
        elif ill[-1]:
            text = _("The outbreak is not over at step {steps}. Infected so far: {cases}.")
        elif self.run.cases == 1:
            text = _("The outbreak is over at step {end}: the first case infected nobody.")
        else:
            text = _(
                "The outbreak is over at step {end}: {cases} were infected, and {left} escaped."
            )
        counts = {"cases": self.run.cases, "left": self.run.counts[0, -1], "end": ill.argmin()}
        said = {key: number(float(count)) for key, count in counts.items()}
        parts = text.format(steps=number(crowd.steps), **said), self._other(), self._sample_note()
        return " ".join(filter(None, parts))

    def _other(self) -> str:
        if not self.reference:
            return ""
        run, name = self.reference
        text = _("{name}, {count} are infected.") if run.cases != 1 else _("{name}, 1 is infected.")
        still = " " + _("The faint curves are not over at the last step.")
        return text.format(name=name, count=number(run.cases)) + still * bool(run.counts[1, -1])

    def _lower_panel(self) -> charts.Panel:
        if self.crowd.towns > 1:
            towns = self.run.ill_by_town()
            top = charts.round_up(1.05 * np.max(towns))
            y = charts.axis(_("I by town"), -0.03 * top, top)
            return charts.Panel(curves.town_lines(towns), y | BARE)
        middles, _sizes, numbers = self.run.measured_numbers(self.period)
        known_at = middles + (self.period - 1) / 2 + max(self.crowd.values_of("duration"))
        below = [
            charts.line([0, self.crowd.steps], [1, 1], "", charts.MUTED, "dash", 1),
            charts.points(middles, numbers, _("Measured R")) | {"knownAt": known_at},
        ]
        top = charts.round_up(1.15 * numbers.max(initial=1))
        return charts.Panel(below, charts.axis(_("Measured R"), -0.08 * top, top) | BARE)

    def _chart(self) -> charts.Figure:
        crowd, other = self.crowd, self.reference
        faint = curves.faint_lines(other[0].counts, other[1]) if other else []
        lines = [line | {"name": line["id"]} for line in count_lines(crowd, self.run.counts)]
        figure = curves.crowd_figure(crowd, [*faint, *lines])
        figure["layout"]["yaxis"] |= BARE
        return charts.with_panels(figure, 0.45 if crowd.towns > 1 else 0.25, self._lower_panel())

    def details(self) -> Nodes:
        """The rules, what is measured, and the examples."""
        rules = [
            _("Everyone moves the same distance in a fresh random direction. Walls reflect."),
            _("Each case infects each susceptible who is closer than the radius, with the chance."),
            _("Whoever has been infectious for the duration recovers, and stays immune."),
        ]
        if self.crowd.network:
            rules[:2] = [_("Each case infects each of its susceptible contacts, with the chance.")]
        elif self.crowd.uses("market") or self.crowd.uses("travel"):
            rules.insert(1, _("Some spend this step at the market, or in another town."))
        text = _(
            "Each point is the mean number infected by those who fell ill within {period}, "
            "once all of them have recovered. A case with several infectors is shared among them. "
            "Over a whole outbreak the mean is always about 1, so only its course tells something."
        )
        period = _("one step") if self.period == 1 else _("{count} steps").format(count=self.period)
        measured = card(_("Measured R"), note(text.format(period=period)))
        return [
            card(_("One step"), tag("ol", *(tag("li", rule) for rule in rules))),
            measured if self.crowd.towns == 1 else None,
            card(_("Who meets whom"), *map(example, EXAMPLES)),
        ]

    def rows(self) -> Rows:
        """The counts at each step."""
        return count_rows(self.run.counts, self.run.ill_by_town() if self.crowd.towns > 1 else ())

    def report(self) -> dict[str, object]:
        """The settings, and the measured reproduction numbers."""
        measured = zip(("step", "cases", "R"), self.run.measured_numbers(self.period), strict=True)
        report = {"crowd": self.crowd, "cases": self.run.cases, "measured": dict(measured)}
        report |= self.result.report()
        return report | ({"reference_cases": self.reference[0].cases} if self.reference else {})
