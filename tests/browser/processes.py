"""The processes of a server that a test has started."""

import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

# It must outlast every test, or its result would be stored, and later tests would see no job. So
# its cases never recover, and each has hundreds within reach.
LONG = "agents?tab=runs&runs=10000&N=1000&radius=0.21&duration=200&chance=0.00001"


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def alive(processes):
    def runs(process):
        with suppress(psutil.Error):
            return process.status() != psutil.STATUS_ZOMBIE

    return list(filter(runs, processes))


def workers(server):
    return psutil.Process(server.process.pid).children()


def runners(server):
    return alive(runner for worker in workers(server) for runner in worker.children())


def jobs(server):
    return alive(job for runner in runners(server) for job in runner.children())


def the_job(server):
    """The one job, which a page that was busy loading may have to start a second time."""
    return eventually(lambda: len(found := jobs(server)) == 1 and found[0])


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **{"stdout": subprocess.DEVNULL} | options) as process:
        try:
            yield process
        finally:
            kill_all(process)


def kill_all(process):
    if process.poll() is None:
        for each in (process, *psutil.Process(process.pid).children(recursive=True)):
            with suppress(psutil.Error):
                each.kill()
