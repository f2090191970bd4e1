"""One fit beside lmfit over `solve_ivp`, and regression refits beside a loop."""

from typing import Any

import lmfit
import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.report import paired_seconds, report
from epidash.core.arrays import Array
from epidash.core.fitting.by_hand import regression
from epidash.core.fitting.estimates import Fit, assess, fit
from epidash.core.fitting.losses import Squares
from epidash.core.fitting.model_task import CAREFUL
from epidash.core.fitting.search import refine
from epidash.core.fitting.slopes import three_point
from epidash.library.fits import FitChoices
from epidash.library.models import builtin_models
from epidash.library.outbreaks import bundled_outbreaks

START = {"beta": 1.0, "gamma": 0.5}


def with_lmfit(days: Array, ill: Array, method: str) -> Any:
    """The fit as a textbook writes it, at the tolerance of our own."""

    def residuals(parameters: Any) -> Array:
        beta, gamma = parameters["beta"].value, parameters["gamma"].value

        def slope(_t: float, y: Array) -> list[float]:
            s, i, _r = y
            return [-beta * s * i / 763, beta * s * i / 763 - gamma * i, gamma * i]

        tolerances = {"rtol": CAREFUL.tolerance, "atol": CAREFUL.tolerance}
        run = solve_ivp(slope, (0, days[-1]), [760, 3, 0], method, days, **tolerances)
        return np.asarray(run.y[1] - ill)

    bounded = {name: {"value": value, "min": 0} for name, value in START.items()}
    return lmfit.minimize(residuals, lmfit.create_params(**bounded))


def one_fit() -> None:
    """Both give standard errors, and must agree."""
    task = FitChoices(bundled_outbreaks()["boarding-school-1978"], builtin_models()["sir"]).task()
    days, ill = task.targets[0].times, task.observed

    def from_the_start() -> Fit:
        return assess(task, refine(task, task.point_of(START), Squares()))

    theirs, found = with_lmfit(days, ill, "RK45").params, from_the_start().values
    if not all(np.isclose(theirs[name].value, found[name], rtol=1e-5) for name in START):
        raise RuntimeError("The two fits disagree.")
    ours, searching, usual, lsoda = paired_seconds(
        from_the_start,
        lambda: fit(task),
        lambda: with_lmfit(days, ill, "RK45"),
        lambda: with_lmfit(days, ill, "LSODA"),
        rounds=15,
    )
    detail = (
        f"{1e3 * ours:.0f} ms against {1e3 * usual:.0f} ms. With LSODA in solve_ivp: "
        f"{lsoda / ours:.1f} times. With our whole search: {usual / searching:.1f} times."
    )
    report("One fit, times faster than lmfit", usual / ours, "8", usual / ours >= 8, detail)


def refits() -> None:
    """1,000 noisy copies of the synthetic Giardia series."""
    series = bundled_outbreaks()["giardia-stand-in"].series["new_cases"].running_total()
    t, copies = series.times, np.random.default_rng(1).normal(series.values, 1, (1000, 13))
    ours, loop = paired_seconds(
        lambda: regression(t, copies, three_point, intercept=True),
        lambda: [np.polyfit(u, np.gradient(u, t), 2) for u in copies],
        rounds=15,
    )
    detail = f"{1e3 * ours:.1f} ms against {1e3 * loop:.0f} ms."
    report("1,000 regressions, times faster than a loop", loop / ours, "1", ours < loop, detail)


def main() -> None:
    """Measure both."""
    one_fit()
    refits()
