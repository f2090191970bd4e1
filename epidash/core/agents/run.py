"""One run of a crowd."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from epidash.core.agents import kernel
from epidash.core.agents.crowd import Crowd
from epidash.core.agents.kernel import LONG_AGO, NEVER, People, Rules, hashed, uniforms
from epidash.core.arrays import Array, Flags, Whole
from epidash.core.progress import Progress, unheard

SAMPLE = 5000  # the people whose fate is kept, for drawing
AGENT_STEPS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class CrowdRun:
    """`counts` has the rows S, I and R, and a column for each step from 0.

    `caused` has, for each step, the cases caused by those who fell ill in it. `ill_at` and
    `gets_isolated` are the sample's: people are placed at random, so the first few will do.
    """

    crowd: Crowd
    counts: NDArray[np.int64]
    caused: Array
    ill_at: Whole
    gets_isolated: Flags

    @property
    def cases(self) -> int:
        """The first cases and all later ones."""
        return self.crowd.N - self.crowd.immune - int(self.counts[0, -1])

    def measured_numbers(self, period: int) -> tuple[Array, Array, Array]:
        """The middle of each period, how many fell ill in it, and how many each of them infected.

        A period counts once all its cases have recovered.
        """
        crowd = self.crowd
        fell_ill = -np.diff(self.counts[0], prepend=self.counts[0, 0] + crowd.I)
        periods = max(crowd.steps - crowd.duration + 1, 0) // period
        cases, caused = (
            values[: periods * period].reshape(periods, period).sum(axis=1)
            for values in (fell_ill, self.caused)
        )
        used = np.flatnonzero(cases)
        middles = np.asarray(used * period + (period - 1) / 2, float)
        return middles, cases[used], caused[used] / cases[used]

    def walks(self, first: int, last: int) -> NDArray[np.uint16]:
        """Where each of the sample (second axis) is at each step, as x and y from 0 to 65,535."""
        people, rules = set_up(self.crowd)
        sample = People._make(part[:SAMPLE] for part in people)
        return kernel.replay(sample._replace(ill_at=self.ill_at), rules, first, last)


def set_up(crowd: Crowd, number: int = 0) -> tuple[People, Rules]:
    """The people at step 0 of one of a seed's runs."""
    size, key = crowd.N, hashed(hashed(0, crowd.seed), number)

    def lots(purpose: int) -> Array:
        return uniforms(hashed(key, purpose), size)

    def drawn(purpose: int, count: int, *, from_the_end: bool = False) -> Flags:
        chosen = np.zeros(size, bool)
        if count:
            order = -lots(purpose) if from_the_end else lots(purpose)
            chosen[np.argpartition(order, count - 1)[:count]] = True
        return chosen

    ill_at = np.full(size, NEVER, np.int32)
    ill_at[drawn(2, crowd.I)] = 0
    ill_at[drawn(2, crowd.immune, from_the_end=True)] = LONG_AGO
    measures = drawn(3, round(crowd.still * size)), drawn(4, round(crowd.isolated * size))
    disease = float(crowd.speed), float(crowd.radius), float(crowd.chance), crowd.duration
    rules = Rules(hashed(key, 5), *disease, crowd.start, crowd.delay)
    return People(lots(0), lots(1), ill_at, *measures), rules


def run_crowd(crowd: Crowd, number: int = 0, progress: Progress = unheard) -> CrowdRun:
    """Simulate until the last step, or until nobody can infect any more."""
    people, rules = set_up(crowd, number)
    caused, stride = np.zeros(crowd.steps + 1), max(AGENT_STEPS_AT_ONCE // crowd.N, 1)
    for done in range(0, crowd.steps, stride):
        progress(done / crowd.steps)
        if not kernel.advance(people, rules, done + 1, min(done + stride, crowd.steps), caused):
            break
    ill_at = people.ill_at
    ever = np.bincount(ill_at[(ill_at >= 0) & (ill_at < NEVER)], minlength=len(caused)).cumsum()
    recovered = np.concatenate([np.zeros(crowd.duration, int), ever])[: len(ever)]
    counts = np.array([crowd.N - crowd.immune - ever, ever - recovered, crowd.immune + recovered])
    return CrowdRun(crowd, counts, caused, ill_at[:SAMPLE], people.gets_isolated[:SAMPLE])
