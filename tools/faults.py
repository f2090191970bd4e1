"""Things that go wrong round a server of our own on loopback, for the tests and the benchmarks.

Each fault is a context manager: it lasts while the block does.
"""

import gzip
import io
import json
import socket
import sqlite3
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from urllib.parse import urlencode, urlsplit
from urllib.request import urlopen

import numpy as np
import openpyxl
import psutil

from tools.harness import Server
from tools.replay import Client, Recorded, drawing

STIFF = "model=sirs-seasonal&days=36500&beta=3000&gamma=1000"
_fresh = count(1)


def free_port() -> int:
    """A port on loopback that nothing listens on."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def slider_waits(server: Server, seconds: float) -> list[float]:
    """How long each answer takes to a visitor who moves a slider on each page in turn."""
    client, waits, end = Client(server.url), [], time.monotonic() + seconds
    while time.monotonic() < end:
        nudge = next(_fresh) * 1e-6
        for page, key, value in (
            ("models", "beta", 0.4),
            ("agents", "chance", 0.3),
            ("fit", "I", 3),
        ):
            start = time.monotonic()
            status, body = client.post(drawing(page, "", {key: str(value + nudge)}))
            waits.append(time.monotonic() - start)
            answer = json.loads(body)["response"]["live"]["answer"] if status == 200 else {}
            if answer.get("values", {}).get(key) != value + nudge:
                raise RuntimeError(f"The slider on /{page} was not followed: {body[:300]!r}")
    return waits


@contextmanager
def _repeating(work: Callable[[], object], threads: int = 1) -> Iterator[None]:
    over = threading.Event()

    def repeat() -> None:
        while not over.is_set():
            work()

    started = [threading.Thread(target=repeat, daemon=True) for _ in range(threads)]
    for thread in started:
        thread.start()
    try:
        yield
    finally:
        over.set()
        for thread in started:
            thread.join()


@contextmanager
def slow_senders(server: Server, *, hung: bool) -> Iterator[list[socket.socket]]:
    """Sixty requests with no Content-Length, whose bodies trickle or stand still."""
    paths = ["upload"] * 45 + ["_dash-update-component", "models/run.csv", "qr.svg"] * 5
    with ExitStack() as stack:
        lines = []
        for path in paths:
            address = "127.0.0.1", urlsplit(server.url).port
            lines.append(stack.enter_context(socket.create_connection(address, 30)))
            lines[-1].sendall(
                f"POST /{path} HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n"
                "Transfer-Encoding: chunked\r\n\r\n2\r\n1\n\r\n".encode()
            )

        def trickle() -> None:
            time.sleep(0.2)
            for line in [] if hung else lines:
                line.sendall(b"2\r\n2\n\r\n")

        with _repeating(trickle):
            yield lines


def stray_workbook(cell: str) -> bytes:
    """A small synthetic table, and one cell far away from it."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    for row in [("day", "cases"), *enumerate([1, 4, 9, 20, 12, 5])]:
        sheet.append(row)
    sheet[cell] = "x"
    book.save(content)
    return content.getvalue()


def upload(server: Server, content: bytes) -> dict[str, str]:
    """The server's answer to a file: its `key`, or a `refusal`."""
    with urlopen(f"{server.url}/upload", content, timeout=60) as answer:
        return dict(json.load(answer))


@contextmanager
def heavy_files(server: Server) -> Iterator[None]:
    """Visitors who load a workbook with a stray cell, and a small archive of 40 MB."""
    files = [stray_workbook("Z1048576"), gzip.compress(b"day,cases\n" + b"1,2\n" * 10**7)]

    def load() -> None:
        key = upload(server, files[next(_fresh) % 2])["key"]
        Client(server.url).post(drawing("fit", "", {"upload.file": f"{key} file"}))

    with _repeating(load, 4):
        yield


@contextmanager
def heavy_pages(server: Server) -> Iterator[None]:
    """Visitors who ask again and again for the longest work that is done within a request."""
    addresses: Sequence[tuple[str, str]] = (
        ("models", "model=sirs-seasonal&days=36500"),
        ("models", "model=seqijr&tab=steps&method=rk4&step=0.01&days=600"),
        ("fit", "data=covid-germany-2020&model=seir"),
    )

    def ask() -> None:
        page, address = addresses[(turn := next(_fresh)) % len(addresses)]
        request: Recorded = drawing(page, f"{address}&N={10**6 + turn}")
        Client(server.url).post(request)

    with _repeating(ask, 4):
        yield


