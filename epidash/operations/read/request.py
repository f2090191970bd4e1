"""What to read, and the way from each kind of source to its series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from epidash.core import limits
from epidash.core.errors import InputError, Problem, one_of, split_setting
from epidash.files.outbreaks import Outbreak, bundled_outbreaks
from epidash.files.tables.book import open_book
from epidash.files.tables.choices import ANSWERS, Choices
from epidash.operations.read.frames import Frame, read_frame
from epidash.operations.read.own_tables import OwnTable, read_own_table
from epidash.operations.read.result import ReadResult, read_book


@dataclass(frozen=True, eq=False)
class ReadRequest:
    """What to read, and how.

    Attributes:
        source: The name of a bundled outbreak, the path of a file, or a DataFrame's columns.
        choices: The answers to the reader's questions.
        columns: The columns to read, if a fit needs several.
    """

    source: str | Path | Frame | OwnTable
    choices: Choices = field(default_factory=Choices)
    columns: Sequence[str] = ()


def parse_where(entries: Iterable[str]) -> dict[str, str]:
    """Read each `COLUMN=VALUE`."""
    return dict(split_setting(entry, "COLUMN=VALUE") for entry in entries)


def read(request: ReadRequest) -> ReadResult:
    """Read the series. A question that the data leave open is raised as a refusal."""
    source, choices, columns = request.source, request.choices, request.columns
    for column in choices.kinds:
        one_of(column, columns or [choices.column or ""], "kind")
    if isinstance(source, OwnTable):
        return read_own_table(source, choices, columns)
    if isinstance(source, Frame):
        return read_frame(source, choices, columns)
    if isinstance(source, str) and source in bundled_outbreaks():
        return ReadResult(_bundled(source, choices), choices)
    path = Path(source)
    book = open_book(_content(path), choices.sheet, choices.encoding)
    return read_book(book, path.name, choices, columns)


def _bundled(name: str, choices: Choices) -> Outbreak:
    for option in ("where", "time", "sheet", "of", *ANSWERS, *choices.given_rows):
        if option != "kind" and (getattr(choices, option) or option in choices.given_rows):
            raise InputError(Problem.FILES_ONLY, option=option)
    outbreak = bundled_outbreaks()[name]
    kinds = dict.fromkeys(outbreak.series, choices.kind) if choices.kind else {}
    outbreak = outbreak.read_as({**kinds, **choices.kinds}) if kinds or choices.kinds else outbreak
    return outbreak.choosing(choices.column) if choices.column else outbreak


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.UPLOAD_BYTES + 1)
    except FileNotFoundError:
        known = list(bundled_outbreaks())
        raise InputError(Problem.NO_SUCH_FILE, name=str(path), known=known) from None
    except OSError as error:
        raise InputError(Problem.UNREADABLE_FILE, file=path.name, reason=error.strerror) from None
