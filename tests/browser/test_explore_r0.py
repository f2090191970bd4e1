import pytest
from playwright.sync_api import expect

from tests.browser.processes import eventually


def test_one_slider_drives_all(visit):
    me = visit("r0")
    before = me.curves()
    me.type("r0-value", 4).sees("a cut in contacts of 57.5")
    expect(me.figure("Herd immunity")).to_have_text("75 %")
    assert me.curves() != before


def test_a_model_with_its_formula_bars_and_map(visit):
    me = visit("r0?tab=model").choose("choose.model", "sitr").tab("What moves it")
    expect(me.page.locator(".chart.main .barlayer .point")).to_have_count(5)
    me.tab("Map").choose("map-up", "tau").sees("Treatment rate τ", ".chart.main")
    me.page.locator(".formula").last.scroll_into_view_if_needed()
    expect(me.page.locator(".formula svg")).to_have_count(3)
    expect(me.page.locator(".formula [data-mjx-error]")).to_have_count(0)


def test_a_serial_interval_by_preset_or_slider(visit):
    me = visit("r0?tab=data").choose("interval.preset", "2.6:1.5")
    expect(me.typed("si-mean")).to_have_value("2.6")
    me.type("si-mean", 4).sees("Your values").choose("choose.data", "bombay-1906").sees(
        "Each row of 7 days was shared out"
    )


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Pacific/Auckland"])
def test_dates_do_not_shift_with_the_time_zone(visit, zone):
    me = visit("r0?tab=sars", timezone_id=zone).sees("30 Mar", "#controls")
    expect(me.page.locator(".xtick text").first).to_have_text("Mar")
    box = me.page.locator(".nsewdrag").first.bounding_box()
    me.page.mouse.move(box["x"] + box["width"] * (35 + 1.9) / 193.8, box["y"] + box["height"] / 2)
    me.sees("30 Mar", ".hoverlayer")
    me.tab("Map").tab("Budget").sees("saves the most lives")


def test_leaving_a_formula_while_the_typesetter_loads(visit):
    me, held = visit("r0?tab=data"), []
    me.page.route("**/*mathjax*", lambda route, _request: held.append(route))
    me.click("Models", "link").page.locator(".formula").scroll_into_view_if_needed()
    eventually(lambda: me.page.wait_for_timeout(10) or held)
    me.click("Agents", "link")
    held[0].continue_()
    eventually(lambda: me.page.evaluate("Boolean(window.dash_core_components)"))
    me.click("Models", "link").page.locator(".formula").scroll_into_view_if_needed()
    expect(me.page.locator(".formula svg")).to_be_visible()
    assert not me.errors


def test_a_typeset_formula_follows_the_model(visit):
    me = visit("models")
    me.page.locator(".formula").scroll_into_view_if_needed()
    rows = me.page.locator(".formula [data-mml-node=mtr]")
    expect(rows).to_have_count(4)  # S, I, R and N
    me.choose("choose.model", "seir").page.locator(".formula").scroll_into_view_if_needed()
    expect(rows).to_have_count(5)
