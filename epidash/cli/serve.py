"""`epidash serve`: gunicorn, or waitress where there is no gunicorn.

The dashboard's libraries take seconds to load, so they are imported only after the address is out.
"""

import gc
import os
import signal
import socket
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from typing import Any
from wsgiref.types import WSGIApplication

from epidash.core.errors import InputError, Problem, in_range
from epidash.runtime.processes import may_fork
from epidash.web.settings import settings

# A slow or silent connection holds a thread, so each may have one. They start only when needed.
CONNECTIONS = 1000
WAITRESS_THREADS = 64  # it receives and sends without them


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets other machines connect")
    parser.add_argument("--port", type=int, default=8050, help="0 picks a free one")
    parser.add_argument("--workers", type=int, help="default: one for each core, from 2 to 8")


def run(arguments: Namespace) -> None:
    """Print the address, and serve until stopped. A browser that comes early simply waits."""
    usual = min(max(os.cpu_count() or 1, 2), 8)
    workers = usual if arguments.workers is None else arguments.workers
    in_range("--workers", workers, 1, 256)
    in_range("--port", arguments.port, 0, 65535)
    listener, prefix = _listen(arguments.host, arguments.port), settings().prefix
    host = f"[{arguments.host}]" if listener.family == socket.AF_INET6 else arguments.host
    print(f"Epidash is at http://{host}:{listener.getsockname()[1]}{prefix}")
    print("It is loading, which takes a few seconds. Ctrl+C stops it.", flush=True)
    if sys.platform == "win32":
        _serve_with_waitress(listener)
    else:
        _serve_with_gunicorn(listener, workers)


def _listen(host: str, port: int) -> socket.socket:
    """Opened here, so that a port in use is one plain message."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=CONNECTIONS)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "unknown host"
        raise InputError(Problem.CANNOT_LISTEN, address=f"{host}:{port}", reason=reason) from None


def _load() -> WSGIApplication:
    gc.disable()  # importing makes many objects and hardly any garbage
    try:
        from epidash.web.app import create_app  # noqa: PLC0415

        server: WSGIApplication = create_app().server
        return server
    finally:
        gc.enable()


def _warm_up(*, announce: bool) -> None:
    from epidash.web.jobs.kernels import KERNELS, is_compiled  # noqa: PLC0415
    from epidash.web.server.warming import start_warming  # noqa: PLC0415

    start_warming()
    if announce:
        later = " It now compiles its loops, once, so some pages wait for up to a minute."
        with suppress(OSError):  # whoever has read the address may have closed the pipe
            print("Epidash is ready." + later * (not all(map(is_compiled, KERNELS))), flush=True)


def _serve_with_waitress(listener: socket.socket) -> None:
    """Serve from threads of one process."""
    import waitress  # noqa: PLC0415 (installed on Windows only)

    server = _load()
    _warm_up(announce=True)
    waitress.serve(server, sockets=[listener], threads=WAITRESS_THREADS, connection_limit=500)


def _end_helpers(_arbiter: object, worker: Any) -> None:
    """Kill the worker's child processes, which would otherwise outlive the server a little."""
    import psutil  # noqa: PLC0415

    if worker.pid == os.getpid():
        for helper in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                helper.kill()


def _serve_with_gunicorn(listener: socket.socket, workers: int) -> None:
    import resource  # noqa: PLC0415 (not on Windows)

    from gunicorn.app.base import BaseApplication  # noqa: PLC0415

    usual, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):  # each connection needs a few files, and the usual limit is 1,024
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(usual, min(most, 8192)), most))
    # SIGHUP means that the terminal was closed. gunicorn would reload instead.
    outlives_terminal = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN  # as under `nohup`

    def on_start(arbiter: Any) -> None:
        arbiter.handle_hup = (lambda: None) if outlives_terminal else arbiter.handle_term

    def in_new_worker(worker: Any) -> None:
        signal.signal(signal.SIGHUP, signal.SIG_IGN)  # the master stops it in good order
        _warm_up(announce=worker.age == 1)

    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "preload_app": may_fork(),  # or else each worker loads the libraries after its fork
        "timeout": 30 if may_fork() else 120,  # which counts as silence
        # Browsers hold idle connections open, and each would block a plain "sync" worker.
        "worker_class": "gthread",
        "threads": CONNECTIONS,
        "worker_connections": CONNECTIONS + 500,  # the rest may idle between requests
        "keepalive": 75,  # or else each pause for thought would cost a new connection
        "limit_request_line": 0,  # a link holds a whole scenario
        "graceful_timeout": 3,
        "control_socket_disable": True,  # it would need a writable home
        "on_starting": on_start,
        "post_worker_init": in_new_worker,
        "worker_exit": _end_helpers,
        "loglevel": "warning",
    }

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> WSGIApplication:
            return _load()

    Application().run()
