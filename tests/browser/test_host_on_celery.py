"""Two web servers, a worker and a real Redis, all on loopback."""

import os
import shutil
import sys
import time

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.processes import LONG, alive, eventually, kill_all, runners, running
from tests.helpers import draw
from tools.faults import free_port
from tools.harness import serving
from tools.replay import Client, record

WORKER = [sys.executable, "-m", "epidash", "worker"]


@pytest.mark.undisturbed
@pytest.mark.skipif(not (shutil.which("redis-server") or os.environ.get("CI")), reason="NO REDIS")
def test_two_replicas_share_a_worker_and_outlast_it_and_redis(visit, tmp_path):
    port, address = str(free_port()), "tab=runs&runs=300&seed=8"
    shared = {"REDIS_URL": f"redis://127.0.0.1:{port}/0"}
    store = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with (
        running(store, cwd=tmp_path) as redis,
        running(WORKER, env=os.environ | shared) as worker,
        serving(settings=shared) as one,
        serving(settings=shared) as two,
    ):
        me = visit("models", at=one)
        request = record(me.page, "worker.finished", lambda: me.open(LONG))
        me.under_way()
        (job,) = [j for each in psutil.Process(worker.pid).children() for j in each.children()]
        me.click("Cancel")
        eventually(lambda: not alive([job]))

        request = request.about(address=address)
        handle = Client(one.url).start_job(request)
        assert runners(one) == []
        assert Client(two.url).follow(request, handle, time.monotonic() + 60)
        result = me.page.request.get(f"{two.url}/agents/result.json?{address}").json()
        assert result == draw(f"agents?{address}").download("result.json")

        me.click("Start again").under_way()
        kill_all(worker)
        me.sees("could not be finished").click("Start again").sees("Waiting for other work")
        redis.kill()
        me.sees("could not be finished").click("Start again").sees("could not be finished")
        me.type("runs", 5).sees_the_runs()
        expect(visit("models", at=two).type("beta", 0.5).figure("R₀")).to_have_text("5.00")
