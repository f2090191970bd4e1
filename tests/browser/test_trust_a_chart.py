"""Charts measured on the screen, and a page whose files fail to come. The table is synthetic."""

from playwright.sync_api import expect

from tests.browser.test_bring_own_data import load
from tests.browser.visitor import CHART_FAULTS, NEXT_FRAMES, PHONE
from tools.harness import until

# The chart's box changes as soon as its points begin to move, and the page is then kept busy.
RESIZE_WITHIN_A_MOVE = """() => {
  const { animate } = Plotly;
  Plotly.animate = (plot, ...rest) => {
    const { setTimeout } = window;
    window.setTimeout = (call, wait) => setTimeout(call, wait ?? 300);
    setTimeout(() => (window.setTimeout = setTimeout));
    plot.closest(".chart").style.minHeight = "600px";
    return animate(plot, ...rest).then(() => (window.hasMoved = true));
  };
}"""


def chart_faults(me):
    me.page.wait_for_selector(".js-plotly-plot .main-svg", state="attached")
    me.page.evaluate(NEXT_FRAMES)
    me.page.evaluate(NEXT_FRAMES)
    return me.page.evaluate(CHART_FAULTS)


def test_points_keep_to_their_axes_if_the_chart_grows_while_they_move(tour):
    me = tour("agents?isolated=0.5&delay=14", reduced_motion="reduce")
    me.page.locator(".transport button").last.click()
    me.page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
    assert chart_faults(me) == []
    me.page.evaluate(RESIZE_WITHIN_A_MOVE)
    until(me.type("delay", 13).page, "window.hasMoved")
    assert chart_faults(me) == []
    me.page.evaluate("['before', 'after'].map((when) => dispatchEvent(new Event(`${when}print`)))")
    assert chart_faults(me) == []


def test_the_text_on_axes_is_whole_in_german_at_any_size(tour):
    for link in ("fit?", "r0?", "models?tab=sensitivity&vary-mode=ranges&"):
        me = tour(f"{link}lang=de", reduced_motion="reduce")
        for size in ({"width": 1024, "height": 768}, {"width": 1, "height": 1}, PHONE["viewport"]):
            me.page.set_viewport_size(size)
            if size["width"] == 1:  # with no room for a chart, which must not be an error
                until(me.page, "!document.querySelector('.chart.main .main-svg')")
            else:
                assert chart_faults(me) == [], (link, size)


def test_a_long_table_is_previewed_with_few_markers_and_its_highest(tour):
    rows = (f"{day},{5000 if day == 12_345 else day * 7919 % 100}" for day in range(20_000))
    me = load(tour("fit", reduced_motion="reduce"), "day,cases\n" + "\n".join(rows)).sees("20,000")
    until(me.page, "document.querySelector('.js-plotly-plot')?.data?.[0].y.includes(5000)")
    assert 500 < me.page.locator(".chart.main .point").count() < 1100


def test_a_page_recovers_from_files_that_failed_to_come(visit):
    me = visit("lessons")
    me.page.route("**/render/draw.js", lambda route: route.abort(), times=1)
    me.page.route("**/_dash-layout", lambda route: route.abort(), times=1)
    me.page.route("**/plotly*", lambda route: route.abort())
    me.page.route("**/*mathjax*", lambda route: route.abort(), times=1)
    me.open("models")
    expect(me.page.locator("#notices .notice")).to_be_visible()
    me.page.unroute("**/plotly*")
    assert me.curves()
    expect(me.page.locator(".notice")).to_have_count(0)
    me.page.locator(".formula").scroll_into_view_if_needed()
    expect(me.page.locator(".formula svg")).to_be_visible()
    assert me.errors
    me.errors.clear()

    me.page.add_init_script("delete Object.hasOwn")
    me.page.reload()
    expect(me.page.get_by_role("alert")).to_contain_text("Safari 15.4")
