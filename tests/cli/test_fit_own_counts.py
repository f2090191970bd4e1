"""What students' data really are. All series are synthetic, and solved with SciPy."""

import json
from datetime import date, timedelta
from urllib.parse import quote

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from epidash.core.errors import Problem
from epidash.core.fitting.problems.diagnostics import Reason
from epidash.files.tables.choices import Remark
from tests.helpers import assert_says, codes, command, draw, words_in

N, DAYS = 20_000, np.arange(71.0)
FRACTIONS = """name = "x"
flows = ["S -> I: b * S * I", "I -> R: g * I"]
infected = ["I"]
population = 1
initial.I = 0.001
outputs.y = "k * I"
parameters = { b = 0.001, g = 0.1, k = 1 }
"""


def sir(beta=0.6, gamma=0.2, cut=(0, 0, 0), people=N, days=DAYS):
    def slope(t, y):
        infections = beta * (1 - cut[2] * (cut[0] <= t < cut[1])) * y[0] * y[1] / people
        return [-infections, infections - gamma * y[1], gamma * y[1]]

    options = {"t_eval": days, "rtol": 1e-9, "atol": 1e-9, "max_step": days[1] / 10}
    return solve_ivp(slope, (0, days[-1]), [people - 10, 10, 0], **options).y


S, ILL, R = sir()
NEW = -np.diff(S)


@pytest.fixture
def fit(tmp_path):
    """Fits values under a title, and gives the report; or the message, if it is refused."""

    def run(values, *words, title="new cases", times=None, time_title="day"):
        rows = zip(range(len(values)) if times is None else times, values, strict=True)
        file = tmp_path / "data.csv"
        file.write_text(f"{time_title},{title}\n" + "".join(f"{t},{v:.10f}\n" for t, v in rows))
        status, out, err = command("fit", file, *words, "--json")
        return err if status else json.loads(out) | {"said": err}

    return run


def value(report, name):
    return (report["parameters"] | report["derived"])[name]["value"]


@pytest.mark.parametrize(("values", "title"), [(NEW, "new cases"), (ILL, "active")])
def test_only_a_share_is_counted(fit, values, title):
    counts = np.round(0.25 * values)
    noticed = fit(counts, "sir", f"N={N}", "gamma=0.2", title=title)
    assert_says(noticed["warnings"][0], Reason.SHARE_FITTED)
    fitted = fit(counts, "sir", f"N={N}", "gamma=0.2", "--reported", "fit", title=title)
    assert [value(noticed, "reported"), value(fitted, "reported")] == approx([0.25] * 2, rel=0.02)
    held = fit(counts, "sir", f"N={N}", "--reported", "25%", title=title)
    assert (value(held, "R0"), held["warnings"]) == (approx(3, rel=0.05), [])


def test_a_command_that_says_what_is_free_keeps_its_estimate_and_gets_an_honest_interval(fit):
    report = fit(np.round(0.25 * NEW), "sir", f"N={N}", "--free", "beta,gamma,I")
    r0 = report["derived"]["R0"]
    assert r0["value"] < 1.2 < 3 < (r0["high"] or np.inf)
    assert "R0" in report["undetermined"]
    assert "--reported" in report["warnings"][0]


@pytest.mark.parametrize(
    ("title", "words"),
    [
        ("new deaths", []),
        ("Todesfälle", []),
        ("n", ["--observe", "deaths"]),
        ("n", ["--observe", "I -> D"]),
    ],
)
def test_deaths_meet_the_dead(fit, title, words):
    report = fit(
        0.01 * np.diff(R), "sird", f"N={N}", "f=0.01", "--kind", "new", *words, title=title
    )
    assert value(report, "R0") == approx(3, rel=0.01)


def test_a_column_can_count_any_flow(fit):
    assert value(fit(np.diff(R), "sir", f"N={N}", "--observe", "I->R"), "R0") == approx(3, rel=1e-3)
    assert_says(
        fit(NEW, "sir", "--observe", "deaths"), Problem.UNKNOWN_NAME, known={"S->I", "I->R"}
    )


