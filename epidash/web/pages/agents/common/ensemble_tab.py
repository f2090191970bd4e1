"""What the tabs with many runs share: how many die early, and how far the others get."""

import math
from dataclasses import replace

from epidash.charts import Figure
from epidash.core.agents.ensemble import Ensemble
from epidash.core.agents.theory import extinction_chance, outbreak_size
from epidash.core.analysis.branching import EARLY
from epidash.core.arrays import Flags
from epidash.core.caching import cached_property
from epidash.operations.agents import FEW, AgentsResult
from epidash.operations.results import Message
from epidash.text.language import _
from epidash.text.numbers import percent
from epidash.web.features.random_runs import RUNS, new_seed
from epidash.web.flow.tab import ResultTab
from epidash.web.pages.agents.common.controls import disease_controls, folded_controls
from epidash.web.pages.agents.common.state import State
from epidash.web.state.form import Form
from epidash.web.ui.controls import control
from epidash.web.ui.markup import Node, Nodes, key_figure


def in_theory(share: float) -> str:
    """The remark below a share."""
    return _("in theory {share}").format(share=percent(share))


class EnsembleTab(ResultTab[State]):
    """A tab with many runs, which it sorts into those that took off and those that did not."""

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        self.crowd = state.crowd

    @property
    def result(self) -> AgentsResult:
        """The runs."""
        return self.state.result

    @property
    def ensemble(self) -> Ensemble:
        """Their mean, and how each one ended."""
        return self.result.ensemble

    @cached_property
    def is_small(self) -> Flags:
        """The runs with under a tenth of the infections that the theory expects of an outbreak.

        That is for the first settings that give one. If none do, all runs are small.
        """
        crowd = self.crowd
        sizes = (
            replace(self.state, crowd=each).percolation.final_share * crowd.N or None
            if crowd.network
            else outbreak_size(each)
            for each in (crowd, *(crowd.at(int(change.day)) for change in crowd.timeline))
        )
        expected = next((size for size in sizes if size is not None), math.inf)
        return self.ensemble.cases - crowd.I < EARLY * expected

    @property
    def died(self) -> Flags:
        """The small runs that have ended."""
        return self.is_small & self.ensemble.ended

    @property
    def extinction(self) -> float:
        """The chance of dying out, by the branching process."""
        crowd = self.crowd
        return self.state.percolation.extinction if crowd.network else extinction_chance(crowd)

    def controls(self) -> Nodes:
        """The number of runs, and the crowd."""
        own = control(RUNS), *self.key_controls()
        return [*own, *disease_controls(self.crowd), *folded_controls(self.crowd)]

    def ensemble_view(self, figures: Nodes, chart: Figure, sentence: str) -> Nodes:
        """The standard view, with a word on a few runs that are not over."""
        if 0 < self.result.going <= FEW:
            text = _("At the last step, {share} of the runs are still going.")
            sentence += " " + text.format(share=percent(self.result.going))
        return self.standard_view(figures, chart, sentence, new_seed(self.crowd.seed))

    def warnings(self) -> list[Message]:
        """The result's warnings. These tabs show final sizes even for a single run."""
        return [*self.result.unfinished_warnings, *self.result.idle_warnings]

    def died_figure(self) -> Node:
        """The share that died early. The theory stands beside it where it is the point."""
        remark = _("of the runs")
        if self.crowd.network or self.crowd.varies:
            remark = in_theory(round(self.extinction, 4))
        is_open = (self.is_small & ~self.died).any()
        label = _("Died early so far") if is_open else _("Died early")
        return key_figure(label, percent(float(self.died.mean())), remark)

    def reached_figure(self) -> Node:
        """The share of a network that is infected, in the runs that took off."""
        sizes = self.ensemble.cases[~self.died] / self.crowd.N
        share = percent(float(sizes.mean())) if len(sizes) else "–"
        remark = in_theory(self.state.percolation.final_share)
        label = (
            _("So far, if it takes off")
            if self.result.going > FEW
            else _("Infected if it takes off")
        )
        return key_figure(label, share, remark)
