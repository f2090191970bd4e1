"""Mistakes that would give a wrong number that looks like a result."""

import re

import numpy as np
import pandas as pd
import pytest

import epidash

LATE_START = "their simulation"
WATER = """name = "Water"
flows = ["S -> I: 1e-7 * S * W", "I -> R: 0.2 * I", "-> W: 1000 * I", "W -> : 0.3 * W"]
initial = { I = 1 }
infected = ["I", "W"]
not_people = ["W"]
"""


@pytest.fixture(scope="module")
def run():
    return epidash.simulate("sir", days=100, beta=0.5, gamma=0.2, N=10000, I=5)


@pytest.fixture(scope="module")
def cases(run):
    days = pd.date_range("2024-01-01", periods=100)
    return pd.Series(-np.diff(run["S"].to_numpy()).round(), days, name="cases")


def value(result, name):
    return result.parameters.loc[name, "value"]


def test_a_regrouped_table_is_asked_for_its_unit(run, cases):
    daily = epidash.read(cases, kind="new")
    weekly, means = (
        daily.groupby(daily.index // 7)["value"].sum(),
        run.groupby(run.index // 7).mean(),
    )
    for table, kind in ((weekly, "new"), (means, "active")):
        with pytest.raises(epidash.EpidashError, match='unit="week"'):
            epidash.fit(table, "sir", N=10000, kind=kind)
        assert table.plot().layout.xaxis.title.text == "t"
    result = epidash.fit(weekly, "sir", N=10000, kind="new", unit="week")
    assert value(result, "beta") == pytest.approx(0.5, rel=0.05)
    assert run.iloc[:15].plot().layout.xaxis.title.text == "Time (days)"


def test_rows_from_the_middle_of_a_simulation(run):
    late = run["I"].iloc[25:]
    for data, rows, day in ((late, None, 25), (epidash.read(late), None, 25), (run, (21, 101), 20)):
        warning = epidash.fit(data, "sir", rows=rows).warnings[0]
        assert re.search(f"day {day} .*{LATE_START}.* R=VALUE", warning)
    mended = epidash.fit(late, "sir", R=run.loc[25, "R"])
    assert value(mended, "R0") == pytest.approx(2.5, rel=1e-3)
    assert LATE_START not in repr(mended)


def test_a_column_meets_the_compartment_of_its_name(cases):
    dead = epidash.simulate("sird")["D"]
    for data, kind in ((dead + 0.01, "cumulative"), (dead.diff().dropna(), "new")):
        result = epidash.fit(data, "sird", kind=kind, N=1000)
        assert re.search("“D” is compared with (the increase of )?D", repr(result))
        assert LATE_START not in repr(result)
    with pytest.warns(epidash.EpidashWarning, match='observe="I"'):
        result = epidash.fit(cases.rename("I"), "sir", kind="new", N=10000)
    assert value(result, "R0") == pytest.approx(2.5, rel=0.02)


def test_a_renamed_column_is_still_the_same(run):
    for data in (run.rename(columns={"I": "ill"}), run["R"].rename("well")):
        assert value(epidash.fit(data, "sir"), "beta") == pytest.approx(0.5, rel=1e-3)
        assert data.plot().layout.yaxis.title.text == "People"


def test_weak_windows_are_dotted_and_do_not_set_the_axis(cases):
    course = epidash.rt(cases, si_mean=5, si_sd=5)
    sound = course[~course["weak"]]
    for figure in (course.plot(), course.plot("mean"), course["mean"].plot()):
        solid = [y for trace in figure.data if trace.line.dash == "solid" for y in trace.y]
        assert pd.Series(solid).dropna().tolist() == sound["mean"].tolist()
        assert any(trace.line.dash == "dot" for trace in figure.data)
    assert course.plot().layout.yaxis.range == pytest.approx((0, 1.1 * sound["high"].max()))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "euler", "step": 4, "beta": 0.8, "gamma": 0.2}, "too large: S falls below"),
        ({"method": "euler", "step": 20, "beta": 2}, "step is too large"),
        ({"method": "euler", "step": 3}, "is off by up to"),
        ({"N": 1}, "I=0.001"),
        ({"days": 50, "cut": (50, 60, 0.5)}, "measure from day 50 has no effect"),
        ({"days": 50, "change": (70, "beta", 1)}, "ends on day 50"),
        ({"days": 50, "move": (51, "S", "R", 1)}, "ends on day 50"),
    ],
)
def test_a_run_that_misleads_warns(arguments, words):
    with pytest.warns(epidash.EpidashWarning, match=words):
        epidash.simulate("sir", **arguments)


def test_a_sound_run_does_not_warn():
    assert not epidash.simulate("sir", 50, method="rk4", N=1, I=0.01, move="50:S:R:1").warnings


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: epidash.simulate("sir", beta=0.4, values={"beta": 0.9}), "beta is given twice"),
        (lambda: epidash.r0("sir", beta=0.4, β=0.9), "beta is given twice"),
        (lambda: epidash.fit("eyam-1666", "sir", beta=0.4, β=0.9), "beta is given twice"),
        (lambda: epidash.read([1, 2], column=pd.Series([1, 2])), 'column="cases"'),
        (lambda: epidash.read([1, 2], where=pd.Series([True, False])), "not the column itself"),
    ],
)
def test_a_refusal_names_the_slip(call, words):
    with pytest.raises(epidash.EpidashError, match=words):
        call()


def test_what_is_not_people_has_its_own_panel():
    water = epidash.simulate(WATER)
    assert [trace.yaxis for trace in water.plot().data] == ["y", "y", "y", "y2"]
    assert water.plot().layout.yaxis.title.text == "People"
    assert water["W"].plot().layout.yaxis.title.text == "Value"


def test_outputs_and_new_infections(run):
    full = epidash.simulate("sir", days=100, beta=0.5, gamma=0.2, N=10000, I=5, outputs=True)
    assert full["infections"].iloc[1:].to_numpy() == pytest.approx(-np.diff(run["S"]), abs=1e-4)
    result = epidash.fit(full["infections"], "sir")
    assert value(result, "R0") == pytest.approx(2.5, rel=1e-3)
    assert LATE_START not in repr(result)
    assert not epidash.read(full, column="infections").warnings
    assert epidash.rt(full["infections"], si_mean=5, si_sd=5)["mean"].loc[35] < 1
    ages = epidash.simulate("sir-age", outputs=True)
    assert ages["I"].to_numpy() == pytest.approx((ages["I_young"] + ages["I_old"]).to_numpy())


def test_a_mean_of_runs_says_so():
    assert "mean of 3 runs" in epidash.simulate("sir", method="stochastic", runs=3).notes[0]
    assert not epidash.simulate("sir", method="stochastic").notes
