"""The processes of a server that a test has started."""

import socket
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil

LONG = "agents?tab=runs&runs=10000&N=1000&radius=0.021"


def eventually(condition):
    deadline = time.monotonic() + 30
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


def jobs(server):
    return alive(job for worker in workers(server) for job in worker.children())


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            kill_all(process)


def kill_all(process):
    if process.poll() is None:
        for each in (process, *psutil.Process(process.pid).children(recursive=True)):
            with suppress(psutil.Error):
                each.kill()
