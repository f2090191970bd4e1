"""A file's tables: the sheets of a workbook, the files in an archive, or just the one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress, unheard
from epidash.core.series import Unit
from epidash.files.tables.basics.choices import Note, Remark
from epidash.files.tables.formats.frames import Column, typed_grid
from epidash.files.tables.formats.grid import read_grid
from epidash.files.tables.formats.unpack import Sheet, unpack
from epidash.files.tables.layout.finding import find_table
from epidash.files.tables.layout.table import Table


@dataclass(frozen=True, eq=False)
class Book:
    """`names` are all sheets'. `tables` are those of the wanted sheet, or of the visible ones."""

    names: tuple[str, ...]
    tables: dict[str, Table]


def open_book(
    content: bytes,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = unheard,
) -> Book:
    """Find the tables in a file. If it has none, the first sheet's refusal is that of the file."""
    names, sheets = unpack(content, sheet or "", encoding, progress)
    tables, refusals = {}, []
    for name, each in sheets.items():
        try:
            tables[name] = _table(each, progress)
        except InputError as error:
            if error.problem is Problem.TOO_MANY:
                raise
            refusals.append(error)
    if not tables:
        raise refusals[0] if refusals else InputError(Problem.NO_NUMBERS)
    return Book(names, tables)


def typed_book(columns: Sequence[Column], unit: Unit, *, is_titled: bool) -> Book:
    """The one table that typed columns make. Its rows count from 1, without the header."""
    table = find_table(typed_grid(columns, unit), is_titled=is_titled)
    return Book(("",), {"": replace(table, lines=table.lines - 1)})


def _table(sheet: Sheet, progress: Progress) -> Table:
    table = find_table(read_grid(sheet.text, sheet.separator, progress))
    notes = [Note(Remark.CODE_PAGE, {"encoding": sheet.code_page})] * bool(sheet.code_page)
    if sheet.strays:
        notes.append(Note(Remark.STRAYS, {"count": len(sheet.strays), "text": sheet.strays[0]}))
    return replace(table, notes=(*notes, *table.notes))
