"""Keeps an uploaded file in the store, for less than an hour and under an unguessable key."""

import secrets
import time
import zlib
from typing import IO

from epidash.core import limits
from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress
from epidash.library.reading.grid import read_grid
from epidash.library.reading.layout import Table, find_table
from epidash.library.reading.unpack import check_size
from epidash.web.jobs import computed
from epidash.web.store import KEPT_SECONDS, key_for, shared_store

QUICK_BYTES = 3_000_000  # a larger file is read in a job
QUICK_WORKBOOK = 300_000


def keep(stream: IO[bytes]) -> str:
    """Store a file, and return its key."""
    packer, parts, size, is_workbook = zlib.compressobj(1), [], 0, False
    while (piece := stream.read(2**20)) and size <= limits.UPLOAD_BYTES:
        is_workbook = is_workbook if size else piece.startswith((b"PK", b"\x1f\x8b", b"\xd0\xcf"))
        size += len(piece)
        parts.append(packer.compress(piece))
    check_size(size)
    token, is_long = (
        secrets.token_urlsafe(24),
        size > (QUICK_WORKBOOK if is_workbook else QUICK_BYTES),
    )
    shared_store().set(key_for("file", token), b"".join([*parts, packer.flush()]), KEPT_SECONDS)
    shared_store().set(key_for("about", token), (time.time() + KEPT_SECONDS, is_long), KEPT_SECONDS)
    return token


def table_of(token: str, sheet: str) -> Table:
    """The parsed table, which is forgotten together with its file."""
    if not (about := shared_store().get(key_for("about", token))):
        raise InputError(Problem.UPLOAD_GONE)

    def parse(progress: Progress) -> Table:
        if (packed := shared_store().get(key_for("file", token))) is None:
            raise InputError(Problem.UPLOAD_GONE)
        return find_table(read_grid(zlib.decompress(packed), sheet, progress))

    until, is_long = about
    return computed(("table", token, sheet), parse, long=is_long, until=until)