@pytest.mark.slow
def test_a_kind_that_cannot_be_true(fit):
    assert_says(said := fit(ILL.round(), "sir", f"N={N}"), Problem.MORE_CASES, population=N)
    assert "--kind active" in said
    assert fit(ILL.round(), "sis", f"N={N}")["points"] == len(ILL)  # there, people fall ill again
    noisy = ILL * np.random.default_rng(1).lognormal(0, 0.1, len(ILL))
    assert_says(fit(noisy, "sir", title="y")["warnings"], Reason.NOT_WHOLE)
    assert "--kind active" in fit(ILL / N, "sir", title="y")["warnings"][0]
    assert value(fit(ILL / N, "sir", "--kind", "active"), "R0") == approx(3, rel=1e-3)


def test_a_dated_measure_or_phase_acts_on_the_row_of_its_date(fit):
    """The row of 1 May holds day 0 to 1, so day 12 to 13 is that of 13 May."""
    new, dates = (
        -np.diff(sir(cut=(12, 30, 0.7))[0]),
        [date(2021, 5, 1) + timedelta(d) for d in range(70)],
    )
    for cut in ("2021-05-13:2021-05-30:0.7", "11:29:0.7"):
        report = fit(new, "sir", f"N={N}", "--cut", cut, times=dates, time_title="date")
        assert [value(report, "beta"), value(report, "gamma")] == approx([0.6, 0.2], rel=1e-3)
    report = fit(
        new, "sir", f"N={N}", "--phases", "2021-05-13,2021-05-31", times=dates, time_title="date"
    )
    assert [value(report, "beta"), value(report, "beta_phase2")] == approx([0.6, 0.18], rel=1e-3)
    assert_says(fit(new, "sir", "--cut", "2021-05-13:2021-05-30:0.7"), Problem.NO_DATES)
    assert_says(fit(new, "logistic", "--cut", "11:29:0.7"), Problem.SHARE_NEEDS_MODEL)


@pytest.mark.parametrize("start", [[], ["b=2e-10", "--free", "b"]])
def test_rates_near_ten_to_the_minus_ten(fit, tmp_path, start):
    (model := tmp_path / "m.toml").write_text(FRACTIONS)
    ill = sir(people=3e9)[1][:20]
    report = fit(ill, model, "N=3e9", "g=0.2", *start, title="active")
    assert value(report, "b") == approx(0.6 / 3e9, rel=1e-4, abs=0)


def test_a_large_held_rate(fit):
    ill = sir(beta=120.5, gamma=120, people=1e9, days=DAYS[:15])[1]
    assert value(fit(ill, "sir", "N=1e9", "gamma=120", title="active"), "beta") == approx(120.5)


def test_an_output_with_a_parameter(fit, tmp_path):
    (model := tmp_path / "m.toml").write_text(FRACTIONS)
    report = fit(ILL, model, "--observe", "y", title="active")
    assert [value(report, name) for name in "bgk"] == approx([0.6, 0.2, N], rel=1e-3)


def test_a_unit_is_named_or_said_to_be_guessed(fit):
    new = -np.diff(sir(beta=0.15, gamma=0.05, days=14 * DAYS[:20])[0])
    guessed = fit(new, "sir", f"N={N}", time_title="t")
    assert_says(guessed["said"], Remark.UNIT_ASSUMED)
    for words, title in ((["--unit", "fortnight"], "t"), ([], "biweek")):
        report = fit(new, "sir", f"N={N}", *words, time_title=title)
        assert value(report, "gamma") == approx(0.05, rel=1e-3)
        assert Remark.UNIT_ASSUMED not in codes(report["said"])


