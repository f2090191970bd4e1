import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from epidash.core.errors import Problem
from epidash.core.models.adaptive import solve
from epidash.core.models.events import Change, Cut
from epidash.core.models.fixed_step import Stepper, compare_with_accurate
from epidash.core.models.outcome import outcome_of, whole_days
from epidash.core.models.scenario import make_scenario
from epidash.library.models import parse_model
from tests.helpers import CASE_A, refused, scenario


@given(st.floats(1, 10), st.floats(1.3, 20), st.floats(0.05, 1))
def test_peak_and_final_size_match_closed_forms_for_any_population(decades, r0, gamma):
    n = 10**decades
    outcome = outcome_of(scenario(days=400 / gamma, N=n, I=1, beta=r0 * gamma, gamma=gamma))
    s0 = 1 - 1 / n
    assert outcome.peak.height / n == approx(1 - (1 + math.log(r0 * s0)) / r0, rel=1e-6)
    left = -lambertw(-r0 * s0 * math.exp(-r0)).real / r0
    assert outcome.run["S"][-1] / n == approx(left, rel=1e-5, abs=1e-9)
    assert outcome.run.states[:3].sum(axis=0) == approx(n, rel=1e-10)


def test_changes_and_overlapping_measures_match_a_piecewise_solution():
    cuts = [Cut(10.5, 30, 0.5), Cut(20, 40, 0.2)]
    case = scenario(days=60, changes=[Change(25.25, "gamma", 0.1)], cuts=cuts, **CASE_A)
    pieces = [(10.5, 1, 0.2), (20, 0.5, 0.2), (25.25, 0.4, 0.2), (30, 0.4, 0.1), (40, 0.8, 0.1)]

    def slope(_t, y, contact, gamma):
        return [-1e-4 * contact * y[0] * y[1], (1e-4 * contact * y[0] - gamma) * y[1]]

    day, state = 0, [5000, 1]
    for end, *rates in [*pieces, (60, 1, 0.1)]:
        piece = solve_ivp(slope, (day, end), state, "DOP853", args=rates, rtol=1e-12, atol=1e-12)
        day, state = end, piece.y[:, -1]
    assert solve(case, whole_days(case)).states[:2, -1] == approx(state, rel=1e-7)


def test_a_second_wave_grows_from_far_less_than_one_case():
    run = solve(scenario(days=700, beta=0.3, gamma=0.1, cuts=[Cut(0, 400, 1)]), np.array([450.0]))
    assert math.log(run["I"][0]) == approx(-40 + 50 * (0.3 * 0.999 - 0.1), rel=1e-6)


def test_a_peak_on_the_day_of_a_measure_is_found_there():
    assert outcome_of(scenario(cuts=[Cut(20.3, 160, 0.9)])).peak.day == 20.3


@pytest.mark.parametrize(("method", "gain"), [("euler", 2), ("rk4", 16)])
def test_order_of_convergence(method, gain):
    runs = [Stepper(scenario(days=100, **CASE_A), method, step).run() for step in (0.2, 0.1)]
    coarse, fine = (np.abs(compare_with_accurate(run)).max() for run in runs)
    assert coarse / fine == approx(gain, rel=0.05)


def test_euler_with_a_large_step_goes_negative_unclipped():
    assert Stepper(scenario(days=100, **CASE_A), "euler", 8).run()["I"].min() < 0


def test_a_step_stops_at_a_change():
    run = Stepper(scenario(days=4, changes=[Change(1.5, "beta", 0)]), "euler", 1).run()
    assert run.times.tolist() == [0, 1, 1.5, 2.5, 3.5, 4]


def test_too_many_steps_are_refused():
    with refused(Problem.TOO_MANY_STEPS, "100,000"):
        Stepper(scenario(days=1000), "rk4", 0.001).run()


@pytest.mark.parametrize(
    ("flow", "problem"),
    [("-> I: I^2", Problem.BLOW_UP), ("I -> R: I * sin(1e6 * t)", Problem.WORK_BUDGET)],
)
def test_a_wild_model_ends_in_a_message(flow, problem):
    text = f'name = "x"\nflows = ["S -> I: S*I/N", "{flow}"]\ninfected = ["I"]\ninitial.I = 1'
    with refused(problem):
        outcome_of(make_scenario(parse_model(text)))
