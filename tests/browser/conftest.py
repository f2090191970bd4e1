"""A real Chromium against the real server. Any console error or traceback fails the test."""

import os
import warnings

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from epidash.web.jobs.kernels import KERNELS, load
from tests.browser.visitor import Visitor
from tools.harness import launch, serving

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright, is_light=True)
        except Error:
            if os.environ.get("CI"):
                raise
            warnings.warn("NO CHROMIUM: THE BROWSER TESTS WERE NOT RUN.", stacklevel=1)
            pytest.skip("No Chromium. See `python -m tools.install_browser`.")
        yield chromium


@pytest.fixture(scope="session")
def server():
    for kernel in KERNELS:  # or else a first run would meet pages that wait for the compiler
        load(kernel)
    with serving() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens a link in a fresh browser profile."""
    visitors, logged = [], len(server.log.read_text())

    def open_link(link, *, at=server, **options):
        context = browser.new_context(**LAPTOP | options)
        visitors.append(Visitor(context.new_page(), at.url))
        return visitors[-1].open(link)

    yield open_link
    errors = [error for visitor in visitors for error in visitor.errors]
    for visitor in visitors:
        visitor.page.context.close()
    assert errors == []
    assert "Traceback" not in server.log.read_text()[logged:]


@pytest.fixture(scope="module")
def _windows():
    windows = {}
    yield windows
    for visitor in windows.values():
        visitor.page.context.close()


@pytest.fixture
def tour(browser, server, _windows):
    """As `visit`, in a tab that the file's tests share, as its scripts then load in no time.

    What the page has stored is deleted. A test must not leave routes or a clock behind.
    """
    used, logged = [], len(server.log.read_text())

    def open_link(link, **options):
        options = LAPTOP | options
        if repr(options) not in _windows:
            _windows[repr(options)] = Visitor(browser.new_context(**options).new_page(), server.url)
        used.append(me := _windows[repr(options)])
        me.page.set_viewport_size(options["viewport"])
        me.errors.clear()
        return me.open(link)

    yield open_link
    errors = [error for visitor in used for error in visitor.errors]
    for visitor in used:
        visitor.page.goto(f"{server.url}/healthz")
        visitor.page.evaluate("localStorage.clear(), sessionStorage.clear()")
    assert errors == []
    assert "Traceback" not in server.log.read_text()[logged:]
