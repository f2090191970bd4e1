"""Work that may take too long for a request.

A page asks for it with `computed`. If that cannot finish in about half a second, the page shows a
progress bar in its place, and a background job draws the same page with no hurry. The job leaves
its results in the shared store, where the next request finds them.
"""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar, cast

import psutil

from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress, unheard
from epidash.text.language import _
from epidash.text.messages import describe
from epidash.web.markup import Nodes, tag, widget
from epidash.web.store import key_for, shared_store

Result = TypeVar("Result")
REQUEST_SECONDS, JOB_SECONDS, KEPT_SECONDS = 0.6, 600, 3300  # swept out within the hour
REPORT_SECONDS = 0.2
WAITING = -1.0  # the progress of a job that has no core yet


class UnfinishedError(Exception):
    """The work needs a background job. The argument is its key."""


@dataclass(frozen=True)
class _Allowance:
    deadline: float = math.inf
    report: Progress = unheard
    in_request: bool = False


_allowance = ContextVar("allowance", default=_Allowance())  # noqa: B039 (it is frozen)


def computed(
    parts: tuple[object, ...],
    work: Callable[[Progress], Result],
    *,
    long: bool = False,
    until: float = math.inf,
) -> Result:
    """The result of the work, which `parts` determine. `long` work is never tried in a request.

    The result is kept for a while, and never past the time `until`.
    """
    key, allowance = key_for(*parts), _allowance.get()

    def progress(done: float) -> None:
        if time.monotonic() > allowance.deadline:
            if allowance.in_request:
                raise UnfinishedError(key)
            raise TimeoutError
        allowance.report(done)

    result = shared_store().get(key)
    if result is None:
        if long and allowance.in_request:
            raise UnfinishedError(key)
        try:
            result = work(progress)
        except InputError as error:
            result = error
        except TimeoutError:
            result = InputError(Problem.TOOK_TOO_LONG, minutes=JOB_SECONDS // 60)
        shared_store().set(key, result, expire=min(KEPT_SECONDS, until - time.time()))
    if isinstance(result, InputError):
        raise result
    return cast(Result, result)


def when_ready(draw: Callable[[], Nodes]) -> Nodes:
    """What `draw` gives; or a progress bar; or the reason why there is nothing to show."""
    try:
        return draw()
    except UnfinishedError as unfinished:
        words = {
            "working": _("Working this out…"),
            "waiting": _("Waiting for other work on the server to finish…"),
            "stopped": _("Stopped. Your settings are kept."),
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
    """Wait for a free core, and then work at a lower priority than the sliders."""
    parent, reported = os.getppid(), -math.inf

    def now_and_then(done: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > REPORT_SECONDS:
            if os.getppid() != parent:  # the server has gone
                raise SystemExit
            reported = time.monotonic()
            report(done)

    if hasattr(os, "nice"):
        os.nice(10)
    while not (core := _take_core()):
        now_and_then(WAITING)
        time.sleep(REPORT_SECONDS)
    try:
        with _allowing(_Allowance(time.monotonic() + JOB_SECONDS, now_and_then)):
            yield
    finally:
        shared_store().delete(core)


def _take_core() -> str | None:
    """A cancelled job is killed and cannot give its core back, so a dead owner's is free."""
    store = shared_store()
    with store.transact():
        for core in (f"core {number}" for number in range(os.cpu_count() or 1)):
            if not _is_alive(store.get(core)):
                store.set(core, os.getpid(), expire=JOB_SECONDS)
                return core
    return None


def _is_alive(pid: int | None) -> bool:
    try:
        return pid is not None and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False
