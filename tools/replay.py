"""Records the requests that a page really sends, and sends them again without a browser."""

import http.client
import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode, urlsplit

from playwright.sync_api import Page, Request

POLL_SECONDS = 0.25  # as the page polls


@dataclass(frozen=True)
class Recorded:
    """A request's path with its query, and its body."""

    path: str
    body: bytes

    def about(self, **changes: object) -> "Recorded":
        """The same request for another page, address or edits."""
        body = json.loads(self.body)
        (body["inputs"][0]["value"] if "inputs" in body else body).update(changes)
        return Recorded(self.path, json.dumps(body).encode())


def drawing(page: str, address: str, edits: Mapping[str, str] = {}) -> Recorded:
    """The request that draws a page, made without a browser."""
    sent = {"number": 1, "page": page, "address": address, "edits": [*edits.items()]}
    body = {
        "output": "live.answer",
        "outputs": {"id": "live", "property": "answer"},
        "inputs": [{"id": "live", "property": "request", "value": sent}],
    }
    return Recorded("/_dash-update-component?", json.dumps(body).encode())


def as_recorded(request: Request) -> Recorded:
    """A request that a browser has sent."""
    parts = urlsplit(request.url)
    return Recorded(f"{parts.path}?{parts.query}", request.post_data_buffer or b"")


def record(page: Page, part: str, act: Callable[[], object]) -> Recorded:
    """The first request that an action sets off, with this text in its body."""
    with page.expect_request(
        lambda request: part in (request.post_data or ""), timeout=60_000
    ) as sent:
        act()
    return as_recorded(sent.value)


class Client:
    """One visitor's connection."""

    def __init__(self, url: str) -> None:
        self.connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)

    def post(self, request: Recorded, query: str = "") -> tuple[int, bytes]:
        """The status and the body. As a browser does, it reopens a connection that was idle."""
        for is_last in (False, True):
            try:
                headers = {"Content-Type": "application/json"}
                self.connection.request("POST", f"{request.path}&{query}", request.body, headers)
                answer = self.connection.getresponse()
                return answer.status, answer.read()
            except (http.client.RemoteDisconnected, BrokenPipeError, ConnectionResetError):
                self.connection.close()
                if is_last:
                    raise
        raise AssertionError

    def start_job(self, request: Recorded) -> dict[str, Any]:
        """The job's handle."""
        return dict(json.loads(self.post(request)[1]))

    def follow(self, request: Recorded, handle: dict[str, Any], until: float) -> bool:
        """Poll until the job ends or the time is up. True if it finished."""
        query = urlencode({key: handle[key] for key in ("cacheKey", "job")})
        while time.monotonic() < until:
            time.sleep(POLL_SECONDS)
            status, body = self.post(request, query)
            if status not in (200, 204):
                raise RuntimeError(f"A poll failed with status {status}.")
            if status == 204 or b'"finished"' in body:
                return b'"done":true' in body
        return False
