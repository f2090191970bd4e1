"""`simulate`, `r0` and `agents`."""

import html
import json
import math
import re
import traceback
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

import epidash
from epidash.core.errors import Problem
from epidash.core.models.hints import Finding
from tests.helpers import assert_says, columns, command

OWN = """name = "<b>Mine</b> $x$"
flows = ["S -> I: lambda * S * I / N", "I -> R: I / population"]
initial = { I = 1 }
parameters = { lambda = 0.3, population = 10 }
labels = { I = "<i>Ill</i> $5" }
"""


def assert_as_printed(table, *words):
    printed = columns(command(*words)[1])
    assert [table.index.name, *table.columns] == list(printed)
    for name, values in table.reset_index().items():
        assert values.to_numpy() == pytest.approx(printed[name], rel=1e-13)


def test_simulate_against_scipy():
    def slopes(t, y):
        return -0.5 * y[0] * y[1] / 900, 0.5 * y[0] * y[1] / 900 - y[1] / 3, y[1] / 3

    exact = solve_ivp(slopes, (0, 80), (898, 2, 0), t_eval=range(81), rtol=1e-11, atol=1e-11).y
    run = epidash.simulate("sir", days=np.int64(80), N=900, I=np.float32(2), β=0.5, gamma="1/3")
    assert list(run.index) == list(range(81))
    assert pytest.approx(exact, rel=1e-6) == run[["S", "I", "R"]].to_numpy().T


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"cut": (20, 60, Fraction(1, 2))}, "--cut 20:60:0.5"),
        ({"cut": ["5:9:1/3", np.array([20, 60, 0.5])]}, "--cut 5:9:1/3 --cut 20:60:0.5"),
        ({"change": {30: {"beta": 1e-7}}}, "--change 30:beta=1e-7"),
        ({"change": ("30", "gamma", "1/3")}, "--change 30:gamma=1/3"),
        ({"move": [(20, "S", "R", 0.6)], "cut": []}, "--move 20:S:R:0.6"),
        ({"method": "euler", "step": "1/2"}, "--method euler --step 0.5"),
        ({"method": "stochastic", "runs": 9, "seed": 0}, "--method stochastic --runs 9 --seed 0"),
    ],
)
def test_simulate_agrees_with_the_command(arguments, words):
    assert_as_printed(epidash.simulate("sir", **arguments), "simulate", "sir", *words.split())


def test_agents_agree_with_the_command():
    table = epidash.agents(N=300, speed="1/100", steps=30, runs=3, seed=7)
    words = ["N=300", "speed=0.01", "--steps", 30, "--runs", 3, "--seed", 7]
    assert_as_printed(table, "agents", *words)
    assert [trace.line.color for trace in table.plot().data] == ["#0072b2", "#d55e00", "#009e73"]


def test_r0():
    assert epidash.r0("sir", beta=0.6, gamma="1/4") == pytest.approx(2.4)
    number = epidash.r0("seqijr", preset="toronto", gamma1=0.1)
    printed = json.loads(command("r0", "seqijr", "gamma1=0.1", "--preset", "toronto", "--json")[1])
    assert isinstance(number, float)
    assert [number, number.formula, number.rc, number.rc_formula] == [
        printed[key] for key in ("r0", "formula", "rc", "rc_formula")
    ]
    with pytest.warns(epidash.EpidashWarning, match="nobody recovers"):
        assert epidash.r0("sir", gamma=0) == math.inf


def test_a_model_file_whose_names_cannot_be_keywords(tmp_path):
    (path := tmp_path / "a=b.toml").write_text(OWN)
    for model in (path, str(path), OWN):
        assert epidash.r0(model, values={"lambda": 0.5, "population": 4}) == pytest.approx(2)
    with pytest.warns(epidash.EpidashWarning, match=re.escape('values={"population"')):
        run = epidash.simulate(path, population=4)
    assert run.plot().data[1].name == "&lt;i&gt;Ill&lt;/i&gt; &#36;5 (I)"


def test_a_model_as_text_guesses_no_value():
    lines = ["S' = -b*S*I/N", "I' = b*S*I/N - gamma*I", "R' = gamma*I", "b = 0.4"]
    run = epidash.simulate(lines, 50, γ=0.2)
    assert run.to_numpy() == pytest.approx(
        epidash.simulate("sir", 50, beta=0.4, gamma=0.2).to_numpy()
    )
    with pytest.raises(epidash.EpidashError, match="no value: gamma"):
        epidash.simulate("\n".join(lines))
    with pytest.raises(epidash.EpidashError, match="no value: gamma"):
        epidash.fit(run, lines, free="b")
    assert epidash.fit(run, lines).parameters.loc["gamma", "value"] == pytest.approx(0.2)


