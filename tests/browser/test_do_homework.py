"""From comparing scenarios over a close look and an undo to the figure in the report."""

import re
import struct
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from epidash.core.errors import Problem
from tests.browser.processes import eventually
from tests.browser.visitor import PHONE, refusal
from tests.helpers import columns, command

# The labels of the main chart through which a curve passes, by the browser's own geometry.
CROSSED = """() => {
  const points = [...document.querySelectorAll(".chart.main .js-line")].flatMap((path) => {
    const [length, matrix] = [path.getTotalLength(), path.getScreenCTM()];
    const frame = path.closest(".subplot").getBoundingClientRect();
    return Array.from({ length: Math.min(length, 4000) / 2 }, (_, k) =>
      path.getPointAtLength(2 * k).matrixTransform(matrix)).filter((p) => p.y >= frame.top);
  });
  const labels = [...document.querySelectorAll(".chart.main .labels text")];
  return [labels.length, labels.filter((label) => {
    const { left, right, top, bottom } = label.getBoundingClientRect();
    return points.some(({ x, y }) => x > left && x < right && y > top + 2 && y < bottom - 2);
  }).map((label) => label.textContent)];
}"""


def keys(me):
    return dict(parse_qsl(urlsplit(me.rest().page.url).query))


def zoom(me):
    return [float(end) for end in keys(me)["chart-zoom"].split(":")]


def at_day(me, day, days=160):
    box = me.page.locator(".chart.main .nsewdrag").first.bounding_box()
    return box["x"] + box["width"] * day / days, box["y"] + box["height"] / 2


def drag(me, start, end):
    me.page.mouse.move(*start)
    me.page.mouse.down()
    me.page.mouse.move(*end, steps=8)
    me.page.mouse.up()


def press(me, chord, field, text):
    me.page.keyboard.press(chord)
    expect(me.typed(field)).to_have_value(text)
    return me.rest()


def test_three_values_of_r0_go_into_a_figure_and_a_link(visit):
    me = visit("models", color_scheme="dark").tab("R₀ and days")
    for r0 in (1.5, 2.5, 4):
        me.type("as.r0", r0).click("Pin this run")
    me.type("pinned-name-2", "<b>mine</b> & 50%").click("Susceptible (S)")
    me.page.get_by_role("group", name="R₀ = 4").get_by_role("button", name="Hide").click()
    me.page.get_by_role("group", name="R₀ = 1.5").get_by_text("Take back").click()
    expect(me.figure("Reproduction number")).to_have_text("1.50")

    friend = visit(me.rest().page.url)
    assert len(friend.curves()) == 4
    expect(friend.page.get_by_role("button", name="Susceptible (S)")).to_have_attribute(
        "aria-pressed", "false"
    )
    image = ElementTree.fromstring(me.download("SVG"))
    words = " ".join(image.itertext()).replace("\xa0", " ")
    assert image[0].get("fill") == "#ffffff"
    for part in ("R₀ = 1.5", "<b>mine</b> & 50%", "β = 0.25", "People", "Day", "N = 1,000"):
        assert part in words
    assert "Susceptible (S)" not in words
    assert "β = 0.4" not in words
    me.page.get_by_text("Code", exact=True).click()
    assert b"beta = 0.15" in me.download("Python")
    assert struct.unpack(">I", me.download("PNG")[16:20])[0] >= 2000


def test_a_seventh_scenario_gets_a_sentence(visit):
    me = visit("models")
    for _ in range(7):
        me.click("Pin this run")
    me.sees(refusal(Problem.TOO_MANY_PINS, limit=6))
    expect(me.page.locator(".comparison tbody tr")).to_have_count(7)


def test_zoom_by_mouse_and_keyboard_stays_under_a_slider_and_a_day_is_exact(visit):
    me = visit("models")
    me.curves()
    drag(me, at_day(me, 20), at_day(me, 60))
    assert zoom(me) == pytest.approx([20, 60], abs=0.6)
    drag(me, at_day(me, 80), at_day(me, 40))
    assert zoom(me) == pytest.approx([30, 70], abs=0.8)
    me.page.keyboard.press("+")
    me.page.keyboard.press("ArrowLeft")
    before = zoom(me)
    assert before == pytest.approx([35, 55], abs=1)
    me.field("beta").locator("[type=range]").press("ArrowRight")
    assert zoom(me) == before
    expect(me.page.locator(".chart.main .xtick text").first).to_have_text(re.compile("^3|40"))

    exact = columns(command("simulate", "sir", "beta=0.31")[1])["I"][43]
    me.type("chart-day", 43).sees(f"Infectious (I) = {exact:.6g}", ".chart-tools")
    assert "t = 43: Susceptible (S) = " in " ".join(
        ElementTree.fromstring(me.download("SVG")).itertext()
    )
    assert "chart-zoom" not in keys(me.click("Show all"))
    me.page.mouse.click(*at_day(me, 100))
    assert keys(me)["chart-day"] == "100"


