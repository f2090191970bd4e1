"""Rows and columns that a user chooses. Every table here is synthetic."""

import pytest

from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark, letters_of, parse_spans, place_of
from tests.files.tables.files import asked, read, said, summary, workbook
from tests.helpers import assert_says, refused

SCHOOL = """School nurse's list,,,,,
class,7b,size,28,,
,,,,,
day,absent,remark,,day,absent
1,2,,,1,40
2,5,trip,,2,41
3,9,,,3,44
4,,closed,,4,47
5,4,,,5,43
6,1,,,6,42"""


def values(text, **choices):
    return read(text, kind="new", **choices).series.values.tolist()


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({}, [2, 5, 9, 4, 1]),
        ({"first_row": 6}, [5, 9, 4, 1]),
        ({"last_row": 7}, [2, 5, 9]),
        ({"skip_rows": ((5, 6), (9, 9))}, [9, 1]),
        ({"keep_rows": ((8, 8),)}, [2, 5, 9, 0, 4, 1]),
        ({"last_row": 6, "keep_rows": ((10, 10),)}, [2, 5, 1]),
        ({"time": "@E", "column": "@F"}, [40, 41, 44, 47, 43, 42]),
    ],
)
def test_rows_and_columns(choices, expected):
    assert values(SCHOOL, **{"header": 4, "time": "@A", "column": "@B"} | choices) == expected


def test_a_first_row_that_is_no_header():
    text = "start,3\n2,8\n3,20\n4,6"
    assert values("day,n\n" + text, header=0, time="@A", column="@B") == [8, 20, 6]
    assert values("first,3\nsecond,8\nthird,20", header=0, time="#") == [3, 8, 20]


def test_a_table_above_a_long_legend():
    text = "day,n\n1,3\n2,8\n3,5\n" + "a note,in two cells\n" * 20
    with refused(Problem.NO_COLUMN_OF_NUMBERS):
        read(text)
    assert values(text, last_row=4) == [3, 8, 5]


@pytest.mark.parametrize(
    ("titles", "times"),
    [
        ("3,5,6", [0, 2, 3]),
        ("first,second,third", [0, 1, 2]),
        ("visit 1,visit 2,visit 4", [0, 1, 3]),
    ],
)
def test_any_row_can_tell_the_time(titles, times):
    text = f"ward,{titles},Total\nA,5,9,4,18\nB,1,2,7,10"
    reading = read(text, time_row=1, first_row=3, last_row=3, unit="day")
    assert summary(reading) == ("", times, [1, 2, 7])


def test_a_column_of_a_table_that_only_seems_wide():
    text = "Week,2019,2020,2021\n1,5,1,7\n2,9,2,8\n3,4,6,3"
    assert values(text, time="@A", column="@C") == [1, 2, 6]


@pytest.mark.parametrize(
    ("choices", "problem"),
    [
        ({"header": 11}, Problem.NO_SUCH_ROW),
        ({"first_row": 0}, Problem.NO_SUCH_ROW),
        ({"skip_rows": ((40, 41),)}, Problem.NO_SUCH_ROW),
        ({"first_row": 8, "last_row": 6}, Problem.ROWS_OUT_OF_ORDER),
        ({"header": 4, "first_row": 4}, Problem.ROWS_OUT_OF_ORDER),
        ({"time_row": 3}, Problem.NO_TIMES_IN_ROW),
        ({"column": "@G"}, Problem.UNKNOWN_NAME),
    ],
)
def test_what_cannot_be_pointed_at(choices, problem):
    with refused(problem):
        read(SCHOOL, **choices)


def test_spellings():
    assert parse_spans("skip_rows", "7, 12-14") == ((7, 7), (12, 14))
    with refused(Problem.BAD_SPELLING):
        parse_spans("skip_rows", "9-3")
    assert [letters_of(at) for at in (0, 25, 26, 701, 702)] == ["A", "Z", "AA", "ZZ", "AAA"]
    assert [place_of(letters) for letters in ("A", "AB", "AAA")] == [0, 27, 702]


COUNTS = {"North": [5, 9, 4, 2], "South": [7, 30, 12, 8]}


@pytest.mark.parametrize("subtotal", [None, ["Total", ""], ["", "Subtotal"], ["", ""]])
def test_merged_cells_keep_their_rows_whatever_totals_stand_between(subtotal):
    rows = [["Region", "Date", "Cases"]]
    for name, counts in COUNTS.items():
        rows += [[name * (not n), f"2024-03-{n + 13}", count] for n, count in enumerate(counts)]
        rows += [[*subtotal, sum(counts)]] if subtotal else []
    content = workbook("xlsx", {"A": [*rows, ["Total", "", 77]]})
    assert asked(content) == ("where", ["*", "North", "South"])
    for name, counts in COUNTS.items():
        assert values(content, where={"Region": name}) == counts
    assert values(content, where={"Region": "North"}, skip_rows=((2, 2),)) == [9, 4, 2]
    assert values(content, where={"Region": "North"}, first_row=4) == [4, 2]


