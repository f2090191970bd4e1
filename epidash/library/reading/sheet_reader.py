"""Prints a workbook's sheet names as a line of JSON, and then one sheet as CSV.

`unpack` runs this file in a process of its own. A workbook of a few kilobytes can claim billions of
cells, and the library would then take the whole process down.
"""

import csv
import io
import json
import sys

from python_calamine import CalamineWorkbook

MEMORY = 3_000_000_000  # bytes


def _text(cell: object) -> object:
    """A number that the workbook holds as one must not be mistaken for 1.336, the thousand."""
    if not isinstance(cell, float):
        return cell
    text = f"{cell:.15g}"
    return text + "0" * (len(text.partition(".")[2]) == 3 and "e" not in text)


def _has_numbers(rows: list[list[object]]) -> bool:
    """A cover sheet has a number or two at most."""
    filled = (any(cell != "" and str(cell)[0].isdigit() for cell in row) for row in rows[:200])
    return sum(filled) > 2


def main(limit: int, wanted: str) -> None:
    """Without a wanted sheet, take the first that holds numbers."""
    if sys.platform == "linux":
        import resource  # noqa: PLC0415 (not on Windows)

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))

    def rows_of(name: str) -> list[list[object]]:
        return list(map(list, book.get_sheet_by_name(name).to_python(skip_empty_area=False)))

    names = book.sheet_names
    if wanted not in names:
        wanted = next(
            (name for name in names if len(names) > 1 and _has_numbers(rows_of(name))), names[0]
        )
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows_of(wanted):
        if text.tell() <= limit:
            writer.writerow(map(_text, row))
    sys.stdout.buffer.write(f"{json.dumps([wanted, names])}\n{text.getvalue()}".encode())


if __name__ == "__main__":
    main(int(sys.argv[1]), json.loads(sys.argv[2]))
