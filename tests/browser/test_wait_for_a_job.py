"""A visitor who does not sit still while a job runs."""

import pytest
from playwright.sync_api import expect

from tests.browser.processes import LONG, alive, eventually, jobs, the_job

pytestmark = pytest.mark.undisturbed


@pytest.fixture(autouse=True)
def _no_earlier_jobs(server):
    eventually(lambda: not jobs(server))


def test_an_edit_replaces_the_running_job(visit, server):
    me = visit(LONG).under_way()
    old = [the_job(server)]
    me.type("radius", 0.22)
    eventually(lambda: not alive(old))
    me.under_way().after_polls(4)  # by which the old job's last answer has arrived
    expect(me.page.locator(".job")).to_contain_text("Working this out", timeout=1)
    me.cuts_it_short().sees_the_runs()
    eventually(lambda: not jobs(server))


def test_cancel_reaches_a_job_whose_start_is_still_on_its_way(visit, server):
    me, held = visit("agents?tab=runs&runs=2&N=1000&radius=0.023").sees_the_runs(), []

    def hold_the_start(route):
        if "worker.finished" in route.request.post_data and not held:
            held.append(route)
        else:
            route.continue_()

    me.page.route("**/_dash-update-component*", hold_the_start)
    me.type("runs", 10_000)
    eventually(lambda: me.page.wait_for_timeout(10) or held)
    me.click("Cancel").sees("Stopped.")
    with me.page.expect_request(lambda request: "cancelJob" in request.url, timeout=10_000):
        held[0].continue_()
    eventually(lambda: me.page.wait_for_timeout(10) or not jobs(server))


def test_a_job_that_was_dropped_while_the_device_was_busy_starts_again(visit, server):
    me = visit(f"{LONG}&seed=31").under_way()
    old = [the_job(server)]
    me.page.evaluate("for (const end = Date.now() + 7000; Date.now() < end; );")
    eventually(lambda: not alive(old))
    eventually(lambda: me.page.wait_for_timeout(10) or jobs(server))
    me.under_way().click("Cancel")
    eventually(lambda: me.page.wait_for_timeout(10) or not jobs(server))


def test_a_job_that_was_dropped_because_a_poll_came_late_starts_again(visit, server):
    me, held = visit(f"{LONG}&seed=32").under_way(), []
    old = [the_job(server)]
    me.page.route("**/_dash-update-component*", lambda route, _request: held.append(route), times=1)
    eventually(lambda: me.page.wait_for_timeout(10) or (held and not alive(old)))
    held[0].continue_()
    eventually(lambda: me.page.wait_for_timeout(10) or jobs(server))
    me.under_way().click("Cancel")
    eventually(lambda: me.page.wait_for_timeout(10) or not jobs(server))


def test_a_job_outlives_a_second_without_the_network(visit, server):
    me = visit(f"{LONG}&seed=33").under_way()
    job = the_job(server)
    me.page.context.set_offline(True)
    me.sees("The server does not answer", "#notices").page.context.set_offline(False)
    expect(me.after_polls(2).page.locator(".job")).to_contain_text("Working this out")
    assert jobs(server) == [job]
    me.errors.clear()
    me.click("Cancel")
