"""`epidash worker`."""

from argparse import ArgumentParser, Namespace
from typing import cast

from dash import CeleryManager

from epidash.core.errors import InputError, Problem
from epidash.web.app import create_app
from epidash.web.managers import job_manager
from epidash.web.settings import settings


def add_arguments(_parser: ArgumentParser) -> None:
    """It has none: its settings are those of the server, in the environment."""


def run(_arguments: Namespace) -> None:
    """Take jobs from Redis until stopped."""
    if not settings().redis_url:
        raise InputError(Problem.NEEDS_REDIS)
    create_app()  # registers the job with Celery, and compiles the loops before the fork
    print(f"Epidash runs up to {settings().jobs} jobs at a time.", flush=True)
    options = ["--loglevel=warning", "--without-mingle", "--without-gossip"]
    cast(CeleryManager, job_manager()).handle.worker_main(
        ["--quiet", "worker", f"--concurrency={settings().jobs}", *options]
    )
