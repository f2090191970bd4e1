import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from epidash.core.analysis.outcome import outcome_of, whole_days
from epidash.core.errors import Problem
from epidash.core.models.equations import equations_of
from epidash.core.models.events import Change, Cut
from epidash.core.models.program import EXP
from epidash.core.models.scenario import make_scenario
from epidash.core.solvers.adaptive import Effort, System, solve
from epidash.core.solvers.fixed_step import Stepper, compare_with_accurate
from epidash.files.models import builtin_models, parse_model
from tests.helpers import CASE_A, refused, scenario


@given(st.floats(1, 10), st.floats(1.3, 20), st.floats(0.05, 1))
@pytest.mark.slow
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
    segments = [(10.5, 1, 0.2), (20, 0.5, 0.2), (25.25, 0.4, 0.2), (30, 0.4, 0.1), (40, 0.8, 0.1)]

    def slope(_t, y, contact, gamma):
        return [-1e-4 * contact * y[0] * y[1], (1e-4 * contact * y[0] - gamma) * y[1]]

    day, state = 0, [5000, 1]
    for end, *rates in [*segments, (60, 1, 0.1)]:
        solution = solve_ivp(slope, (day, end), state, "DOP853", args=rates, rtol=1e-12, atol=1e-12)
        day, state = end, solution.y[:, -1]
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
    with refused(Problem.TOO_MANY_STEPS, limit=100_000):
        Stepper(scenario(days=1000), "rk4", 0.001).run()


@pytest.mark.parametrize(
    ("flow", "problem"),
    [("-> I: I^2", Problem.BLOW_UP), ("I -> R: I * sin(1e6 * t)", Problem.WORK_BUDGET)],
)
@pytest.mark.slow
def test_a_wild_model_ends_in_a_message(flow, problem):
    text = f'name = "x"\nflows = ["S -> I: S*I/N", "{flow}"]\ninfected = ["I"]\ninitial.I = 1'
    with refused(problem):
        outcome_of(make_scenario(parse_model(text)))


@pytest.mark.parametrize("name", builtin_models())
def test_the_compiled_method_agrees_with_lsoda(name, monkeypatch):
    case = scenario(name, cuts=[Cut(10.5, 30, 0.4)])
    exact = solve(case, whole_days(case), Effort(1e-12, 10**6, lsoda_only=True)).states
    monkeypatch.delattr(System, "_by_lsoda")  # or a fallback would compare LSODA with itself
    assert solve(case, whole_days(case)).states == approx(exact, abs=1e-8 * exact.max())


def own_model(rate):
    flows = f'flows = ["S -> I: 0 * S * I", "I -> R: {rate}"]'
    return parse_model(f'name = "x"\n{flows}\ninfected = ["I"]\ninitial.I = 9')


@pytest.mark.parametrize(
    ("rate", "function"),
    [
        ("I / (2 + sin(t)) / (3 + cos(t))", lambda t, i: i / (2 + math.sin(t)) / (3 + math.cos(t))),
        ("log(1 + I) * exp(-t / 4)", lambda t, i: math.log(1 + i) * math.exp(-t / 4)),
        ("min(I / 3, 2)", lambda t, i: min(i / 3, 2)),
        ("I * max(t, 3) / 20", lambda t, i: i * max(t, 3) / 20),
        ("I^1.5 / 20 - 1 / N + pi / 100", lambda t, i: i**1.5 / 20 - 1e-3 + math.pi / 100),
        ("sqrt((t - 3)^2) * I / 50", lambda t, i: abs(t - 3) * i / 50),
        ("sqrt(1 - t / 8) / I", lambda t, i: math.sqrt(max(1 - t / 8, 0)) / i),
    ],
)
def test_every_operation_in_a_rate(rate, function):
    exact = solve_ivp(lambda t, y: [-function(t, y[0])], (0, 8), [9], rtol=1e-11, atol=1e-12)
    run = solve(make_scenario(own_model(rate), days=8), np.array([8.0]))
    assert run["I"] == approx(exact.y[0, -1], rel=1e-7)


def test_the_bytecode_computes_a_repeated_subexpression_once():
    program = equations_of(own_model("exp(I / 9) + t * exp(I / 9)")).program
    assert program.code[:, 0].tolist().count(EXP) == 1


def test_a_function_without_an_opcode_is_left_to_lsoda():
    """SymPy turns this rate into cosh(t)."""
    model = own_model("cos(sqrt(-t^2))")
    assert equations_of(model).program is None
    run = solve(make_scenario(model, days=2), np.array([2.0]))
    assert run["I"] == approx(9 - math.sinh(2), rel=1e-7)


def test_a_stiff_model_falls_back_by_itself():
    """With a latent period of a tenth of a second, SEIR is SIR."""
    stiff = solve(scenario("seir", sigma=1e6, days=100, **CASE_A), np.array([100.0]))
    assert stiff["S"] == approx(536.445053, rel=1e-5)


def test_an_output_follows_a_change_of_its_parameter():
    text = 'name = "x"\nflows = ["S -> I: S*I/N"]\ninfected = ["I"]\ninitial.I = 1\n'
    model = parse_model(text + 'outputs.y = "kappa * I"\nparameters.kappa = 2')
    run = solve(make_scenario(model, days=4, changes=[Change(2, "kappa", 5)]), np.arange(5.0))
    assert run["y"] / run["I"] == approx([2, 2, 5, 5, 5])


@pytest.mark.parametrize("days", [160, 10_000, 36_500])
def test_a_first_wave_within_one_day_is_the_peak_however_long_the_run(days):
    peak = outcome_of(scenario("sirs", days, beta=30, gamma=10)).peak
    closed = 1000 - 1000 / 3 * (1 + np.log(3 * 0.999))  # SIR's, as hardly anyone loses immunity
    assert peak.height == pytest.approx(closed, rel=0.002)
    assert peak.day < 1
