"""1,000 exact SIR runs, beside a plain Python Gillespie loop."""

import random

import numpy as np

from benchmarks.report import paired_seconds, report
from epidash.core.analysis.outcome import whole_days
from epidash.core.models.scenario import make_scenario
from epidash.core.solvers.stochastic import run_by_chance
from epidash.files.models import builtin_models

RUNS = 1000


def plain_run(days: int = 160) -> list[tuple[int, int, int]]:
    """S, I and R on each day, with N = 1,000, β = 0.3 and γ = 0.1."""
    s, i, r, time = 999, 1, 0, 0.0
    daily: list[tuple[int, int, int]] = []
    while i and time < days:
        infection, recovery = 0.3 * s * i / 1000, 0.1 * i
        time += random.expovariate(infection + recovery)
        while len(daily) <= min(time, days):
            daily.append((s, i, r))
        if random.random() * (infection + recovery) < infection:
            s, i = s - 1, i + 1
        else:
            i, r = i - 1, r + 1
    return daily + [(s, i, r)] * (days + 1 - len(daily))


def main() -> None:
    """Both give the mean on each day."""
    scenario = make_scenario(builtin_models()["sir"])

    def together() -> float:
        return float(run_by_chance(scenario, whole_days(scenario), RUNS, 1).mean["R"][-1])

    def one_by_one() -> float:
        return float(np.mean([plain_run() for _ in range(RUNS)], axis=0)[-1, 2])

    random.seed(1)
    if abs(together() / one_by_one() - 1) > 0.1:
        raise RuntimeError("The two simulations disagree.")
    ours, theirs = paired_seconds(together, one_by_one, rounds=7)
    detail = f"{ours:.3f} s against {theirs:.2f} s."
    report("1,000 exact runs, times faster", theirs / ours, "6", theirs / ours >= 6, detail)
