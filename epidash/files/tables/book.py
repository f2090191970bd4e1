"""A file's tables: the sheets of a workbook, the files in an archive, or just the one."""

from dataclasses import dataclass, replace

from epidash.core.errors import InputError, Problem
from epidash.core.progress import Progress, unheard
from epidash.files.tables.basics.choices import Note, Remark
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


def _table(sheet: Sheet, progress: Progress) -> Table:
    table = find_table(read_grid(sheet.text, sheet.separator, progress))
    notes = [Note(Remark.CODE_PAGE, {"encoding": sheet.code_page})] * bool(sheet.code_page)
    if sheet.strays:
        notes.append(Note(Remark.STRAYS, {"count": len(sheet.strays), "text": sheet.strays[0]}))
    return replace(table, notes=(*notes, *table.notes))
