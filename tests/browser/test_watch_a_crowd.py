import re

from playwright.sync_api import expect

from epidash.core.errors import Problem
from epidash.web.pages.agents.common.controls import EXAMPLES
from tests.browser.visitor import NEXT_FRAMES, STILL, refusal
from tests.helpers import columns, command
from tools.harness import until


def picture(me):
    return me.page.locator("canvas").evaluate("canvas => canvas.toDataURL()")


def test_play_pause_step_and_scrub(visit):
    me = visit("agents", **STILL).sees("Step 0 · S 995 · I 5 · R 0")
    start = picture(me)
    me.click("One step").sees("Step 1 ·")
    assert picture(me) != start
    me.page.get_by_role("slider", name="Step", exact=True).fill("120")
    table = columns(command("agents")[1])
    me.sees("Step 120 · S {:.0f} · I {:.0f} · R {:.0f}".format(*(table[c][120] for c in "SIR")))
    expect(me.page.locator(".future > div")).to_have_css("translate", "60%")
    me.page.get_by_label("Playback speed").select_option("16")
    me.click("Play").sees("Step 200 ·")
    expect(me.page.get_by_role("button", name="Play")).to_be_visible()
    me.tab("Who is within reach?").tab("Crowd").sees("Step 200 ·")


def test_one_step_is_named_everywhere_and_waits_for_the_dots(visit):
    me = visit("agents", **STILL).sees("Step 0 ·")
    me.page.route("**/*frames-chunk=2", lambda route: route.fulfill(body=b"cut"))
    me.page.get_by_label("Go to step").fill("120")
    me.sees("have not arrived").sees("Step 0 ·").sees("Step 0. Infected")
    me.page.unroute("**/*frames-chunk=2")
    me.sees("Step 120 ·")
    expect(me.page.locator(".stalled")).to_have_count(0)
    me.page.get_by_label("Go to step").fill("30")
    me.click("Play")
    for _ in range(20):
        steps = re.findall(r"Step (\d+)(?: ·|\. Inf)", me.page.locator("#view").text_content())
        assert len(steps) == 2 and steps[0] == steps[1]
        me.page.evaluate(NEXT_FRAMES)
    me.page.locator("#details").get_by_role("link", name=EXAMPLES["towns"][0]).click()
    me.sees("Town 4").sees("Step 0 ·")


def test_the_same_link_gives_the_same_picture_and_a_new_seed_another(visit):
    me = visit("agents?show-radius=yes&isolated=0.5", **STILL).sees("Step 0 ·")
    friend = visit(me.page.url, **STILL).sees("Step 0 ·")
    first = picture(me)
    assert picture(friend) == first
    me.click("New seed")
    until(me.page, f"document.querySelector('canvas').toDataURL() != {first!r}")


def test_the_largest_crowd_plays_after_its_job(visit):
    me = visit("agents?N=200000&I=100&radius=0.0015&speed=0.0015").sees("sample of 5,000")
    expect(me.page.locator("output")).to_have_text(re.compile(r"Step [1-9]\d* · S 199,"))


def test_many_runs_can_be_cancelled(visit):
    me = visit("agents?tab=runs&runs=10000")
    me.under_way()
    me.click("Cancel").sees("Stopped").type("runs", 20).sees_the_runs()


def test_a_data_dat_stays_in_this_browser(visit):
    me = visit("agents?tab=runs&seed=3")
    file = {"name": "data.dat", "mimeType": "text/plain", "buffer": me.download("data.dat")}
    expected = me.tab("From curves to a formula").figure("Growth rate").inner_text()
    me.open("agents?tab=formula&runs=1")
    me.page.locator("[type=file]").set_input_files(file | {"name": "mine.txt"})
    expect(me.figure("Growth rate")).to_have_text(expected)
    me.page.set_input_files("[type=file]", file | {"buffer": b"1 2 3\n4 five 6"})
    me.sees(refusal(Problem.BAD_DAT_ROW, line=2)).rest().page.reload()
    expect(me.figure("Growth rate")).to_have_text(expected)
    assert me.download("CSV").count(b"\n") == 202
    me.click("Copy link").sees("this browser only", "#notices")
    visit(me.page.url).sees(refusal(Problem.KEPT_ELSEWHERE), "#notices")


