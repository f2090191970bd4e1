"""What the reader has taken from a sheet and what it has left out, for a page that shows both."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from epidash.files.tables.attempt import Attempt
from epidash.files.tables.book import Book
from epidash.files.tables.choices import Role, letters_of
from epidash.files.tables.reader import Reader
from epidash.files.tables.values.selection import Selection

Use = Literal["time", "value", "group", "of"]
LONGEST_CELL = 200


@dataclass(frozen=True, eq=False)
class Marks:
    """Rows and columns are those of the sheet, counted from 0.

    Attributes:
        roles: The `Role` of each row.
        uses: What each column is used for, if for anything.
        titles: The columns' names in the table.
        times: For a column that tells the time together with others, all of them, as in `@A+@B`.
        is_wide: Whether the times run along a row, so that the values do too.
    """

    roles: NDArray[np.int8]
    width: int
    uses: dict[int, Use] = field(default_factory=dict)
    titles: dict[int, str] = field(default_factory=dict)
    times: dict[int, str] = field(default_factory=dict)
    is_wide: bool = False


def marks_of(reader: Reader) -> Marks:
    """The marks for a reader's likeliest reading, as far as it got."""
    height, width = reader.book.sheets[reader.sheet].grid.codes.shape
    if not (attempt := reader.attempt):
        return Marks(np.zeros(height, np.int8), width)
    table = attempt.selection.table
    roles = table.layout.roles.copy()
    if attempt.taken and all(each.key != "where" for each in reader.log.questions):
        roles[table.lines - 1] = Role.OTHER_GROUP
    for role, lines in reader.log.roles:
        roles[lines - 1] = role
    if attempt.taken:
        roles[attempt.taken.lines - 1] = Role.TAKEN
    titles = {at: name for name, places in table.layout.places.items() for at in places}
    is_wide = bool(table.layout.time_across)
    times = {} if is_wide else _joined_times(attempt.selection)
    return Marks(roles, width, _uses(attempt), titles, times, is_wide)


def _uses(attempt: Attempt) -> dict[int, Use]:
    selection, taken = attempt.selection, attempt.taken
    columns: dict[Use, list[str]] = {
        "group": [*attempt.where, *attempt.added],
        "of": [selection.choices.of or ""],
        "value": selection.summed or [selection.column],
        "time": selection.parts,
    }
    places = selection.table.layout.places
    uses = {at: use for use, own in columns.items() for name in own for at in places.get(name, ())}
    if taken and taken.across is not None:  # of several columns, some may have been left out
        uses = {at: use for at, use in uses.items() if use != "value"}
        uses |= dict.fromkeys(np.unique(taken.across).tolist(), "value")
    return uses


def _joined_times(selection: Selection) -> dict[int, str]:
    """A week goes with its year if they form a calendar, or if the user has pointed at either."""
    places, found = selection.table.layout.places, {}
    pointed = [way for way in selection.joinable if selection.choices.time in way]
    for name, own in places.items():
        ways = [way for way in pointed if name != selection.choices.time and len(way) == 2]
        parts = next((way for way in (*ways, *selection.ways.values()) if name in way), [])
        if len(parts) > 1 and all(part in places for part in parts):
            found[own[0]] = "+".join(f"@{letters_of(places[part][0])}" for part in parts)
    return found


def cells_of(book: Book, sheet: str, rows: list[int], columns: list[int]) -> list[list[str]]:
    """Some of a sheet's cells, as they were written."""
    grid = book.sheets[sheet].grid
    codes = grid.codes[np.ix_(rows, columns)].tolist()
    return [[grid.text(code)[:LONGEST_CELL] for code in row] for row in codes]
