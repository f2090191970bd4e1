"""All that the preview shows of a table. It is small, so a request never loads a large table."""

from dataclasses import dataclass

import numpy as np

from epidash.core.errors import InputError
from epidash.files.tables.basics.choices import Choices, Question
from epidash.files.tables.book import Book
from epidash.files.tables.layout.table import Table
from epidash.files.tables.reader import Reader, Reading

MOST_OPTIONS, MOST_FILTERS, SHOWN_ROWS, SHOWN_COLUMNS = 1000, 8, 8, 12


@dataclass(frozen=True, eq=False)
class Findings:
    """`values` says for each column on offer whether choosing it counts the rows.

    `filters` holds the cells to choose from in a column, or None if they are too many for a list.
    """

    outcome: Reading | Question | InputError
    sheet: str
    sheets: tuple[str, ...]
    time: str
    times: list[str]
    column: str
    values: dict[str, bool]
    is_line_list: bool
    filters: dict[str, list[str] | None]
    header: list[str]
    first_rows: list[tuple[str, ...]]


def examine(book: Book, choices: Choices) -> Findings:
    """Read a file with a visitor's choices."""
    reader = Reader(book, choices)
    attempt, table = reader.attempt, reader.attempt.table
    outcome = reader.question() or attempt.refusal or reader.likeliest()
    shown = table.as_written or table
    header = list(shown.columns)[:SHOWN_COLUMNS]
    return Findings(
        outcome,
        reader.sheet,
        book.names,
        attempt.time,
        attempt.time_options,
        attempt.column,
        values={
            name: table.sorts.get(name) == "date" or name == attempt.time
            for name in (*attempt.value_options, attempt.column)
        },
        is_line_list=attempt.is_line_list and isinstance(outcome, Reading),
        filters=_filters(table, list(attempt.where)),
        header=header,
        first_rows=[
            (str(line), *(shown.grid.text(int(shown.columns[name][row]))[:40] for name in header))
            for row, line in enumerate(shown.lines[:SHOWN_ROWS].tolist())
        ],
    )


def _filters(table: Table, wanted: list[str]) -> dict[str, list[str] | None]:
    """Each column of words that varies, and those that are chosen or that the reader asks about."""
    varying = [name for name in table.of_sort("text") if np.ptp(table.columns[name])]
    cells = {n: table.cells(n) for n in table.columns if n in (*wanted, *varying[:MOST_FILTERS])}
    return {name: own if len(own) <= MOST_OPTIONS else None for name, own in cells.items()}
