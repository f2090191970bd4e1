"""Intervals against answers found another way. `make bench` has the full table of coverage."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import brentq, minimize

from benchmarks import coverage
from epidash.core.fitting.estimates import fit
from epidash.core.fitting.problems.chance import deviations
from epidash.core.fitting.problems.curve_task import curve_task
from epidash.core.fitting.problems.curves import CURVES
from epidash.core.fitting.task import Target
from epidash.core.fitting.turning import has_turned
from epidash.core.series import Series
from epidash.core.solvers.adaptive import system_of
from tests.helpers import scenario

T = np.arange(40.0)


def logistic(t, k, r, u0):
    return k / (1 + (k / u0 - 1) * np.exp(-r * t))


@pytest.mark.slow
@pytest.mark.parametrize("title", coverage.ROWS)
def test_a_few_outbreaks_of_each_kind_are_covered(title):
    """At 95 %, four misses in twelve come once in 450 times. At 50 %, nine times in ten."""
    trials = [coverage.trial(title, seed) for seed in range(12)]
    for name in trials[0].figures:
        covered, width, called_for = coverage.summary(trials, name)
        assert covered >= 75
        is_lopsided = name in ("R0", "I") or title.endswith(("before the peak", "N unknown"))
        assert is_lopsided or width < 6 * called_for


def test_the_errors_of_a_running_total_add_up():
    increases = np.random.default_rng(3).poisson(np.diff(logistic(T, 5000, 0.35, 4), prepend=0))
    result = fit(curve_task(CURVES["logistic"], Series("u", T, 1.0 * increases, "new")))
    best = np.array([result.values[name] for name in ("K", "r", "u0")])
    slopes = np.transpose([logistic(T, *(best + 1e-20j * unit)).imag * 1e20 for unit in np.eye(3)])
    sums, means = np.tri(len(T)), np.diff(result.expected, prepend=0)
    moves = np.linalg.pinv(slopes) @ sums
    errors = np.sqrt(moves**2 @ means * result.scatter.dispersion)
    assert [e.se for e in result.estimates.values()] == approx(errors, rel=0.01)
    assert 1 <= result.scatter.dispersion < 1.6
    assert result.estimates["K"].se > 10 * result.textbook_errors["K"]


def test_chance_in_a_birth_and_death_process_has_its_exact_moments():
    case, days = scenario(days=10, N=1e9, I=50, beta=0.5, gamma=0.2), np.array([0, 4, 10.0])
    moved = np.dstack([*deviations(system_of(case.model), case, days)[1]])[:, 1]
    growth = np.exp(0.3 * days)
    variances = 50 * 0.7 / 0.3 * growth * (growth - 1)
    assert np.sum(moved**2, axis=1) == approx(variances, rel=0.005)
    assert moved[1] @ moved[2] == approx(variances[1] * math.exp(0.3 * 6), rel=0.005)


@pytest.mark.parametrize(("rows", "is_open"), [(15, False), (9, True)])
def test_a_lopsided_interval_is_that_of_the_profile(rows, is_open):
    t = T[:rows]
    y = logistic(t, 900, 0.35, 4) + np.random.default_rng(8).normal(0, 6, rows)
    result = fit(curve_task(CURVES["logistic"], Series("u", t, y, "cumulative")))
    limit = result.sse * (1 + stats.t.ppf(0.975, rows - 3) ** 2 / (rows - 3))

    def excess(k):
        def sse(x):
            return np.sum((logistic(t, k, *np.exp(x)) - y) ** 2)

        return minimize(sse, [-1, 1.4], method="Nelder-Mead").fun - limit

    found = result.estimates["K"]
    assert found.low == approx(brentq(excess, y.max() / 2, found.value), rel=0.04)
    assert (excess(1e9) < 0) == is_open == (found.high == math.inf)
    if not is_open:
        assert found.high == approx(brentq(excess, found.value, 1e9), rel=0.06)


@pytest.mark.parametrize(
    ("values", "turned"),
    [
        ([1, 0, 2, 1, 0, 3, 1, 2, 2, 5, 4, 9, 15, 26, 38, 24, 14], False),  # a dip
        ([round(40 * 1.06**day * (0.3 if day % 7 > 4 else 1)) for day in range(42)], False),
        ([3, 1, 4, 2, 5, 1, 3, 2, 4, 1, 2, 1], False),
        ([2, 9, 40, 95, 60, 21, 5], True),
        ([1, 2, 4, 7, 12, 18, 25, 22, 17, 12, 8, 4, 3, 1], True),
    ],
)
def test_a_dip_or_a_weekend_is_no_peak(values, turned):
    series = Series("n", np.arange(len(values), dtype=float), np.array(values, float), "new")
    assert has_turned(Target.of(series, differenced=True)) == turned
