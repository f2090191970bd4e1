"""A browser window on a release, worked as a visitor would."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from playwright.sync_api import Browser, Page

from tools.harness import Server, until

IS_AT_REST = """Boolean(
  document.querySelector('#view > *') && !document.querySelector('.job, [data-busy=true]')
  && location.search.includes('format='))"""
ADDRESS_DELAY = 300  # ms; the address bar follows a while after the page


class Window:
    """One tab of a fresh browser profile."""

    def __init__(self, page: Page, home: str) -> None:
        self.page, self.home = page, home

    @property
    def link(self) -> str:
        """The address bar, from the page's name on."""
        return self.page.url.removeprefix(f"{self.home}/")

    def rest(self) -> Self:
        """Wait until the page has all its results. A notice means that the case is faulty."""
        for _ in range(2):
            until(self.page, IS_AT_REST, seconds=120)
            self.page.wait_for_timeout(ADDRESS_DELAY)
        if notices := self.page.locator("#notices .notice").all_inner_texts():
            raise SystemExit(f"{self.link} shows a notice: {notices[0]}")
        return self

    def open(self, link: str) -> Self:
        """Type a link into the address bar."""
        self.page.goto(f"{self.home}/{link}")
        return self.rest()

    def click(self, name: str) -> Self:
        """Press a button, or follow a link."""
        button = self.page.get_by_role("button", name=name, exact=True)
        button.or_(self.page.get_by_role("link", name=name, exact=True)).click()
        return self.rest()

    def load(self, field: str, file: Path) -> Self:
        """Choose a file in the control of a key."""
        self.page.set_input_files(f"[data-field='{field}'] input[type=file]", file)
        return self.rest()

    def shows_a_right_answer(self) -> bool:
        """Whether the link's answer counts as right. That shows only after the prediction."""
        if self.page.get_by_role("button", name="Skip", exact=True).count():
            self.click("Skip")
        return self.page.locator(".verdict.right").count() > 0

    def storage(self) -> dict[str, dict[str, str]]:
        """All that the browser holds for the site."""
        areas = ("localStorage", "sessionStorage")
        return {area: dict(sorted(self.page.evaluate(f"Object.entries({area})"))) for area in areas}

    def save(self, button: str, file: Path) -> None:
        """Press a button that downloads a file."""
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=button, exact=True).click()
        download.value.save_as(file)


@contextmanager
def window_on(browser: Browser, server: Server) -> Iterator[Window]:
    """A window with nothing stored yet, in English and the light theme."""
    with browser.new_context(locale="en-GB", color_scheme="light") as context:
        yield Window(context.new_page(), server.url)
