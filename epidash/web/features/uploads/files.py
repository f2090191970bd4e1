"""Keeps an uploaded file in the store, for less than an hour and under an unguessable key."""

import secrets
import time
import zlib
from collections.abc import Callable
from tempfile import SpooledTemporaryFile
from typing import IO, Any, TypeVar

from epidash.core import limits
from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress
from epidash.files.tables.book import Book, open_book
from epidash.files.tables.choices import Choices
from epidash.files.tables.formats.unpack import check_size, is_small
from epidash.web.jobs.compute import computed
from epidash.web.jobs.store import KEPT_SECONDS, key_for, needing_the_store, shared_store

Result = TypeVar("Result")
QUICK_BYTES = 1_000_000  # a file that is larger, also once unpacked, is only ever read in a job
QUICK_BOOK = 12_000_000  # bytes of cells that a request may work on, once they have been read


def keep(stream: IO[bytes]) -> str:
    """Store a file, and return its key."""
    packer, head, size = zlib.compressobj(1), b"", 0
    # A slow line must not hold memory, so the file waits on disk until it is whole.
    with needing_the_store(), SpooledTemporaryFile(QUICK_BYTES) as packed:
        while size <= limits.UPLOAD_BYTES and (piece := stream.read(2**16)):
            size += len(piece)
            head += piece if size <= QUICK_BYTES else b""
            packed.write(packer.compress(piece))
        check_size(size)
        packed.write(packer.flush())
        packed.seek(0)
        token, is_long = (
            secrets.token_urlsafe(24),
            size > len(head) or not is_small(head, QUICK_BYTES),
        )
        about = time.time() + KEPT_SECONDS, is_long
        shared_store().set(key_for("file", token), packed.read(), KEPT_SECONDS)
        shared_store().set(key_for("about", token), about, KEPT_SECONDS)
    return token


def from_book(
    token: str, choices: Choices, what: object, answer: Callable[[Book, Progress], Result]
) -> Result:
    """Something that is worked out from a file's cells, which are read once and then kept."""

    def stored(part: str) -> Any:
        with needing_the_store():
            if (found := shared_store().get(key_for(part, token))) is None:
                raise InputError(Problem.UPLOAD_GONE)
        return found

    def book(sheet: str | None) -> Book:
        def parse(progress: Progress) -> Book:
            return open_book(zlib.decompress(stored("file")), sheet, choices.encoding, progress)

        return computed(("book", token, sheet, choices.encoding), parse, until=until)

    def about(sheet: str | None) -> tuple[list[str], int]:
        def summary(_progress: Progress) -> tuple[list[str], int]:
            return list(book(sheet).sheets), book(sheet).size

        parts = "sheets", token, sheet, choices.encoding
        return computed(parts, summary, long=is_long, until=until)

    until, is_long = stored("about")
    sheet = None if choices.sheet in about(None)[0] else choices.sheet  # a hidden one is read apart
    return computed(
        ("answer", token, choices, what),
        lambda progress: answer(book(sheet), progress),
        long=about(sheet)[1] > QUICK_BOOK,
        until=until,
    )
