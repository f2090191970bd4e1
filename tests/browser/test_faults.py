"""Things that go wrong on a server. Each test has servers of its own, on loopback."""

import os
import re
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit
from urllib.request import urlopen

import psutil
import pytest
from playwright.sync_api import expect

from epidash.core.errors import Problem
from tests.browser.processes import LONG, alive, eventually, jobs, the_job, workers
from tests.browser.visitor import refusal
from tools.faults import free_port
from tools.harness import ROOT, SERVE, as_user, serving
from tools.replay import Client, record

pytestmark = [
    pytest.mark.undisturbed,
    pytest.mark.skipif(sys.platform != "linux", reason="looks at forked processes"),
]


def test_killed_jobs_killed_workers_a_stop_and_a_restart(visit):
    command = [*SERVE, "--port", str(free_port())]
    with serving(command) as server:
        me = visit(LONG, at=server).under_way()
        job = the_job(server)
        assert job.nice() >= 10
        assert job.net_connections() == []
        me.after_polls(4)  # a page that was busy loading would start it again unasked
        job.kill()
        me.sees("could not be finished").click("Start again").under_way().click("Cancel")
        eventually(lambda: not jobs(server))
        expect(me.typed("radius")).to_have_value("0.21")

        other = visit("models", at=server)
        other.field("beta").locator("[type=range]").hover()
        other.page.mouse.down()
        for worker in workers(server):
            worker.kill()
        other.page.mouse.up()
        expect(other.type("beta", 0.5).figure("R₀")).to_have_text("5.00")

        me.click("Start again").under_way()
        everything = psutil.Process(server.process.pid).children(recursive=True)
    assert server.process.returncode == 0
    assert alive(everything) == []
    other.typed("beta").fill("0.6")
    other.sees("The server does not answer", "#notices")
    me.sees("could not be finished")
    with serving(command):
        expect(other.figure("R₀")).to_have_text("6.00")
        me.type("runs", 200).sees_the_runs()
    for visitor in (me, other):
        assert all(re.match("Failed to load|.*server did not respond", e) for e in visitor.errors)
        visitor.errors.clear()


def test_jobs_are_capped_queued_shared_and_timed_out(visit):
    limits = {"EPIDASH_JOBS": "1", "EPIDASH_QUEUE": "1", "EPIDASH_JOB_SECONDS": "6"}
    with serving(settings=limits) as server:
        first = visit("models", at=server)
        request = record(first.page, "worker.finished", lambda: first.open(LONG))
        first.under_way()
        deadline = time.monotonic() + 60
        client, other = Client(server.url), request.about(address="tab=runs&runs=200&seed=5")
        job = the_job(server)
        with ThreadPoolExecutor() as pool:
            followed = [
                pool.submit(Client(server.url).follow, each, client.start_job(each), deadline)
                for each in (request, other)
            ]
            one_more = request.about(address="tab=runs&runs=200&seed=6")
            assert not client.follow(one_more, client.start_job(one_more), deadline)
            assert jobs(server) == [job]
            first.sees(refusal(Problem.TOOK_TOO_LONG, seconds=6))
            assert [each.result() for each in followed] == [True, True]
        first.page.goto("about:blank")


def test_idle_connections_and_stalled_uploads_hold_nobody_up(server):
    with ExitStack() as stack:
        for number in range(12):
            line = stack.enter_context(
                socket.create_connection(("127.0.0.1", urlsplit(server.url).port))
            )
            if number % 2:
                line.sendall(b"POST /upload HTTP/1.1\r\nHost: x\r\nContent-Length: 999\r\n\r\n1,2")
        with urlopen(f"{server.url}/healthz", timeout=30) as answer:
            assert answer.status == 200


def test_a_job_runs_where_there_is_no_fork(visit, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, epidash.runtime.processes as p\np.may_fork, os.fork = lambda: False, None"
    )
    script = """import epidash.cli.serve as serve, epidash.cli.main as cli
serve._serve_with_gunicorn = lambda listener, _workers: serve._serve_with_waitress(listener)
cli.main(["--port", "0"])"""
    with serving(
        [sys.executable, "-c", script], settings={"PYTHONPATH": f"{tmp_path}:{ROOT}"}
    ) as server:
        visit("agents?tab=runs&runs=300", at=server).sees_the_runs().page.goto("about:blank")


def test_under_a_path_prefix_as_another_user_who_cannot_write(visit, tmp_path):
    command, settings = (
        [*SERVE],
        {"EPIDASH_PREFIX": "/school/lab", "EPIDASH_EMBED": "https://lms.example.org"},
    )
    if os.geteuid() == 0:
        command = [*as_user(10001), *command]
        tmp_path.chmod(0o777)
        settings |= {"TMPDIR": str(tmp_path), "HOME": "/nowhere"}
    with serving(command, ROOT, settings) as server:
        me = visit("school/lab?lang=en", at=server)
        asked = []
        me.page.on("request", lambda request: asked.append(request.url))
        me.page.reload()
        me.page.locator("nav").get_by_role("link", name="Agents").click()
        me.sees("Measured R").tab("Many runs").type("runs", 200).sees_the_runs()
        assert me.download("CSV").startswith(b"t,S,I,R")
        assert all(url.startswith(f"{server.url}/school/lab/") for url in asked)
        headers = me.page.request.get(
            f"{server.url}/models"
        ).headers  # as a proxy that strips it asks
        assert headers["content-security-policy"].endswith("'self' https://lms.example.org")
        assert "x-frame-options" not in headers
        me.page.goto("about:blank")


def test_heavy_scripts_load_only_where_they_are_used(visit):
    me = visit("lessons")
    loaded = "performance.getEntriesByType('resource').map(entry => entry.name).join()"
    assert not any(name in me.page.evaluate(loaded) for name in ("plotly.", "mathjax"))
    assert me.click("Epidash", "link").curves()
    assert "mathjax" not in me.page.evaluate(loaded)


def test_plotly_starts_with_lines_alone_and_learns_maps_and_bars_when_they_come(visit):
    me = visit("r0?tab=model")
    assert me.curves() and me.page.evaluate("typeof addPlotlyTraces") == "function"
    expect(me.tab("Map").page.locator(".chart.main .contour path").first).to_be_attached()
    expect(me.tab("What moves it").page.locator(".chart.main .bars .point")).to_have_count(2)
