"""Records links as a release spells them out, their downloads, and the other routes."""

import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser

from tools.harness import Server
from tools.releases.outputs import parse, thin
from tools.releases.record import Case
from tools.releases.window import window_on


def record_download(server: Server, link: str, file: str, precision: str) -> Any:
    """The content of one of a page's downloads."""
    page, _, query = link.partition("?")
    try:
        with urllib.request.urlopen(f"{server.url}/{page}/{file}?{query}") as answer:
            return thin(parse(file.rpartition(".")[2], answer.read()), precision)
    except urllib.error.HTTPError as error:
        raise SystemExit(f"{file} of {link}: {error.read().decode()}") from None


def record_links(
    browser: Browser, server: Server, cases: dict[str, Case], files: Path
) -> dict[str, Case]:
    """Open each link, take the case's steps, and note the address bar and the downloads."""
    found = {}
    with window_on(browser, server) as window:
        for name, case in cases.items():
            window.open(case["open"])
            for field, file in case.get("load", {}).items():
                window.load(field, files / file)
            for button in case.get("click", ()):
                window.click(button)
            if case.get("then"):
                window.open(_with(window.link, case["then"]))
            entry: Case = {key: case[key] for key in ("as", "but") if key in case}
            if not case.keys() & {"load", "click", "then"}:
                entry["typed"] = case["open"]
            entry["written"] = window.link
            if "lesson-answer" in window.link:
                entry["right"] = window.shows_a_right_answer()
            entry["downloads"] = {
                file: record_download(server, window.link, file, case["as"])
                for file in case.get("downloads", ())
            }
            found[name] = entry
    return found


def _with(link: str, changes: str) -> str:
    """The link with other values for some keys."""
    page, _, query = link.partition("?")
    pairs = dict(pair.split("=", 1) for pair in f"{query}&{changes}".split("&"))
    return f"{page}?{'&'.join(map('='.join, pairs.items()))}"


def record_routes(server: Server, cases: dict[str, Case]) -> dict[str, Case]:
    """The status and the type of each answer, the name that it is saved as, and its JSON keys."""
    found = {}
    for route, case in cases.items():
        method, path = route.split()
        body = case["body"].encode() if "body" in case else None
        request = urllib.request.Request(server.url + path, body, method=method)
        request.add_header("Content-Type", "text/plain")
        try:
            answer = urllib.request.urlopen(request)
        except urllib.error.HTTPError as error:
            answer = error
        with answer:
            kind = answer.headers.get_content_type()
            found[route] = case | {
                "status": answer.status,
                "type": kind,
                "saved as": answer.headers.get_filename(),
                "keys": list(parse("json", answer.read())) if kind == "application/json" else [],
            }
    return found
