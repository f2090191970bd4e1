"""The store on Redis, for several servers."""

import logging
import math
import pickle
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast

import redis
from redis.backoff import NoBackoff
from redis.lock import Lock
from redis.retry import Retry

logger = logging.getLogger(__name__)
PREFIX = "epidash:"
PAUSE_SECONDS = 1  # after a failure, in which nobody waits for Redis again
LOCK_SECONDS = 4


class _RedisLock(Lock):
    def take(self) -> bool:
        """Take the lock if it is free, or renew it if it is ours, which is due every second."""
        try:
            return bool(self.reacquire() if self.owned() else self.acquire(blocking=False))
        except redis.RedisError as error:
            raise ConnectionError(str(error)) from None

    def give_back(self) -> None:
        with suppress(redis.RedisError):  # it expires by itself
            self.release()


class RedisStore:
    """The part of Diskcache's interface that Epidash uses."""

    def __init__(self, url: str, timeout: float) -> None:
        self._client = redis.Redis.from_url(
            url,
            socket_connect_timeout=timeout,
            socket_timeout=timeout,
            protocol=2,  # with these two, a new connection needs no greetings, each a wait
            driver_info=None,
            max_connections=2**16,  # as many as there are requests
            # Once more on a connection that Redis has closed, but never after a wait.
            retry=Retry(NoBackoff(), 1, supported_errors=(redis.ConnectionError,)),
        )
        self._paused_until = -math.inf

    @contextmanager
    def client(self) -> Iterator[redis.Redis]:
        """The client. Whatever goes wrong with it is raised as a `ConnectionError`."""
        if time.monotonic() < self._paused_until:
            raise ConnectionError("Redis does not answer.")
        try:
            yield self._client
        except redis.RedisError as error:
            if time.monotonic() >= self._paused_until:
                logger.warning("Redis does not answer: %s", error)
            self._paused_until = time.monotonic() + PAUSE_SECONDS
            raise ConnectionError(str(error)) from None

    def get(self, key: str) -> Any:
        """The value, or None."""
        with self.client() as client:
            packed = client.get(PREFIX + key)
        return None if packed is None else pickle.loads(cast(bytes, packed))

    def set(self, key: str, value: object, expire: float, *, only_if_new: bool = False) -> bool:
        """Store a value for so many seconds."""
        packed, milliseconds = pickle.dumps(value), max(math.ceil(1000 * expire), 1)
        with self.client() as client:
            return bool(client.set(PREFIX + key, packed, px=milliseconds, nx=only_if_new))

    def add(self, key: str, value: object, expire: float) -> bool:
        """Store a value unless there is one, and say whether it was stored."""
        return self.set(key, value, expire, only_if_new=True)

    def delete(self, key: str) -> bool:
        """Forget a value."""
        with self.client() as client:
            return bool(client.delete(PREFIX + key))

    def __contains__(self, key: str) -> bool:
        with self.client() as client:
            return bool(client.exists(PREFIX + key))

    def lock(self, key: str) -> _RedisLock:
        """The lock for a key. A holder that has died no longer renews it."""
        return _RedisLock(self._client, f"{PREFIX}lock {key}", LOCK_SECONDS, thread_local=False)

    def close(self) -> None:
        """Nothing: the threads share a pool of connections."""
