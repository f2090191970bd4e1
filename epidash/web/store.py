"""The cache that all of a server's processes share. It holds results, and uploads for a while."""

import hashlib
import os
import secrets
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Protocol, cast

import diskcache

from epidash.library.files import bundled
from epidash.web.settings import settings

KEPT_SECONDS, SWEEP_SECONDS = 3300, 60  # together, less than an hour
# Held for each request's work. No other thread may be in SQLite while a job's process is forked.
turn = threading.Lock()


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

    def expire(self) -> int:
        """Delete what has expired."""


def _folder() -> Path:
    """The entries are pickles, so the folder must be this user's alone."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"epidash-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    facts = folder.lstat()
    if user is not None and (facts.st_uid != user or facts.st_mode & 0o077):
        raise PermissionError(f"{folder} is open to other users. Remove it, or set TMPDIR.")
    return folder


@cache
def shared_store() -> Store:
    """The store."""
    if url := settings().redis_url:
        from epidash.web.redis_store import RedisStore  # noqa: PLC0415 (slow to load)

        return RedisStore(url)
    limit = settings().cache_bytes
    return cast(Store, diskcache.Cache(str(_folder()), size_limit=limit, sqlite_secure_delete=1))


def signing_secret() -> str:
    """Dash signs each job's handle. By itself it keeps the key in the cache, which may lose it.

    A local handle is a process number, so its key must be secret. Celery's are random already.
    """
    if url := settings().redis_url:
        return hashlib.sha256(url.encode()).hexdigest()
    path, draft = _folder() / "secret", _folder() / f"secret-{os.getpid()}"
    draft.write_text(secrets.token_hex(32))
    with suppress(FileExistsError):
        path.hardlink_to(draft)  # whole or not at all, if several servers start together
    draft.unlink()
    return path.read_text()


@cache
def _edition() -> str:
    """Changes with the code and the data, so that an upgrade never meets an old result."""
    files = [*Path(__file__).parents[1].rglob("*.py"), *bundled("data").rglob("*.*")]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()


def key_for(*parts: object) -> str:
    """The key of whatever these parts determine."""
    return hashlib.sha256(repr((_edition(), parts)).encode()).hexdigest()


@cache
def start_sweeping(_process: int) -> None:
    """Diskcache deletes what has expired only on a write. A quiet server must do so too."""

    def sweep() -> None:
        while True:
            time.sleep(SWEEP_SECONDS)
            with turn, suppress(diskcache.Timeout):
                shared_store().expire()

    threading.Thread(target=sweep, daemon=True).start()