def test_an_upload_is_sent_again_but_not_applied_on_another_page(visit):
    me = visit("agents?tab=formula&runs=1")
    table = {
        "name": "cases.dat",
        "mimeType": "text/plain",
        "buffer": b"0 90 1\n1 88 2\n2 85 4\n3 80 8",
    }
    held = []
    me.page.route("**/upload?*", lambda route, _request: held.append(route), times=1)
    with me.page.expect_request("**/upload?*"):
        me.page.set_input_files("[type=file]", table)
    me.click("Fit to data", "link")
    with me.page.expect_event("requestfinished", lambda request: "upload?" in request.url):
        held[0].continue_()
    me.page.evaluate(NEXT_FRAMES)
    expect(me.rest().page.locator("main")).not_to_contain_text("Header row")
    me.page.route("**/upload?*", lambda route: route.fulfill(body=""), times=1)
    me.page.set_input_files("[type=file]", table)
    me.sees("Header row")


def test_who_is_within_reach(visit):
    me = visit("agents?tab=reach").type("reach-S", 999).type("reach-I", 1)
    expect(me.figure("Expected")).to_have_text("28.77")


def test_the_page_tells_only_what_has_happened_so_far(visit):
    me = visit("agents?chart-day=150", **STILL).sees("Step 0 ·").sees("no values at this time")
    assert not re.search(r"940|194|94 %", me.page.locator("main").aria_snapshot())
    assert b"940" not in me.download("SVG").rpartition(b"</g>")[2]
    me.page.get_by_role("slider", name="Step", exact=True).fill("30")
    table = columns(command("agents")[1])
    expect(me.figure("Highest so far")).to_have_text(f"{table['I'][:31].max():.0f}")
    me.sees(f"Infected so far: {1000 - table['S'][30]:.0f}.").click("Table")
    expect(me.page.locator("dialog tbody").first.locator("tr")).to_have_count(31)
    expect(me.page.locator("dialog tbody").last.locator("tr")).to_have_count(3)  # steps 0 to 14
    me.click("Dismiss").click("To the end").sees("940 were infected")
    expect(me.figure("Peak of cases")).to_have_text("194")


def step_slider(me):
    return me.page.get_by_role("slider", name="Step", exact=True)


def test_a_class_closes_the_market_while_the_run_is_paused(visit):
    me = visit("agents?I=10&speed=0.01&chance=0.05&market=0.14&steps=120", **STILL)
    step_slider(me).fill("14")
    me.sees("holds from this step on").rest()
    past = picture(me)
    me.click("One step").sees("Step 15 ·").type("market", 0).sees("Market closed")
    me.type("N", 50).sees(refusal(Problem.FIXED_SETTING))
    me.tab("Who is within reach?").tab("Crowd").sees("Step 15 ·").sees("Market closed")
    assert "N=1000&" in me.page.url
    step_slider(me).fill("14")
    expect(me.typed("market")).to_have_value("14")
    until(me.page, f"document.querySelector('canvas').toDataURL() == {past!r}")
    expect(me.rest().typed("N")).to_have_value("1,000")
    me.page.reload()
    me.sees("Step 14 ·").click("To the end").sees("Without the changes, 810 are infected.")
    assert len(me.curves()) == 5
    assert "paused-at" not in me.rest().page.url
    me.tab("Many runs").sees("Here it is 185: fewer in 100").type("change.0.day", 30).sees(
        "it is 52"
    )
    me.click("Remove").sees("Without the market")


def test_edits_after_the_outbreak_has_ended_leave_the_past_alone_too(visit):
    me = visit("agents", **STILL)
    step_slider(me).fill("150")
    me.sees("940 were infected").type("chance", 23).type("chance", 10).sees("940 were infected")
    assert "chance=0.3&" in me.page.url and "change=150:chance=0.1&" in me.page.url


def test_the_curves_stay_while_later_points_appear(visit):
    me = visit("agents?steps=120", **STILL).sees("Step 0 ·")
    before = me.curves()
    step_slider(me).fill("60")
    expect(me.page.locator(".chart.main .point")).to_have_count(9)
    assert me.curves() == before


def test_every_example_plays(visit):
    me = visit("agents", **STILL)
    for title, address in EXAMPLES.values():
        me.page.locator("#details").get_by_role("link", name=title).click()
        if "tab=" in address:
            me.sees("in theory")
            assert me.serious_faults() == []
            me.tab("Crowd")
        start = picture(me.rest().sees("Step 0 ·"))
        step_slider(me).fill("25")
        assert picture(me.sees("Step 25 ·")) != start
