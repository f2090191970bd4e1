"""Preloads libraries and compiled loops, after a delay that lets the first chart go first."""

import gc
import os
import threading
import time

from epidash.files.models import builtin_models
from epidash.files.outbreaks import bundled_outbreaks
from epidash.runtime.libraries import import_libraries
from epidash.web.jobs import kernels
from epidash.web.jobs.local_queue import HEAD_START
from epidash.web.jobs.manager import job_queue
from epidash.web.jobs.store import close_stores, key_for

_threads: dict[int, threading.Thread] = {}


def load_files() -> None:
    """Load the bundled files and the stores, which is to be done before the first fork."""
    builtin_models()
    bundled_outbreaks()
    key_for()
    close_stores()
    gc.freeze()  # SymPy leaves many objects, which every full collection would visit in vain


def start_warming() -> None:
    """Prepare a web worker in the background. Only the first call in a process does anything."""
    if os.getpid() not in _threads:
        thread = threading.Thread(target=_warm_up, daemon=True)
        if _threads.setdefault(os.getpid(), thread) is thread:
            thread.start()
            job_queue().open()


def _warm_up() -> None:
    time.sleep(HEAD_START)
    import_libraries()
    for kernel in kernels.KERNELS:
        kernels.compile_elsewhere(kernel)
        kernels.load(kernel)
    gc.freeze()
