import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm

from epidash.core.analysis.branching import died_early, extinction_chance
from epidash.core.analysis.outcome import outcome_of, whole_days
from epidash.core.models.events import Cut
from epidash.core.models.scenario import make_scenario
from epidash.core.progress import unheard
from epidash.core.solvers.jumps import Jumps
from epidash.core.solvers.stochastic import run_by_chance
from epidash.files.models import builtin_models, parse_model
from tests.helpers import scenario

BOTH = pytest.mark.parametrize("exact", [True, False])


def runs_of(case, runs, **options):
    return run_by_chance(case, whole_days(case), runs, 1, **options)


def with_flow(flow, days=10, **values):
    text = f'name="x"\nflows=["S -> I: 0*S*I", "{flow}"]\ninfected=["I"]\ninitial.I=100'
    return make_scenario(parse_model(text), values, days)


def test_exact_runs_match_the_master_equation():
    states = [(s, i) for s in range(11) for i in range(11 - s)]
    rates = np.zeros((len(states), len(states)))
    for k, (s, i) in enumerate(states):
        for after, rate in (((s - 1, i + 1), 0.09 * s * i), ((s, i - 1), 0.3 * i)):
            if rate:
                rates[k, [k, states.index(after)]] += [-rate, rate]
    expected = [expm(rates * t)[states.index((9, 1))] @ states for t in range(9)]
    mean = runs_of(scenario(days=8, N=10, beta=0.9, gamma=0.3), 10_000).mean
    assert approx(np.array(expected), abs=0.12) == mean.states[:2].T


# A case infects a geometric number of mosquitoes, with the mean a·c·M/(N·γ) = 7/3, and a mosquito
# a geometric number of people, with the mean a·b/μ = 7/4. Their lines end with the chances
# p = 1/(1 + 7/3·(1 − q)) and q = 1/(1 + 7/4·(1 − p)), which gives p = 33/70 and q = 40/77.
@pytest.mark.parametrize(
    ("model", "values", "is_exact", "theory"),
    [
        ("sir", {"N": 2000}, True, 1 / 3),
        ("sir", {"N": 1e8, "I": 2, "days": 250}, False, 1 / 9),
        ("seir", {"N": 2000, "I": 1, "days": 300}, True, 0.4),
        ("mosquito", {}, False, 33 / 70),
        ("mosquito", {"Z": 2}, False, 33 / 70 * (40 / 77) ** 2),
    ],
)
@pytest.mark.slow
def test_early_deaths_match_the_theory(model, values, is_exact, theory):
    case = scenario(model, **values)
    runs, outcome = runs_of(case, 1000), outcome_of(case)
    assert runs.is_exact == is_exact
    assert extinction_chance(case) == approx(theory)
    assert died_early(runs.infections, runs.ended, outcome).mean() == approx(theory, abs=0.045)
    assert np.median(runs.infections) == approx(outcome.cases, rel=0.03)


def test_a_large_outbreak_follows_the_equations_through_a_measure():
    case = scenario(N=1e8, I=1e4, cuts=[Cut(30.5, 60, 0.5)])
    mean, run = runs_of(case, 20).mean, outcome_of(case).run
    assert mean["I"] == approx(np.interp(mean.times, run.times, run["I"]), rel=0.02)


@BOTH
def test_nobody_is_infected_during_a_full_cut(exact):
    left = runs_of(scenario(I=20, cuts=[Cut(10, 20, 1)]), 50, exact=exact).mean["S"]
    assert left[9] > left[10] == left[20] > left[21]


@BOTH
def test_a_rate_that_depends_on_time_and_starts_at_zero(exact):
    mean = runs_of(with_flow("I -> R: 0.02 * t * I"), 2000, exact=exact).mean
    assert mean["I"] == approx(100 * np.exp(-0.01 * mean.times**2), rel=0.01)


@BOTH
@pytest.mark.parametrize("name", [*builtin_models(), "I -> R: 30", "I -> R: 5 - I"])
def test_whole_people_and_never_fewer_than_none(name, exact):
    case = with_flow(name) if "->" in name else scenario(name, days=30, N=301)
    jumps = Jumps(case, whole_days(case), 30, np.random.default_rng(1))
    with np.errstate(all="ignore"):
        jumps.gillespie(unheard) if exact else jumps.leap(2.0, unheard)
    states = jumps.states()
    assert states.min() >= 0
    assert (states == states.round()).all()
    assert (states[:-1, -1] == jumps.state).all()
