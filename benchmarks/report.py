"""How a benchmark states its result."""

import time
from collections.abc import Callable
from statistics import median


def report(title: str, figure: float, target: str, met: bool, detail: str) -> None:
    """Print one line."""
    verdict = "met" if met else "MISSED"
    print(f"{title}: {figure:.3g} (target {target}: {verdict}). {detail}", flush=True)


def paired_seconds(*works: Callable[[], object], rounds: int) -> list[float]:
    """The median time of each, run in turns so that a drift in speed hits all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(rounds + 1):
        for work, own in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            own.append(time.perf_counter() - start)
    return [median(own[1:]) for own in times]  # the first round warms up