def test_a_row_of_another_group_can_be_kept():
    text = "day,region,n\n1,North,5\n1,South,7\n2,Nroth,9\n2,South,30\n3,North,4"
    assert values(text, where={"region": "North"}, keep_rows=((4, 4),)) == [5, 9, 4]


STACKED = """Weekly report
Measles
,Week 1,,Week 2,,Week 3,
,Cases,Rate,Cases,Rate,Cases,Rate
North,5,0.5,9,0.9,4,0.4
South,7,0.35,30,1.5,12,0.6

Mumps
,Week 1,,Week 2,,Week 3,
,Cases,Rate,Cases,Rate,Cases,Rate
North,1,0.1,6,0.6,2,0.2
South,3,0.15,8,0.4,0,0"""


def test_stacked_tables_with_two_columns_for_each_week():
    with refused(Problem.TWO_TABLES, known=["3 (Measles)", "9 (Mumps)"]):
        read(STACKED, where={"1": "North"})
    assert asked(STACKED, header=9, where={"1": "North"}) == ("where", ["Cases", "Rate"])
    assert values(STACKED, header=3, where={"1": "*", "subtitle": "Cases"}) == [12, 39, 16]
    reading = read(STACKED, first_row=11, last_row=11, where={"subtitle": "Cases"})
    assert reading.series.values.tolist() == [1, 6, 2]


def test_stacked_tables_with_headers_of_their_own():
    text = "day,cases\n1,5\n2,9\n3,4\n\nweek,deaths\n1,0\n2,3\n3,1"
    assert asked(text) == ("header", ["1", "6"])
    assert (values(text, header=6), values(text, column="cases")) == ([0, 3, 1], [5, 9, 4])
    assert_says(said(read(text, column="deaths")), Remark.OTHER_TABLES, line="6")


@pytest.mark.parametrize(
    "text",
    [
        "day,n\n1,5\n2,9\n3,4\n\nPage 2\nday,n\n4,2\n5,6\n6,1",
        "town,Week 1,Week 2,Week 3\nA,5,9,4\nB,0,0,0\n\ntown,Week 4,Week 5,Week 6\nA,2,6,1",
        "town,2019,,,2020,,\n,Oct,Nov,Dec,Jan,Feb,Mar\nA,5,9,4,2,6,1\nB,0,0,0,0,0,0",
    ],
)
def test_a_table_that_goes_on(text):
    choices = {"column": "A"} if "town" in text else {}
    assert values(text, **choices) == [5, 9, 4, 2, 6, 1]


def test_a_new_title_makes_a_new_table_even_at_later_times():
    text = "Measles\nday,n\n1,5\n2,9\n3,4\n\nMumps\nday,n\n4,2\n5,6\n6,1"
    assert asked(text) == ("header", ["2", "8"])


@pytest.mark.parametrize("gap", [",", ""])
def test_tables_side_by_side_keep_their_own_dates(gap):
    rows = [
        f"2024-03-0{n},{a},{gap}2024-06-1{n},{b}" for n, a, b in ((1, 5, 1), (2, 9, 7), (3, 4, 2))
    ]
    text = "\n".join([f"Date,Town,{gap}Date,City", *rows])
    assert summary(read(text, column="City")) == ("2024-06-11", [0, 1, 2], [1, 7, 2])
    assert summary(read(text, column="Town"))[0] == "2024-03-01"


def test_headings_between_the_rows_are_groups():
    text = "day,n\nMeasles,\n1,5\n2,9\n3,4\nMumps,\n1,1\n2,6\n3,2"
    assert asked(text) == ("where", ["Measles", "Mumps"])
    assert values(text, where={"heading": "Mumps"}) == [1, 6, 2]


@pytest.mark.parametrize("title", ["{year}_{what}", "{what} {year}", "{what}{year}"])
def test_years_inside_titles(title):
    titles = [title.format(year=y, what=w) for y in (2019, 2020, 2021) for w in ("Cases", "Deaths")]
    text = f"State,{','.join(titles)}\nA,50,1,90,2,40,0\nB,7,0,3,0,8,1"
    reading = read(text, where={"State": "A", "title": "Cases"})
    assert summary(reading) == ("2019-01-01", [0, 1, 2], [50, 90, 40])


def test_years_down_and_months_across_above_many_notes():
    text = "Year;Jan;Feb;Mar\n2020;5;9;4\n2021;2;6;1\nTotal;7;15;5\n" + "A note\n" * 12
    assert summary(read(text))[::2] == ("2020-01-01", [5, 9, 4, 2, 6, 1])


def test_each_row_of_months_starts_its_own_count():
    months = "jan feb mar apr may jun jul aug sep oct nov dec".replace(" ", ",")
    rows = "".join(f"\n{name}," + ",".join(["1", "3"] * 6) for name in ("West", "West", "East"))
    assert values(f"province,{months}{rows}", where={"province": "*"}, repeats="add") == [3, 9] * 6
