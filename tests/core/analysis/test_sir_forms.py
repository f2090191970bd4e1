import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from epidash.core.analysis import sir_forms
from epidash.core.analysis.outcome import outcome_of
from tests.helpers import scenario


@given(st.floats(0, 50), st.floats(1e-4, 0.5))
def test_closed_forms_agree_with_long_runs(r, i0):
    outcome = outcome_of(scenario(days=3000, N=1e6, I=1e6 * i0, beta=r, gamma=1))
    assert sir_forms.peak_share(r, i0) == approx(outcome.peak.height / 1e6, rel=1e-6)
    assert sir_forms.final_shares(r, i0)[1] == approx(outcome.cases_per_person, rel=1e-6)
    s, i = sir_forms.phase_curve(r, i0, 2000)
    assert (i[0], i.max(), i[-1]) == approx((i0, outcome.peak.height / 1e6, 0), abs=1e-4)
    assert (np.diff(s) <= 0).all()


@pytest.mark.parametrize("i0", [0, 1e-12, 1e-3])
@pytest.mark.parametrize("r", [0.5, 1 - 1e-7, 1, 1 + 1e-7, 1.001, 50])
def test_final_size_keeps_its_digits_near_one_and_at_fifty(r, i0):
    with mpmath.workdps(80):
        x = mpmath.mpf(r)
        left = -mpmath.lambertw(-x * (1 - mpmath.mpf(i0)) * mpmath.exp(-x)).real / x
        expected = [float(left), float(1 - left)]
    escaped, ever = sir_forms.final_shares(r, i0)
    assert escaped == approx(expected[0], rel=1e-8, abs=0)
    assert ever == approx(expected[1], rel=1e-8, abs=1e-30)


@pytest.mark.parametrize(
    ("capacity", "r"),
    [
        (0.01, 1.1521562412),
        (0.1, 1.6988052003),
        (0.3, 2.9934802456),
        (1, math.inf),
        (0.001, 1 / 0.999),
    ],
)
def test_the_largest_r_for_a_capacity(capacity, r):
    assert sir_forms.largest_r(capacity, 0.001) == approx(
        r, rel=1e-7 if capacity == 0.001 else 1e-10
    )


def test_no_r_will_do_below_the_first_cases():
    assert sir_forms.largest_r(0.0005, 0.001) is None
