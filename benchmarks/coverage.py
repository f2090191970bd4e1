"""How often the default 95 % interval for R₀ holds the truth, on synthetic outbreaks."""

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.report import report
from epidash.core.arrays import Array
from epidash.core.fitting.estimates import fit
from epidash.core.fitting.model_task import model_task
from epidash.core.series import Series
from epidash.library.models import builtin_models

OUTBREAKS = 200


def daily_cases(r0: float, gamma: float, population: float, first: float) -> Array:
    """The expected new cases of SIR, until 99 % of them have come. Solved apart from Epidash."""

    def slope(_t: float, y: Array) -> list[float]:
        infections = r0 * gamma * y[0] * y[1] / population
        return [-infections, infections - gamma * y[1]]

    start, days = [population - first, first], np.arange(601)
    run = solve_ivp(slope, (0, 600), start, "DOP853", days, rtol=1e-10, atol=1e-10)
    cases: Array = -np.diff(run.y[0])
    return cases[: np.searchsorted(np.cumsum(cases), 0.99 * cases.sum()) + 1]


def main() -> None:
    """Each outbreak has values of its own, and is fitted with every choice left at its default."""
    random, covered, widths = np.random.default_rng(2020), 0, []
    for _ in range(OUTBREAKS):
        r0, gamma = random.uniform(1.5, 4), 1 / random.uniform(3, 10)
        population = round(10 ** random.uniform(3, 5))
        counts = random.poisson(daily_cases(r0, gamma, population, random.uniform(1, 10)))
        series = Series("cases", np.arange(len(counts), dtype=float), counts.astype(float), "new")
        task = model_task(builtin_models()["sir"], [(series, None)], population=population)
        estimate = fit(task).derived["R0"]
        covered += estimate.low <= r0 <= estimate.high
        widths.append((estimate.high - estimate.low) / r0)
    share = 100 * covered / OUTBREAKS
    detail = f"{covered} of {OUTBREAKS}; the median interval is {np.median(widths):.0%} of R₀ wide."
    report("Intervals that hold R₀, in %", share, "90 to 99", 90 <= share <= 99, detail)
