"""The `DATA` argument and its options, which several commands take."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from epidash.cli.terminal import printable
from epidash.files.outbreaks import Outbreak
from epidash.files.sources import load_outbreak, parse_where
from epidash.files.tables.basics.choices import ANSWERS, Choices, Remark
from epidash.files.tables.book import Book
from epidash.files.tables.reader import Reading
from epidash.text.reading import describe_note, describe_reading

HELP = {
    "kind": "what the values are",
    "unit": "what plain numbers for the time count",
    "dates": "how to read 01/02/2020",
    "weeks": "whose calendar weeks",
    "decimal": "the decimal mark; the other one parts thousands",
    "blanks": "what an empty value means (default: missing)",
    "gaps": "what a time with no row means for new counts (default: missing)",
    "repeats": "for several rows with one time that nothing tells apart",
    "encoding": "the code page of a text that is not UTF-8",
}
HINTS = {
    Remark.BLANKS_LEFT_OUT: "--blanks zero reads them as 0.",
    Remark.GAPS_MAY_BE_ZERO: "--gaps zero reads them as 0.",
    Remark.CODE_PAGE: "--encoding says otherwise.",
}


def add_data(parser: ArgumentParser) -> None:
    """Accept data, and what to read of them."""
    add = parser.add_argument
    add("data", metavar="DATA", help="a bundled outbreak, or a file with a table")
    add("--column", metavar="NAME", help="the values; A+B or * adds up; dates count their rows")
    add(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=VALUE",
        help="only these rows; * adds all up",
    )
    add(
        "--time",
        metavar="NAME",
        help="the time: a column, YEAR+WEEK, or # for the order of the rows",
    )
    add("--sheet", metavar="NAME", help="a workbook's sheet, or a table in an archive or JSON")
    for name, answers in ANSWERS.items():
        add(f"--{name}", choices=answers, help=HELP[name])


def read_data(arguments: Namespace, columns: Sequence[str] = ()) -> Outbreak:
    """The data, with these columns if several are wanted. Guesses go to stderr."""
    answers = {name: getattr(arguments, name) for name in ("column", "sheet", "time", *ANSWERS)}
    choices = Choices(where=parse_where(arguments.where), **answers)
    return load_outbreak(arguments.data, choices, columns, _print_reading)


def _print_reading(book: Book, reading: Reading) -> None:
    lines = [f"Sheet “{reading.sheet}” of {len(book.names)}; --sheet chooses."] * (
        len(book.names) > 1
    )
    lines.append(f"{describe_reading(reading)} --time, --unit, --column and --kind say otherwise.")
    lines += [
        f"{describe_note(note)} {HINTS.get(note.remark, '')}".strip() for note in reading.notes
    ]
    print(*map(printable, lines), sep="\n", file=sys.stderr)
