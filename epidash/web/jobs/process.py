"""A job's own process, as its supervisor sees it. A supervisor has one thread, so it may fork."""

import os
import signal
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import multiprocess
import psutil

from epidash.runtime.processes import give_way, may_fork
from epidash.web.jobs import board
from epidash.web.jobs.board import Order
from epidash.web.jobs.compute import in_job
from epidash.web.jobs.store import STORE_ERRORS, close_stores

DrawPage = Callable[[str, str, str], None]  # takes the page, the address and the file of an order
LOOK_SECONDS, REPORT_SECONDS = 0.05, 0.25
SILENT_SECONDS = 120  # a job that reports nothing for so long has hung


class JobProcess:
    """A running job. It passes the progress on, and ends the process once nobody waits for it."""

    def __init__(self, order: Order, draw: DrawPage) -> None:
        self.name = self.in_hand = order.name
        self.mark, self.done, self.reported = order.mark, 0.0, 0.0
        self.heard = self.wanted = time.monotonic()
        context = multiprocess.get_context("fork" if may_fork() else "spawn")
        self.line, far_end = context.Pipe(duplex=False)
        self.process = context.Process(target=_draw, args=(order, draw, far_end))
        close_stores()
        self.process.start()
        far_end.close()

    def goes_on(self) -> bool:
        """Look after the job. It is to be called every `LOOK_SECONDS`, until it says no."""
        now = time.monotonic()
        with suppress(EOFError, OSError):
            while self.line.poll():
                self.heard, (self.in_hand, self.done) = now, self.line.recv()
        if self.process.is_alive() and now - self.heard < SILENT_SECONDS and self._is_wanted(now):
            return True
        self.end()
        return False

    def _is_wanted(self, now: float) -> bool:
        """Whether a page waits for this job, or another job for the piece that it has come to."""
        if now - self.reported < REPORT_SECONDS:
            return True
        self.reported = now
        try:
            if not board.is_wanted(self.name, self.in_hand):
                return False
            board.report(self.name, self.mark, self.done)
            self.wanted = now
        except STORE_ERRORS:
            return time.monotonic() - self.wanted < board.WANTED_SECONDS
        return True

    def end(self) -> None:
        """Kill the process if it lives, with any that it has started."""
        if self.process.is_alive():
            kill_with_children(self.process.pid)
        with suppress(*STORE_ERRORS):
            board.end(self.name)
        self.process.join()
        self.process.close()
        self.line.close()


def kill_with_children(number: int) -> None:
    """Kill one of our own child processes, and all below it."""
    with suppress(psutil.Error):
        process = psutil.Process(number)
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                each.kill()


def _draw(order: Order, draw: DrawPage, line: Any) -> None:
    """Draw the page with no hurry, at a lower priority than the sliders."""
    parent = os.getppid()

    def report(key: str, done: float) -> None:
        if os.getppid() != parent:  # the supervisor has gone
            raise SystemExit
        line.send((key, done))

    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Celery's handler came along in the fork
    give_way()
    with in_job(report):
        draw(order.page, order.address, order.file)
