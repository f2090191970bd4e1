"""From a bundled name, a file or a table, and the choices of how to read it, to an outbreak."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from epidash.core import limits
from epidash.core.errors import InputError, Problem
from epidash.core.series import Series
from epidash.files.outbreaks import Outbreak, bundled_outbreaks, own_outbreak
from epidash.files.tables.basics.choices import ANSWERS, Choices
from epidash.files.tables.book import Book, open_book
from epidash.files.tables.reader import Reader, Reading

Listener = Callable[[Book, Reading], None]  # is told of each series as soon as it has been read


def parse_where(entries: Iterable[str]) -> dict[str, str]:
    """Read each `COLUMN=VALUE`."""
    where = {}
    for entry in entries:
        name, equals, value = entry.partition("=")
        if not equals:
            raise InputError(Problem.BAD_SPELLING, text=name, form="COLUMN=VALUE")
        where[name] = value
    return where


def load_outbreak(
    source: str | Path, choices: Choices, columns: Sequence[str], heard: Listener
) -> Outbreak:
    """A bundled outbreak or the one in a file, with these columns if several are wanted."""
    if isinstance(source, str) and (outbreak := bundled_outbreaks().get(source)):
        for name in ("where", "time", "sheet", *ANSWERS):
            if name != "kind" and getattr(choices, name):
                raise InputError(Problem.FILES_ONLY, option=f"--{name}")
        outbreak = outbreak.read_as(choices.kind) if choices.kind else outbreak
        return outbreak.choosing(choices.column) if choices.column else outbreak
    book = open_book(_content(path := Path(source)), choices.sheet, choices.encoding)
    return own_outbreak(path.name, *read_columns(book, choices, columns, heard))


def read_columns(
    book: Book, choices: Choices, columns: Sequence[str], heard: Listener
) -> list[Series]:
    """A series for each of the columns, or else the one that the choices lead to."""
    found = []
    wanted: Sequence[str | None] = columns or (choices.column,)
    for column in wanted:
        heard(book, reading := Reader(book, replace(choices, column=column)).read())
        found.append(reading.series)
    return on_shared_times(found)


def on_shared_times(found: list[Series]) -> list[Series]:
    """The series, if they have the same times, as they must to be fitted together."""
    if len({(series.origin, series.times.tobytes()) for series in found}) > 1:
        raise InputError(Problem.TIMES_DIFFER)
    return found


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.UPLOAD_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            Problem.NO_SUCH_FILE, name=str(path), known=list(bundled_outbreaks())
        ) from None
    except OSError as error:
        raise InputError(Problem.UNREADABLE_FILE, file=path.name, reason=error.strerror) from None
