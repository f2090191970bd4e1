"""Every table here is synthetic."""

import gzip
import io
from datetime import date

import openpyxl
import pytest

from epidash.core import limits
from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from tests.files.tables.files import read, said, summary, workbook, zipped
from tests.helpers import assert_says, codes, refused

MARCH = ("2020-03-13", [0, 1, 2], [5, 9, 4])
WEEKS = ("2020-03-02", [0, 7, 14], [5, 9, 4])
PLAIN = ("", [0, 1, 2], [5, 9, 4])
REGIONS = """date,state,district,cases
2020-03-13,North,Hill,1\n2020-03-13,North,Dale,4\n2020-03-13,South,Bay,70
2020-03-14,North,Hill,6\n2020-03-14,North,Dale,3\n2020-03-14,South,Bay,80
2020-03-15,North,Hill,2\n2020-03-15,North,Dale,2\n2020-03-15,South,Bay,90"""
NORTH = {"state": "North"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5\n9\n4", PLAIN),
        ("cases\n5\n9\n4\n", PLAIN),
        ("5\n\n9\n4", ("", [0, 2, 3], [5, 9, 4])),
        ("Wert\n1,5\n2,25\n3,5", ("", [0, 1, 2], [1.5, 2.25, 3.5])),
        ("1,5\n2,9\n3,4", PLAIN),
        ("```\nday,n\n1,5\n2,9\n3,4\n```", PLAIN),
        ("# t  I\n 10   5\n 11\t9\n 12   4", PLAIN),
        ("day of outbreak new cases\n0 5\n1 9\n2 4", PLAIN),
        ("sep=;\nTag;Fälle\n1;5\n2;9\n3;4", PLAIN),
        ("Day,Cases\nDay 1,5\nDay 2,9\nDay 3,4", PLAIN),
        ("Week\tCases\nWeek 10\t5\nWeek 11\t9\nWeek 12\t4", PLAIN),
        ("Days since first case,Cases\n0,5\n1,9\n2,4", PLAIN),
        ("KW;Fälle\n1;4\n52;9\n51;5", PLAIN),
        ("5,9,4", PLAIN),
        ("t,S,I,R\n0,95,5,0\n1,90,9,1\n2,89,4,7", PLAIN),
        ("Monat;n\n12.2020;5\n01.2021;9", ("2020-12-01", [0, 31], [5, 9])),
        ("year,month,n\n2020,12,5\n2021,1,9", ("2020-12-01", [0, 31], [5, 9])),
        ("Patient,Day of onset\n1,1\n2,3\n3,3", ("", [0, 1, 2], [1, 0, 2])),
        (
            "Case,Onset date,Age\n1,2020-03-13,9\n2,2020-03-14,8\n3,2020-03-14,7",
            ("2020-03-13", [0, 1], [1, 2]),
        ),
        (
            "Name;Geburtsdatum;Erkrankt am;Puls\nA;2.5.08;13.3.20;80\nB;3.5.08;13.3.20;90",
            ("2020-03-13", [0], [2]),
        ),
        ("Day,1,2,3\nCases,5,9,4", PLAIN),
        ("Woche;Fälle\n51;5\n52;9\n1;4", PLAIN),
        (",date,n\n0,2020-03-13,5\n1,2020-03-14,9\n2,2020-03-15,4", MARCH),
        (
            'A "title\nStand:;01.04.2020\n\nDatum;n\n15.3.20;4\n14.3.20;9\n13.3.20;5\nSumme;18',
            MARCH,
        ),
        ("date,n\n2020-03-13T23:30:00-08:00,5\n2020-03-14 00:00,9\n2020/03/15 1:00 PM,4", MARCH),
        ('d,n\n"Fri, March 13th, 2020",5\n14. März 2020,9\n15-Mar-20,4', MARCH),
        ("date,n\n43903,5\n43904,9\n43905,4", MARCH),
        ("date,n\n6847,5\n6848,9", ("1918-09-29", [0, 1], [5, 9])),
        ("date,n\n20200313,5\n20200314,9\n20200315,4", MARCH),
        ("time,n\n1584057600,5\n1584144000,9\n1584230400,4", MARCH),
        ("year,month,day,n\n2020,3,13,5\n2020,3,14,9\n2020,3,15,4", MARCH),
        ("place,Lat,3/13/20,3/14/20,3/15/20,Total\nHere,1.5,5,9,4,18", MARCH),
        ("date,n\n1666-06-18,5\n1666-07-03,9", ("1666-06-18", [0, 15], [5, 9])),
        ("w,n\n2020-W10,5\n2020-KW11,9\nKW 12/2020,4", WEEKS),
        ("year_week,n\n2020-10,5\n2020-11,9\n2020-12,4", WEEKS),
        ("Jahr;KW;n\n2020;10;5\n2020;11;9\n2020;12;4", WEEKS),
        ("YEAR,WEEK,n\n2014,52,5\n2014,53,9\n2015,1,4", ("2014-12-21", *WEEKS[1:])),
        ("ID,Age,Onset \n1,30,13-Mar-20\n2,8,15-Mar-20\n3,9,13-Mar-20", (*MARCH[:2], [2, 0, 1])),
    ],
)
def test_forms(text, expected):
    assert summary(read(text)) == expected


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("326 571 845 1.336", [326, 571, 845, 1336]),
        ("1.336 2.5", [1.336, 2.5]),
        ("1.336 1.200.000", [1336, 1_200_000]),
        ("1,336 .97", [1336, 0.97]),
        ("74191 75,093 76931 77685", [74191, 75093, 76931, 77685]),
        ("1'336 −2 1e3", [1336, -2, 1000]),
    ],
)
def test_the_whole_column_settles_a_mark(cells, values):
    text = "t;n\n" + "\n".join(f"{t};{cell}" for t, cell in enumerate(cells.split()))
    assert read(text).series.values.tolist() == values


