"""Where Dash runs a background job: in a process of its own, or on Celery.

If a job cannot be started, Dash's page asks again for ever. So both managers then give it the
handle of a job that has ended, and the page offers to start again.
"""

# Dash's managers have no annotations.
# mypy: allow-untyped-calls

import logging
import os
import signal
import stat
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import multiprocess
import psutil
from dash import DiskcacheManager
from dash.background_callback.managers import BaseBackgroundCallbackManager
from dash.exceptions import PreventUpdate

from epidash.web.leases import take_one
from epidash.web.settings import settings
from epidash.web.store import KEPT_SECONDS, shared_store


@cache
def job_manager() -> BaseBackgroundCallbackManager:
    """The manager that the settings ask for."""
    if url := settings().redis_url:
        from epidash.web.celery_jobs import CeleryJobs  # noqa: PLC0415 (slow to load)

        return CeleryJobs(url)
    return LocalJobs(shared_store(), expire=KEPT_SECONDS)


class LocalJobs(DiskcacheManager):
    """With a bounded queue. Each job is a process, and its handle is the process's number."""

    def make_job_fn(self, fn: Callable[..., object], progress: Any, key: Any = None) -> Any:
        """What the job's process runs."""
        return super().make_job_fn(partial(_in_own_process, fn), progress, key)

    def call_job_fn(self, *arguments: Any) -> Any:
        """Start a job."""
        try:
            return super().call_job_fn(*arguments)
        except OSError as error:
            logging.getLogger(__name__).warning("A job could not be started: %s", error)
            return 0

    def terminate_job(self, job: Any) -> None:
        """Dash's own would kill any process of that number, and wait with the store locked."""
        with suppress(psutil.Error):
            process = psutil.Process(int(job or 0))
            if _is_a_worker(process.parent()):
                for each in (*process.children(recursive=True), process):
                    each.kill()
        multiprocess.active_children()  # buries those of ours that have ended

    def job_running(self, job: Any) -> bool:
        """Whether a job is alive. It may end between two of Dash's questions about it."""
        try:
            return bool(super().job_running(job))
        except psutil.Error:
            return False


def _is_a_worker(process: psutil.Process | None) -> bool:
    """Whether that is this process, or another worker of the same server."""
    me = psutil.Process()
    return bool(process and (process.ppid(), process.cmdline()) == (me.ppid(), me.cmdline()))


def _in_own_process(work: Callable[..., object], *arguments: object) -> object:
    if sys.platform != "win32":
        signal.signal(signal.SIGTERM, signal.SIG_DFL)  # gunicorn's handler came along in the fork
        _drop_connections()
    places = (f"place {number}" for number in range(settings().jobs + settings().queue))
    if not take_one(places, KEPT_SECONDS):  # ours for as long as this process lives
        raise PreventUpdate
    return work(*arguments)


def _drop_connections() -> None:
    """A fork's copy keeps open what the server has closed, and a browser would wait on it."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for number in [int(entry.name) for entry in Path("/dev/fd").iterdir()]:
        with suppress(OSError):
            if number > 2 and stat.S_ISSOCK(os.fstat(number).st_mode):
                os.dup2(nothing, number)
