"""A file's sheets: those of a workbook, the files in an archive, or just the one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress, unheard
from epidash.core.series import Unit
from epidash.files.tables.choices import Choices, Note, Remark
from epidash.files.tables.formats.encodings import Guess
from epidash.files.tables.formats.frames import Column, typed_grid
from epidash.files.tables.formats.grid import Grid, read_grid
from epidash.files.tables.formats.unpack import Text, unpack
from epidash.files.tables.layout.detection import find_table
from epidash.files.tables.layout.table import Table


@dataclass(frozen=True, eq=False)
class Sheet:
    """All cells of a sheet. If it `is_titled`, its first row is known to be the header."""

    grid: Grid
    notes: tuple[Note, ...] = ()
    guess: Guess | None = None
    is_titled: bool = False
    _tables: dict[object, Table] = field(default_factory=dict)

    def table(self, choices: Choices) -> Table:
        """The table that the choices point at, or else the first."""
        key = (*choices.given_rows.items(), choices.places, bool(choices.repeats))
        if key not in self._tables:
            table = find_table(self.grid, choices, is_titled=self.is_titled)
            self._tables[key] = replace(table, notes=(*self.notes, *table.notes))
        return self._tables[key]


@dataclass(frozen=True, eq=False)
class Book:
    """`names` are all sheets'. `sheets` are the wanted one, or the visible ones with numbers."""

    names: tuple[str, ...]
    sheets: dict[str, Sheet]

    @property
    def size(self) -> int:
        """About how many bytes it takes."""
        grids = [sheet.grid for sheet in self.sheets.values()]
        return sum(each.codes.nbytes + sum(len(text) + 50 for text in each.texts) for each in grids)


def open_book(
    content: bytes,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = unheard,
) -> Book:
    """Split a file into cells. If no sheet has a number, the first one's refusal is the file's."""
    names, texts = unpack(content, sheet or "", encoding, progress)
    sheets, refusals = {}, []
    for name, each in texts.items():
        try:
            sheets[name] = _sheet(each, progress)
        except InputError as error:
            if error.problem is Problem.TOO_MANY:
                raise
            refusals.append(error)
    if not sheets:
        raise refusals[0] if refusals else InputError(Problem.NO_NUMBERS)
    return Book(names, sheets)


def typed_book(columns: Sequence[Column], unit: Unit, *, is_titled: bool) -> Book:
    """The one sheet that typed columns make."""
    return Book(("",), {"": Sheet(typed_grid(columns, unit), is_titled=is_titled)})


def _sheet(source: Text, progress: Progress) -> Sheet:
    grid = read_grid(source.text, source.separator, progress)
    sorts = map(grid.sort, range(0, -len(grid.texts), -1))
    if not re.search(rb"\d", source.text) and {"date", "number"}.isdisjoint(sorts):
        raise InputError(Problem.NO_NUMBERS)
    if len(grid.codes) < grid.codes.shape[1] and (is_filled := grid.codes.any(axis=1)).sum() == 1:
        grid = replace(grid, codes=grid.codes[is_filled].T, lengths=[])  # one row of values
    notes = [Note(Remark.CODE_PAGE, {"encoding": source.guess.code_page})] if source.guess else []
    if far := source.outlying:
        notes.append(Note(Remark.OUTLYING, {"count": len(far), "text": far[0]}))
    return Sheet(grid, tuple(notes), source.guess)
