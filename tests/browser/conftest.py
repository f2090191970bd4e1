"""A real Chromium against the real server. Any console error or traceback fails the test."""

import os
import warnings

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from epidash.web.jobs.kernels import KERNELS, load
from tests.browser.visitor import Visitor
from tools.harness import launch, serving

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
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
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        visitors.append(Visitor(context.new_page(), at.url))
        return visitors[-1].open(link)

    yield open_link
    errors = [error for visitor in visitors for error in visitor.errors]
    for visitor in visitors:
        visitor.page.context.close()
    assert errors == []
    assert "Traceback" not in server.log.read_text()[logged:]
