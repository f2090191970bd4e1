from playwright.sync_api import expect

from epidash.core.errors import Problem
from tests.browser.processes import eventually
from tests.browser.visitor import NEXT_FRAMES, refusal


def test_the_chart_follows_a_drag_over_a_slow_network_and_ends_on_the_last_value(visit):
    me = visit("models")
    session = me.page.context.new_cdp_session(me.page)
    session.send("Network.enable")
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    session.send("Network.emulateNetworkConditions", unlimited | {"latency": 100})
    slider = me.field("beta").locator("[type=range]")
    box, before = slider.bounding_box(), me.curves()
    y = box["y"] + box["height"] / 2
    me.page.mouse.move(box["x"] + 0.16 * box["width"], y)
    me.page.mouse.down()
    me.page.mouse.move(box["x"] + 0.5 * box["width"], y, steps=30)
    expect(me.page.locator(".chart.main .js-line").first).not_to_have_attribute("d", before[0])
    me.page.mouse.move(box["x"] + 0.8 * box["width"], y, steps=30)
    me.page.mouse.up()
    expect(me.rest().figure("R₀")).to_have_text(f"{float(slider.input_value()) / 0.1:.2f}")
    assert f"beta={slider.input_value()}&" in me.page.url


def test_the_next_move_draws_after_a_request_has_failed(visit):
    me = visit("models")
    me.page.route("**/_dash-update-component*", lambda route: route.abort(), times=1)
    me.type("beta", 0.5)
    expect(me.figure("R₀")).to_have_text("5.00")
    assert me.errors
    me.errors.clear()


def test_the_end_of_an_overdue_request_is_not_taken_for_that_of_the_next(visit):
    me, held = visit("models"), []

    def has_sent(count):
        me.page.wait_for_timeout(50)  # routes are only handled while Playwright waits
        return len(held) == count

    me.page.clock.install()
    me.page.route("**/_dash-update-component*", lambda route, _request: held.append(route))
    me.typed("beta").fill("0.5")
    eventually(lambda: has_sent(1))
    me.page.clock.fast_forward(21_000)
    eventually(lambda: has_sent(2))
    with me.page.expect_request_finished():
        held[0].continue_()
    me.page.evaluate(NEXT_FRAMES)
    me.page.clock.run_for(1000)
    held[1].continue_()
    expect(me.figure("R₀")).to_have_text("5.00")


def test_a_wrong_value_gets_a_sentence_at_its_field_and_loses_nothing(visit):
    me = visit("models?cut=20:60:0.5")
    before = me.curves()
    mistakes = {
        "beta": ("", refusal(Problem.EMPTY)),
        "gamma": ("fast", refusal(Problem.NOT_A_NUMBER, text="fast")),
        "I": ("2000", refusal(Problem.MORE_THAN_POPULATION, population=1000)),
        "cut.0.end": ("5", refusal(Problem.PERIOD_BACKWARDS, end=5, start=20)),
    }
    for key, (text, sentence) in mistakes.items():
        expect(me.type(key, text).field(key).get_by_role("alert")).to_contain_text(sentence)
        assert me.curves() == before
    assert "days=200" in me.type("days", 200).page.url
    for key, (text, _) in mistakes.items():
        expect(me.typed(key)).to_have_value(text.replace("2000", "2,000"))


def test_a_series_of_zeros_does_not_blank_a_log_chart(visit):
    me = visit("models?gamma=0").tab("Log")
    assert len(me.curves()) == 2


def test_r0_and_days_or_rates(visit):
    me = visit("models").tab("R₀ and days").type("as.days.gamma", 5).sees("R₀ is held fixed")
    expect(me.figure("R₀")).to_have_text("3.00")
    expect(me.tab("Rates (β, γ)").typed("beta")).to_have_value("0.6")


def test_measures_capacity_and_a_pinned_run(visit):
    me = visit("models").click("Pin this run").unfold("Measures and hospital capacity")
    me.click("Add a measure").click("Add a capacity line").sees("over capacity").sees("vs pinned")
    me.sees("−50", ".chart.main").sees("Hospital capacity", ".chart.main")


def test_every_view_and_the_typeset_equations(visit):
    me = visit("models").choose("choose.model", "seir").tab("Stacked").tab("Panels").tab("%")
    me.tab("New cases").sees("New infections are highest").tab("Phase plane").sees("Threshold ρ")
    me.tab("Euler’s method").type("step", 10).sees("The step is too large")
    me.page.locator(".formula").scroll_into_view_if_needed()
    expect(me.page.locator(".formula svg")).to_be_visible()
    expect(me.page.locator(".diagram circle")).to_have_count(4)


def test_the_controls_and_the_chart_fit_a_laptop(visit):
    me = visit("models")
    expect(me.page.locator(".chart.main")).to_be_in_viewport(ratio=1)
    expect(me.field("days")).to_be_in_viewport(ratio=1)


def test_an_answer_that_is_overtaken_does_not_paint_over_the_newer_one(visit):
    me, held = visit("models"), []
    slider = me.field("beta").locator("[type=range]")
    me.page.clock.install()

    def has_two_in_flight():
        """Requests overlap only after a quick answer, which a busy machine may not give at once."""
        me.type("beta", 0.2).type("beta", 0.3)
        held.clear()
        me.page.route("**/draw", lambda route, _request: held.append(route))
        for _ in range(2):
            slider.press("ArrowRight")
            me.page.clock.run_for(100)  # past the gap between two requests
            me.page.evaluate(NEXT_FRAMES)
        if len(held) == 2:
            return True
        me.page.unroute("**/draw")  # lets the held request go
        return False

    eventually(has_two_in_flight, 120)
    held[1].continue_()
    expect(me.figure("R₀")).to_have_text("3.20")
    with me.page.expect_response("**/draw"):
        held[0].continue_()
    me.page.unroute("**/draw")
    expect(me.later(300).figure("R₀")).to_have_text("3.20", timeout=1)
    assert "beta=0.32&" in me.rest().page.url


def test_arrow_keys_draw_each_stop_and_the_link_follows(visit):
    me = visit("models")
    slider = me.field("beta").locator("[type=range]")
    me.page.clock.install()
    for key, r0 in (("Right", "3.10"), ("Right", "3.20"), ("Right", "3.30"), ("Left", "3.20")):
        slider.press(f"Arrow{key}")
        me.rest().later(300)  # in which the next stop is fetched
        expect(me.figure("R₀")).to_have_text(r0, timeout=1)
        assert f"beta={slider.input_value()}&" in me.page.url
