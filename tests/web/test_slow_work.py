"""Work is quick or a job by its cost, and what is kept of it is limited in bytes."""

import gc
import tracemalloc

import numpy as np
import pytest

from epidash.core.errors import Problem
from epidash.core.fitting.estimates import fit
from epidash.core.series import Series
from epidash.files.model_edits import to_link
from epidash.files.models import ModelFile, builtin_models
from epidash.files.outbreaks import own_outbreak
from epidash.operations.fit_request import FitRequest
from epidash.operations.read import ReadResult
from epidash.runtime.memory import bytes_in, cached
from epidash.web.jobs.compute import in_job, in_request
from epidash.web.site import draw_for_job
from epidash.web.state.address import write_address
from tests.helpers import assert_says, draw

STIFF = "model=seir&sigma=90000&days=200"  # the compiled solver gives up on it


def by_a_job(link):
    with in_job(lambda _key, _done: None):
        draw_for_job(*link.split("?"))


@pytest.mark.parametrize(
    "link",
    [
        f"models?{STIFF}&N=1001",
        f"models?tab=phase&{STIFF}&N=1002",
        f"models?tab=steps&{STIFF}&N=1003",
        f"models?tab=edit&{STIFF}&N=1004",
        "models?" + write_address({"pinned-run": f"{STIFF}&N=1005"}),
        f"r0?{STIFF}&N=1006",
    ],
)
@pytest.mark.slow
def test_a_slow_solve_becomes_a_job_on_any_tab(link):
    with in_request(0):
        waiting = draw(link)
    assert waiting.find("Job") and waiting.find("Slider")
    by_a_job(link)
    with in_request(0):
        done = draw(link)
    assert done.chart["data"] and not done.find("Job")
    assert (done.address, done.notices) == (waiting.address, [])


def test_a_quick_solve_is_no_job_however_late_it_is():
    with in_request(0):
        assert draw("models?tab=steps&method=rk4&step=0.01").figures["Steps"][0] == "16,000"


@pytest.mark.slow
def test_a_refusal_that_only_a_job_finds_keeps_the_settings_and_drops_only_such_a_pin():
    flows = ["S -> I: beta * S * I / N", "I -> S: I * (1 + sin(9000 * t)) / 10"]
    file = ModelFile(name="x", flows=flows, parameters={"beta": 0.3}, initial={"I": 1})
    hopeless = f"model=own&model-file={to_link(file)}&beta=0.4"
    by_a_job(f"models?{hopeless}")
    with in_request(0):
        page = draw(f"models?{hopeless}")
        beside = draw("models?beta=0.7&" + write_address({"pinned-run": hopeless}))
    assert_says(page.text, Problem.WORK_BUDGET)
    assert (page.address["beta"], page.notices) == ("0.4", [])
    assert_says(beside.notices, Problem.WORK_BUDGET)
    assert beside.figures["Reproduction number R₀"][0] == "7.00"


def test_a_cache_keeps_the_latest_results_that_fit_into_its_bytes():
    calls = []

    @cached(megabytes=1)
    def zeros(kilobytes, _mark):
        calls.append((kilobytes, _mark))
        return {"part of it": np.zeros(125 * kilobytes)[:1]}

    asked = [(400, "a"), (400, "b"), (400, "a"), (400, "c"), (400, "a"), (400, "b")]
    for each in [*asked, (1001, "d"), (1001, "d"), (400, "b")]:
        zeros(*each)
    assert "".join(mark for _size, mark in calls) == "abcbdd"


def test_the_size_of_a_result_is_what_it_keeps_alive():
    tracemalloc.start()
    result = [(np.ones(1000), [float(n) for n in range(k)], "x" * k) for k in range(200)]
    taken = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert bytes_in(result) == pytest.approx(taken, rel=0.05)


@pytest.mark.slow
def test_long_pinned_runs_do_not_pile_up():
    tracemalloc.start()
    for size in range(10**6, 10**6 + 60):  # each has 2.6 MB
        assert draw("models?" + write_address({"pinned-run": f"model=seqijr&days=36500&N={size}"}))
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 70e6


@pytest.mark.slow
def test_a_fit_takes_a_few_kilobytes_for_each_row():
    times = np.arange(4000.0)
    counts = np.random.default_rng(1).poisson(400 / np.cosh(times / 330 - 5.4) ** 2 + 0.5)
    series = Series("cases", times, counts.astype(float), "new", "hour", None)
    task = FitRequest(ReadResult(own_outbreak("Synthetic", series)), builtin_models()["sir"]).task
    tracemalloc.start()
    fit(task)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak / len(times) < 25_000
