"""Background jobs on Celery, which any number of servers share.

Celery calls a job "pending" also when its worker has vanished or Redis has forgotten it. So each
job has a ticket in the store that runs out, unless the process that works on it renews it.
"""

# Dash's managers have no annotations.
# mypy: allow-untyped-calls

import logging
import threading
from contextlib import suppress
from typing import Any
from uuid import uuid4

from celery import Celery, Task
from dash import CeleryManager
from kombu.exceptions import OperationalError
from redis import RedisError

from epidash.web.settings import settings
from epidash.web.store import KEPT_SECONDS, shared_store

QUEUE, REFUSED, TICKET_SECONDS = "epidash", "refused", 15
UNREACHABLE = (OperationalError, RedisError, OSError)


class _Job(Task):  # type: ignore[misc]
    def __call__(self, *arguments: Any) -> None:
        ticket, ended = f"ticket {self.request.id}", threading.Event()

        def renew() -> None:
            while not ended.is_set():
                shared_store().set(ticket, True, TICKET_SECONDS)
                ended.wait(TICKET_SECONDS / 5)

        if shared_store().get(ticket):  # or else it was cancelled, or has waited too long
            threading.Thread(target=renew, daemon=True).start()
            try:
                self.run(*arguments)
            finally:
                ended.set()


class CeleryJobs(CeleryManager):
    """With a bounded queue, and a Cancel that does not wait for the job's threads."""

    def __init__(self, url: str) -> None:
        celery = Celery("epidash", broker=url, backend=url, task_cls=_Job)
        celery.conf.update(
            task_default_queue=QUEUE,
            task_time_limit=settings().job_seconds + 30,  # for work that never reports progress
            worker_prefetch_multiplier=1,
            result_expires=KEPT_SECONDS,
            # A visitor must hear at once that Redis is away, while a worker waits for its return.
            task_publish_retry=False,
            broker_connection_timeout=1,
            broker_connection_max_retries=None,
            redis_socket_connect_timeout=1,
            redis_socket_timeout=5,
            result_backend_transport_options={"retry_policy": {"max_retries": 0, "timeout": 1}},
        )
        super().__init__(celery)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        """Put a job into the queue, where it may wait for as long as it may run."""
        job = str(uuid4())
        try:
            if self._waiting() > settings().queue:
                return REFUSED
            shared_store().set(f"ticket {job}", True, settings().job_seconds)
            job_fn.apply_async((key, self._make_progress_key(key), args, context), task_id=job)
        except UNREACHABLE as error:
            logging.getLogger(__name__).warning("A job could not be started: %s", error)
            return REFUSED
        return job

    def _waiting(self) -> int:
        """Asking first also spares the long retries that sending has when Redis is away."""
        with self.handle.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            return int(connection.default_channel.client.llen(QUEUE))

    def job_running(self, job: Any) -> bool:
        """Whether a job waits or runs."""
        return bool(shared_store().get(f"ticket {job}") and super().job_running(job))

    def terminate_job(self, job: Any) -> None:
        """Kill a job, or see to it that it never starts."""
        if job and shared_store().delete(f"ticket {job}"):
            with suppress(*UNREACHABLE):
                self.handle.control.revoke(job, terminate=True, signal="SIGKILL")

    def get_result(self, key: str, job: Any) -> Any:
        """Dash would terminate a finished job, whose process may have begun the next."""
        result = super().get_result(key, None)
        if result is not self.UNDEFINED:
            shared_store().delete(f"ticket {job}")
        return result
