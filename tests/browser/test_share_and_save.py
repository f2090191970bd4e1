from playwright.sync_api import expect

from tests.helpers import columns


def test_a_copied_link_opens_the_same_in_a_fresh_browser(visit):
    me = visit("models", permissions=["clipboard-read", "clipboard-write"])
    me.choose("choose.model", "sirs").type("beta", 0.45).click("Pin this run").tab("Log")
    me.click("Copy link").sees("Link copied")
    friend = visit(me.page.evaluate("navigator.clipboard.readText()"))
    assert friend.page.url == me.page.url
    assert friend.page.inner_text(".key-figures") == me.page.inner_text(".key-figures")


def test_a_link_survives_another_page_back_and_a_reload(visit):
    me = visit("models").type("beta", 0.45)
    link = me.page.url
    me.click("Fit to data", "link").sees("Boys in bed")
    me.page.go_back()
    expect(me.figure("Reproduction number")).to_have_text("4.50")
    me.page.reload()
    expect(me.typed("beta")).to_have_value("0.45")
    assert me.click("Fit to data", "link").click("Models", "link").page.url == link


def test_a_damaged_link_shows_a_notice_as_text(visit):
    me = visit("models?beta=<img src=x>&gamma=0.15&bogus=1")
    me.sees("beta=<img src=x>", "#notices").sees("bogus", "#notices")
    expect(me.figure("R₀")).to_have_text("2.00")


def test_downloads(visit):
    me = visit("models?I=100")
    assert columns(me.download("CSV").decode())["S"][0] == 900
    assert me.download("PNG").startswith(b"\x89PNG")
    assert b"Susceptible (S)" in me.download("SVG")


def test_german_follows_the_browser_and_can_be_switched(visit):
    me = visit("models", locale="de-DE").type("beta", "0,25")
    expect(me.figure("Reproduktionszahl")).to_have_text("2,50")
    me.tab("EN").click("Fit to data", "link").sees("Boys in bed")


def test_the_theme_follows_the_system_and_a_choice_is_kept(visit):
    me = visit("models", color_scheme="dark")
    chart = me.page.locator(".chart.main .main-svg").first
    expect(chart).to_have_css("background-color", "rgb(26, 33, 42)")
    me.click("Dark theme").page.reload()
    expect(chart).to_have_css("background-color", "rgb(255, 255, 255)")
