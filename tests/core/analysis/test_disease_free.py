import math

import numpy as np
import pytest
from pytest import approx

from epidash.core.analysis.branching import extinction_chance
from epidash.core.analysis.next_generation import (
    averaged_number,
    basic_number,
    elasticities,
    infection_free,
    numbers_with,
)
from epidash.core.analysis.outcome import outcome_of
from epidash.core.analysis.r0_formula import derive
from epidash.core.models.scenario import make_scenario
from epidash.text.threshold import describe_r0
from tests.helpers import own_model, scenario

MASS = "S -> I: b S I\nI -> R: g I\n"
DEATHS = "S ->: m S\nI ->: m I\nR ->: m R\n"
RATES = {"b": 0.001, "g": 0.19, "m": 0.01, "L": 30, "v": 0.03, "p": 0.5}
WATER = "S -> I: (0.3 I + 0.1 W) S / N\nI -> R: 0.1 I\n-> W: 0.1 I\nW ->: 0.1 W"


def own(lines, initial=None, **fields):
    return make_scenario(own_model(lines, RATES, initial, **fields))


@pytest.mark.parametrize(
    ("lines", "susceptible"),
    [
        (MASS + DEATHS, 1000),
        (MASS + DEATHS + "-> S: L", 3000),
        (MASS + DEATHS + "-> S: m N", 1000),
        (MASS + DEATHS + "-> S: 2 m N", 1000),
        (MASS + DEATHS + "-> S: L\nS -> R: v S", 750),
        (MASS + DEATHS + "-> S: (1 - p) m N\n-> R: p m N", 500),
        (MASS + DEATHS + "-> M: L\nM -> S: v M\nM ->: m M", 2250),
        (MASS + DEATHS + "-> S: v N (1 - N / 9000)", 6000),
        (MASS + DEATHS + "-> S: m N\nS -> R: 4", 600),
        (MASS + "I ->: m I\n-> S: L", 1000),
        (MASS + "I ->: m I\nS -> R: v S", 1000),
    ],
)
def test_births_and_deaths_settle_first(lines, susceptible):
    run = own(lines, {"I": 100, "R": 300})
    assert infection_free(run)[0] == approx(susceptible, rel=1e-9)
    assert basic_number(run) == approx(0.001 * susceptible / 0.2, rel=1e-9)
    formula = derive(run.model).basic
    values = run.values | dict(zip(run.model.compartments, infection_free(run), strict=True))
    number = formula.subs({name: values[str(name)] for name in formula.free_symbols})
    assert float(number) == approx(0.001 * susceptible / 0.2)


def test_the_state_follows_the_parameters():
    run = own(MASS + DEATHS + "-> S: L")
    assert str(derive(run.model).basic) == "L*b/(m*(g + m))"
    assert numbers_with(run, {"L": np.array([10, 20])}) == approx([5, 10])
    assert elasticities(run) == approx({"m": -1.05, "b": 1, "L": 1, "g": -0.95})
    assert "S = 3,000" in describe_r0(run)


def test_each_case_goes_back_to_its_own_group():
    assert infection_free(scenario("sir-age", I_old=100, R_young=50))[::3] == [7500, 2500]
    assert basic_number(scenario("mosquito", I=500, Z=900)) == approx(
        basic_number(scenario("mosquito"))
    )


@pytest.mark.parametrize("fields", [{}, {"not_people": ["W"]}])
def test_water_stays_out_of_n_and_carries_infection(fields):
    outcome = outcome_of(own(WATER, infected=["I"], **fields))
    assert (outcome.r0, outcome.peak.height) == approx((4, 349.568), rel=1e-5)


def test_a_counter_changes_nothing():
    counted = outcome_of(own("S -> I: 0.3 S I / N\nI -> R: 0.1 I\n-> C: 0.3 S I / N"))
    assert counted.cases == approx(outcome_of(scenario()).cases)
    assert counted.run["C"][-1] == approx(counted.cases - 1)


def test_people_who_leave_and_enter_by_separate_flows_stay_people():
    assert own("S -> I: b S I / N\nI ->: g I\n-> R: g I").model.not_people == ()


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("S -> I: b S sqrt(I)\nI -> R: g I", "no finite slope"),
        ("S -> I: b S I^p\nI -> R: g I", "no finite slope"),
        ("S -> I: b S\nI -> R: g I", "no infection depends on the infected"),
        (WATER + "\n-> W: 0.11 W", "grows even with no new infections"),
    ],
)
def test_an_r0_that_is_not_defined_says_why_and_the_model_runs(lines, words):
    outcome = outcome_of(own(lines, infected=["I"]))
    assert math.isnan(outcome.r0)
    assert outcome.cases > 10
    assert words in describe_r0(outcome.run.scenario)


def test_a_power_of_one_has_the_usual_r0():
    model = own_model("S -> I: b S I^p\nI -> R: g I", RATES | {"p": 1})
    assert basic_number(make_scenario(model)) == approx(1 / 0.19)


def test_a_population_that_grows_for_ever_is_said_to():
    assert "no balance" in describe_r0(own(MASS + "-> S: L"))
    assert "no balance" not in describe_r0(own(MASS + DEATHS + "-> S: L"))


def test_a_flow_with_no_value_where_nobody_is_infected():
    assert basic_number(own(MASS + "-> S: L\nS ->: m S / I")) == approx(1 / 0.19)


def test_a_negative_rate_of_infection_has_no_r0():
    assert "is negative" in describe_r0(own("S -> I: (b - g) S I / N\nI -> R: g I"))


def test_vaccination_without_births_is_said_to_be_left_out():
    assert "before the flow S → V" in describe_r0(scenario("sirv"))


def test_a_season_has_a_mean():
    run = own("S -> I: 0.3 (1 + 0.5 cos(2πt/365)) S I / N\nI -> R: 0.1 I", days=730)
    assert (basic_number(run), averaged_number(run)) == approx((4.5, 3))
    assert "over the run it is 3." in describe_r0(run)


def test_early_extinction_counts_the_immune():
    assert extinction_chance(scenario(R=500)) == approx(1 / 1.5)


def test_the_first_cases_count_among_those_who_are_bitten():
    v = (run := scenario("mosquito")).values
    cycle = v["a"] ** 2 * v["b"] * v["c"] * 2000 / 1000 / (v["gamma"] * v["mu"])
    assert basic_number(run) == approx(math.sqrt(cycle), rel=1e-12)


def test_vaccination_that_is_not_linear_settles_too():
    run = own(MASS + DEATHS + "-> S: m N\nS -> R: 5 S / (S + 100)")
    susceptible = max(np.roots([-0.01, 10 - 1 - 5, 1000]))  # 10 − 0.01 S = 5 S/(S + 100)
    assert infection_free(run)[::2] == approx([susceptible, 1000 - susceptible], rel=1e-7)
    assert "With everyone susceptible it would be 5." in describe_r0(run)
