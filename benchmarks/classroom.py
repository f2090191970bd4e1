"""A class on one server: 60 students on sliders, while five run ensembles or refits."""

import json
import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks.report import report
from benchmarks.sliders import BETA, TEXTBOOK
from epidash.web.state.actions import SetKey
from tools.harness import Server, launch, serving, warm_server
from tools.replay import Client, Recorded, record

STUDENTS, MOVES_A_SECOND, SECONDS = 60, 2, 60
JOBS = (
    *[("agents", "tab=runs&runs=2000")] * 3,
    *[("fit", "tab=noise&data=boarding-school-1978&runs=300")] * 2,
)
_seeds = count(1)
Move = Callable[[float], Recorded]


def recordings(ours: Server) -> tuple[Move, Recorded]:
    """A slider's request for any value, and a job's."""
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()
        page.goto(f"{ours.url}/models")
        page.wait_for_selector(".js-line", state="attached")
        slider = record(page, "SetKey", lambda: page.locator(BETA).press("ArrowRight"))
        job = record(
            page, "worker.finished", lambda: page.goto(f"{ours.url}/agents?tab=runs&runs=200")
        )
        page.wait_for_selector(".js-line", state="attached")
    return lambda value: slider.about(edits=[SetKey(key="beta", text=str(value)).to_json()]), job


def textbook_move(theirs: Server) -> Move:
    """The same for the textbook app."""
    with sync_playwright() as playwright:
        page = launch(playwright).new_page()
        first = record(page, "chart.figure", lambda: page.goto(theirs.url))

    def move(value: float) -> Recorded:
        body = json.loads(first.body)
        body["inputs"][0]["value"] = value
        return Recorded(first.path, json.dumps(body).encode())

    return move


def lesson(
    server: Server, move: Move, students: int, seconds: float, job: Recorded | None = None
) -> tuple[float, int]:
    """The sliders' 95th percentile in milliseconds, and the jobs finished. Any failure raises."""
    start = time.monotonic() + 1

    def student(number: int) -> list[float]:
        client, luck, waits = Client(server.url), random.Random(number + start), []
        for turn in range(int(seconds * MOVES_A_SECOND)):
            request = move(luck.uniform(0.15, 1))
            time.sleep(max(start + (turn + luck.random()) / MOVES_A_SECOND - time.monotonic(), 0))
            sent = time.monotonic()
            status, body = client.post(request)
            if status != 200 or b"scatter" not in body:
                raise RuntimeError(f"A slider's request failed with status {status}.")
            waits.append(time.monotonic() - sent)
        return waits

    def runner(template: Recorded, page: str, address: str) -> int:
        client, finished = Client(server.url), 0
        while time.monotonic() < start + seconds:
            wish = {"page": page, "address": f"{address}&seed={next(_seeds)}"}
            drawing, request = move(0).about(**wish, edits=[]), template.about(**wish)
            if b'"Job"' not in client.post(drawing)[1]:
                raise RuntimeError("The page did not ask for a job.")
            if not client.follow(request, client.start_job(request), start + seconds + 120):
                raise RuntimeError("A job did not finish.")
            if b"scatter" not in client.post(drawing)[1]:
                raise RuntimeError("A job left no chart.")
            finished += 1
        return finished

    with ThreadPoolExecutor(students + len(JOBS)) as pool:
        runners = [pool.submit(partial(runner, job, *each)) for each in JOBS] if job else []
        waits = np.concatenate(list(pool.map(student, range(students))))
        return 1000 * float(np.quantile(waits, 0.95)), sum(each.result() for each in runners)


def megabytes(server: Server) -> float:
    """The memory of the server and its job runner, with what they share counted once."""
    master = psutil.Process(server.process.pid)
    workers = master.children()
    everyone = (master, *workers, *(runner for worker in workers for runner in worker.children()))
    return float(sum(each.memory_full_info().pss for each in everyone) / 1e6)


def main() -> None:
    """Measure with and without jobs, and the textbook app with ten students."""
    with warm_server() as ours, serving(TEXTBOOK) as theirs:
        move, job = recordings(ours)
        lesson(ours, move, STUDENTS, 5)  # so that neither side pays for the start
        calm = lesson(ours, move, STUDENTS, SECONDS)[0]
        busy, jobs = lesson(ours, move, STUDENTS, SECONDS, job)
        textbook = lesson(theirs, textbook_move(theirs), 10, SECONDS)[0]
    detail = f"{busy:.0f} ms against {calm:.0f} ms; {jobs} jobs finished, and no request failed."
    report("95th percentile with jobs, times without", busy / calm, "3", busy <= 3 * calm, detail)
    detail = f"Textbook app with 10 students: {textbook:.0f} ms."
    report(
        "The same, times the textbook app's", busy / textbook, "below 1", busy < textbook, detail
    )
