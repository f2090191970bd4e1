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
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

import flask
from dash.background_callback.managers import BaseBackgroundCallbackManager

from epidash.web.jobs import registry
from epidash.web.jobs.compute import WAITING
from epidash.web.jobs.local_queue import LocalQueue
from epidash.web.jobs.registry import Order
from epidash.web.jobs.store import KEPT_SECONDS, STORE_ERRORS, shared_store
from epidash.web.settings import settings

if TYPE_CHECKING:
    from epidash.web.jobs.celery_queue import CeleryQueue

POLL_SECONDS = 0.1
# From what the browser sent to the number of its request, and the job if one is needed.
Planner = Callable[[object], tuple[int, Order | None]]


@cache
def job_queue() -> "LocalQueue | CeleryQueue":
    """The queue in which a job's name waits for a core, for at most its `longest_wait` seconds."""
    if url := settings().redis_url:
        from epidash.web.jobs.celery_queue import CeleryQueue  # noqa: PLC0415 (slow to load)

        return CeleryQueue(url)
    return LocalQueue()


@dataclass(frozen=True)
class _Ticket:
    """One visitor's claim on a shared job."""

    number: int  # of the browser's request
    job: str = ""  # empty if the page lacks nothing
    page_key: str = ""
    issued: float = field(default_factory=time.time)

    def poll(self) -> float | None:
        """Keep the job wanted, and return its progress. None once it has ended or is overdue."""
        if not self.job:
            return None
        registry.want(self.job)
        done = registry.progress_of(self.job, self.page_key)
        is_overdue = done == WAITING and time.time() - self.issued > job_queue().longest_wait
        return None if is_overdue else done


def _start_or_join(order: Order, number: int = 0) -> _Ticket:
    if registry.submit(order):
        job_queue().put(order.name)
    return _Ticket(number, order.name, order.page_key)


def wait_for_job(order: Order, is_wanted: Callable[[], bool]) -> None:
    """Start a job or join it, and return once it has ended in whatever way, or is not wanted."""
    ticket = _start_or_join(order)
    while is_wanted() and ticket.poll() is not None:
        time.sleep(POLL_SECONDS)


class SharedJobs(BaseBackgroundCallbackManager):
    """The manager. A ticket's key serves as both of Dash's handles: cache key and job id."""

    def __init__(self) -> None:
        super().__init__(cache_by=None)

    def make_job_fn(self, fn: Planner, _progress: object, _key: object = None) -> Planner:
        """The callback as it is."""
        return fn

    def call_job_fn(self, key: str, job_fn: Planner, args: list[object], _context: object) -> str:
        """Start a job, or join it. Dash would ask for ever after an error, so none is raised."""
        number, order = job_fn(*args)
        try:
            ticket = _start_or_join(order, number) if order else _Ticket(number)
            shared_store().set(f"ticket {key}", ticket, KEPT_SECONDS)
        except STORE_ERRORS as error:
            logging.getLogger(__name__).warning("A job could not be started: %r", error)
        return key

    def get_progress(self, key: str) -> list[dict[str, float]] | None:
        """The value of the callback's progress output."""
        ticket, done = _status(key)
        return [{"number": ticket.number, "done": done}] if ticket and done is not None else None

    def job_running(self, job: str) -> bool:
        """Whether the job waits or runs."""
        return _status(job)[1] is not None

    def get_result(self, key: str, _job: str) -> object:
        """How the job ended. A page that gets no result has lost contact, and asks again."""
        ticket, done = _status(key)
        if ticket and done is None:
            with suppress(*STORE_ERRORS):
                is_done = not ticket.job or ticket.job in shared_store()
                abandoned = not is_done and registry.was_abandoned(ticket.job)
                return {"number": ticket.number, "done": is_done, "abandoned": abandoned}
        return self.UNDEFINED

    def terminate_job(self, job: str) -> None:
        """Give up a ticket. The job stops unless another visitor's poll asks for it in time."""
        with suppress(*STORE_ERRORS):
            if ticket := shared_store().get(f"ticket {job}"):
                shared_store().delete(f"ticket {job}")
                registry.want(ticket.job, registry.AFTER_CANCEL_SECONDS)

    def get_updated_props(self, _key: str) -> dict[str, Any]:
        """A job sets no properties."""
        return {}


def _status(key: str) -> tuple[_Ticket | None, float | None]:
    """The ticket, unless it was cancelled or never issued, and the job's progress.

    Dash asks three questions in one poll, which must all get the same answer.
    """
    if "ticket" not in flask.g:
        flask.g.ticket = flask.g.done = None
        with suppress(*STORE_ERRORS):
            if ticket := shared_store().get(f"ticket {key}"):
                flask.g.ticket, flask.g.done = ticket, ticket.poll()
    return flask.g.ticket, flask.g.done
