"""What a visitor does on a page, in a few words each."""

import re
from pathlib import Path
from string import Formatter

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from epidash.text.messages import AT_FIELD, WORDS, fill
from tests.browser.processes import eventually
from tools.harness import until

PHONE = {"viewport": {"width": 390, "height": 844}}
NEXT_FRAMES = "new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(() => go(1))))"
STILL = {"reduced_motion": "reduce"}  # a player then waits to be started


def script(name):
    """The function in a file of this folder, without its heading."""
    return (Path(__file__).parent / name).read_text(encoding="utf-8").partition("*/")[2]


CHART_FAULTS = script("chart_faults.js")


def refusal(problem, **values):
    """A pattern for the sentence of this code, in whatever words it has."""

    def pattern(template):
        parts = Formatter().parse(template)
        shown = {name: re.escape(fill("{x}", {"x": value})) for name, value in values.items()}
        return "".join(re.escape(text) + shown.get(gap, ".*") for text, gap, *_ in parts)

    templates = (words[problem] for words in (WORDS, AT_FIELD) if problem in words)
    return re.compile("|".join(map(pattern, templates)).replace("\\ ", r"\s"))


class Visitor:
    def __init__(self, page, home):
        self.page, self.home, self.errors = page, home, []
        page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("request", self._stays_home)
        self.posted = set()  # and not answered yet
        page.on("request", lambda request: request.method == "POST" and self.posted.add(request))
        for end in ("requestfinished", "requestfailed"):
            page.on(end, self._is_answered)

    def _is_answered(self, request):
        self.posted.discard(request)

    def _stays_home(self, request):
        if not request.url.startswith((self.home, "blob:", "data:")):
            self.errors.append(f"A request to another host: {request.url}")

    def open(self, link):
        self.page.goto(link if link.startswith("http") else f"{self.home}/{link}")
        self.page.wait_for_selector("#view > *")
        return self.rest()

    def rest(self):
        """Wait until every edit has its answer, and the address has followed."""
        until(self.page, "epidash.isAtRest()")
        return self

    def later(self, milliseconds):
        """Run the page's timers so far ahead, and wait for the answers and the drawing.

        It shows that nothing more happens. The page's clock must have been installed.
        """
        self.page.clock.run_for(milliseconds)
        eventually(lambda: self.page.evaluate(NEXT_FRAMES) and not self.posted)
        self.page.evaluate(NEXT_FRAMES)
        return self

    def after_polls(self, count):
        """Wait until the page has asked so often how its job is doing."""
        for _ in range(count):
            self.page.wait_for_event("response", lambda answer: "cacheKey" in answer.url)
        return self

    def under_way(self):
        """Wait until a background job has made some progress."""
        try:
            until(self.page, "document.querySelector('progress')?.value > 0")
        except TimeoutError as error:
            error.add_note(f"The page says: {self.page.locator('#view').inner_text()}")
            raise
        return self

    def field(self, key):
        return self.page.locator(f"[data-field='{key}']")

    def type(self, key, text):
        box = self.field(key).locator("input[type=text], textarea")
        box.fill(str(text))
        box.blur()
        return self.rest()

    def typed(self, key):
        return self.field(key).locator("input[type=text]")

    def choose(self, key, value):
        self.field(key).locator("select").select_option(value)
        return self.rest()

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()
        return self.rest()

    def tab(self, name):
        return self.click(name, "radio")

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()
        return self

    def figure(self, label):
        return self.page.locator(".key-figure", has_text=label).first.locator(".value")

    def sees(self, text, within="main"):
        expect(self.page.locator(within)).to_contain_text(text)
        return self

    def cuts_it_short(self):
        """Edit the `LONG` ensemble into one that still needs a job, but only for a second."""
        return self.type("radius", 0.01).type("runs", 300)

    def sees_the_runs(self):
        """Wait for the result of "Many runs". The cards below it show while its job runs, too."""
        expect(self.figure("Died early")).to_be_visible()
        expect(self.page.locator(".job")).to_have_count(0)
        return self

    def answer(self, step, value):
        """Answer the question of a lesson's step, with a number or the place of an option."""
        form = self.page.locator("#lesson form")
        if step.options:
            form.get_by_role("radio").nth(int(value)).check()
        else:
            form.get_by_role("textbox").fill(f"{value:.3g}")
        form.locator("button:not(.term)").click()
        return self.rest()

    def download(self, label):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=label, exact=True).click()
        return download.value.path().read_bytes()

    def curves(self):
        """The outlines of the lines in the main chart that have any length."""
        self.page.wait_for_selector(".chart.main .js-line", state="attached")
        paths = self.page.locator(".chart.main .js-line")
        return paths.evaluate_all(
            "all => all.map(p => p.getAttribute('d')).filter(d => d?.length > 20)"
        )

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")

    def serious_faults(self):
        """What axe has against the page."""
        found = Axe().run(self.page).response["violations"]
        serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
        return [(fault["id"], fault["nodes"][0]["html"]) for fault in serious]
