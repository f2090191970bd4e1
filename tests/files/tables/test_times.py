"""What tells the time. Every table here is synthetic."""

from datetime import date

import numpy as np
import pytest

from epidash.files.tables.choices import Remark
from epidash.text.reading import describe_note, describe_spacing
from tests.files.tables.files import asked, days, read, said, summary, table
from tests.helpers import assert_says

WAVE = [3, 8, 21, 40, 33, 19, 9, 4]
WEEKS = days(8, 7, date(2021, 12, 6))
YEARS, NUMBERS = zip(*(day.isocalendar()[:2] for day in WEEKS), strict=True)
CODES = [100 * year + week for year, week in zip(YEARS, NUMBERS, strict=True)]


@pytest.mark.parametrize(
    "text",
    [
        table("SE,casos", CODES, WAVE),
        table("qq,zz", CODES[::-1], WAVE[::-1]),
        table("år,veckonummer,antal", YEARS, NUMBERS, WAVE),
        table("qq,rr,zz", YEARS, NUMBERS, WAVE),
        table("rr,qq,zz", NUMBERS, YEARS, WAVE),
        table("year,weekofyear,total_cases", YEARS, NUMBERS, WAVE),
        table("code,start,end,n", CODES, WEEKS, days(8, 7, date(2021, 12, 12)), WAVE),
        table("週,n", [f"{y}年第{w}週" for y, w in zip(YEARS, NUMBERS, strict=True)], WAVE),
    ],
)
def test_weeks_across_a_new_year(text):
    assert summary(read(text)) == ("2021-12-06", list(range(0, 56, 7)), WAVE)


@pytest.mark.parametrize(
    ("title", "unit"), [("weekofyear", "week"), ("dayofyear", "day"), ("month_of_year", "month")]
)
def test_a_part_of_the_year_is_no_year(title, unit):
    assert read(table(f"{title},n", range(2, 10), WAVE)).series.unit == unit


@pytest.mark.parametrize(
    ("header", "time"), [("year,biweek,London", None), ("qq,rr,London", "qq+rr")]
)
def test_fortnights_in_years_of_two_digits(header, time):
    counts = np.tile(WAVE, 7).tolist()
    years, parts = np.divmod(np.arange(56), 26)
    series = read(table(header, years + 44, parts + 1, counts), column="London", time=time).series
    assert (series.origin, series.unit) == (None, "fortnight")
    assert (series.times.tolist(), series.values.tolist()) == (list(range(56)), counts)


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        (("Mar 30", "Mar 31", "Apr 1"), [0, 1, 2]),
        (("30.03", "31.03", "01.04"), [0, 1, 2]),
        (("30-Dec", "31-Dec", "1-Jan"), [0, 1, 2]),
        (("28-Feb", "29-Feb", "1-Mar"), [0, 1, 2]),
        (("3月30日", "3月31日", "4月1日"), [0, 1, 2]),
        (("3/18", "3/25", "4/1"), [0, 7, 14]),
    ],
)
def test_dates_without_a_year_give_no_dates(cells, times):
    reading = read(table("date,n", cells, WAVE[:3], separator=";"))
    assert summary(reading) == ("", times, WAVE[:3])
    assert_says(said(reading), Remark.NO_YEARS)


def test_months_as_a_spreadsheet_writes_them():
    cells = ["Sep-19", "Oct-19", "Nov-19", "Dec-19", "Jan-20", "Feb-20", "Mar-20", "Apr-20"]
    series = read(table("month,n", cells, WAVE)).series
    assert (series.origin, describe_spacing(series)) == (date(2019, 9, 1), "monthly")


def test_dates_that_a_spreadsheet_has_half_swapped():
    cells = [f"2020-{d}-03" if d < 13 else f"3/{d}/20" for d in range(9, 17)]
    reading = read(table("date,n", cells, WAVE))
    assert summary(reading) == ("2020-03-09", list(range(8)), WAVE)
    assert_says(said(reading), Remark.SWAPPED_BACK)


def test_a_column_for_each_year():
    text = "Kreis,2001,2002,2003\nNord,4,,7\nSüd,1,2,3"
    series = read(text, column="Nord").series
    assert (series.origin.year, series.unit, series.times.tolist()) == (2001, "year", [0, 2])
    assert series.date_at(2) == date(2003, 1, 1)


