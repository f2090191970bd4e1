"""A table: titled columns of cells, and the ways to look at them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Flags, Whole
from epidash.core.errors import one_of
from epidash.files.tables import names
from epidash.files.tables.choices import Note
from epidash.files.tables.formats.cells import Sort
from epidash.files.tables.formats.grid import Grid, distinct

Rows = NDArray[np.intp]
SAMPLE_ROWS, SAMPLE_CELLS = 3000, 120
TYPED: tuple[Sort, ...] = ("number", "date")


@dataclass(frozen=True, eq=False)
class Layout:
    """Where a table stands in its sheet.

    Attributes:
        roles: For each row of the sheet, its `Role` as far as the layout decides it.
        places: The columns of the sheet that each of the table's comes from.
        tables: The title of each table in the sheet by its header's row, if one is to be chosen.
        time_across: In a table that was wide, the column that holds its row of times.
    """

    roles: NDArray[np.int8]
    places: Mapping[str, tuple[int, ...]]
    tables: Mapping[int, str] = field(default_factory=dict)
    time_across: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    """Each column's codes and its usual sort of cell. `lines` are the rows' numbers in the file."""

    grid: Grid
    layout: Layout
    columns: dict[str, Whole]
    sorts: dict[str, Sort]
    lines: Whole
    has_header: bool = True
    notes: tuple[Note, ...] = ()
    too_wide: Whole = field(default_factory=lambda: np.zeros(0, np.int32))  # lines that run on
    across: Whole | None = None  # the sheet's column for each row, if the table was made long
    as_written: "Table | None" = None  # the wide table that this long one was made from
    part_of: "Table | None" = None

    @property
    def whole(self) -> "Table":
        """The table with all its rows."""
        return self.part_of or self

    def only(self, rows: Flags | Rows) -> Self:
        """Some of the rows."""
        if rows.dtype == bool and rows.all():
            return self
        kept = np.flatnonzero(rows) if rows.dtype == bool else rows
        columns = {name: codes[kept] for name, codes in self.columns.items()}
        lines, across = self.lines[kept], None if self.across is None else self.across[kept]
        return replace(self, columns=columns, lines=lines, across=across, part_of=self.whole)

    def sample(self) -> Self:
        """The first and the last rows, which are enough to tell what a column is."""
        if len(self.lines) <= SAMPLE_ROWS:
            return self
        return self.only(np.r_[: SAMPLE_ROWS // 2, -SAMPLE_ROWS // 2 : 0])

    def of_sort(self, sort: Sort) -> list[str]:
        """The names of the columns of one sort."""
        return [name for name in self.columns if self.sorts[name] == sort]

    def distinct(self, name: str) -> tuple[list[str], Rows]:
        """A column's distinct cells, and for each row the place of its cell among them."""
        codes, places = distinct(self.columns[name])
        return list(map(self.grid.text, codes.tolist())), places

    def cells(self, name: str) -> list[str]:
        """The distinct cells of a column, sorted."""
        return sorted(self.distinct(name)[0])

    def matching(self, name: str, value: str) -> Flags:
        """The rows that hold a value in a column, however it was typed."""
        texts, places = self.distinct(name)
        wanted = names.loosely(value)
        return np.array([names.loosely(text) == wanted for text in texts], bool)[places]

    def is_time(self, name: str) -> bool:
        """Whether a column has dates, or a title such as "week"."""
        return self.sorts[name] == "date" or names.is_time(name)

    def has(self, name: str) -> bool:
        """Whether there is a column that a user may spell so."""
        return names.loosely(name) in map(names.loosely, self.columns)

    def named(self, name: str, key: str, among: list[str] | None = None) -> str:
        """A column as a user spells it, whatever the case."""
        among = list(self.columns) if among is None else among
        alike = [other for other in among if names.loosely(other) == names.loosely(name)]
        return name if name in among else alike[0] if alike else one_of(name, among, key)


def usual_sort(grid: Grid, codes: Whole) -> Sort:
    """A column's sort, judged on cells from all over it, as its first rows may be blank."""
    some = codes[:: len(codes) // 10_000 + 1]
    codes = some[some != 0] if np.count_nonzero(some) >= SAMPLE_CELLS else codes[codes != 0]
    sample = codes[:: len(codes) // SAMPLE_CELLS + 1].tolist()
    seen = Counter(map(grid.sort, sample))
    best = max(TYPED, key=seen.__getitem__)
    if best == "date" and seen[best]:
        words = {grid.text(code) for code in sample if grid.sort(code) == "date"}
        if len(words) == 1 and words.pop().isalpha():  # a code such as AGO, and no August
            return "text"
    weight = 1 if best == "date" and seen["text"] > 2 else 2
    if seen[best] and weight * seen[best] >= seen["text"]:
        return best
    return "text" if seen["text"] else "blank"


def combined(first: NDArray[Any], *others: NDArray[Any]) -> Rows:
    """A number from 0 up for each combination of values that the rows have in these columns."""
    key = distinct(first)[1]
    for other in others:
        found, places = distinct(other)
        key = distinct(key * len(found) + places)[1]
    return key


def variety(*columns: NDArray[Any]) -> int:
    """How many different rows these columns have."""
    return int(combined(*columns).max(initial=-1)) + 1


def determines(one: NDArray[Any], other: NDArray[Any]) -> bool:
    """Whether rows that agree in one column agree in the other too."""
    return variety(one, other) == variety(one)
