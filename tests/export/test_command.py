"""The command, and how its scripts read and draw."""

import pytest

from epidash.core.errors import Problem
from epidash.export.scripts import script_for
from tests.export.running import (
    LANGUAGES,
    assert_agrees,
    model_file,
    needs_r,
    printed,
    run_all,
    run_alone,
)
from tests.helpers import codes, command, refused, scenario

SIR = "S -> I: 0.4 * S * I / N; I -> R: 0.1 * I"


@pytest.mark.parametrize("to", ["python", "r"])
def test_a_plain_model_gets_a_plain_script(to):
    script = printed("export", "sir", "gamma=1/7", "--to", to).replace("<-", "=")
    assert "infection = beta * S * I / N\n" in script
    assert "dI_dt = infection - gamma * I\n" in script
    assert "gamma = 1 / 7" in script
    assert "# Recovery rate (per day)" in script
    machinery = ("measures", "moves", "current", "stops", "switches", "tolerances", "1e-300")
    assert [word for word in machinery if word in script] == []
    assert len(script.splitlines()) < 70


@pytest.mark.parametrize("to", ["python", "r"])
def test_german_comments(to):
    script = printed("export", "sir", "--to", to, "--lang", "de")
    assert "# Startwerte\n" in script
    assert "Recover" not in script


@pytest.mark.parametrize("to", LANGUAGES)
def test_a_student_can_edit_the_days_of_events_and_switches(to, tmp_path):
    file = model_file(tmp_path, f"{SIR}; S -> V: 70 * (T < t < T + 0.01) * S", {"T": 10.4})
    script = printed("export", file, "--move", "21.5:S:R:0.5", "--to", to)
    [output] = run_all(to, [script.replace("10.4", "6.2", 1).replace("21.5", "12", 1)], tmp_path)
    assert_agrees(output, [file, "T=6.2", "--move", "12:S:R:0.5"])


@pytest.mark.parametrize(
    ("words", "problems", "named"),
    [
        ("--to r --method stochastic", {Problem.NO_SCRIPT_FOR_CHANCE}, "adaptive"),
        ("--to python --method euler --step 1e-5", {Problem.TOO_MANY_STEPS}, "100,000"),
        ("--to python --method euler --step 0", {Problem.OUT_OF_RANGE}, "step"),
        ("--to julia", set(), "python"),
        ("", set(), "--to"),
    ],
)
def test_refusals(words, problems, named):
    status, out, err = command("export", "sir", *words.split())
    assert (status, out, err.count("\n"), codes(err)) == (2, "", 1, problems)
    assert named in err


def test_unknown_languages_and_methods_are_refused():
    with refused(Problem.UNKNOWN_NAME, known={"python"}):
        script_for(scenario(), "julia")
    with refused(Problem.UNKNOWN_NAME, known={"rk4"}):
        script_for(scenario(), "r", method="heun")


@pytest.mark.slow
def test_python_draws_the_compartments_and_the_outputs(tmp_path):
    script = printed("export", "sir-age", "--to", "python")
    script += """
sizes, sums = (plt.figure(n).axes[0].lines for n in plt.get_fignums())
assert (len(sizes), len(sums)) == (6, 3)
assert np.allclose(sums[1].get_ydata(), sizes[1].get_ydata() + sizes[4].get_ydata())
"""
    assert_agrees(run_alone("python", script, tmp_path).stdout, ["sir-age"])


@pytest.mark.slow
def test_python_needs_no_window(tmp_path):
    script = printed("export", "sir", "--to", "python")
    done = run_alone("python", script, tmp_path, MPLBACKEND="gtk3agg")
    assert_agrees(done.stdout, ["sir"])


@pytest.mark.slow
@needs_r
def test_r_draws_without_complaint_and_survives_where_it_cannot(tmp_path):
    script = printed("export", "sir-age", "--to", "r")
    assert run_alone("r", script, tmp_path).stderr == ""
    assert b"/Count 2" in (tmp_path / "Rplots.pdf").read_bytes()
    (tmp_path / "Rplots.pdf").unlink()
    (tmp_path / "Rplots.pdf").mkdir()
    done = run_alone("r", script, tmp_path)
    assert "Rplots.pdf" in done.stderr
    assert_agrees(done.stdout, ["sir-age"])
