"""One run of a crowd."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from epidash.core.agents import kernel
from epidash.core.agents.crowd import Crowd
from epidash.core.agents.kernel import LONG_AGO, NEVER, People, Rules
from epidash.core.agents.people import Draws
from epidash.core.arrays import Array, Flags, Whole
from epidash.core.caching import cached_property
from epidash.core.progress import Progress, unheard

SAMPLE = 5000  # the people who are drawn. They are placed at random, so the first few will do.
AGENT_STEPS_AT_ONCE = 1_000_000
TOWN_DRAWN = 0.92  # of its place on the grid
EARLY = 0.01  # of the people. Cases up to then hardly compete for susceptibles.
Counts = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Fates:
    """A line list: each person's step of falling ill, of isolation and of becoming immune.

    What never happens is at `NEVER`. The vaccinated fell ill `LONG_AGO`, and a first case has the
    `infector` −1.
    """

    ill_at: Whole
    isolated_at: Whole
    immune_at: Whole
    infector: Whole

    @cached_property
    def cases(self) -> NDArray[np.intp]:
        """Everyone who fell ill."""
        return np.flatnonzero((self.ill_at >= 0) & (self.ill_at < NEVER))

    @property
    def offspring(self) -> Counts:
        """How many each person infected."""
        return np.bincount(self.infector + 1, minlength=len(self.infector) + 1)[1:]


@dataclass(frozen=True, eq=False)
class CrowdRun:
    """`counts` has the rows S, I and R, and a column for each step from 0.

    For each step, `ever` has the cases so far, and `caused` the cases caused by those who fell ill
    in it. `ill_at` and `gets_isolated` are the sample's.
    """

    crowd: Crowd
    counts: Counts
    caused: Array
    ill_at: Whole
    gets_isolated: Flags
    ever: Counts
    fates: Fates
    number: int

    @property
    def cases(self) -> int:
        """The first cases and all later ones."""
        return int(self.ever[-1])

    def ill_by_town(self) -> Counts:
        """The infectious (columns are steps) who live in each town (rows)."""
        cases, towns, length = self.fates.cases, self.crowd.towns, self.crowd.steps + 2

        def by_then(steps: Whole) -> Counts:
            cells = cases % towns * length + np.minimum(steps[cases], length - 1)
            return np.bincount(cells, minlength=towns * length).reshape(towns, -1).cumsum(axis=1)

        return (by_then(self.fates.ill_at) - by_then(self.fates.immune_at))[:, :-1]

    def early_offspring(self) -> Counts:
        """How many each of the early cases infected. One that is still infectious is left out."""
        fates, cases = self.fates, self.fates.cases
        last = np.searchsorted(self.ever, EARLY * self.crowd.N)
        over_at = np.minimum(fates.immune_at[cases], fates.isolated_at[cases])
        return fates.offspring[cases[(fates.ill_at[cases] <= last) & (over_at <= self.crowd.steps)]]

    def measured_numbers(self, period: int) -> tuple[Array, Array, Array]:
        """The case reproduction number: each period's middle, its cases and their mean offspring.

        A period counts once all its cases have recovered.
        """
        periods = max(int(_recovered_up_to(self.crowd)[-1]) + 1, 0) // period
        cases, caused = (
            values[: periods * period].reshape(periods, period).sum(axis=1)
            for values in (np.diff(self.ever, prepend=0), self.caused)
        )
        used = np.flatnonzero(cases)
        middles = np.asarray(used * period + (period - 1) / 2, float)
        return middles, cases[used], caused[used] / cases[used]

    def walks(self, first: int, last: int) -> NDArray[np.uint16]:
        """Where each of the sample (second axis) is at each step, as x and y from 0 to 65,535."""
        draws, frames = Draws(self.crowd, self.number), []
        x, y = (part[:SAMPLE] for part in draws.people()[:2])
        for stage, rules, end in _stages(draws):
            still, isolated = (part[:SAMPLE] for part in draws.measures(stage))
            sample = People(
                x, y, self.ill_at, still, isolated, self.fates.isolated_at[:SAMPLE].copy()
            )
            drawn = rules._replace(traced=0.0, side=drawn_side(stage.towns))
            own = max(first, rules.begin + (rules.begin > 0)), min(last, end)
            frames.append(kernel.replay(sample, drawn, *own))
        return np.concatenate(frames)


def drawn_side(towns: int) -> float:
    """The side of a town in the walks."""
    return TOWN_DRAWN / math.ceil(math.sqrt(towns)) if towns > 1 else 1.0


def set_up(crowd: Crowd, number: int = 0) -> tuple[People, Rules]:
    """The people at step 0 of one of a seed's runs."""
    draws = Draws(crowd, number)
    return draws.people(), draws.rules(crowd)


def _recovered_up_to(crowd: Crowd) -> Counts:
    """For each step, the latest step whose cases have all recovered by then."""
    latest = np.arange(crowd.steps + 1) - crowd.duration
    for change in crowd.timeline:
        if change.name == "duration":
            after = int(change.day) + 1
            latest[after:] = np.arange(after, crowd.steps + 1) - change.value
    return np.maximum.accumulate(latest)  # a longer illness brings nobody back


def _stages(draws: Draws) -> Iterator[tuple[Crowd, Rules, int]]:
    """The settings of each stage, its rules and its last step."""
    stages, recovered = draws.crowd.stages(), _recovered_up_to(draws.crowd)
    ends = [*(begin for begin, _stage in stages[1:]), draws.crowd.steps]
    for (begin, stage), end in zip(stages, ends, strict=True):
        yield stage, draws.rules(stage, begin, max(int(recovered[begin]) + 1, 0)), end


def run_crowd(crowd: Crowd, number: int = 0, progress: Progress = unheard) -> CrowdRun:
    """Simulate until the last step, or until nobody can infect any more."""
    draws = Draws(crowd, number)
    people, caused = draws.people(), np.zeros(crowd.steps + 1)
    ill_at, stride = people.ill_at, max(AGENT_STEPS_AT_ONCE // crowd.N, 1)
    immune_at = np.where(ill_at == LONG_AGO, np.int32(0), np.int32(NEVER))
    for stage, rules, end in _stages(draws):
        if stage is not crowd:
            people.stands_still[:], people.gets_isolated[:] = draws.measures(stage)
        if stage.immune > crowd.immune:
            reached = draws.vaccinated(stage.immune) & (ill_at == NEVER)
            ill_at[reached], immune_at[reached] = LONG_AGO, rules.begin + 1
        for done in range(rules.begin, end, stride):
            progress(done / crowd.steps)
            if not kernel.advance(people, rules, done + 1, min(done + stride, end), caused):
                break

    fates, length = Fates(ill_at, people.isolated_at, immune_at, people.infector), len(caused)
    fell_ill = ill_at[fates.cases]
    recovered = _recovered_up_to(crowd)
    recovery = np.searchsorted(recovered, np.arange(length))
    immune_at[fates.cases] = np.where(recovery < length, recovery, NEVER)[fell_ill]
    ever = np.bincount(fell_ill, minlength=length).cumsum()
    immune = np.bincount(np.minimum(immune_at, length), minlength=length + 1)[:-1].cumsum()
    ill = ever - np.append(0, ever)[np.maximum(recovered + 1, 0)]
    counts = np.array([crowd.N - ill - immune, ill, immune])
    sample = ill_at[:SAMPLE], people.gets_isolated[:SAMPLE]
    return CrowdRun(crowd, counts, caused, *sample, ever, fates, number)
