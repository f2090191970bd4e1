"""Prints a line of JSON about a workbook, and then some of its sheets as text with tabs.

`unpack` runs this file in a process of its own. A workbook of a few kilobytes can claim billions of
cells, and the library would then take the whole process down.
"""

import csv
import io
import json
import re
import sys
import zipfile
from collections import Counter
from collections.abc import Iterable

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

MEMORY = 3_000_000_000  # bytes
# The library fills the whole rectangle round a sheet's cells, however empty it is. So wider gaps
# are first closed to these widths, and a few cells beyond such a gap are no part of the table.
FAR_ROWS, FAR_COLUMNS, FEW_CELLS = 500, 50, 20
FILLED_CELL = re.compile(rb'(<(?:\w+:)?c\s(?:[^>]*?\s)?r=")([A-Z]{1,3})(\d+)(?="[^>/]*>)')
EMPTY_CELLS = rb"<table:table-cell\b(?![^>]*office:value-type)[^>]*/>"
EMPTY_ROWS = rb"<table:table-row\b[^>]*(?:/>|>(?:\s*" + EMPTY_CELLS + rb")*\s*</table:table-row>)"


def _closed_up(places: Iterable[int], far: int) -> dict[int, int]:
    """New places, with every gap that is wider than `far` just wider."""
    moved, old, new = {}, 0, 0
    for place in sorted(places):
        old, new = place, new + min(place - old, far + 1)
        moved[place] = new
    return moved


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _column_letters(number: int) -> bytes:
    return _column_letters((number - 1) // 26) + bytes([65 + (number - 1) % 26]) if number else b""


def _compact_xlsx(sheet: bytes) -> bytes:
    letters, digits = set(), set()
    for cell in FILLED_CELL.finditer(sheet):
        letters.add(cell[2])
        digits.add(cell[3])
    columns = _closed_up(map(_column_number, letters), FAR_COLUMNS)
    rows = _closed_up(map(int, digits), FAR_ROWS)
    if all(old == new for moved in (columns, rows) for old, new in moved.items()):
        return sheet
    names = {old: _column_letters(columns[_column_number(old)]) for old in letters}
    return FILLED_CELL.sub(lambda c: b"%s%s%d" % (c[1], names[c[2]], rows[int(c[3])]), sheet)


def _compact_ods(sheets: bytes) -> bytes:
    def repeated_at_most(what: bytes, far: int, pattern: bytes, text: bytes) -> bytes:
        count = re.compile(rb'(?<=number-%s-repeated=")\d+' % what)
        return re.sub(
            pattern, lambda gap: count.sub(lambda n: b"%d" % min(int(n[0]), far), gap[0]), text
        )

    sheets = repeated_at_most(b"rows", FAR_ROWS, EMPTY_ROWS, sheets)
    return repeated_at_most(b"columns", FAR_COLUMNS, EMPTY_CELLS, sheets)


def _compact(content: bytes) -> bytes:
    """The workbook without its wide gaps. An xls file has at most 17 million cells a sheet."""
    if not content.startswith(b"PK"):
        return content
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            if name == "content.xml":
                part = _compact_ods(part)
            elif name.startswith("xl/worksheets/"):
                part = _compact_xlsx(part)
            new.writestr(name, part)
    return result.getvalue()


def _outlying(counts: Counter[int], far: int) -> set[int]:
    """The rows or columns in small groups that a wide gap parts from the largest."""
    groups: list[list[int]] = []
    for place in sorted(counts):
        if not groups or place - groups[-1][-1] > far:
            groups.append([])
        groups[-1].append(place)
    sizes = [sum(counts[place] for place in group) for group in groups]
    small = (g for g, n in zip(groups, sizes, strict=True) if n <= FEW_CELLS and n < max(sizes))
    return {place for group in small for place in group}


def _table(book: CalamineWorkbook, name: str) -> tuple[list[list[object]], list[object]]:
    """A sheet's rows, and the cells far from them."""
    rows: list[list[object]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)  # type: ignore[assignment]
    filled = Counter({at: n for at, row in enumerate(rows) if (n := len(row) - row.count(""))})
    outlying: list[object] = []
    for at in sorted(_outlying(filled, FAR_ROWS)):
        outlying += rows[at]
        del filled[at]
    if rows and len(rows[0]) > FAR_COLUMNS:
        across = Counter(place for at in filled for place, c in enumerate(rows[at]) if c != "")
        for place in sorted(_outlying(across, FAR_COLUMNS)):
            del across[place]
            for at in filled:
                outlying.append(rows[at][place])
                rows[at][place] = ""
        for at in filled:
            del rows[at][max(across) + 1 :]
    kept = [rows[at] if at in filled else [] for at in range(max(filled, default=-1) + 1)]
    return kept, [cell for cell in outlying if cell != ""]


def _text(cell: object) -> object:
    """A number that the workbook holds as one must not be mistaken for 1.336, the thousand."""
    if not isinstance(cell, float):
        return cell
    text = f"{cell:.15g}"
    return text + "0" * (len(text.partition(".")[2]) == 3 and "e" not in text)


def main(limit: int, wanted: str) -> None:
    """Without a wanted sheet, take the visible ones; and if they hold no digit, the hidden too."""
    if sys.platform == "linux":
        import resource  # noqa: PLC0415 (not on Windows)

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(_compact(sys.stdin.buffer.read())))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets]
    hidden = [each.name for each in sheets if each.visible != SheetVisibleEnum.Visible]
    about = []
    texts: list[bytes] = []
    for name in [wanted] if wanted in names else sorted(names, key=hidden.__contains__):
        if name in hidden and any(re.search(rb"\d", text) for text in texts):
            break
        rows, outlying = _table(book, name)
        text, room = io.StringIO(), limit - sum(map(len, texts))
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        for row in rows:
            if text.tell() <= room:
                writer.writerow(map(_text, row))
        texts.append(text.getvalue().encode())
        about.append([name, len(texts[-1]), [str(_text(cell))[:40] for cell in outlying]])
    sys.stdout.buffer.writelines([json.dumps([names, about]).encode(), b"\n", *texts])


if __name__ == "__main__":
    main(int(sys.argv[1]), json.loads(sys.argv[2]))