def test_an_open_end_is_null_and_the_missing_fact_is_named(fit):
    report = fit(NEW[:10].round(), "sir", f"N={N}")
    assert report["derived"]["R0"]["high"] is None
    assert report["derived"]["R0"]["low"] >= 1  # as the growth rate is clearly above 0
    assert report["derived"]["growth_rate"]["low"] < 0.4 < report["derived"]["growth_rate"]["high"]
    assert_says(first := report["warnings"][0], Reason.NO_R0)
    assert "“Infectious period”" in first and "gamma=1/DAYS" in first
    assert len(report["warnings"]) == 2


def page(values, rest):
    table = quote("\n".join(f"{day},{count:.0f}" for day, count in enumerate(values)))
    return draw(f"fit?data=own&data-kind=new&data-table={table}&model=sir&N={N}&{rest}")


def r0_on(drawn):
    return drawn.figures["Reproduction number R₀"][0]


def test_the_page_offers_the_share_and_a_released_link_keeps_its_estimate():
    released = page(0.25 * NEW, "free=beta,gamma,I&loss=negbin")
    assert list(released.figures)[:2] == ["Early growth per day", "Doubling time"]
    assert released.download("result.json")["derived"]["R0"]["value"] < 1.2
    assert [node[1]["field"] for node in released.find("Supply")] == ["share.percent"]
    assert float(r0_on(released.edit("share.percent", 25))) == approx(3, rel=0.05)
    assert "reported" in released.edit("share.free", "yes").download("result.json")["parameters"]


def test_the_page_offers_active_counts_and_keeps_the_population():
    refused = page(ILL, "")
    assert_says(words_in(refused.find("refusal")), Problem.MORE_CASES)
    assert "data-kind" in [node[1]["field"] for node in refused.find("Button")]
    mended = refused.edit("data-kind", "active")
    assert (mended.address["N"], float(r0_on(mended))) == (str(N), approx(3, rel=0.01))


@pytest.mark.slow
def test_the_page_takes_a_measure_and_keeps_its_days_when_the_first_row_moves():
    drawn = page(-np.diff(sir(cut=(12, 30, 0.7))[0]), "").edit("cut.add")
    drawn = drawn.edit("cut.0.start", 11).edit("cut.0.end", 29).edit("cut.0.share", 0.7)
    assert float(r0_on(drawn)) == approx(3, rel=0.01)
    assert drawn.edit("rows.first", 3).address["cut"] == "9:27:0.7"


def test_the_page_says_that_it_has_fitted_the_share():
    drawn = page(0.25 * NEW, "gamma=0.2")
    assert_says(words_in(drawn.find("warnings")), Reason.SHARE_FITTED)
    assert drawn.figures["Share reported"][0] == "25 %"
    assert "cut.add" in [node[1]["field"] for node in drawn.find("remedy")[0][2:]]


def test_a_population_that_is_neither_given_nor_free(fit, tmp_path):
    assert_says(fit(NEW, "sir", "--free", "beta,gamma,I")["warnings"][0], Reason.N_ASSUMED)
    (model := tmp_path / "m.toml").write_text(FRACTIONS.replace("= 1\n", f"= {N}\n", 1))
    report = fit(NEW, model, "--free", "b,g,I")
    assert (report["held"]["N"], value(report, "R0")) == (N, approx(3, rel=1e-3))


def test_values_that_drive_a_compartment_below_zero(fit, tmp_path):
    flows = '"I -> R: (1 - f) * g * I", "I -> D: f * g * I"'
    text = FRACTIONS.replace('"I -> R: g * I"', flows).replace("k = 1 }", "k = 1, f = 0.5 }")
    (model := tmp_path / "m.toml").write_text(text)
    report = fit(np.diff(R), model, f"N={N}", "f=1.3", "--observe", "I->D", "--reported", "1")
    assert_says(report["warnings"][0], Reason.NEGATIVE, name="R")


def test_a_second_rise_that_the_model_cannot_follow_is_pointed_out(fit):
    weekly = np.round(0.5 * -np.diff(S[::5]) + 200 * np.exp(np.arange(14) / 3 - 13 / 3))
    report = fit(weekly, "sir", times=range(0, 70, 5))
    assert_says(report["warnings"] + report["more_warnings"], Reason.RUNS)
