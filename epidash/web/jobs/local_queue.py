"""Background jobs on this machine, for a server without Redis.

A web worker has many threads, so a fork of it could inherit a lock that is never released. Jobs are
forked from a process with one thread, the runner: `epidash/web/runner.py`. One of the
web workers keeps it alive. The queue is a folder with an empty file for each job.
"""

import logging
import os
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import cast

import psutil
from filelock import FileLock, Timeout

from epidash.runtime.folder import private_folder
from epidash.runtime.processes import start_helper
from epidash.web.jobs import kernels, registry
from epidash.web.jobs.process import CHECK_SECONDS, DrawPage, JobProcess, kill_with_children
from epidash.web.jobs.store import (
    KEPT_SECONDS,
    STORE_ERRORS,
    SWEEP_SECONDS,
    DiskStore,
    key_for,
    shared_store,
)
from epidash.web.settings import settings

logger = logging.getLogger(__name__)
RUNNER = "epidash.web.runner"
START_SECONDS, SILENT_SECONDS = 180, 15  # after which a runner counts as hung
HEAD_START = 3  # seconds in which a new server does only what a visitor has asked for


class LocalQueue:
    """The web workers' side. Servers of one version and with the same settings share it."""

    longest_wait = KEPT_SECONDS

    def __init__(self) -> None:
        self._name = f"queue-{key_for(settings())[:16]}"

    @property
    def folder(self) -> Path:
        """The queue. Its parent is made again if it has been deleted."""
        return private_folder() / self._name

    def put(self, name: str) -> None:
        """Queue a job. The runner rejects those for which there is no room."""
        self.folder.mkdir(exist_ok=True)
        with suppress(FileExistsError):  # it keeps its place
            (self.folder / name).touch(exist_ok=False)

    def open(self) -> None:
        """Start the thread that keeps a runner alive. Each web worker calls it once."""
        threading.Thread(target=self._keep_a_runner, daemon=True).start()

    def _keep_a_runner(self) -> None:
        """Of all workers, the one that holds the lock keeps a runner. No error ends the loop."""
        due = time.monotonic() + HEAD_START
        while True:
            try:
                if time.monotonic() > due or any(self.folder.glob("*")):
                    with suppress(Timeout), FileLock(self.folder.with_suffix(".lock"), timeout=0):
                        self._watch_one_runner()
                        time.sleep(1)
            except OSError as error:
                logger.warning("The job runner could not be started: %s", error)
                time.sleep(5)
            time.sleep(0.2)

    def _watch_one_runner(self) -> None:
        """Start a runner, and kill it if it stops touching its file, as it does every second.

        It is killed too once the folder is deleted, as another worker can then take a new lock.
        """
        heartbeat, owner = self.folder.with_suffix(".heartbeat"), self.folder.with_suffix(".owner")
        owner.write_text(pid := str(os.getpid()))
        started = time.time()
        with start_helper(RUNNER, str(self.folder), pid) as runner:
            deadline = started + START_SECONDS
            try:
                while runner.poll() is None and time.time() < deadline and owner.read_text() == pid:
                    time.sleep(0.5)
                    if heartbeat.exists() and (touched := heartbeat.stat().st_mtime) > started:
                        deadline = touched + SILENT_SECONDS
            except FileNotFoundError:
                logger.warning("The cache's folder was deleted, so the job runner is replaced.")
            finally:
                if runner.poll() is None:
                    kill_with_children(runner.pid)


def _start_what_waits(folder: Path, running: list[JobProcess], draw: DrawPage) -> None:
    """Start the oldest jobs while a core is free, and drop those that are dead or too many."""
    kept = 0
    for entry in sorted(folder.glob("*"), key=lambda entry: entry.stat().st_mtime_ns):
        has_core = len(running) < settings().jobs
        if not has_core and kept < settings().queue and registry.is_waiting(entry.name):
            kept += 1
            continue
        entry.unlink()
        if not has_core:
            registry.withdraw(entry.name)
        elif order := registry.claim(entry.name):
            running.append(JobProcess(order, draw))


def run_jobs(folder: Path, owner: psutil.Process, draw: DrawPage) -> None:
    """Run jobs and sweep the store, until the web worker that keeps this process has gone."""
    running: list[JobProcess] = []
    touched = swept = 0.0
    while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
        running = [job for job in running if job.supervise()]
        try:
            if (now := time.monotonic()) - touched > 1:
                touched = now
                folder.with_suffix(".heartbeat").touch()
                kernels.load_what_is_compiled()  # or else each job would load it
            _start_what_waits(folder, running, draw)
            if now - swept > SWEEP_SECONDS:
                swept = now
                cast(DiskStore, shared_store()).sweep()
        except STORE_ERRORS as error:
            logger.warning("The job runner could not use its store: %r", error)
            time.sleep(1)
        time.sleep(CHECK_SECONDS)
    for job in running:
        job.end()