def test_warnings_name_the_callers_line_and_stay_with_the_table():
    with pytest.warns(epidash.EpidashWarning) as caught:
        run = epidash.simulate("S -> I: b*S*I/N\nI -> R: g", b=0.01, g=1, runs=5)
    assert {each.filename for each in caught} == {__file__}
    assert [str(each.message) for each in caught] == run.warnings
    assert_says(repr(run), Finding.GOES_ON_WHEN_EMPTY, name="I")
    assert_says(html.unescape(run._repr_html_()), Finding.GOES_ON_WHEN_EMPTY, name="I")
    for words in ("runs has no effect", "falls below zero"):
        assert words in repr(run)
        assert words in run._repr_html_()


def test_derived_tables_draw_themselves_and_claim_no_wrong_unit():
    run = epidash.simulate("sir")
    figure = run.loc[10:20, "I"].plot(log=True)
    assert list(figure.data[0].x) == list(range(10, 21))
    assert (figure.layout.yaxis.title.text, figure.layout.yaxis.type) == ("People", "log")
    assert (run / 1000).plot().layout.yaxis.title.text == "Value"
    assert [trace.name for trace in run.reset_index().plot("R").data] == ["Recovered (R)"]
    assert len(pd.concat({"a": run, "b": run}, axis=1).plot().data) == 6


def refusal(call):
    """The sentence, which comes with a short traceback and names no flag of a command."""
    with pytest.raises(ValueError) as caught:
        call()
    assert caught.type is epidash.EpidashError
    assert "--" not in str(caught.value)
    assert caught.value.__context__ is None
    assert len(traceback.extract_tb(caught.tb)) <= 3
    return str(caught.value)


@pytest.mark.parametrize(
    ("call", "problem", "named"),
    [
        (lambda: epidash.simulate("sri"), Problem.NO_SUCH_FILE, "sir, "),
        (lambda: epidash.simulate("x" * 5000), Problem.NO_SUCH_FILE, "xxx…"),
        (lambda: epidash.simulate("sir", dayz=1), Problem.UNKNOWN_NAME, "model, days"),
        (lambda: epidash.simulate("sir", metod="rk4"), Problem.UNKNOWN_NAME, "model, days"),
        (lambda: epidash.simulate("sir", beta=math.nan), Problem.NOT_A_NUMBER, "beta"),
        (lambda: epidash.simulate("sir", beta=10**400), Problem.NOT_A_NUMBER, "beta"),
        (lambda: epidash.simulate("sir", beta=True), Problem.NOT_A_NUMBER, "beta"),
        (lambda: epidash.simulate("sir", cut=(9, 2, 1)), Problem.PERIOD_BACKWARDS, "cut"),
        (lambda: epidash.simulate("sir", method="rk5"), Problem.UNKNOWN_NAME, "adaptive"),
        (
            lambda: epidash.simulate("sir", method="stochastic", N=1, I=0.01),
            Problem.NOT_WHOLE_PEOPLE,
            "population=1000",
        ),
        (lambda: epidash.simulate("sir").plot("X"), Problem.UNKNOWN_NAME, "S, I, R"),
        (lambda: epidash.agents(runs=2.5), Problem.NOT_WHOLE, "runs"),
        (lambda: epidash.read("h1n1-2009", colum="a"), Problem.UNKNOWN_NAME, "“colum”"),
        (lambda: epidash.read("h1n1-2009", unit="week"), Problem.FILES_ONLY, "unit="),
        (
            lambda: epidash.fit("boarding-school-1978", "sir", kind="new"),
            Problem.MORE_CASES,
            'kind="active"',
        ),
        (lambda: epidash.r0("sir", cut=(1, 2, 0.5)), Problem.UNKNOWN_NAME, "“cut”"),
        (lambda: epidash.simulate("sir", cut=(20, 60, 50)), Problem.NOT_A_SHARE, "cut"),
        (lambda: epidash.rt("h1n1-2009", si_mean=3, si_sd=0), Problem.OUT_OF_RANGE, "si_sd"),
    ],
)
def test_a_refusal_is_a_sentence_with_a_short_traceback(call, problem, named):
    assert_says(said := refusal(call), problem)
    assert named in said


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: epidash.simulate(3), 'model cannot be 3. Write it as in model="sir"'),
        (epidash.simulate, "simulate also needs: model"),
        (lambda: epidash.simulate("sir", 1, 2), "with its name"),
        (lambda: epidash.simulate("sir", values=[1]), "values cannot be [1]"),
        (lambda: epidash.simulate("sir", cut=(1, 2)), "cut=(20, 60, 0.5)"),
        (lambda: epidash.read(None), "must be a DataFrame"),
        (lambda: epidash.read(pd.DataFrame()), "no rows"),
        (lambda: epidash.read(pd.Series([np.nan] * 3)), "no numbers in these data"),
        (lambda: epidash.rt("h1n1-2009", si_mean=3), "rt also needs: si_sd"),
        (lambda: epidash.fit("h1n1-2009", "logistic", rows=range(2)), "rows=(1, 25)"),
    ],
)
def test_a_refusal_that_only_python_has_and_that_has_no_code(call, words):
    assert words in refusal(call)
