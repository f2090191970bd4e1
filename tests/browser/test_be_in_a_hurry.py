"""A student who does not wait for the server's answers."""

import pytest
from playwright.sync_api import expect

from tests.browser.processes import eventually
from tests.browser.walk.errands import report_of
from tests.helpers import draw


def slowed(me, latency):
    session = me.page.context.new_cdp_session(me.page)
    session.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    session.send("Network.emulateNetworkConditions", unlimited | {"latency": latency})
    return me


def button(me, name):
    return me.page.get_by_role("button", name=name, exact=True)


@pytest.mark.parametrize("seed", [1, 2, 6, 7, 12])
def test_a_short_walk(browser, server, seed):
    logged = len(server.log.read_text())
    report = report_of(browser, server.url, seed, errands=2)
    assert not report, report
    assert "Traceback" not in server.log.read_text()[logged:]


def test_pins_a_file_and_a_reload_meet_what_was_typed_before_them(visit):
    me = slowed(visit("models"), 250)
    for beta in ("0.5", "0.6"):
        me.typed("beta").fill(beta)
        button(me, "Pin this run").click()
    me.typed("beta").fill("0.9")
    with me.page.expect_download() as download:
        button(me, "CSV").click()
        me.typed("beta").fill("0.2")
        me.typed("beta").blur()
    saved = download.value.path().read_text()
    link = "models?beta=0.9&pinned-run=beta=0.5&pinned-run-2=beta=0.6"
    assert saved == draw(link).download("run.csv")

    button(me, "Remove").first.hover()
    for count in (1, 2):  # a double click, in which the next row takes the place of the first
        me.page.mouse.down(click_count=count)
        me.page.mouse.up(click_count=count)
        me.rest()
    expect(button(me, "Remove")).to_have_count(1)
    me.typed("days").fill("77")
    me.page.evaluate("history.back()")  # takes back that entry alone
    expect(me.typed("days")).to_have_value("160")
    expect(button(me.rest(), "Remove")).to_have_count(1)
    me.typed("gamma").fill("0.05")
    me.page.reload()
    expect(me.figure("R₀")).to_have_text("4.00")


def test_a_refused_entry_marks_the_result_as_old_and_stays_until_it_is_discarded(visit):
    me = visit("models").type("I", 2000).sees("This result is old", "body")
    me.click("CSV").sees("Nothing was saved", "dialog").click("Dismiss")
    me.tab("New cases").page.reload()
    me.click("Fit to data", "link").click("Models", "link")
    expect(me.typed("I")).to_have_value("2,000")
    expect(me.page.locator(".chart.main .plot")).not_to_have_css("opacity", "1")
    assert "&I=1&" in me.type("N", 5000).page.url  # on another tab, only Enter sends it again
    me.sees("Enter it again to check it", "[data-field=I]")
    me.typed("I").press("Enter")
    assert "&I=2000&" in me.rest().page.url
    me.type("beta", "fast").click("Discard the entry")
    expect(me.typed("beta")).to_have_value("0.3")
    expect(me.page.locator(".chart.main .plot")).to_have_css("opacity", "1")
    me.click("Undo")
    expect(me.typed("beta")).to_have_value("fast")


def test_a_run_of_presses_is_one_step_and_the_buttons_tell_the_truth(visit):
    me = visit("")
    slider, field = me.field("r0-value").locator("[type=range]"), me.typed("r0-value")
    before = field.input_value()
    for _ in range(3):
        slider.press("ArrowRight")
        me.rest()
    after = field.input_value()
    button(me, "Undo").click(click_count=3)  # and stays on the page
    expect(field).to_have_value(before)
    me.rest().page.reload()
    button(me, "Redo").click()
    expect(field).to_have_value(after)

    many_steps = """for (let step = 2; step <= 60; step++)
      history.pushState({ ...history.state, step }, "", `?r0-value=${2 + step / 100}`)"""
    me.rest().page.evaluate(many_steps)
    me.page.reload()
    oldest = me.rest().page.evaluate("history.state.step - (history.length - 1)")
    me.page.evaluate("history.go(2 - history.length)")
    expect(field).to_have_value(f"{2 + (oldest + 1) / 100:g}")
    button(me, "Undo").click()
    expect(field).to_have_value(f"{2 + oldest / 100:g}")
    expect(button(me, "Undo")).to_be_disabled()


def test_without_a_network_each_entry_is_a_step_for_undo_back_and_forward(visit):
    me = visit("models")
    me.page.keyboard.press("Control+z")  # with nothing to undo, which must not cost the next entry
    me.type("N", 500).page.context.set_offline(True)
    for key, text in {"beta": "0.6", "gamma": "0.2", "days": "77"}.items():
        me.typed(key).fill(text)
    me.page.evaluate("history.back()")
    expect(me.typed("days")).to_have_value("160")
    me.page.keyboard.press("Control+z")
    expect(me.typed("gamma")).to_have_value("0.1")
    me.page.context.set_offline(False)
    expect(me.figure("R₀")).to_have_text("6.00")
    me.rest().page.reload()
    me.rest().page.evaluate("history.go(2)")
    expect(me.figure("R₀")).to_have_text("3.00")
    assert {"N=500", "beta=0.6", "days=77"} <= set(me.rest().page.url.split("&"))
    me.errors.clear()


@pytest.mark.parametrize("is_announced", [True, False], ids=["beforeunload", "as on iOS"])
def test_an_answer_that_arrives_during_a_reload_is_kept(visit, is_announced):
    me = visit("models").type("gamma", 0.2)
    if not is_announced:
        me.page.add_init_script(
            "addEventListener('beforeunload', (event) => event.stopImmediatePropagation())"
        )
        me.page.reload()
    slowed(me.rest(), 600).typed("beta").fill("0.52")
    me.typed("beta").press("Enter")
    me.page.wait_for_timeout(350)
    me.page.reload(wait_until="commit")
    expect(slowed(me, 0).figure("R₀")).to_have_text("2.60")
    me.rest().click("Undo")
    expect(me.figure("R₀")).to_have_text("1.50")


def test_typed_cells_and_the_choices_in_their_preview_outlast_a_hasty_reload(visit):
    me = visit("fit").click("Paste cells")
    me.field("upload").locator("textarea").fill("day,new cases\n0,1\n1,5\n2,9\n3,4\n4,2")
    me.page.reload()
    me.click("Read these cells").sees("Use these data")
    for act in (
        lambda: me.field("upload-kind").locator("select").select_option("active"),
        button(me, "Use these data").click,
    ):
        slowed(me.rest(), 600)
        act()
        me.page.wait_for_timeout(350)
        me.page.reload(wait_until="commit")
        slowed(me, 0).page.wait_for_selector("#view > *")
    assert "data-kind=active" in me.rest().page.url
    expect(button(me, "Use these data")).to_have_count(0)
    expect(me.field("upload").locator("textarea")).to_have_count(0)


def test_a_file_whose_page_is_left_is_said_to_be_lost(visit):
    me, held = visit("fit"), []
    me.page.route("**/upload?*", lambda route, _request: held.append(route))
    me.page.set_input_files(
        ".upload input", {"name": "a.csv", "mimeType": "text/csv", "buffer": b"0,1\n1,5\n2,9"}
    )
    eventually(lambda: me.page.wait_for_timeout(10) or held)
    me.click("Models", "link")
    held[0].continue_()
    me.sees("Your file was not loaded", "#notices")
