"""The cache that all of a server's processes share. It holds results, and uploads for a while."""

import hashlib
import os
import tempfile
import threading
import time
from functools import cache
from pathlib import Path

import diskcache

from epidash.library.files import bundled

SIZE_LIMIT = 1_000_000_000  # bytes; the largest upload and its table must fit
SWEEP_SECONDS = 60


@cache
def shared_store() -> diskcache.Cache:
    """The store. Its entries are pickles, so its folder must be this user's alone."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"epidash-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    facts = folder.lstat()
    if user is not None and (facts.st_uid != user or facts.st_mode & 0o077):
        raise PermissionError(f"{folder} is open to other users. Remove it, or set TMPDIR.")
    return diskcache.Cache(str(folder), size_limit=SIZE_LIMIT, sqlite_secure_delete=1)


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
            shared_store().expire(retry=True)

    threading.Thread(target=sweep, daemon=True).start()
