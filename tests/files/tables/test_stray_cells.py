"""A sheet with a cell far from its table is read without filling the space between."""

import io
import zipfile

import openpyxl
import pytest
import xlwt

from epidash.files.tables.choices import Remark
from tests.files.tables.files import as_text, read, said, summary, workbook, zipped
from tests.helpers import assert_says, codes

ROWS = [["day", "cases"], [0, 1], [1, 4], [2, 9], [3, 5]]
SERIES = "", [0, 1, 2, 3], [1, 4, 9, 5]


def xlsx(outlying, top=0):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, row in enumerate(ROWS, top + 1):
        book.active[f"A{number}"], book.active[f"B{number}"] = row
    for cell, value in outlying.items():
        book.active[cell] = value
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "outlying",
    [
        {"Z1048576": "x"},
        {"XFD1048576": "x"},  # 17 billion cells, if the rectangle were filled
        {"XFD2": 7},
        {"A1048576": 99, "B1048576": 99},
        {"B70000": 3, "AAA900000": "note", "XFD1": "?"},
    ],
)
def test_xlsx(outlying):
    reading = read(xlsx(outlying))
    assert summary(reading) == SERIES
    assert_says(said(reading), Remark.OUTLYING, count=len(outlying))


def test_the_table_itself_may_be_the_one_that_is_far_down():
    assert summary(read(xlsx({"XFD1": "Title"}, top=1_000_000))) == SERIES


def test_a_note_near_the_table_is_no_stray():
    assert Remark.OUTLYING not in codes(said(read(xlsx({"A30": "Source: synthetic"}))))


def test_xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    for number, row in enumerate(ROWS):
        for place, cell in enumerate(row):
            sheet.write(number, place, cell)
    sheet.write(65535, 25, 7)
    book.save(content)
    assert summary(read(content.getvalue())) == SERIES


def test_ods():
    far = (
        b'<table:table-row table:number-rows-repeated="1048570">'
        b'<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
        b'<table:table-row><table:table-cell table:number-columns-repeated="16383"/>'
        b'<table:table-cell office:value-type="float" office:value="7"/></table:table-row>'
    )
    with zipfile.ZipFile(io.BytesIO(workbook("ods", {"A": ROWS}))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["content.xml"] = parts["content.xml"].replace(b"</table:table>", far + b"</table:table>")
    reading = read(zipped(parts))
    assert summary(reading) == SERIES
    assert_says(said(reading), Remark.OUTLYING, text="7", count=1)


def test_the_sheet_saved_as_text():
    rows = [*([*row, ""] for row in ROWS), *[["", "", ""]] * 100_000, ["", "", "x"]]
    assert summary(read(as_text(rows))) == SERIES
