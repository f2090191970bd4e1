"""From columns whose cells have types, as those of a DataFrame, to a grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Flags
from epidash.core.series import UNIT_DAYS, Unit
from epidash.files.tables.formats.cells import LARGEST, Sort, sort_of
from epidash.files.tables.formats.grid import LARGEST_PLAIN, Coder, Grid

Cell = str | float | date | timedelta | None  # None is a missing value


@dataclass(frozen=True, eq=False)
class Column:
    """A column's distinct cells, and for each row the place of its cell among them.

    `kind` is NumPy's letter for its type: i, u or f for numbers, M for moments, m for durations.
    """

    label: Cell
    cells: Sequence[Cell]
    places: NDArray[np.intp]
    kind: str

    @property
    def title(self) -> str:
        """The name by which a user chooses the column."""
        return shown(self.label)

    @property
    def values(self) -> NDArray[np.object_]:
        """The cell of each row."""
        return np.array(self.cells, object)[self.places]

    @property
    def first(self) -> Cell:
        """The cell of the first row."""
        return self.cells[int(self.places[0])]

    @property
    def is_filled(self) -> Flags:
        """For each row, whether it has a value."""
        return np.array([cell is not None for cell in self.cells], bool)[self.places]

    def only(self, rows: Flags) -> "Column":
        """Some of the rows."""
        return replace(self, places=self.places[rows])


def shown(cell: Cell) -> str:
    """A cell as messages show it, and as `column` and `where` name it."""
    cell = _plain(cell)
    if isinstance(cell, float):
        return str(cell).removesuffix(".0")
    return "" if cell is None else str(cell)


def sort_of_cell(cell: Cell) -> Sort:
    """The sort that a cell has by its type. Only a text is judged by its looks."""
    if isinstance(cell, date):
        return "date"
    return sort_of(cell or "") if isinstance(cell, str | None) else "number"


def _plain(cell: Cell, unit: Unit = "day") -> str | float | date | None:
    """A moment is its date in its own time zone, and a duration is a number of units."""
    if isinstance(cell, timedelta):
        return cell / timedelta(days=1) / UNIT_DAYS[unit]
    return cell.date() if isinstance(cell, datetime) else cell


def typed_grid(columns: Sequence[Column], unit: Unit) -> Grid:
    """The grid with the labels in its first row. Durations count the unit."""
    coder = Coder(quoted=True)
    typed: dict[float | date, int] = {}

    def code_of(cell: str | float | date) -> int:
        if isinstance(cell, str) or not (isinstance(cell, date) or abs(cell) <= LARGEST):
            return coder.of_text(shown(cell))
        if not isinstance(cell, date) and 0 <= cell <= LARGEST_PLAIN and cell % 1 == 0:
            return int(cell) + 1
        if cell not in typed:
            typed[cell] = coder.new_code(shown(cell))
        return typed[cell]

    codes = np.zeros((len(columns[0].places) + 1, len(columns)), np.int32, "F")
    for at, column in enumerate(columns):
        # A row of empty cells is skipped, but a row with a missing value must keep its place.
        missing = "NA" if column.kind in "iuf" or len(columns) == 1 else ""
        cells = (_plain(cell, unit) for cell in column.cells)
        known = np.array([code_of(missing if cell is None else cell) for cell in cells], np.int32)
        label = _plain(column.label)
        codes[0, at] = code_of("" if label is None else label)
        codes[1:, at] = known[column.places]
    return Grid(codes, coder.texts, "", [], {code: cell for cell, code in typed.items()}, 0)
