"""The cache that all of a server's processes share. It holds results, and uploads for a while."""

import hashlib
import os
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Protocol

import diskcache
import numpy as np
from filelock import FileLock, Timeout

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.files.access import bundled
from epidash.runtime.folder import private_folder
from epidash.web.settings import settings

KEPT_SECONDS, SWEEP_SECONDS = 3300, 60  # together, less than an hour
QUICK_SECONDS, PATIENT_SECONDS = 0.3, 5.0
# What a store raises while it is dead, hung, locked or full.
STORE_ERRORS = (OSError, sqlite3.Error, diskcache.Timeout)


class Lock(Protocol):
    """A lock among processes. It comes free when its holder dies."""

    def take(self) -> bool:
        """Take the lock if it is free, or renew it if it is ours, which is due every second."""

    def give_back(self) -> None:
        """Release the lock if it is ours."""


class Store(Protocol):
    """Diskcache by default, and Redis if there is one. `expire` is in seconds."""

    def get(self, key: str) -> Any:
        """The value, or None."""

    def set(self, key: str, value: object, expire: float) -> bool:
        """Store a value."""

    def add(self, key: str, value: object, expire: float) -> bool:
        """Store a value unless there is one, and say whether it was stored."""

    def delete(self, key: str) -> bool:
        """Forget a value."""

    def __contains__(self, key: str) -> bool:
        """Whether there is a value."""

    def lock(self, key: str) -> Lock:
        """The lock for a key."""

    def close(self) -> None:
        """Let go of what this thread holds open. The store can still be used afterwards."""


class _DiskLock(FileLock):
    def take(self) -> bool:
        with suppress(Timeout):
            self.acquire(blocking=False)
        return self.is_locked

    def give_back(self) -> None:
        self.release(force=True)


class DiskStore(diskcache.Cache):  # type: ignore[misc]
    """The store in a folder of this machine."""

    @cached_property
    def mark(self) -> Path:
        """A file that is there once the database has its tables."""
        return Path(self.directory, "set-up")

    def lock(self, key: str) -> Lock:
        """The lock for a key."""
        return _DiskLock(Path(self.directory, "locks", key))

    def sweep(self) -> None:
        """Delete what has expired. Diskcache itself does so only on a write."""
        self.expire()
        for path in Path(self.directory).glob("locks/*"):
            if path.stat().st_mtime < time.time() - KEPT_SECONDS:
                path.unlink()


def shared_store(patience: float = PATIENT_SECONDS) -> Store:
    """The store. It raises one of `STORE_ERRORS` if it has not answered within so many seconds."""
    store = _opened(patience)
    if isinstance(store, DiskStore) and not store.mark.exists():  # its folder has been deleted
        _opened.cache_clear()
        return _opened(patience)
    return store


@cache
def _opened(patience: float) -> Store:
    if url := settings().redis_url:
        from epidash.web.jobs.redis_store import RedisStore  # noqa: PLC0415 (slow to load)

        return RedisStore(url, patience)
    limit = settings().cache_bytes
    store = DiskStore(str(private_folder()), patience, size_limit=limit, sqlite_secure_delete=1)
    store.close()
    store.mark.touch()
    return store


@contextmanager
def needing_the_store() -> Iterator[None]:
    """Turn a failure of the store into a refusal, which reaches the visitor as a sentence."""
    try:
        yield
    except STORE_ERRORS:
        raise InputError(Problem.STORE_AWAY) from None


def close_stores() -> None:
    """Close this thread's connections to SQLite, which must not be open during a fork."""
    for patience in (PATIENT_SECONDS, QUICK_SECONDS):
        _opened(patience).close()


def signing_secret() -> str:
    """The key with which Dash signs a job's handle. All servers share it, outside the cache."""
    if url := settings().redis_url:
        return hashlib.sha256(url.encode()).hexdigest()
    path, draft = private_folder() / "secret", private_folder() / f"secret-{os.getpid()}"
    draft.write_text(secrets.token_hex(32))
    with suppress(FileExistsError):
        path.hardlink_to(draft)  # whole or not at all, if several servers start together
    draft.unlink()
    return path.read_text()


@cache
def _edition() -> str:
    """A hash of the code and the data, so that an upgrade never meets an old result."""
    files = [*Path(__file__).parents[2].rglob("*.py"), *bundled("data").rglob("*.*")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


def key_for(*parts: object) -> str:
    """The key of whatever these parts determine."""
    whole = [each.tobytes() if isinstance(each, np.ndarray) else each for each in parts]
    return hashlib.sha256(repr((_edition(), whole)).encode()).hexdigest()
