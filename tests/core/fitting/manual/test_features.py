import numpy as np
from pytest import approx

from epidash.core.fitting.manual.features import (
    Features,
    differences,
    features_of,
    logistic_differences,
    smoothed,
)

T = np.linspace(0, 60, 601)


def test_smoothing_takes_new_differences_in_each_pass_and_holds_the_ends():
    t, spike = np.arange(5.0), np.array([0.0, 0, 1, 0, 0])
    assert smoothed(t, spike, 0.1, 1) == approx([0, 0.1, 0.8, 0.1, 0])
    assert smoothed(t, spike, 0.1, 2) == approx([0, 0.16, 0.66, 0.16, 0])


def test_a_straight_line_comes_back_unchanged_and_has_no_features():
    t = np.array([0.0, 1, 4, 5, 9])
    assert smoothed(t, 3 * t + 1, 0.1, 10) == approx(3 * t + 1)
    assert features_of(T, 0.1 * T) == Features([], [], None)


def test_a_logistic_is_read_back_from_its_features():
    u = 500 / (1 + 249 * np.exp(-0.4 * T))
    read = features_of(T, u).logistic
    assert read == approx({"K": 500, "r": 0.4, "u0": 2, "t_turn": np.log(249) / 0.4}, rel=1e-3)
    assert not features_of(T, u).is_doubtful
    assert features_of(T[:180], u[:180]).is_doubtful
    inner = slice(1, -1)
    assert logistic_differences(T, read)[:, inner] == approx(differences(T, u)[:, inner], abs=0.05)


def test_a_bell_has_a_maximum_between_two_turning_points():
    found = features_of(T, np.exp(-((T - 25.03) ** 2) / 50))
    assert found.maxima == [approx((25.03, 1), rel=1e-5)]
    assert [turn[0] for turn in found.turns] == approx([20.03, 30.03], abs=1e-2)
    assert found.logistic is None
