"""Many runs of one crowd, and the well-mixed SIR model that it would be without space."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from epidash.core.agents.crowd import Crowd
from epidash.core.agents.network import network_of
from epidash.core.agents.run import run_crowd
from epidash.core.agents.theory import mean_chance, meeting_chance
from epidash.core.arrays import Array
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import Scenario, make_scenario
from epidash.core.progress import Progress, unheard

BAND_POINTS = 601  # each run is kept at so many steps only, which bounds the memory
BAND = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`mean` has S, I and R (rows) at every step; `low` and `high` have them at `band_steps`.

    `cases` and `ended` have an entry for each run. `ever` has the mean cases so far, and `towns`
    the mean I of each of several towns. `offspring[n]` early cases infected n people.
    """

    mean: Array
    band_steps: Array
    low: Array
    high: Array
    cases: Array
    ended: NDArray[np.bool_]
    ever: Array
    towns: Array
    offspring: NDArray[np.int64]

    @property
    def has_peaked(self) -> bool:
        """Whether no later step can bring the mean of I above its highest so far."""
        people = self.mean[:, 0].sum()
        could_fall_ill = np.mean((people - self.cases) * ~self.ended)
        return bool(self.mean[1, -1] + could_fall_ill <= self.mean[1].max())


def run_many(
    crowd: Crowd, runs: int, progress: Progress = unheard, threads: int | None = None
) -> Ensemble:
    """Each run has random numbers of its own, and the sums are whole, so threads change nothing."""
    steps = np.unique(np.linspace(0, crowd.steps, BAND_POINTS).round().astype(int))
    kept = np.empty((3, len(steps), runs), np.int32)
    cases, threads = np.empty(runs), threads or os.cpu_count() or 1
    towns = crowd.towns if crowd.towns > 1 else 0
    if crowd.network:
        network_of(crowd)  # once, and not in each thread

    def every_nth(first: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        total = np.zeros((4 + towns, crowd.steps + 1), np.int64)
        offspring = np.zeros(crowd.N, np.int64)
        for number in range(first, runs, threads):

            def run_progress(done: float, number: int = number) -> None:
                progress(min((number - first + done * threads) / runs, 1))

            run = run_crowd(crowd, number, run_progress)
            kept[:, :, number], cases[number] = run.counts[:, steps], run.cases
            total += np.vstack([run.counts, run.ever, *(run.ill_by_town() if towns else ())])
            np.add.at(offspring, run.early_offspring(), 1)
        return total, offspring

    with ThreadPoolExecutor(threads) as pool:
        parts = [pool.submit(copy_context().run, every_nth, first) for first in range(threads)]
        totals, offspring = zip(*(part.result() for part in parts), strict=True)
    mean, infected = np.sum(totals, axis=0) / runs, np.trim_zeros(np.sum(offspring, axis=0), "b")
    low, high = np.stack([np.quantile(part, BAND, axis=1) for part in kept], axis=1)
    ends = cases, kept[1, -1] == 0
    return Ensemble(mean[:3], steps.astype(float), low, high, *ends, mean[3], mean[4:], infected)


def well_mixed_twin(crowd: Crowd, sir: Model) -> Scenario:
    """SIR with β = chance·p·N and γ = 1/duration, where p is `meeting_chance`."""
    beta = mean_chance(crowd) * meeting_chance(crowd) * crowd.N
    sizes = {"N": crowd.N, "I": crowd.I, "R": crowd.immune}
    return make_scenario(sir, {"beta": beta, "gamma": 1 / crowd.duration, **sizes}, crowd.steps)
