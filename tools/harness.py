"""A real server and a real browser, for the tests and the benchmarks."""

import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Browser, Page, Playwright

ROOT = Path(__file__).resolve().parent.parent
SERVE = (sys.executable, "-m", "epidash", "serve", "--port", "0", "--workers", "2")
ONE_WORKER = (*SERVE[:-1], "1")
LIGHT_CHROMIUM = "chromium-headless-shell"
START_SECONDS = 90
QUIET_SECONDS = 4  # longer than a new server waits before it warms up


@dataclass(frozen=True)
class Server:
    """A running server, and the file that holds its output."""

    url: str
    process: subprocess.Popen[bytes]
    log: Path


@contextmanager
def serving(
    command: Sequence[str | Path] = SERVE, folder: Path = ROOT, settings: Mapping[str, str] = {}
) -> Iterator[Server]:
    """Run a command that serves on loopback and prints its address."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "server.log")
        environment = {**os.environ, "TMPDIR": scratch, **settings}
        with log.open("wb") as output:
            process = subprocess.Popen(
                command, cwd=folder, env=environment, stdout=output, stderr=subprocess.STDOUT
            )
        try:
            yield Server(_wait_for_address(process, log), process, log)
        finally:
            process.terminate()
            process.wait(30)


def _wait_for_address(process: subprocess.Popen[bytes], log: Path) -> str:
    deadline = time.monotonic() + START_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        if address := re.search(r"http://127\.0\.0\.1:\d+(?=\D)", log.read_text()):
            urllib.request.urlopen(address[0], timeout=START_SECONDS).close()
            return address[0]
        time.sleep(0.05)
    raise RuntimeError(f"The server did not start:\n{log.read_text()}")


def as_user(number: int) -> list[str]:
    """Words for root to put before a command. It may read all, as Python may lie in root's home."""
    rights = ["--inh-caps=+dac_read_search", "--ambient-caps=+dac_read_search"]
    return ["setpriv", f"--reuid={number}", f"--regid={number}", "--clear-groups", *rights]


def warmed_up(server: Server) -> Server:
    """The server, once it has stopped loading and compiling in the background."""
    master = psutil.Process(server.process.pid)

    def work() -> float:
        with suppress(psutil.Error):
            return float(sum(sum(each.cpu_times()) for each in master.children(recursive=True)))
        return math.nan

    before = -math.inf
    while not (now := work()) - before < 0.3:
        before = now
        time.sleep(QUIET_SECONDS)
    return server


@contextmanager
def warm_server() -> Iterator[Server]:
    """The usual server, for a measurement that its start must not disturb."""
    with serving() as server:
        yield warmed_up(server)


def chromium_on_path() -> str | None:
    """The system's Chromium, if there is one."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def firefox_on_path() -> str | None:
    """The system's Firefox, if there is one."""
    return shutil.which("firefox") or shutil.which("firefox-esr")


def launch(playwright: Playwright, *, is_light: bool = False) -> Browser:
    """Start the system's Chromium, or else Playwright's own.

    The light one has the same engine without the windows, and opens a page in half the time.
    """
    path = (is_light and shutil.which(LIGHT_CHROMIUM)) or chromium_on_path()
    return playwright.chromium.launch(
        executable_path=path, args=["--disable-quic", "--disable-gpu"]
    )


def until(page: Page, script: str, seconds: float = 30) -> Any:
    """An expression's first true value. Playwright's own wait needs `eval`, which we forbid."""
    deadline = time.monotonic() + seconds
    for_a_while = f"""async () => {{
      for (let turn = 0; turn < 25; turn++) {{
        const value = ({script});
        if (value) return value;
        await new Promise((go) => setTimeout(go, 15));
      }}
    }}"""
    while not (value := page.evaluate(for_a_while)):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Never true: {script}")
    return value
