"""Moves, and switches and pulses in t, with every solver."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from epidash.core.analysis.outcome import outcome_of, whole_days
from epidash.core.errors import Problem
from epidash.core.models.events import Change, Cut, Move
from epidash.core.models.scenario import make_scenario
from epidash.core.solvers.adaptive import Effort, solve
from epidash.core.solvers.fixed_step import Stepper
from epidash.core.solvers.spatial import Space, spread_of
from epidash.core.solvers.stochastic import run_by_chance
from epidash.files.models import builtin_models
from tests.helpers import assert_says, columns, command, own_model, refused, scenario

SOLVERS = {
    "adaptive": (lambda s: solve(s, whole_days(s)), 1e-7),
    "lsoda": (lambda s: solve(s, whole_days(s), Effort(1e-10, 400_000, lsoda_only=True)), 1e-6),
    "rk4": (lambda s: Stepper(s, "rk4", 0.25).at(whole_days(s)), 3e-3),
    "exact": (lambda s: run_by_chance(s, whole_days(s), 200, 1, exact=True).mean, 0.02),
    "leaps": (lambda s: run_by_chance(s, whole_days(s), 200, 1, exact=False).mean, 0.02),
}
# Each takes half of S, at the rate k = ln 2 times a course whose integral is 1.
CAMPAIGNS = [
    "exp(-((t - 5.5) / 0.02)^2) / (0.02 sqrt(pi))",
    "exp(-(t - 5.123)^2 / 1e-8) / (1e-4 sqrt(pi))",
    "100 (5.31 < t < 5.32)",
    "1000 (step(t - 7) - step(t - 7.001))",
    "10 (mod(t, 2) < 0.02)",
    "50 max(0, 1 - 50 abs(t - 3.3))",
    "25 max(0, 1 - abs(t - 6.4) / 0.04)",
    "25 (tanh(400 (t - 4.41)) - tanh(400 (t - 4.43)))",
    "50 (1 + sign(cos(2π (t - 5.25) / 100) - cos(π / 10000)))",
]


def with_campaign(course):
    flows = f"S -> I: 0 S I\nI -> R: 0.1 I\nS -> V: log(2) {course} S"
    return make_scenario(own_model(flows, infected=["I"], population=1001, days=10))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("course", CAMPAIGNS)
def test_no_solver_steps_over_a_short_campaign(solver, course):
    run, tolerance = SOLVERS[solver]
    assert run(with_campaign(course))["V"][-1] == approx(500, rel=tolerance)


def test_term_times_over_ten_years():
    flows = "S -> I: 0.1 (1 + 0.5 sign(sin(2πt/365))) S I / N\nI -> S: 0.08 I"
    run = solve(make_scenario(own_model(flows, days=3650)), np.array([3650.0]))
    ill = 1.0
    for half in range(20):
        beta = 0.05 if half % 2 else 0.15
        size, growth = 1000 * (1 - 0.08 / beta), math.exp((beta - 0.08) * 182.5)
        ill = size * ill * growth / (size + ill * (growth - 1))
    assert run["I"][-1] == approx(ill, rel=1e-7)


def test_too_many_switches_are_refused():
    with refused(Problem.TOO_MANY, what="switches"):
        solve(with_campaign("sign(sin(1e6 t))"), np.ones(1))


@pytest.mark.parametrize("solver", ["adaptive", "lsoda"])
def test_no_solver_looks_past_the_last_day(solver):
    model = own_model("S -> I: 0.3 sqrt(1 - t/100) S I / N\nI -> R: 0.1 I", days=100)
    assert SOLVERS[solver][0](make_scenario(model))["S"][-1] == approx(171.165712, rel=1e-7)


def moving(*moves, days=60, **values):
    return make_scenario(builtin_models()["sir"], values, days, moves=list(map(Move.parse, moves)))


def sir_with_move(day, days=60):
    def slope(t, y):
        return [-0.3 * y[0] * y[1] / 1000, (0.3 * y[0] / 1000 - 0.1) * y[1]]

    s, i = solve_ivp(slope, (0, day), [950, 50], rtol=1e-12, atol=1e-12).y[:, -1]
    return 0.4 * s, solve_ivp(slope, (day, days), [0.4 * s, i], rtol=1e-12, atol=1e-12).y[0, -1]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("day", [0, 5, 7.5, 60])
def test_a_move_with_every_solver(solver, day):
    run, tolerance = SOLVERS[solver]
    found, (after, last) = run(moving(f"{day}:S:R:0.6", I=50)), sir_with_move(day)
    assert found["S"][-1] == approx(last, rel=3 * tolerance)
    assert found.states[:-1].sum(axis=0) == approx(1000)
    if day == int(day):
        assert found["S"][day] == approx(after, rel=3 * tolerance)


def test_a_move_and_a_pulse_in_space():
    space = Space(0.1, 100, (0.5,))
    assert spread_of(moving("10.1:S:R:0.6", beta=0), space).totals[0, -1] == approx(400, rel=1e-3)
    assert spread_of(with_campaign(CAMPAIGNS[0]), space).totals[0, -1] == approx(500, rel=2e-3)


def test_a_peak_just_before_a_move():
    peak = outcome_of(moving("20:I:R:0.9", "20:S:R:1")).peak
    before = solve(scenario(), np.array([20.0]))["I"][0]
    assert (peak.day, peak.height) == approx((20, before), rel=1e-6)


def test_people_moved_among_the_infected_count_as_cases():
    assert outcome_of(moving("5:S:I:0.5", I=0, beta=0)).cases == approx(500)


@pytest.mark.parametrize(
    "events",
    [
        {"cuts": [Cut(20, 50, 0)]},
        {"changes": [Change(20, "beta", 0.3)]},
        {"moves": [Move(9, "S", "R", 0)]},
    ],
)
def test_an_event_with_no_effect_leaves_a_seeded_run_as_it_was(events):
    plain, other = (make_scenario(builtin_models()["sir"], {"I": 20}, **e) for e in ({}, events))
    runs = (run_by_chance(each, whole_days(each), 1, 3).mean.states for each in (plain, other))
    assert np.array_equal(*runs)


def test_chance_on_fractions_asks_for_a_population_and_keeps_the_rates():
    model = own_model("S -> I: 0.3 S I\nI -> R: 0.1 I", initial={"I": 0.01}, population=1)
    fractions = make_scenario(model)
    with refused(Problem.NOT_WHOLE_PEOPLE, population=1000):
        run_by_chance(fractions, whole_days(fractions), 1, 1)
    mean = run_by_chance(fractions, whole_days(fractions), 100, 1, population=5000).mean
    assert mean["R"][-1] == approx(solve(fractions, np.array([160.0]))["R"][0], rel=0.01)


def test_the_command():
    assert columns(command("simulate", "sir", "--move", "20:S:R:3/5")[1])["S"][-1] == approx(
        182.034072
    )
    assert command("r0", "sir", "β=1/2", "γ=1/3")[1].endswith("= 1.5\n")


@pytest.mark.parametrize(
    ("words", "problem", "values"),
    [
        ("--move 20:S:R", Problem.BAD_SPELLING, {"form": "DAY:FROM:TO:SHARE"}),
        ("--move 20:S:V:0.5", Problem.UNKNOWN_NAME, {"name": "V"}),
        ("--move 20:S:S:0.5", Problem.MOVE_TO_ITSELF, {"name": "S"}),
        ("--move 20:S:R:60", Problem.NOT_A_SHARE, {}),
        ("I=0.2 --method stochastic", Problem.NOT_WHOLE_PEOPLE, {"population": 5000}),
        ("N=1 S=1 I=1.27e-6", Problem.SIZES_DISAGREE, {"difference": 1.27e-6}),
    ],
)
def test_the_commands_refusals(words, problem, values):
    status, _, said = command("simulate", "sir", *words.split())
    assert status == 2
    assert_says(said, problem, **values)
    assert ("--population 5000" in said) == (problem is Problem.NOT_WHOLE_PEOPLE)


def test_a_wave_that_is_over_between_two_reported_times():
    fast = outcome_of(scenario(beta=300, gamma=100, days=400)).peak
    slow = outcome_of(scenario()).peak
    assert (1000 * fast.day, fast.height) == approx((slow.day, slow.height), rel=1e-4)
