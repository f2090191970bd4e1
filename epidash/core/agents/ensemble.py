"""Many runs of one crowd, and the well-mixed SIR model that it would be without space."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from epidash.core.agents.crowd import Crowd
from epidash.core.agents.geometry import contact_chance
from epidash.core.agents.run import run_crowd
from epidash.core.arrays import Array
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import Scenario, make_scenario
from epidash.core.progress import Progress, unheard

BAND_POINTS = 601  # each run is kept at so many steps only, which bounds the memory
BAND = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class Ensemble:
    """`mean` has S, I and R (rows) at every step; `low` and `high` have them at `band_steps`.

    `cases` and `ended` have an entry for each run.
    """

    mean: Array
    band_steps: Array
    low: Array
    high: Array
    cases: Array
    ended: NDArray[np.bool_]


def run_many(
    crowd: Crowd, runs: int, progress: Progress = unheard, threads: int | None = None
) -> Ensemble:
    """Each run has random numbers of its own, and the sums are whole, so threads change nothing."""
    steps = np.unique(np.linspace(0, crowd.steps, BAND_POINTS).round().astype(int))
    kept = np.empty((3, len(steps), runs), np.int32)
    threads = threads or os.cpu_count() or 1

    def every_nth(first: int) -> NDArray[np.int64]:
        total = np.zeros((3, crowd.steps + 1), np.int64)
        for number in range(first, runs, threads):

            def heard(done: float, number: int = number) -> None:
                progress(min((number - first + done * threads) / runs, 1))

            counts = run_crowd(crowd, number, heard).counts
            kept[:, :, number] = counts[:, steps]
            total += counts
        return total

    with ThreadPoolExecutor(threads) as pool:
        mean = np.sum(list(pool.map(every_nth, range(threads))), axis=0) / runs
    low, high = np.stack([np.quantile(part, BAND, axis=1) for part in kept], axis=1)
    cases = (crowd.N - crowd.immune - kept[0, -1]).astype(float)
    return Ensemble(mean, steps.astype(float), low, high, cases, kept[1, -1] == 0)


def well_mixed_twin(crowd: Crowd, sir: Model) -> Scenario:
    """β = chance·p·N and γ = 1/duration, where p is the chance that two people are in reach."""
    beta = crowd.chance * contact_chance(crowd.radius) * crowd.N
    sizes = {"N": crowd.N, "I": crowd.I, "R": crowd.immune}
    return make_scenario(sir, {"beta": beta, "gamma": 1 / crowd.duration, **sizes}, crowd.steps)
