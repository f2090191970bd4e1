"""A server whose loops are not compiled yet gives the same numbers, or says why it gives none."""

import subprocess
import sys

import numpy as np
import pytest

from epidash.core.models.equations import equations_of
from epidash.core.models.events import Cut
from epidash.core.models.scenario import make_scenario
from epidash.core.solvers import adaptive, fixed_step
from epidash.core.solvers.adaptive import solve
from epidash.core.solvers.fixed_step import Stepper
from epidash.files.models import builtin_models
from epidash.runtime import loop_cache
from epidash.runtime.loops import InterpreterGaveUpError
from epidash.web.jobs import kernels
from epidash.web.jobs.compute import in_request
from tests.helpers import draw, own_model, scenario
from tools.harness import ROOT

EVERY_FUNCTION = """
S -> I: beta * S^0.9 * I / N * (1.5 + sin(t / 3) * cos(t / 7)) * exp(-I / 500) * tanh(1 + R)
I -> R: min(0.2 * I, 30) + max(log(1 + I), 0.01 * I) / 10 * (t > 5) * step(t - 2)
R -> S: sqrt(1 + R) * R / 900 * (1 + sign(t - 9) / 2) / (1 + floor(t / 10))
"""


def interpreting(monkeypatch, module, name):
    """Have a solver's loop run in Python, and count its calls."""
    loop, calls = getattr(module, name), []
    monkeypatch.setattr(
        module, name, lambda *given: calls.append(1) or loop.interpreted(given, {}, 60)
    )
    return calls


@pytest.mark.parametrize("name", [*builtin_models(), "every function"])
def test_the_interpreter_gives_the_same_bits_as_the_machine_code(name, monkeypatch):
    model = builtin_models().get(name) or own_model(EVERY_FUNCTION, {"beta": 0.6})
    chosen = make_scenario(model, days=25, cuts=[Cut(5, 12, 0.4)])

    def states():
        runs = solve(chosen, np.linspace(0, 25, 40)), Stepper(chosen, "rk4", 0.7).run()
        return [run.states.tobytes() for run in runs]

    compiled = states()
    calls = [
        interpreting(monkeypatch, *loop)
        for loop in ((adaptive, "integrate"), (fixed_step, "take_steps"))
    ]
    assert states() == compiled
    assert all(calls)


def test_the_interpreter_leaves_a_nan_to_the_machine_code(monkeypatch):
    model = own_model("S -> I: beta * S * I / N\nI -> R: log(I - 0.5) + 3", {"beta": 0.1})
    interpreting(monkeypatch, fixed_step, "take_steps")
    with pytest.raises(InterpreterGaveUpError):
        Stepper(make_scenario(model), "euler", 1).run()


@pytest.fixture
def asked_for(monkeypatch):
    """No kernel is compiled. The list has those that a page has asked for since."""
    asked = []
    for kernel in kernels.KERNELS:
        monkeypatch.setattr(kernel, "is_loaded", False)
    monkeypatch.setattr(kernels, "is_compiled", lambda _kernel: False)
    monkeypatch.setattr(kernels, "start_compiling", asked.append)
    monkeypatch.setattr(kernels, "compile_elsewhere", pytest.fail)
    return asked


def test_the_first_chart_needs_no_compiler(asked_for, monkeypatch):
    monkeypatch.setattr(kernels, "INTERPRETER_SECONDS", 60)
    with in_request():
        page = draw("models?beta=0.3456")
    run = solve(scenario(beta=0.3456), np.array([0.0, 160]))
    assert page.trace("Recovered (R)")["y"][-1] == np.float32(run["R"][-1])
    assert asked_for == []


@pytest.mark.parametrize(
    ("link", "kernel"),
    [
        ("agents?seed=7781", kernels.CROWD),
        ("agents?tab=runs&runs=3&seed=7781", kernels.CROWD),
        ("agents?tab=reach", kernels.CROWD),
        ("models?model=sirs-seasonal&days=36499", kernels.SOLVER),
    ],
)
def test_a_page_says_that_its_loops_are_being_compiled_and_keeps_its_controls(
    asked_for, link, kernel
):
    with in_request(60):
        page = draw(link)
    assert (len(page.find("Compiling")), page.find("Job"), page.notices) == (1, [], [])
    assert page.find("Slider")
    assert set(asked_for) == {kernel}


def test_a_page_that_waited_for_its_loops_is_not_kept(asked_for, monkeypatch):
    link = "models?model=sirs-seasonal&days=36498"
    with in_request(60):
        assert draw(link).find("Compiling")
    monkeypatch.undo()
    assert draw(link).chart


def test_the_loops_folder_changes_with_their_source(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    source, folders = tmp_path / "loops.py", []
    for text in ("one", "other", "one"):
        source.write_text(text)
        folders.append(loop_cache.cache_folder([str(source)]))
    assert folders[0] == folders[2] != folders[1]
    assert folders[0].parent == tmp_path


@pytest.mark.slow
def test_the_first_chart_is_drawn_without_numba_and_scipys_large_parts():
    script = """import sys, app
from epidash.web.jobs import kernels
kernels.INTERPRETER_SECONDS = 60
sys.modules["epidash.web.server.middleware"].start_warming = lambda: None
answer = app.server.test_client().post("/draw", json={"number": 1, "page": "models", "address": ""})
print(b"scatter" in answer.data, *sorted(set(sys.argv) & set(sys.modules)))"""
    large = ["numba", "pandas", "scipy.special", "scipy.linalg", "scipy.ndimage"]
    assert subprocess.check_output([sys.executable, "-c", script, *large], cwd=ROOT) == b"True\n"


@pytest.mark.parametrize("name", [*builtin_models(), "every function"])
@pytest.mark.parametrize(("method", "step"), [("euler", 0.7), ("euler", 9), ("rk4", 6)])
@pytest.mark.slow
def test_the_compiled_steps_round_as_python_does_even_where_they_explode(
    name, method, step, monkeypatch
):
    model = builtin_models().get(name) or own_model(EVERY_FUNCTION, {"beta": 0.6})
    stepper = Stepper(make_scenario(model, days=160, cuts=[Cut(5, 12, 0.4)]), method, step)
    assert equations_of(model).slope_program
    compiled = stepper.run().states
    monkeypatch.setattr(equations_of(model), "slope_program", None)
    np.testing.assert_array_equal(compiled, stepper.run().states)
