"""`fit` and its result."""

import json
import math
import re
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit

import epidash
from epidash.files.tables.choices import Remark
from tests.helpers import assert_says, codes, command


@pytest.mark.parametrize(
    ("words", "arguments"),
    [
        (
            "boarding-school-1978 sir --free beta,gamma --loss poisson",
            {"free": ["beta", "gamma"], "loss": "poisson"},
        ),
        ("eyam-1666 sir --observe susceptible=S", {"observe": {"susceptible": "S"}}),
        ("covid-germany-2020 gompertz --rows 16:107", {"rows": (16, np.int64(107))}),
        (
            "flu-school-2009 sir N=370 gamma=0.4 --reported 0.8 --cut 2009-05-14:2009-05-20:0.5",
            {
                "N": 370,
                "gamma": "2/5",
                "reported": 0.8,
                "cut": (date(2009, 5, 14), pd.Timestamp("2009-05-20"), 0.5),
            },
        ),
        (
            "flu-school-2009 sir N=370 gamma=0.4 --phases 2009-05-12 --estimate-phases",
            {
                "N": 370,
                "gamma": 0.4,
                "phases": np.datetime64("2009-05-12"),
                "estimate_phases": True,
            },
        ),
    ],
)
@pytest.mark.slow
def test_fit_agrees_with_the_command(words, arguments):
    printed = json.loads(command("fit", *words.split(), "--json")[1])
    result = epidash.fit(*words.split()[:2], **arguments)
    estimates = printed["parameters"] | printed["derived"]
    assert list(result.parameters.index) == list(estimates)
    determined = set(estimates) - set(printed["undetermined"])
    assert determined
    for name in determined:
        assert result.parameters.loc[name].to_dict() == pytest.approx(estimates[name])
    for name in (
        "held",
        "undetermined",
        "loss",
        "points",
        "sse",
        "aicc",
        "log_likelihood",
        "textbook_se",
    ):
        assert getattr(result, name) == printed[name]
    said = printed["warnings"] + printed["more_warnings"]
    assert list(map(codes, result.warnings)) == list(map(codes, said))
    assert all(map(codes, said))
    assert "--" not in repr(result)


def test_a_curve_and_its_figure_against_scipy():
    def logistic(t, size, rate, first):
        return size / (1 + (size / first - 1) * np.exp(-rate * t))

    times = np.arange(25.0)
    totals = logistic(times, 500, 0.4, 5) + np.random.default_rng(1).normal(0, 1, 25)
    best = curve_fit(logistic, times, totals, (500, 0.4, 5))[0]
    data = pd.Series(totals, name="<script>$a$")
    result = epidash.fit(data, "logistic", kind="cumulative", unit="week")
    assert result.parameters.loc["K", "value"] == pytest.approx(best[0], rel=1e-6)
    figure = result.plot()
    band, curve, points = figure.data
    assert curve.y == pytest.approx(logistic(np.array(curve.x), *best), rel=1e-5)
    assert (points.mode, list(points.y)) == ("markers", totals.tolist())
    high, low = np.reshape(band.y, (2, -1))
    assert (low[::-1] < curve.y).all()
    assert (curve.y < high).all()
    assert figure.layout.xaxis.title.text == "Weeks since the first row"
    assert figure.layout.yaxis.title.text == "Running total"
    assert points.name == "&lt;script&gt;&#36;a&#36;"
    assert "<script>" in repr(result)
    assert "&lt;script&gt;" in result._repr_html_()
    assert "<script>" not in result._repr_html_()


@pytest.mark.parametrize(
    ("name", "model"), [("boarding-school-1978", "sir"), ("bombay-1906", "sech2")]
)
def test_what_read_gives_is_fitted_like_its_source(name, model):
    direct, again = epidash.fit(name, model), epidash.fit(epidash.read(name), model)
    pd.testing.assert_frame_equal(again.parameters, direct.parameters)
    assert again.held == direct.held


def test_a_fit_finds_the_values_that_made_a_simulation():
    run = epidash.simulate("sir", 60, N=5000, I=4, beta=0.6, gamma=0.25)
    for result in (
        epidash.fit(run, "sir"),
        epidash.fit(run["I"], "sir"),
        epidash.fit(run, "sir", column="R"),
        epidash.fit(run, "sir", observe=["S=S", "I=I"]),
        epidash.fit(-run["S"].diff(), "sir", kind="new", N=5000),
        epidash.fit(pd.DataFrame(run), "sir", column="I", kind="active", N=5000),
    ):
        found = result.parameters.loc[["beta", "gamma", "R0"], "value"]
        assert found.tolist() == pytest.approx([0.6, 0.25, 2.4], rel=1e-3)


def test_what_the_data_leave_open_is_not_shown_as_a_result():
    result = epidash.fit("sars-hong-kong-2003", "sir", rows="1:25")
    assert "R0" in result.undetermined
    assert result.parameters.loc[result.undetermined, ["value", "se"]].isna().all(axis=None)
    assert all(map(math.isfinite, result.best_values.values()))
    assert "not determined" in next(line for line in repr(result).split("\n") if line[:2] == "R0")
    assert re.search(
        'left">R0</th><td style="padding[^>]*>[^<]*</td><td[^>]*>not determined<',
        result._repr_html_(),
    )
    assert result.warnings[0] in repr(result)
    figure = result.plot()
    assert figure.layout.yaxis.range[1] < 2 * max(figure.data[2].y)


def test_the_readers_warnings_reach_the_fit():
    with pytest.warns(epidash.EpidashWarning) as caught:
        result = epidash.fit([1, 3, 8, 20, 41, 60, 71, 75, 76], "logistic")
    assert_says([str(each.message) for each in caught], Remark.UNIT_ASSUMED)
    assert_says(result.warnings, Remark.UNIT_ASSUMED)
