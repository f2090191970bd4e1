"""Background jobs on Celery, which any number of servers share.

Celery only carries a job's name to a free worker. All else is in `registry.py`, because
Celery's own results call a job "pending" also when its worker has vanished.
"""

import time
from contextlib import suppress
from typing import cast

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from epidash.runtime.processes import may_fork
from epidash.web.jobs import registry
from epidash.web.jobs.process import CHECK_SECONDS, DrawPage, JobProcess
from epidash.web.jobs.redis_store import PREFIX, RedisStore
from epidash.web.jobs.store import PATIENT_SECONDS, STORE_ERRORS, shared_store
from epidash.web.settings import settings

TASK = "epidash.job"
WAITING_NAMES = f"{PREFIX}waiting"  # Celery's queue holds the names of abandoned jobs too


class CeleryQueue:
    """A bounded queue in Redis."""

    def __init__(self, url: str) -> None:
        self.longest_wait = settings().job_seconds  # there may be no worker at all
        self.celery = Celery("epidash", broker=url)
        self.celery.conf.update(
            task_default_queue="epidash",
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
            # A visitor must learn soon that Redis is away, while a worker waits for its return.
            task_publish_retry=False,
            broker_connection_max_retries=None,
            broker_transport_options={
                "socket_timeout": PATIENT_SECONDS,
                "socket_connect_timeout": PATIENT_SECONDS,
            },
        )

    def run_jobs(self, draw: DrawPage) -> None:
        """Be a Celery worker until stopped."""

        def supervise(name: str) -> None:
            with suppress(*STORE_ERRORS):
                if order := registry.claim(name):
                    job = JobProcess(order, draw)
                    while job.supervise():
                        time.sleep(CHECK_SECONDS)

        self.celery.task(name=TASK)(supervise)
        options = ["--loglevel=warning", "--without-mingle", "--without-gossip"]
        options += [] if may_fork() else ["--pool=threads"]
        self.celery.worker_main(["--quiet", "worker", f"--concurrency={settings().jobs}", *options])

    def put(self, name: str) -> None:
        """Queue a job, or reject it if too many are waiting."""
        with cast(RedisStore, shared_store()).client() as client:
            others = {each.decode() for each in cast(set[bytes], client.smembers(WAITING_NAMES))}
            if gone := {each for each in others if not registry.is_waiting(each)}:
                client.srem(WAITING_NAMES, *gone)
            if name not in others and len(others - gone) >= max(settings().queue, 1):
                registry.withdraw(name)
                return
            client.sadd(WAITING_NAMES, name)
        try:
            with self.celery.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                self.celery.send_task(TASK, (name,), connection=connection)
        except (OperationalError, RedisError) as error:
            raise ConnectionError(str(error)) from None

    def open(self) -> None:
        """Do nothing, as `epidash worker` runs the jobs."""
