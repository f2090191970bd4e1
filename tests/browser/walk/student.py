"""A hasty student in a real browser, and the checks that hold whenever the page is at rest."""

import contextlib
import random
import re
import time
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import Error

from tests.browser.visitor import CHART_FAULTS, NEXT_FRAMES, STILL, script
from tools.harness import until

SCREEN = script("walk/screen.js")
OFFLINE_ERRORS = re.compile("ERR_INTERNET_DISCONNECTED|server did not respond")
JOB_SECONDS = 15  # a longer job is not waited for


def number_in(text):
    with contextlib.suppress(ValueError):
        return float(text.replace(",", "").replace("−", "-"))
    return None


def is_same(one, other, factor=1):
    numbers = number_in(one), number_in(other)
    if None in numbers:
        return one == other
    return abs(numbers[0] - factor * numbers[1]) <= 1e-5 * abs(numbers[0])


def differences(one, other, names=("fields", "figures", "curves")):
    def apart(name):
        a, b = (dict(enumerate(x)) if isinstance(x, list) else x for x in (one[name], other[name]))
        return [f"{name} {k}: {a.get(k)!r} and {b.get(k)!r}" for k in a | b if a.get(k) != b.get(k)]

    return "; ".join(line for name in names for line in apart(name)[:3])


def at_rest(page):
    """The screen, once the answers are in, the jobs have ended and nothing moves any more."""
    until(page, "document.querySelector('#view > *') && epidash.isAtRest()", 60)
    deadline, before = time.monotonic() + JOB_SECONDS, None
    while True:
        page.evaluate(NEXT_FRAMES)
        now = page.evaluate(SCREEN)
        is_busy = now["isUnfinished"] or now["isBlank"] or not page.evaluate("epidash.isAtRest()")
        if (now == before and not is_busy) or time.monotonic() > deadline:
            return now
        before = now
        page.wait_for_timeout(60)


def saved_by(page, click):
    """The file that a click saves, if any."""
    with contextlib.suppress(Error), page.expect_download(timeout=20_000) as download:
        click()
        return download.value.path().read_bytes()
    return None


class Student:
    """One walk. `steps` and `faults` are lines of text; `entered` is what must still be shown."""

    def __init__(self, browser, home, seed):
        self.home, self.random = home, random.Random(seed)
        self.steps, self.faults, self.entered = [], {}, {}
        laptop = {"viewport": {"width": 1366, "height": 768}, "locale": "en-GB", **STILL}
        self.page, self.friend = (
            browser.new_context(
                **laptop, permissions=["clipboard-read", "clipboard-write"]
            ).new_page()
            for _ in range(2)
        )
        self.page.set_default_timeout(1500)
        self.page.set_default_navigation_timeout(60_000)
        self.page.on("console", lambda said: said.type == "error" and self._logged(said.text))
        self.page.on("pageerror", lambda error: self._logged(str(error)))
        self.network = self.page.context.new_cdp_session(self.page)
        self.network.send("Network.enable")
        self.latency = self.random.choice([100, 250, 400])

    def leave(self):
        for page in (self.page, self.friend):
            page.context.close()

    def _logged(self, text):
        if not OFFLINE_ERRORS.search(text):
            self.fault("console", text)

    def did(self, step):
        self.steps.append(step)

    def fault(self, kind, detail):
        line = f"{kind}, after step {len(self.steps)}: {detail:.400}"
        self.faults.setdefault((kind, detail), line)

    def connect(self, *, is_online=True, latency=None):
        conditions = {"latency": self.latency if latency is None else latency}
        conditions |= {"offline": not is_online, "downloadThroughput": -1, "uploadThroughput": -1}
        self.network.send("Network.emulateNetworkConditions", conditions)

    def load(self, act):
        """Load the page with no latency, as its scripts are not what the walk is about."""
        self.connect(latency=0)
        act()
        self.page.wait_for_selector("#view > *", timeout=60_000)
        self.connect()

    def close_dialog(self):
        if self.page.locator("dialog[open]").count():
            self.did("close the dialog")
            self.page.keyboard.press("Escape")

    def pick(self, selector):
        """Any of the visible elements, or None. A dialog that covers them is closed first."""
        self.close_dialog()
        found = self.page.locator(f"main:not([inert]) :is({selector})").locator("visible=true")
        count = found.count()
        handles = found.element_handles() if count else []
        return self.random.choice(handles) if handles else None

    @property
    def place(self):
        tab = "document.querySelector('.tabs :checked')?.parentElement.textContent"
        return urlsplit(self.page.url).path, self.page.evaluate(tab)

    def check(self):
        """Wait for the page to rest, hold it against the promises, and give the screen."""
        screen = at_rest(self.page)
        for detail in self.page.evaluate(CHART_FAULTS):
            self.fault("chart", detail)
        if screen["isBlank"] and not screen["isUnfinished"]:
            self.fault("chart", "it is blank")
        if screen["job"] and not screen["isUnfinished"]:
            self.fault("job lost", screen["job"])
        if screen["refused"] and not screen["isMarkedOld"]:
            self.fault("old result", f"{screen['refused']} is refused, and the chart looks valid")
        linked = dict(parse_qsl(urlsplit(self.page.url).query))
        for field in (linked.keys() & screen["sliders"]) - {*screen["refused"]}:
            shown = screen["fields"][field]
            if not (is_same(shown, linked[field]) or is_same(shown, linked[field], 100)):
                self.fault("address", f"{field} shows {shown}, and the link has {linked[field]}")
        for (place, field), text in list(self.entered.items()):
            if place == self.place and not is_same(screen["fields"].get(field, text), text):
                self.fault("entry lost", f"{field} shows {screen['fields'][field]!r}, not {text!r}")
                del self.entered[place, field]
        return screen

    def check_link(self, screen, link=None, file=None):
        """A fresh browser shows the same from the link, and saves the same file."""
        if screen["isUnfinished"] or "lesson-name" in self.page.url:
            return
        self.friend.goto(link or self.page.url)
        theirs = at_rest(self.friend)
        self.friend.evaluate("localStorage.clear(), sessionStorage.clear()")
        if theirs["isUnfinished"]:
            return
        own = screen | {"fields": screen["fields"].copy()}
        for field in screen["refused"]:
            own["fields"][field] = theirs["fields"].get(field)
        if apart := differences(own, theirs):
            self.fault("copied link" if link else "fresh browser", apart)
        button = self.friend.get_by_role("button", name="CSV", exact=True)
        if file and file != saved_by(self.friend, button.click):
            self.fault("download", "it is not the file of what the screen shows")