@pytest.mark.parametrize(
    ("text", "problem", "answer", "expected"),
    [
        ("t;n\n0;1.336\n1;2.450", Problem.WHICH_DECIMAL, {"decimal": "comma"}, [1336, 2450]),
        ("t;n\n0;1.336\n1;2000", Problem.WHICH_DECIMAL, {"decimal": "point"}, [1.336, 2000]),
        ("t;n\n0;1,5\n1;2.5", Problem.MIXED_DECIMALS, {"decimal": "comma"}, [1.5]),
        ("d,n\n02/01/2020,1\n01/02/2020,2", Problem.WHICH_DATES, {"dates": "month-first"}, [2, 1]),
        ("d,n\n13/01/2020,1\n01/13/2020,2", Problem.MIXED_DATES, {"dates": "day-first"}, [1]),
        ("t,n\n1,5\n1,5\n2,3", Problem.WHICH_REPEATS, {"repeats": "last"}, [5, 3]),
        ("date,n\n2020-03-13,\n2020-03-14,", Problem.WHICH_COLUMN, {"column": "date"}, [1, 1]),
        ("day,n\n1,2\n2,5\n\nday,n\n1,1\n2,3", Problem.TWO_TABLES, {"repeats": "add"}, [3, 8]),
        (REGIONS, Problem.WHICH_ROWS, {"where": {"district": "*"}}, [75, 89, 94]),
    ],
)
def test_what_stays_ambiguous_is_asked(text, problem, answer, expected):
    with refused(problem):
        read(text)
    assert read(text, **answer).series.values.tolist() == expected


def test_the_parts_of_a_chosen_region_are_added_up_and_it_is_said():
    reading = read(REGIONS.replace("North,Dale,3", "north.,Dale,3"), where=NORTH)
    assert summary(reading) == MARCH
    assert_says(said(reading), Remark.PARTS_ADDED, parts=["Dale", "Hill"])


@pytest.mark.parametrize("total", [("Whole", 5, 9, 4), ("Gesamt", 50, 90, 40)])
def test_a_total_among_the_parts_is_asked_about(total):
    name, *values = total
    rows = "".join(f"\n2020-03-{13 + i},North,{name},{value}" for i, value in enumerate(values))
    with refused(Problem.TOTAL_AMONG_PARTS, total=name):
        read(REGIONS + rows, where=NORTH)


def test_daily_counts_with_many_gaps_stay_daily():
    series = read("day,n\n0,5\n1,2\n2,4\n5,1\n9,3\n14,2").series
    assert series.spacing == 1
    assert series.intervals()[0].tolist() == [-1, 0, 1, 4, 8, 13]


@pytest.mark.parametrize(
    ("title", "cell", "days"), [("Year", "", 365.25), ("hour", "", 1 / 24), ("Zeit", "KW ", 7)]
)
def test_the_unit_of_plain_numbers(title, cell, days):
    assert read(f"{title};n\n{cell}10;2\n{cell}11;5").series.unit_days == days


def test_adding_up_a_total_is_warned_of():
    reading = read("t,r,n\n0,A,1\n0,B,2\n0,Total,3\n1,A,5", where={"r": "*"})
    assert_says(said(reading), Remark.TOTALS_LEFT_OUT, totals=["Total"])


def test_cases_and_deaths_are_not_parts():
    with refused(Problem.WHICH_ROWS, known={"cases", "deaths"}):
        read(REGIONS.replace("Hill", "cases").replace("Dale", "deaths"), where=NORTH)


