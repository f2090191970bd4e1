"""Writes small synthetic tables in the forms that people have, and reads them back."""

import csv
import gzip
import io
import zipfile
from datetime import date, timedelta

import openpyxl
import pandas as pd
import xlwt

from epidash.files.tables.book import open_book
from epidash.files.tables.choices import Choices
from epidash.files.tables.reader import Reader
from epidash.text.reading import describe_note


def read(content, sheet="", **choices):
    content = content.encode() if isinstance(content, str) else content
    return Reader(
        open_book(content, sheet, choices.get("encoding")), Choices(sheet, **choices)
    ).read()


def asked(content, **choices):
    """The key of the open question and its close answers, or None."""
    content = content.encode() if isinstance(content, str) else content
    question = Reader(
        open_book(content, None, choices.get("encoding")), Choices(**choices)
    ).question()
    return question and (question.key, list(question.answers[: question.close]))


def table(header, *columns, separator=","):
    return as_text([header.split(","), *zip(*columns, strict=True)], separator)


def days(count, step=1, first=date(2020, 3, 13)):
    return [first + timedelta(step * n) for n in range(count)]


def summary(reading):
    series = reading.series
    return str(series.origin or ""), series.times.tolist(), series.values.tolist()


def said(reading):
    return " ".join(map(describe_note, reading.notes))


def as_text(rows, separator=",", line_end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    return text.getvalue()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def packed(content, way):
    return {"zip": zipped({"a/Data.csv": content}), "gzip": gzip.compress(content)}.get(
        way, content
    )


def workbook(kind, sheets):
    content = io.BytesIO()
    if kind == "xlsx":
        book = openpyxl.Workbook(write_only=True)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(content)
    elif kind == "xls":
        book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, *[as_date] * isinstance(cell, date))
        book.save(content)
    else:
        with pd.ExcelWriter(content, engine="odf") as book:
            for name, rows in sheets.items():
                pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return content.getvalue()