def test_two_fingers_zoom_and_one_moves(visit):
    me = visit("models", has_touch=True, **PHONE)
    me.curves()
    session, (x, y) = me.page.context.new_cdp_session(me.page), at_day(me, 80)

    def touch(*frames):
        for step, offsets in enumerate(frames):
            points = [{"x": x + each, "y": y, "id": k} for k, each in enumerate(offsets)]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    touch(*[(-gap, gap) for gap in (25, 40, 60, 80, 100)])
    eventually(lambda: "chart-zoom" in keys(me))
    assert zoom(me) == pytest.approx([60, 100], abs=2)
    x, y = at_day(me, 80)
    touch(*[(-step,) for step in (0, 20, 40, 60, 80)])
    eventually(lambda: zoom(me)[0] > 66)


@pytest.mark.parametrize(
    "link", ["", "fit", "agents", "r0?tab=data", "r0?tab=sars", "models?tab=chance&runs=5"]
)
def test_every_kind_of_time_chart_zooms(tour, link):
    me = tour(link, reduced_motion="reduce")
    me.curves()
    if link == "agents":  # it has no values for what has not been played
        me.click("To the end")
    ticks = me.page.locator(".chart.main .xtick text")
    before = ticks.all_text_contents()
    me.page.locator(".chart.main .plot").press("+")
    me.rest().type("chart-day", round(sum(zoom(me)) / 2))
    assert len(ticks.all_text_contents()) > 1 and ticks.all_text_contents() != before
    expect(me.page.locator(".chart-tools b").first).to_be_visible()


def test_undo_redo_and_back_step_through_changes_and_a_drag_is_one_step(visit):
    me = visit("models").type("N", 5000)
    me.page.clock.install()
    box = me.field("beta").locator("[type=range]").bounding_box()
    y = box["y"] + box["height"] / 2
    me.page.mouse.move(box["x"] + 0.2 * box["width"], y)
    me.page.mouse.down()
    for share in (0.3, 0.5, 0.7):
        me.page.mouse.move(box["x"] + share * box["width"], y, steps=4)
        me.later(300)
    me.page.mouse.up()
    dragged = keys(me)["beta"]
    assert keys(press(me, "ControlOrMeta+z", "beta", "0.3"))["N"] == "5000"
    press(me, "ControlOrMeta+Shift+z", "beta", dragged)
    me.page.go_back()
    me.page.go_back()
    expect(me.typed("N")).to_have_value("1,000")
    assert "/models?" in press(me, "ControlOrMeta+z", "N", "1,000").page.url
    me.click("Redo")
    expect(me.typed("N")).to_have_value("5,000")


def test_undo_in_a_field_leaves_field_chart_and_link_in_agreement(visit):
    me = visit("models").type("beta", 0.45).type("gamma", 0.2)
    me.page.clock.install()
    me.typed("beta").fill("0.9")  # not sent yet
    assert keys(press(me, "ControlOrMeta+z", "beta", "0.45"))["gamma"] == "0.2"
    press(me, "ControlOrMeta+z", "gamma", "0.1")
    me.type("gamma", "fast")
    press(me, "ControlOrMeta+z", "gamma", "0.1")
    me.typed("beta").focus()
    assert keys(press(me, "ControlOrMeta+z", "beta", "0.3"))["beta"] == "0.3"
    me.later(900)
    expect(me.figure("R₀")).to_have_text("3.00", timeout=1)


def test_an_edit_that_is_still_on_its_way_survives_a_change_of_page(visit):
    me, held = visit("models"), []
    me.page.route("**/_dash-update-component*", lambda route, _request: held.append(route), times=1)
    me.typed("beta").fill("0.77")
    me.page.locator("nav").get_by_role("link", name="Agents").click()
    eventually(lambda: me.page.wait_for_timeout(10) or held)
    held[0].continue_()
    me.sees("Measured R").page.go_back()
    expect(me.typed("beta")).to_have_value("0.77")


@pytest.mark.parametrize("size", [{}, PHONE])
def test_no_label_lies_on_a_curve(visit, size):
    me = visit("models", **size)
    links = (
        "models",
        "models?model=seir&cut=0:60:0.3&change=80:gamma=0.3&capacity=50",
        "models?model=sird&y-scale=log&move=20:S:R:0.3",
        "models?tab=phase",
        "r0?tab=sars",
    )
    for link in links:
        me.open(link).curves()
        count, crossed = me.page.evaluate(CROSSED)
        assert (count > 0, crossed) == (True, []), link


def test_a_small_chart_can_be_saved_too(visit):
    me = visit("fit")
    assert "Best fit" in " ".join(
        ElementTree.fromstring(me.download("Save this chart as SVG")).itertext()
    )
