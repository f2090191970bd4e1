"""The `DATA` argument and its options, which several commands take."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from epidash.cli.messages import print_messages
from epidash.files.tables.basics.choices import ANSWERS, Choices
from epidash.operations.read import ReadRequest, ReadResult, parse_where, read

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


def read_data(arguments: Namespace, columns: Sequence[str] = ()) -> ReadResult:
    """The data. How they were read is printed at once, as it may explain a later refusal."""
    answers = {name: getattr(arguments, name) for name in ("column", "sheet", "time", *ANSWERS)}
    choices = Choices(where=parse_where(arguments.where), **answers)
    data = read(ReadRequest(arguments.data, choices, columns))
    print_messages(data)
    return data
