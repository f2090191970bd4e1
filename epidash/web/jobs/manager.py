"""The manager of Dash's background callback: it gives each visitor a ticket for a shared job.

Dash's own managers start a job for each call, and stop it only on a cancel. Here the callback runs
in the request, and only says which job the page needs.
"""

# Dash's managers have no annotations.
# mypy: allow-untyped-calls

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from epidash.web.jobs import board
from epidash.web.jobs.board import Order
from epidash.web.jobs.compute import WAITING
from epidash.web.jobs.local_queue import LocalQueue
from epidash.web.jobs.store import KEPT_SECONDS, STORE_ERRORS, shared_store
from epidash.web.settings import settings

POLL_SECONDS = 0.1
# From what the browser sent to the number of its request, and the job if one is needed.
Planner = Callable[[object], tuple[int, Order | None]]


class Queue(Protocol):
    """Where a job's name waits for a core, for at most `longest_wait` seconds."""

    longest_wait: int

    def put(self, name: str) -> None:
        """Queue a job whose order is on the board."""

    def open(self) -> None:
        """Prepare this process for jobs. It is called once in each."""


@cache
def job_queue() -> Queue:
    """The queue that the settings ask for."""
    if url := settings().redis_url:
        from epidash.web.jobs.celery_queue import CeleryQueue  # noqa: PLC0415 (slow to load)

        return CeleryQueue(url)
    return LocalQueue()


def wait_for_job(order: Order, is_wanted: Callable[[], bool]) -> None:
    """Start a job or join it, and return once it has ended in whatever way, or is not wanted."""
    if board.place(order):
        job_queue().put(order.name)
    overdue = time.monotonic() + job_queue().longest_wait
    while is_wanted() and (done := board.progress_of(order.name, order.mark)) is not None:
        if done == WAITING and time.monotonic() > overdue:
            return
        board.want(order.name)
        time.sleep(POLL_SECONDS)


@dataclass(frozen=True)
class _Ticket:
    number: int
    job: str  # empty if the page lacks nothing
    mark: str
    issued: float


@dataclass(frozen=True)
class _Status:
    """`done` is None once the job has ended. Without a ticket, it was cancelled or never began."""

    ticket: _Ticket | None = None
    done: float | None = None


class SharedJobs(BaseBackgroundCallbackManager):
    """The manager. A ticket's key is both of Dash's handles, and each poll renews the wish."""

    def __init__(self) -> None:
        super().__init__(cache_by=None)

    def make_job_fn(self, fn: Planner, _progress: object, _key: object = None) -> Planner:
        """The callback as it is."""
        return fn

    def call_job_fn(self, key: str, job_fn: Planner, args: list[object], _context: object) -> str:
        """Start a job, or join it. Dash would ask for ever after an error, so none is raised."""
        number, order = job_fn(*args)
        try:
            if order and board.place(order):
                job_queue().put(order.name)
            job, mark = (order.name, order.mark) if order else ("", "")
            ticket = _Ticket(number, job, mark, time.time())
            shared_store().set(f"ticket {key}", ticket, KEPT_SECONDS)
        except STORE_ERRORS as error:
            logging.getLogger(__name__).warning("A job could not be started: %r", error)
        return key

    def get_progress(self, key: str) -> list[dict[str, float]] | None:
        """The value of the callback's progress output."""
        now = _status(key)
        if now.ticket and now.done is not None:
            return [{"number": now.ticket.number, "done": now.done}]
        return None

    def job_running(self, job: str) -> bool:
        """Whether the job waits or runs."""
        return _status(job).done is not None

    def get_result(self, key: str, _job: str) -> object:
        """The last word on a job. A page that gets none has been cut off, and asks again."""
        now = _status(key)
        if now.ticket and now.done is None:
            with suppress(*STORE_ERRORS):
                is_done = not now.ticket.job or now.ticket.job in shared_store()
                abandoned = not is_done and board.was_abandoned(now.ticket.job)
                return {"number": now.ticket.number, "done": is_done, "abandoned": abandoned}
        return self.UNDEFINED

    def terminate_job(self, job: str) -> None:
        """Give up a ticket. The job stops unless another visitor's poll asks for it in time."""
        with suppress(*STORE_ERRORS):
            if ticket := shared_store().get(f"ticket {job}"):
                shared_store().delete(f"ticket {job}")
                board.want(ticket.job, board.AFTER_CANCEL_SECONDS)

    def get_updated_props(self, _key: str) -> dict[str, Any]:
        """A job sets no properties."""
        return {}


def _status(key: str) -> _Status:
    """The job's status. Dash asks three questions in one poll, which share one look at it."""
    if "status" not in flask.g:
        flask.g.status = _Status()
        with suppress(*STORE_ERRORS):
            flask.g.status = _look(key)
    status: _Status = flask.g.status
    return status


def _look(key: str) -> _Status:
    ticket: _Ticket | None = shared_store().get(f"ticket {key}")
    if not (ticket and ticket.job):
        return _Status(ticket)
    board.want(ticket.job)
    done = board.progress_of(ticket.job, ticket.mark)
    is_overdue = done == WAITING and time.time() - ticket.issued > job_queue().longest_wait
    return _Status(ticket, None if is_overdue else done)
