"""`epidash worker`."""

from argparse import ArgumentParser, Namespace

from epidash.core.errors import InputError, Problem
from epidash.runtime.libraries import import_libraries
from epidash.web.jobs.celery_queue import CeleryQueue
from epidash.web.jobs.kernels import KERNELS, load
from epidash.web.server.warming import load_files
from epidash.web.settings import settings
from epidash.web.site import draw_for_job


def add_arguments(_parser: ArgumentParser) -> None:
    """It has none: its settings are those of the server, in the environment."""


def run(_arguments: Namespace) -> None:
    """Take jobs from Redis until stopped."""
    if not settings().redis_url:
        raise InputError(Problem.NEEDS_REDIS)
    for kernel in KERNELS:
        load(kernel)
    import_libraries()
    load_files()
    print(f"Epidash runs up to {settings().jobs} jobs at a time.", flush=True)
    CeleryQueue(settings().redis_url).run_jobs(draw_for_job)