def test_everything_left_out_or_odd_is_reported():
    text = "Title\nday,total\n1,5\n2,NA\n3,ca. 7\n4,4\n5,-1\n6,99\nSum,9\nSource"
    reading = read(text, kind="cumulative")
    assert summary(reading) == ("", [0, 3, 4, 5], [5, 4, -1, 99])
    notes = said(reading)
    assert_says(notes, Remark.ABOVE_HEADER, lines=[1])
    assert_says(notes, Remark.BLANKS_LEFT_OUT, count=1, lines=[4])
    assert_says(notes, Remark.NOT_NUMBERS, text="ca. 7", count=1, lines=[5])
    assert_says(notes, Remark.TOTAL_ROWS, lines=[9])
    assert_says(notes, Remark.NO_TIME, text="Source", count=1, lines=[10])
    assert_says(notes, Remark.FALLING, count=2)
    assert Remark.NEGATIVE in codes(notes)
    assert Remark.GAPS not in codes(notes)  # the rows without a value have been named already


def test_a_utf_16_export_in_a_zip_with_blanks_for_zero():
    rows = [
        '"Meldewoche"\t"Land"',
        '""\t"Nord"\t"Süd"',
        '"2020-KW10"\t"1,5"\t"2"',
        '"2020-KW11"\t\t"3"',
    ]
    content = zipped({"Data.csv": "\r\n".join(rows).encode("utf-16"), "Info.pdf": b"%PDF"})
    assert summary(read(content, column="Nord", blanks="zero")) == ("2020-03-02", [0, 7], [1.5, 0])
    assert summary(read(content, column="süd"))[2] == [2, 3]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(kind):
    rows = [
        ["Date", "Cases"],
        *([date(2020, 3, d), v] for d, v in ((1, 1.336), (2, 2.125), (3, 4))),
    ]
    content = workbook(
        kind, {"About": [["Read me"]], "Data": rows, "More": [[1, 5], [2, 9], [3, 4]]}
    )
    with refused(Problem.WHICH_SHEET, known=["Data", "More"]):
        read(content)
    assert summary(read(content, "Data")) == ("2020-03-01", [0, 1, 2], [1.336, 2.125, 4])
    assert summary(read(content, "More")) == PLAIN


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("n", "1 2 5", "cumulative"),
        ("n", "1 5 2", "new"),
        ("newCases", "1 2 5", "new"),
        ("total_cases", "10 50 49", "cumulative"),
        ("Daily total", "1 2 5", "new"),
        ("New York", "1 2 5", "cumulative"),
        ("I", "1 5 2", "active"),
        ("Aktive Fälle", "1 2 5", "active"),
    ],
)
def test_the_kind(name, values, kind):
    assert read("\n".join([name, *values.split()])).series.kind == kind


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (b"", Problem.EMPTY_FILE),
        (b"\xef\xbb\xbf \r\n", Problem.EMPTY_FILE),
        (b"\x89PNG\r\n", Problem.A_PICTURE),
        (b"%PDF-1.7", Problem.A_PDF),
        (bytes(range(256)), Problem.NOT_A_TABLE),
        (b"<!DOCTYPE html><p>404", Problem.A_WEB_PAGE),
        (b"version https://git-lfs.github.com/spec/v1\nsize 5", Problem.A_POINTER),
        (b'[{"n": 1}, {"n"', Problem.BAD_JSON),
        (b'{"error": "not found"}', Problem.NO_RECORDS),
        (b"name,town\nAda,Bath", Problem.NO_NUMBERS),
        (b"day,cases\n1,\n2,", Problem.WHICH_COLUMN),
        (b"day,cases\n1,900\n2,950\n3,1,336", Problem.ROW_TOO_WIDE),
        (b"day,cases\n1,900\n2,1,250\n3,1,336", Problem.ROW_TOO_WIDE),
        (b"Day Cases\n1 900\n2 1 250\n3 1 336", Problem.ROW_TOO_WIDE),
        (gzip.compress(b"1\n2\n3")[:-9], Problem.DAMAGED_FILE),
        (zipped({"a.pdf": "1", "b.png": "2"}), Problem.NOT_ONE_TABLE),
        (zipped({"xl/workbook.xml": "nonsense"}), Problem.BAD_WORKBOOK),
        (b"1\n" * 20_001, Problem.TOO_MANY),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_bad_input(content, problem):
    with refused(problem):
        read(content)


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda b: zipped({"a.csv": b}), lambda b: zipped({"xl/a": b})]
)
def test_the_limit_holds_once_unpacked_too(pack, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1_000_000)
    with refused(Problem.FILE_TOO_LARGE, megabytes=1):
        read(pack(b"1\n" * 500_001))


def test_a_small_workbook_that_claims_billions_of_cells():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for step in range(1, 320):  # too many for the rectangle round them to shrink enough
        book.active.cell(3000 * step, 50 * step, 1)
    book.save(content)
    with refused(Problem.BAD_WORKBOOK):
        read(content.getvalue())
