"""Fits computed apart from Epidash. Each is reached as a visitor reaches it: through the page."""

from urllib.parse import quote

import pytest
from pytest import approx

from epidash.core.fitting.problems.diagnostics import Reason
from tests.helpers import assert_says, draw

# Ratkowsky 1983, as certified in NIST's Statistical Reference Datasets (Rat42).
RAT42 = "9 8.93\n14 10.8\n21 18.59\n28 22.33\n42 39.35\n57 56.11\n63 61.73\n70 64.62\n79 67.08"


def result(page):
    assert not page.notices and not page.problems
    return page.download("result.json")


def check(report, sse=None, rel=1e-4, **values):
    found = report["parameters"] | report["derived"]
    assert {name: found[name]["value"] for name in values} == approx(values, rel=rel)
    assert sse is None or report["sse"] == approx(sse, rel=4e-6)


def errors(report):
    return list(report["textbook_se"].values())


def test_boarding_school():
    report = result(draw("fit"))
    check(report, 3874.357, beta=1.699799, gamma=0.446866)
    assert errors(report) == approx([0.029780, 0.015129], rel=1e-4)


def test_boarding_school_with_poisson_errors():
    report = result(draw("fit").edit("loss", "poisson"))
    check(report, beta=1.720446, gamma=0.476237)
    assert report["log_likelihood"] == approx(-73.82629, rel=1e-6)


def test_boarding_school_with_free_first_cases():
    report = result(draw("fit").edit("free.I", "yes"))
    check(report, 3589.851, beta=1.788106, gamma=0.455701, I=2.0934)


def test_eyam_with_two_series():
    report = result(draw("fit").edit("choose.data", "eyam-1666"))
    check(report, 153.079, beta=0.147835, gamma=0.090622)


def test_bombay():
    report = result(draw("fit").edit("choose.data", "bombay-1906"))
    check(report, 100084.3, A=874.682, c=0.193552, d=-3.17784)


@pytest.mark.parametrize("start", ["", "&gamma=0.3&delta=1340999999&free=gamma,delta"])
def test_h1n1_with_the_tanh_form(start):
    page = draw(f"fit?data=h1n1-2009&model=kermack&look-ahead=0.1{start}")
    report = result(page)
    check(report, 1552.314, gamma=2.92865)
    check(report, rel=5e-3, delta=1.44e6)
    check(report, rel=1e-6, R0=1.000215)
    assert errors(report) == approx([0.086, 3.08e6], rel=5e-3)
    assert "Full SIR 166.924 183.942 Reduced equation 166.924 183.942" in page.text
    assert_says(page.text, Reason.GROWTH_UNKNOWN)
    assert "These data cannot tell where it levels off" in page.text
    assert page.figures["Reproduction number R₀"][1].startswith("95 %: 0.99")


def test_h1n1_with_the_logistic_curve():
    report = result(draw("fit?data=h1n1-2009&model=logistic"))
    check(report, 4356.745, K=182.0486, r=0.0785781, t_turn=30.9481)


def test_nist_rat42():
    report = result(draw(f"fit?data=own&model=logistic&data-table={quote(RAT42)}"))
    check(report, 8.0565229338, rel=1e-6, K=72.462237576, r=0.067359200066)
    certified = approx([1.7340283401, 0.0034465663377], rel=1e-5)
    assert [report["parameters"][name]["se"] for name in "Kr"] == certified


def test_germany_in_phases():
    report = result(draw("fit?tab=phases"))
    later = {"beta_phase2": 0.2624, "beta_phase3": 0.1828, "beta_phase4": 0.1017}
    check(report, 3.52617e7, rel=1e-3, beta=0.3549, I=121.3, **later)
    assert report["points"] == 60
    check(report["one_phase"], 2.03117e8)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("three-point", {"r": 0.841311, "K": 226.1854}),
        ("three-point-intercept", {"r": 0.844489, "K": 226.3396}),
        ("forward", {"r": 0.908206, "K": 224.8404}),
        ("forward-intercept", {"r": 0.948000, "K": 226.6093}),
        ("squares", {"r": 0.864035, "K": 225.7381}),
        ("squares-shift", {"r": 0.865144, "K": 225.6973, "shift": -0.00788}),
        ("shift-alone", {"shift": 0.139149}),
    ],
)
def test_giardia_by_hand(method, expected):
    found = result(draw("fit?tab=steps").edit("hand-step", method))[method]
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-5, abs=1e-5)


def test_sir_fitted_to_the_slope():
    found = result(draw("fit?tab=steps&hand-step=sir-slope"))["sir-slope"]
    assert found["slope_sse"] == approx(126.528, abs=1e-3)
    assert [found["gamma"], found["S0"], found["rho"]] == approx([2.279, 454.1, 328.5], rel=1e-3)


def test_noise_stability():
    report = result(draw("fit?tab=noise&runs=10000"))
    whole, early = report["whole"]["parameters"], report["early"]["parameters"]
    assert [whole["r"]["sd"], whole["K"]["sd"]] == approx([0.0207, 0.00445], rel=0.03)
    assert [early["r"]["base"], early["K"]["base"]] == approx([0.8067, 256.05], rel=1e-4)
    low, high = early["r"]["middle_68"]
    assert (high - low) / 2 == approx(0.07, abs=0.005)
    assert early["K"]["middle_68"] == approx([-0.075, 0.108], abs=0.005)
