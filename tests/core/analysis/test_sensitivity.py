import numpy as np
from pytest import approx
from scipy.stats import spearmanr

from epidash.core.analysis import sir_forms
from epidash.core.analysis.sensitivity import family_of, latin_hypercube
from tests.helpers import scenario


def test_a_sweep_gives_the_closed_forms():
    betas = np.linspace(0.15, 0.6, 5)
    figures = family_of(scenario(days=900), {"beta": betas}).figures
    assert figures["peak"] == approx(1000 * sir_forms.peak_share(10 * betas, 0.001))
    assert figures["final_size"] == approx(1000 * sir_forms.final_shares(10 * betas, 0.001)[1])


def test_each_slice_of_each_range_is_tried_once_and_the_ranking_is_the_partial_correlation():
    values = latin_hypercube({"beta": (0.2, 0.6), "gamma": (0.09, 0.11)}, 40, 1)
    assert sorted(((values["beta"] - 0.2) * 100).astype(int)) == list(range(40))
    family = family_of(scenario(), values)
    inverse = np.linalg.inv(spearmanr([*values.values(), family.figures["peak"]], axis=1).statistic)
    expected = -inverse[:2, 2] / np.sqrt(np.diag(inverse)[:2] * inverse[2, 2])
    assert list(family.drivers("peak").values()) == approx(expected)
    assert expected[0] > -expected[1] > 0
