"""One worker, and one thing after another that is slow or hangs. `make bench` has the waits."""

import os
import shutil
import sys
from contextlib import contextmanager
from functools import partial

import psutil
import pytest
from playwright.sync_api import expect

from epidash.core.errors import Problem
from tests.browser.processes import LONG, alive, eventually, jobs, runners, running, the_job
from tests.browser.visitor import refusal
from tools import faults
from tools.harness import ONE_WORKER, serving
from tools.replay import Client, drawing

pytestmark = [
    pytest.mark.undisturbed,
    pytest.mark.xdist_group("one worker"),
    pytest.mark.skipif(sys.platform != "linux", reason="stops processes"),
]
needs_redis = pytest.mark.skipif(
    not (shutil.which("redis-server") or os.environ.get("CI")), reason="NO REDIS"
)
HELD_UP = 4  # seconds: far more than a busy machine takes, and less than any wait for a fault
TABLE = b"day,cases\n0,1\n1,5\n2,9\n3,4\n"


@pytest.fixture(scope="module")
def one_worker():
    with serving(ONE_WORKER, settings={"EPIDASH_JOBS": "1", "EPIDASH_QUEUE": "2"}) as server:
        faults.slider_waits(server, 0.1)
        yield server
        assert "Traceback" not in server.log.read_text()


@pytest.fixture
def alone(one_worker):
    """The server, once the jobs of earlier tests have stopped. A page would join such a job."""
    eventually(lambda: not jobs(one_worker))
    return one_worker


@contextmanager
def on_redis():
    with faults.redis_server() as redis:
        shared = {"REDIS_URL": redis.url}
        with (
            running([sys.executable, "-m", "epidash", "worker"], env=os.environ | shared) as worker,
            serving(ONE_WORKER, settings=shared) as server,
        ):
            faults.slider_waits(server, 0.1)  # a new worker first loads its libraries
            yield server, redis, psutil.Process(worker.pid)
            assert "Traceback" not in server.log.read_text()


def sliders_work(server):
    assert max(faults.slider_waits(server, 1.5)) < HELD_UP


@pytest.mark.parametrize("hung", [False, True])
def test_uploads_without_a_length(alone, hung):
    with faults.slow_senders(alone, hung=hung) as lines:
        sliders_work(alone)
        if hung:
            lines[0].sendall(b"2\r\n5\n\r\n0\r\n\r\n")
            assert lines[0].makefile("rb").readline() == b"HTTP/1.1 200 OK\r\n"


@pytest.mark.parametrize("fault", [faults.heavy_files, faults.heavy_pages, faults.one_link])
def test_heavy_work_of_others(alone, fault):
    with fault(alone):
        sliders_work(alone)


def test_a_workbook_with_a_stray_cell_is_shown(alone, visit):
    me, content = visit("fit", at=alone), faults.stray_workbook("XFD1048576")
    file = {"name": "a.xlsx", "mimeType": "application/zip", "buffer": content}
    me.page.locator("input[type=file]").set_input_files(file)
    expect(me.sees("far from the table").figure("Last value")).to_have_text("5")


def outlasts(fault, server, visit):
    """While the store is out of reach: sliders, a sentence for what fails, and then recovery."""
    me = visit(LONG, at=server).under_way()
    with fault():
        sliders_work(server)
        assert refusal(Problem.STORE_AWAY).search(faults.upload(server, TABLE)["refusal"])
        expect(me.page.locator(".job")).to_contain_text("could not be finished", timeout=60_000)
        expect(me.typed("radius")).to_have_value("0.21")
    key = eventually(lambda: faults.upload(server, TABLE).get("key"))
    preview = Client(server.url).post(drawing("fit", "", {"upload.file": f"{key} mine"}))[1]
    assert b"Is this what" in preview
    me.click("Start again").under_way().page.goto("about:blank")


def test_a_locked_cache(alone, visit):
    outlasts(partial(faults.locked_cache, alone), alone, visit)


@needs_redis
def test_a_redis_that_is_slow_or_hangs_and_a_worker_that_hangs(visit):
    with on_redis() as (server, redis, worker):
        for delay in (0.2, 2):
            with redis.slow(delay):
                sliders_work(server)
        outlasts(partial(faults.stopped, redis.process), server, visit)
        eventually(lambda: not [job for each in worker.children() for job in each.children()])

        me = visit(LONG, at=server).under_way()
        (supervisor,) = [each for each in worker.children() if each.children()]
        with faults.stopped(supervisor):
            sliders_work(server)
            me.sees("could not be finished")
        me.cuts_it_short().sees_the_runs().page.goto("about:blank")


def test_a_job_or_the_runner_that_hangs(alone, visit):
    me = visit(LONG, at=alone).under_way()
    job = the_job(alone)
    with faults.stopped(job):
        sliders_work(alone)
        me.click("Cancel")
        eventually(lambda: not alive([job]))
    me.click("Start again").under_way()
    (runner,) = runners(alone)
    with faults.stopped(runner):
        sliders_work(alone)
        me.sees("could not be finished")
        eventually(lambda: not alive([runner]))
    me.cuts_it_short().sees_the_runs().page.goto("about:blank")


def test_a_job_goes_on_for_whoever_shares_it_and_stops_when_all_have_left(alone, visit):
    first = visit(LONG, at=alone).under_way()
    job = the_job(alone)
    second = visit(f"{LONG}&lang=de", at=alone).under_way()
    first.click("Cancel").sees("Stopped.")
    second.after_polls(16)  # they outlast the first visitor's wish
    assert jobs(alone) == [job]
    expect(second.page.locator(".job progress")).to_be_visible(timeout=1)
    second.page.goto("about:blank")
    eventually(lambda: not jobs(alone), seconds=10)


def test_visitors_who_click_around_leave_room_in_the_queue(alone, visit):
    me = visit(LONG, at=alone).under_way()
    for seed in (11, 12):
        passing = visit(f"{LONG}&seed={seed}", at=alone).sees("Waiting for other work")
        passing.page.goto("about:blank")
    eventually(lambda: me.after_polls(1) and not any(alone.log.parent.glob("epidash-*/queue-*/*")))
    late = visit("agents?tab=runs&runs=300&seed=13", at=alone).sees("Waiting for other work")
    me.page.goto("about:blank")
    late.sees_the_runs().page.goto("about:blank")
