"""A short round in Firefox. Playwright drives only a build of its own, so Marionette does this."""

import os

import pytest
from marionette_driver import By
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from epidash.web.site import PAGES
from tests.browser.processes import eventually
from tools.faults import free_port
from tools.harness import firefox_on_path

pytestmark = pytest.mark.skipif(
    not (firefox_on_path() or os.environ.get("CI")), reason="NO FIREFOX"
)
DRAWN = {
    "lessons": ".progress",
    "hand-in": ".paper",
    "class": ".class-files",
    "worksheet": ".paper",
    "agents": "canvas",
}
# Scripts of this kind run in the browser itself, which sees the errors of every page.
ERRORS = """
const failed = Services.console.getMessageArray().filter((each) =>
  each instanceof Ci.nsIScriptError && each.flags === each.errorFlag
  && each.sourceName.startsWith(arguments[0]));
return failed.map(String);"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return tmp_path_factory.mktemp("saved")


@pytest.fixture(scope="module")
def firefox(saved, tmp_path_factory):
    preferences = {"browser.download.folderList": 2, "browser.download.dir": str(saved)}
    browser = Marionette(
        port=free_port(),
        app="fxdesktop",
        bin=os.path.realpath(firefox_on_path()),
        headless=True,
        prefs=preferences,
        app_args=["-remote-allow-system-access"],
        gecko_log=str(tmp_path_factory.mktemp("firefox")),
    )
    browser.start_session()
    browser.timeout.implicit = 30
    browser.set_window_rect(width=1366, height=850)
    yield browser
    browser.cleanup()


@pytest.fixture
def open_link(firefox, server):
    """Each page gets a tab of its own, as leaving a page fails the downloads that it has begun."""
    firefox.switch_to_window(firefox.open(type="tab", focus=True)["handle"])
    yield lambda link: firefox.navigate(f"{server.url}/{link}")
    with firefox.using_context("chrome"):
        assert firefox.execute_script(ERRORS, [server.url]) == []


@pytest.mark.parametrize("page", PAGES)
def test_each_page_draws(firefox, open_link, page):
    open_link(page)
    assert firefox.find_element(By.CSS_SELECTOR, DRAWN.get(page, ".js-line")).rect["width"] > 50
    assert firefox.find_element(By.ID, "notices").text == ""


def test_a_slider_moves_and_a_file_is_saved(firefox, open_link, saved):
    def find(selector):
        return firefox.find_element(By.CSS_SELECTOR, selector)

    open_link("models")
    before = find(".chart.main .js-line").get_attribute("d")
    find("[data-field=beta] [type=range]").send_keys(Keys.ARROW_RIGHT)
    eventually(lambda: "beta=0.31&" in firefox.get_url())
    assert find(".key-figure .value").text == "3.10"
    eventually(lambda: find(".chart.main .js-line").get_attribute("d") != before)
    firefox.find_element(By.XPATH, "//button[.='CSV']").click()
    file = saved / "epidash-models.csv"
    eventually(lambda: file.exists() and file.read_bytes().startswith(b"t,S,I,R\n0,999,1,0\n"))
