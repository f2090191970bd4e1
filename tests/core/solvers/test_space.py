import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from epidash.core.analysis.outcome import outcome_of
from epidash.core.models.events import Cut
from epidash.core.solvers.spatial import Space, expected_speed, spread_of
from tests.helpers import scenario

ORIGINS = [(0.5,), (0.5, 0.5)]


@pytest.mark.parametrize("origin", ORIGINS)
def test_with_no_flows_mass_is_kept_and_the_variance_grows_by_2_d_t(origin):
    spread = spread_of(scenario(days=50, beta=0, gamma=0), space := Space(1.5, 200, origin))
    along = spread.active.reshape(len(spread.times), -1, len(space.places)).sum(axis=1)
    assert along.sum(axis=1) == approx(along[0].sum())
    variances = [np.cov(space.places, aweights=row, ddof=0) for row in along]
    assert variances - variances[0] == approx(3 * spread.times, abs=1e-6)


@pytest.mark.parametrize(
    ("beta", "gamma", "diffusion", "length"), [(0.3, 0.1, 1, 300), (0.6, 0.2, 4, 800)]
)
@pytest.mark.parametrize("origin", [0, 1])
@pytest.mark.slow
def test_the_front_on_a_long_line(beta, gamma, diffusion, length, origin):
    case, speed = (
        scenario(days=320, beta=beta, gamma=gamma),
        2 * (diffusion * (beta - gamma)) ** 0.5,
    )
    assert expected_speed(case, diffusion) == approx(speed)
    assert spread_of(case, Space(diffusion, length, (origin,))).front_speed() == approx(speed, 0.05)


def test_without_diffusion_the_origin_follows_the_equations_and_nothing_spreads():
    case = scenario(cuts=[Cut(20.3, 41.7, 0.6)])
    spread = spread_of(case, Space(0, 200, (0.0,)))
    assert spread.profiles[:, -1, 0] == approx(outcome_of(case).run.states[:, -1], rel=2e-3)
    assert not spread.active[:, 20:].any()
    assert np.isnan(spread.front_speed())


@pytest.mark.slow
@settings(max_examples=25)
@given(
    st.sampled_from(["sir", "seir", "sird", "sirs-seasonal"]),
    st.sampled_from([0, 0.3, 2]),
    st.sampled_from([0, 0.1, 1]),
    st.sampled_from([0, 0.05, 10, 1e4]),
    st.sampled_from([1, 2000]),
    st.sampled_from(ORIGINS),
)
def test_stable_and_conserving_at_the_ends_of_the_controls(model, beta, gamma, d, length, origin):
    spread = spread_of(
        scenario(model, 20, N=1000, I=300, beta=beta, gamma=gamma), Space(d, length, origin)
    )
    assert spread.totals[:-1].sum(axis=0) == approx(1000, rel=1e-9)
    assert spread.profiles.min() > -1e-3