@contextmanager
def one_link(server: Server) -> Iterator[None]:
    """Sixty visitors who open a slow page at the same moment, again and again."""

    def open_it() -> None:
        request = drawing("r0", f"model=seqijr&N={10**6 + next(_fresh)}")
        with ThreadPoolExecutor(60) as pool:
            list(pool.map(lambda _: Client(server.url).post(request), range(60)))

    with _repeating(open_it):
        yield


def class_waits(server: Server, address: str) -> list[float]:
    """How long each of thirty students waits, who all move a slider on `/models` at one moment."""

    def move(_student: int) -> float:
        start, edit = time.monotonic(), {"beta": str(0.4 + next(_fresh) * 1e-6)}
        if b"scatter" not in Client(server.url).post(drawing("models", address, edit))[1]:
            raise RuntimeError("A slider's answer has no chart.")
        return time.monotonic() - start

    with ThreadPoolExecutor(30) as pool:
        return list(pool.map(move, range(30)))


def long_table(rows: int) -> str:
    """Synthetic new counts of one wave, which differ with each call."""
    times = np.arange(rows)
    means = 400 / np.cosh(12 * times / rows - 5.4) ** 2 + 0.5
    counts = np.random.default_rng(next(_fresh)).poisson(means)
    return "\n".join(f"{time},{count}" for time, count in zip(times, counts, strict=True))


def download_a_long_fit(server: Server, rows: int = 20_000) -> bytes:
    """The table of a fit that no page has shown."""
    keys = {"model": "sir", "data": "own", "data-kind": "new", "data-unit": "hour"}
    address = urlencode(keys | {"data-table": long_table(rows)}).encode()
    with urlopen(f"{server.url}/fit/result.csv", address, timeout=600) as answer:
        return bytes(answer.read())


def long_fits(server: Server) -> AbstractContextManager[None]:
    """Visitors who download such tables."""
    return _repeating(lambda: download_a_long_fit(server), 4)


def pin_a_long_run(server: Server) -> None:
    """Draw a page with a new pinned run of a hundred years."""
    pinned = urlencode({"pinned-run": f"model=seqijr&days=36500&N={10**6 + next(_fresh)}"})
    if b"pin-1" not in Client(server.url).post(drawing("models", pinned))[1]:
        raise RuntimeError("The pinned run was not drawn.")


def long_pins(server: Server) -> AbstractContextManager[None]:
    """Visitors who open such pages."""
    return _repeating(lambda: pin_a_long_run(server), 4)


def stiff_runs(server: Server) -> AbstractContextManager[None]:
    """Visitors whose model is too stiff for the compiled solver, and takes seconds in the other."""

    def ask() -> None:
        Client(server.url).post(drawing("models", f"{STIFF}&N={10**6 + next(_fresh)}"))

    return _repeating(ask, 4)


@contextmanager
def stopped(process: psutil.Process) -> Iterator[None]:
    """A process that hangs and does not die."""
    process.suspend()
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


@contextmanager
def locked_cache(server: Server) -> Iterator[None]:
    """The cache on disk, as it is while a process hangs in the middle of a write."""
    (path,) = server.log.parent.glob("epidash-*/cache.db")
    connection = sqlite3.connect(path, isolation_level=None)
    try:
        connection.execute("BEGIN IMMEDIATE")
        yield
    finally:
        connection.close()


@dataclass
class Redis:
    """A real Redis behind a relay, which holds back each of its answers for `delay` seconds."""

    process: psutil.Process
    url: str
    delay: float = 0.0

    @contextmanager
    def slow(self, delay: float) -> Iterator[None]:
        """Redis on a congested network."""
        self.delay = delay
        try:
            yield
        finally:
            self.delay = 0.0


@contextmanager
def redis_server() -> Iterator[Redis]:
    """Start Redis and its relay."""
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]

    def carry(source: socket.socket, sink: socket.socket, is_answer: bool) -> None:
        with suppress(OSError):
            while piece := source.recv(2**20):
                time.sleep(redis.delay * is_answer)
                sink.sendall(piece)
        with sink, suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)

    def relay() -> None:
        with suppress(OSError):
            while near := listener.accept()[0]:
                with suppress(ConnectionError):
                    far = socket.create_connection(("127.0.0.1", port))
                    for ends in ((near, far, False), (far, near, True)):
                        threading.Thread(target=carry, args=ends, daemon=True).start()

    with (
        tempfile.TemporaryDirectory() as folder,
        socket.create_server(("127.0.0.1", 0)) as listener,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process,
    ):
        redis = Redis(psutil.Process(process.pid), f"redis://127.0.0.1:{listener.getsockname()[1]}")
        threading.Thread(target=relay, daemon=True).start()
        try:
            yield redis
        finally:
            process.kill()
