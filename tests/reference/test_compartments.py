"""Values computed apart from Epidash, with SciPy's DOP853 at a tolerance of 1e-11."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from epidash.core.analysis.kermack import tanh_form
from epidash.core.analysis.next_generation import basic_number
from epidash.core.analysis.outcome import outcome_of
from epidash.core.models.scenario import preset_scenario
from epidash.core.solvers.adaptive import solve
from epidash.core.solvers.fixed_step import Stepper
from epidash.files.models import builtin_models
from tests.helpers import CASE_A, scenario


def at_end(case):
    return solve(case, np.array([case.days])).states[:-1, 0]


def test_sir_peak_and_end():
    outcome = outcome_of(scenario(days=100, **CASE_A))
    assert outcome.peak.height == approx(1168.41853625, rel=1e-8)
    assert outcome.peak.day == approx(29.74112498, rel=1e-7)
    assert outcome.peak.state[0] == approx(2000, rel=1e-6)
    assert outcome.run.states[:3, -1] == approx([536.445053, 0.0968421935, 4464.45811], rel=1e-7)
    assert at_end(scenario(days=1000, **CASE_A))[0] == approx(536.40955828, rel=1e-8)


def test_euler_with_a_step_of_one():
    run = Stepper(scenario(days=100, **CASE_A), "euler", 1).run()
    assert (run["I"].argmax(), run["I"].max()) == (33, approx(1246.6181739851, rel=1e-12))
    assert run.states[:3, -1] == approx([469.825263, 0.0461303053, 4531.12861], rel=1e-8)


def test_tanh_form_keeps_its_digits_for_the_whole_world():
    n = 6_705_000_000
    removed = tanh_form(np.array([0.0, 1, 10, 56]), n, 0.3, n - 1 - 0.8 * n)
    assert removed == approx([0, 0.3115366, 4.46800006, 262.74529455], rel=1e-7)


def test_sis_is_logistic():
    values = {"beta": 0.3, "gamma": 0.1, "mu": 0.01, "N": 1000, "I": 1}
    assert at_end(scenario("sis", 40, **values))[1] == approx(481.091049, rel=1e-8)
    assert at_end(scenario("sis", 500, **values))[1] == approx(1900 / 3, rel=1e-8)
    assert 0 <= at_end(scenario("sis", 500, **values | {"beta": 0.05}))[1] < 1e-9


def test_seir():
    case = scenario("seir", 60, beta=0.5, sigma=0.2, gamma=0.2, N=10000, I=10, E=0)
    assert at_end(case) == approx([3533.968654, 1158.974595, 1150.404396, 4156.652355], rel=1e-8)


def test_sir_with_a_changing_population():
    case = scenario(
        "sir-vital", 365, beta=0.5, gamma=0.1, b=0.002, mu=0.001, alpha=0.02, N=1e4, I=10
    )
    assert at_end(case) == approx([1938.742386, 293.313822, 9115.363538], rel=1e-7)
    assert basic_number(case) == approx(0.5 / 0.121)


def test_sirs_settles_at_its_endemic_level():
    case = scenario("sirs", 5000, beta=0.3, gamma=0.1, omega=0.02, N=1000)
    assert at_end(case)[1] == approx(1000 * (1 - 1 / 3) * 0.02 / 0.12, rel=1e-7)


def test_sird_kills_its_share_of_infections():
    *_, recovered, dead = at_end(scenario("sird", f=0.07))
    assert dead / (recovered + dead) == approx(0.07)


def test_vaccination_never_takes_more_than_there_are():
    assert outcome_of(scenario("sirv", nu=5)).run["S"].min() >= 0


def test_sitr_reproduction_number():
    case = scenario("sitr", beta=0.4, gamma=0.1, tau=0.2, eta=0.25, epsilon=0.3)
    assert basic_number(case) == approx(0.4 / 0.3 * (1 + 0.3 * 0.2 / 0.25))


def test_evenly_mixed_age_groups_add_up_to_sir():
    groups = builtin_models()["sir-age"].groups
    young, old = groups["N_young"].share, groups["N_old"].share
    mixing = {"c_yy": young, "c_oy": young, "c_yo": old, "c_oo": old}
    rates = {"beta": 0.5001, "gamma_young": 0.2, "gamma_old": 0.2}
    case = scenario("sir-age", 100, N=5001, I_young=young, I_old=old, **mixing, **rates)
    assert outcome_of(case).peak.height == approx(1168.41853625, rel=1e-8)


@pytest.mark.parametrize(
    ("city", "r0", "deaths", "deaths_if_later"),
    [
        ("toronto", 4.80213, 37.803, 46.639),
        ("hong-kong", 3.60160, 290.946, 304.576),
        ("singapore", 5.04224, 34.132, 45.300),
        ("beijing", 4.90929, 200.952, 211.963),
    ],
)
def test_sars_cities(city, r0, deaths, deaths_if_later):
    model = builtin_models()["seqijr"]
    preset = model.presets[city]
    case = replace(preset_scenario(model, preset), days=(date(2003, 9, 1) - preset.start_date).days)
    later = [replace(c, day=c.day + 5 * c.name.startswith("gamma")) for c in case.changes]
    dead = model.compartments.index("D")
    assert basic_number(case) == approx(r0, abs=1e-5)
    assert at_end(case)[dead] == approx(deaths, abs=1e-3)
    assert at_end(replace(case, changes=tuple(later)))[dead] == approx(deaths_if_later, abs=1e-3)