def test_a_country_code_is_no_month():
    text = table("iso3,year,cases", ["AGO"] * 8, range(2012, 2020), WAVE)
    assert (read(text).time, read(text).series.unit) == ("year", "year")


def test_a_time_stamp_is_not_the_time():
    stamps = [f"{day} 0{n}:10:00" for n, day in enumerate(days(8, 3))]
    assert read(table("Last Update,Date,n", stamps, days(8), WAVE)).time == "Date"


def test_two_kinds_of_date_are_asked_about():
    sampled, notified = ([days(9)[n] for n in some] for some in ([0, 1, 1, 4, 2], [2, 3, 5, 5, 8]))
    text = table("id,sampled,notified", "abcde", sampled, notified)
    assert asked(text) == ("time", ["sampled", "notified"])


def test_an_unknown_unit_is_asked_about_unless_the_file_is_plain():
    assert asked(table("qq,cases,deaths", range(8), WAVE, WAVE[::-1]))[0] == "unit"
    assert_says(said(read(table("qq,cases", range(8), WAVE))), Remark.UNIT_ASSUMED)


def test_regions_are_not_taken_for_times():
    assert asked("region,cases\nNorth,5\nSouth,9\nWest,2") == ("time", ["#"])


@pytest.mark.parametrize("blank", [" ", "\t"])
def test_a_table_written_by_r_has_no_title_for_its_row_names(blank):
    rows = [f'"{n + 1}"{blank}{n + 10}{blank}{count}' for n, count in enumerate(WAVE)]
    series = read("\n".join(["# Polio, by week", f'"week"{blank}"cases"', *rows])).series
    assert (series.name, series.unit, series.values.tolist()) == ("cases", "week", WAVE)


def test_a_comment_with_commas_is_not_the_header():
    text = "# Source: a network, of doctors, in towns\n" + table("week,inc", CODES, WAVE)
    assert read(text).series.name == "inc"


def test_a_year_with_the_number_of_a_footnote():
    assert summary(read("Year,Number\n1973,5\n1974 2,9\n1975,4"))[1:] == ([0, 1, 2], [5, 9, 4])


@pytest.mark.parametrize(
    "text",
    [
        table(
            "Meldewoche,n",
            [f"{y}.{w}".rstrip("0") for y, w in zip(YEARS, NUMBERS, strict=True)],
            WAVE,
        ),
        table("Jahr,KW,n", [2021, "", "", "", 2022, "", "", ""], NUMBERS, WAVE),
        table("Jahr,KW,n", [2021] * 5 + [2022] * 3, NUMBERS, WAVE),
        table("Jahr,KW,n", [2021] * 3 + [2022] * 5, NUMBERS, WAVE),
        table("Date,n,Date,n", WEEKS[:4], WAVE[:4], WEEKS[4:], WAVE[4:]),
        "| date | n |\n|---|--:|\n"
        + "".join(f"| {d} | {n} |\n" for d, n in zip(WEEKS, WAVE, strict=True)),
    ],
)
def test_weeks_as_people_lay_them_out(text):
    reading = read(text)
    assert summary(reading) == ("2021-12-06", list(range(0, 56, 7)), WAVE)
    assert reading.series.name == "n"


def test_seasons_are_no_weeks():
    text = table("Week,2017/18,2018/19", range(40, 48), WAVE, WAVE[::-1])
    assert asked(text) == ("column", ["2017/18", "2018/19"])
    assert describe_spacing(read("season,n\n2017/18,5\n2018/19,9\n2019/20,4").series) == "yearly"


def test_a_mistyped_year_is_pointed_out():
    dates = [day.replace(year=2002) if n == 3 else day for n, day in enumerate(days(8))]
    reading = read(table("date,n", dates, WAVE))
    (note,) = [note for note in reading.notes if note.remark is Remark.FAR_TIME]
    assert "16 Mar 2002" in describe_note(note)


def test_months_down_and_years_across():
    months = (
        "Enero Febrero Marzo Abril Mayo Junio Julio Agosto Septiembre Octubre Noviembre Diciembre"
    )
    counts = np.tile(WAVE, 3).tolist()
    series = read(table("Mes,2021,2022", months.split(), counts[:12], counts[12:])).series
    assert (series.origin, series.values.tolist()) == (date(2021, 1, 1), counts)
