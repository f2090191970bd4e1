"""From the command to a drawn chart on `/models`, against the release that compiled first."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import report
from tools.harness import ROOT, SERVE, launch, serving
from tools.releases.export import exported

RELEASE, ROUNDS = "55e74af", 5


def to_the_chart(browser: Browser, source: Path, loops: str) -> float:
    """Seconds, for a browser with an empty cache that opens the address once it is printed."""
    with browser.new_context() as context:
        page = context.new_page()
        page.wait_for_timeout(1000)  # a window that has just opened is still busy
        start = time.monotonic()
        with serving(SERVE, source, {"NUMBA_CACHE_DIR": loops}) as server:
            page.goto(f"{server.url}/models", wait_until="commit")
            page.wait_for_selector(".js-line", state="attached", timeout=120_000)
            return time.monotonic() - start


def main() -> None:
    """Measure in turns. A first start has no compiled loops."""
    with (
        exported(RELEASE) as release,
        tempfile.TemporaryDirectory() as scratch,
        sync_playwright() as playwright,
    ):
        browser, kept = launch(playwright), f"{scratch}/kept"
        for source in (ROOT, release.source):
            subprocess.run(
                [sys.executable, "-m", "compileall", "-q", source / "epidash"], check=True
            )
        command = [sys.executable, "-m", "epidash", "compile"]
        subprocess.run(
            command, env=os.environ | {"NUMBA_CACHE_DIR": kept}, capture_output=True, check=True
        )
        first_then = to_the_chart(browser, release.source, kept)
        starts = [
            [(ROOT, f"{scratch}/{turn}"), (ROOT, kept), (release.source, kept)]
            for turn in range(ROUNDS)
        ]
        rounds = [[to_the_chart(browser, *start) for start in turn] for turn in starts]
    first, later, then = map(median, zip(*rounds, strict=True))
    detail = f"{later:.2f} s against {then:.2f} s."
    report("A later start, times the release's", later / then, "0.5", later <= then / 2, detail)
    detail = f"{first:.2f} s, and {first_then:.1f} s in the release."
    report("A first start, times a later one", first / later, "1.5", first <= 1.5 * later, detail)
