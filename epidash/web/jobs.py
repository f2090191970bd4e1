"""Work that may take too long for a request.

A page asks for it with `computed`. If that cannot finish in about half a second, the page shows a
progress bar in its place, and a background job draws the same page with no hurry. The job leaves
its results in the shared store, where the next request finds them.
"""

import math
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar, cast

from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress, unheard
from epidash.text.language import _
from epidash.text.messages import describe
from epidash.web.leases import give_back, renew, take_one
from epidash.web.markup import Nodes, tag, widget
from epidash.web.settings import settings
from epidash.web.store import KEPT_SECONDS, key_for, shared_store

Result = TypeVar("Result")
REQUEST_SECONDS, REPORT_SECONDS, LEASE_SECONDS = 0.6, 0.2, 15
NICENESS = 10  # at 19, a busy server would starve a job, even one that holds the store's lock
WAITING = -1.0  # the progress of a job that has no core yet


class UnfinishedError(Exception):
    """The work needs a background job. The argument is its key."""


@dataclass(frozen=True)
class _Allowance:
    """A request has a deadline for all its work. A job has its time anew once it has a core."""

    deadline: float = math.inf
    report: Progress = unheard
    in_request: bool = False
    in_job: bool = False


_allowance = ContextVar("allowance", default=_Allowance())  # noqa: B039 (it is frozen)


def computed(
    parts: tuple[object, ...],
    work: Callable[[Progress], Result],
    *,
    long: bool = False,
    until: float = math.inf,
) -> Result:
    """The result of the work, which `parts` determine. `long` work is never tried in a request.

    If another process has the same work in hand, this one waits for its result. That is kept for a
    while, and never past the time `until`.
    """
    key, allowance, store = key_for(*parts), _allowance.get(), shared_store()
    while (result := store.get(key)) is None:
        if allowance.in_request and (long or time.monotonic() > allowance.deadline):
            raise UnfinishedError(key)
        if lease := take_one([f"doing {key}"], LEASE_SECONDS):
            try:
                if (result := store.get(key)) is None:
                    result = _attempt(work, key, lease, allowance)
                    store.set(key, result, min(KEPT_SECONDS, until - time.time()))
                break
            finally:
                give_back(lease)
        allowance.report(store.get(f"done {key}") or WAITING)
        time.sleep(REPORT_SECONDS / (10 if allowance.in_request else 1))
    if isinstance(result, InputError):
        raise result
    return cast(Result, result)


def _attempt(
    work: Callable[[Progress], Result], key: str, lease: str, allowance: _Allowance
) -> Result | InputError:
    deadline, renewed, core = allowance.deadline, time.monotonic(), None

    def progress(done: float) -> None:
        nonlocal renewed
        if (now := time.monotonic()) > deadline:
            raise UnfinishedError(key) if allowance.in_request else TimeoutError
        if now - renewed > 1:
            renewed = now
            renew(lease, LEASE_SECONDS)
            shared_store().set(f"done {key}", done, LEASE_SECONDS)
        allowance.report(done)

    seconds = settings().job_seconds
    if allowance.in_job:
        cores = [f"core {number}" for number in range(settings().jobs)]
        is_capped = bool(settings().redis_url)  # by Celery
        while not (is_capped or (core := take_one(cores, seconds))):
            progress(WAITING)
            time.sleep(REPORT_SECONDS)
        deadline = time.monotonic() + seconds
    try:
        return work(progress)
    except InputError as error:
        return error
    except TimeoutError:
        return InputError(Problem.TOOK_TOO_LONG, seconds=seconds)
    finally:
        if core:
            give_back(core)


def when_ready(draw: Callable[[], Nodes]) -> Nodes:
    """What `draw` gives; or a progress bar; or the reason why there is nothing to show."""
    try:
        return draw()
    except UnfinishedError as unfinished:
        words = {
            "working": _("Working this out…"),
            "waiting": _("Waiting for other work on the server to finish…"),
            "stopped": _("Stopped. Your settings are kept."),
            "failed": _(
                "This could not be finished: the server is too busy, or its work was interrupted. "
                "Your settings are kept."
            ),
            "cancel": _("Cancel"),
            "again": _("Start again"),
        }
        return [widget("Job", key="job", job=str(unfinished), words=words)]
    except InputError as error:
        return [tag("p.refusal.lead", describe(error), role="alert")]


def once_ready(draw: Callable[[], Nodes]) -> Nodes:
    """What `draw` gives, or nothing: another part of the page shows the progress or the reason."""
    try:
        return draw()
    except (UnfinishedError, InputError):
        return []


@contextmanager
def _allowing(allowance: _Allowance) -> Iterator[None]:
    token = _allowance.set(allowance)
    try:
        yield
    finally:
        _allowance.reset(token)


@contextmanager
def in_request(seconds: float = REQUEST_SECONDS) -> Iterator[None]:
    """Give all the work within so much time together."""
    with _allowing(_Allowance(time.monotonic() + seconds, in_request=True)):
        yield


@contextmanager
def in_job(report: Progress) -> Iterator[None]:
    """Work at a lower priority than the sliders."""
    parent, reported = os.getppid(), -math.inf

    def now_and_then(done: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > REPORT_SECONDS:
            if os.getppid() != parent:  # the server has gone
                raise SystemExit
            reported = time.monotonic()
            report(done)

    if sys.platform != "win32":
        os.setpriority(os.PRIO_PROCESS, 0, max(NICENESS, os.getpriority(os.PRIO_PROCESS, 0)))
    report(0)
    with _allowing(_Allowance(report=now_and_then, in_job=True)):
        yield
