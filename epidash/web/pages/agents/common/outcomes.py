"""How many runs die early and how far the others get, beside the theory for both."""

import math
from dataclasses import dataclass, replace

from epidash.core.agents.theory import extinction_chance, outbreak_size
from epidash.core.analysis.branching import EARLY
from epidash.core.arrays import Flags
from epidash.core.caching import cached_property
from epidash.operations.results import Message
from epidash.text.language import _
from epidash.text.numbers import number, percent
from epidash.web.pages.agents.common.state import State
from epidash.web.ui.markup import Node, key_figure

FEW = 0.05  # of the runs. If no more are still going, a sentence says so and not a warning.


@dataclass(frozen=True)
class Outcomes:
    """The runs of a state, sorted into those that took off and those that did not."""

    state: State

    @cached_property
    def is_small(self) -> Flags:
        """The runs with under a tenth of the infections that the theory expects of an outbreak.

        That is for the first settings that give one. If none do, all runs are small.
        """
        crowd = self.state.crowd
        sizes = (
            replace(self.state, crowd=each).percolation().final_share * crowd.N or None
            if crowd.network
            else outbreak_size(each)
            for each in (crowd, *(crowd.at(int(change.day)) for change in crowd.timeline))
        )
        expected = next((size for size in sizes if size is not None), math.inf)
        return self.state.ensemble().cases - crowd.I < EARLY * expected

    @property
    def died(self) -> Flags:
        """The small runs that have ended."""
        return self.is_small & self.state.ensemble().ended

    @property
    def going(self) -> float:
        """The share of the runs that are not over."""
        return float((~self.state.ensemble().ended).mean())

    @property
    def extinction(self) -> float:
        """The chance of dying out, by the branching process."""
        crowd = self.state.crowd
        return self.state.percolation().extinction if crowd.network else extinction_chance(crowd)

    def _not_over(self) -> str:
        return _(
            "{share} of the runs are not over at step {last}, so they have not reached their final "
            "size. Raise the steps under “More values”."
        ).format(share=percent(self.going), last=number(self.state.crowd.steps))

    def with_remark(self, sentence: str) -> str:
        """The sentence below a chart, and a word on a few runs that are not over."""
        text = _("At the last step, {share} of the runs are still going.")
        return sentence + f" {text.format(share=percent(self.going))}" * (0 < self.going <= FEW)

    def warnings(self) -> list[Message]:
        """Runs that are not over, and settings that do nothing."""
        first = [Message("not_over", self._not_over())] if self.going > FEW else []
        return [*first, *self.state.result().warnings]

    def died_figure(self) -> Node:
        """The share that died early. The theory stands beside it where it is the point."""
        remark = _("of the runs")
        if self.state.crowd.network or self.state.crowd.varies:
            remark = self.in_theory(round(self.extinction, 4))
        is_open = (self.is_small & ~self.died).any()
        label = _("Died early so far") if is_open else _("Died early")
        return key_figure(label, percent(float(self.died.mean())), remark)

    def reached_figure(self) -> Node:
        """The share of a network that is infected, in the runs that took off."""
        sizes = self.state.ensemble().cases[~self.died] / self.state.crowd.N
        share = percent(float(sizes.mean())) if len(sizes) else "–"
        remark = self.in_theory(self.state.percolation().final_share)
        label = _("So far, if it takes off") if self.going > FEW else _("Infected if it takes off")
        return key_figure(label, share, remark)

    @staticmethod
    def in_theory(share: float) -> str:
        """The remark below a share."""
        return _("in theory {share}").format(share=percent(share))
