"""The store on Redis, for several servers. While Redis is away, it is simply empty."""

import logging
import math
import pickle
from collections.abc import Callable
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

logger = logging.getLogger(__name__)
PREFIX = "epidash:"


class RedisStore:
    """The part of Diskcache's interface that Epidash uses."""

    def __init__(self, url: str) -> None:
        self.client = redis.Redis.from_url(
            url, socket_connect_timeout=0.5, socket_timeout=10, retry=Retry(NoBackoff(), 1)
        )

    def _ask(self, call: Callable[[], Any], otherwise: object = None) -> Any:
        try:
            return call()
        except redis.RedisError as error:
            logger.warning("Redis does not answer: %s", error)
            return otherwise

    def get(self, key: str) -> Any:
        """The value, or None."""
        packed = self._ask(lambda: self.client.get(PREFIX + key))
        return None if packed is None else pickle.loads(packed)

    def set(self, key: str, value: object, expire: float, *, only_if_new: bool = False) -> bool:
        """Store a value for so many seconds."""
        packed, seconds = pickle.dumps(value), max(math.ceil(expire), 1)
        return bool(
            self._ask(
                lambda: self.client.set(PREFIX + key, packed, ex=seconds, nx=only_if_new), True
            )
        )

    def add(self, key: str, value: object, expire: float) -> bool:
        """Store a value unless there is one, and say whether it was stored."""
        return self.set(key, value, expire, only_if_new=True)

    def delete(self, key: str) -> bool:
        """Forget a value."""
        return bool(self._ask(lambda: self.client.delete(PREFIX + key)))

    def expire(self) -> int:
        """Redis deletes what has expired by itself."""
        return 0
