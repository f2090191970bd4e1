"""Titles and values that agree or disagree. Every table here is synthetic."""

from datetime import date, timedelta

import numpy as np
import pytest

from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from epidash.files.tables.formats import encodings
from tests.files.tables.files import as_text, asked, days, read, said, summary, table
from tests.files.tables.test_values import DAYS, NEW, OTHER, THIRD
from tests.helpers import assert_says, codes, refused

WEEKLY = np.random.default_rng(3).poisson(20 + 15 * np.sin(np.arange(130) / 8.3))


@pytest.mark.parametrize("title", ["count", "Cum YTD"])
@pytest.mark.parametrize(
    ("first", "count", "month"),
    [(date(2018, 1, 6), 130, 1), (date(2018, 9, 1), 40, 1), (date(2018, 10, 6), 110, 10)],
)
def test_totals_that_start_again_each_year(title, first, count, month):
    weeks, new = days(count, 7, first), WEEKLY[:count]
    years = np.array([day.year - (day.month < month) for day in weeks])
    printed = np.concatenate([new[years == year].cumsum() for year in np.unique(years)])
    reading = read(table(f"date,{title}", weeks, printed))
    assert (reading.series.kind, summary(reading)[2]) == ("cumulative", new.cumsum().tolist())
    assert_says(said(reading), Remark.YEARLY_TOTALS, count=len(set(years)) - 1)


def test_yearly_totals_with_missing_rows_and_in_several_regions():
    months = [(year, month) for year in (2022, 2023) for month in range(1, 13)]
    rows = [
        (y, m, name, size * m) for y, m in months for name, size in (("North", 100), ("South", 300))
    ]
    rows.remove((2023, 1, "South", 300))
    text = as_text([("Year", "Month", "Region", "Cases YTD"), *rows])
    south, both = (read(text, where={"Region": name}).series.values for name in ("South", "*"))
    assert south.tolist() == [300 * n for n in range(1, 25) if n != 13]
    assert both.tolist() == [400 * n - 300 * (n == 13) for n in range(1, 25)]


def test_a_year_that_begins_higher_than_the_last_one_ended():
    summers = [day for year in (2011, 2012, 2013) for day in days(4, 7, date(year, 7, 2))]
    text = table("date,cumulative", summers, [1, 2, 2, 3, 5, 20, 31, 40, 2, 6, 7, 9])
    assert read(text).series.values[[3, 7, 11]].tolist() == [3, 43, 52]


def test_dates_that_cannot_be_read_are_named():
    text = table("no,date,cases", range(3), ["Ides", "Nones", "Kalends"], [5, 9, 4])
    assert_says(said(read(text, time="no", unit="day")), Remark.UNREAD_DATES, column="date")
    with refused(Problem.NO_TIME, text="Ides"):
        read(text, time="date")


def test_years_of_an_era():
    text = table(
        "日付,n", ["平成31年4月30日（火）", "令和元年5月1日（水）", "令和1年5月3日"], [5, 9, 4]
    )
    assert summary(read(text)) == ("2019-04-30", [0, 1, 3], [5, 9, 4])


def test_week_numbers_show_the_new_year_of_a_total():
    text = table("week,cumulative", [50, 51, 52, 1, 2, 3], [400, 410, 430, 25, 40, 48])
    assert read(text).series.values.tolist() == [400, 410, 430, 455, 470, 478]


@pytest.mark.parametrize(("first", "low"), [(date(2020, 3, 1), 4), (date(2020, 12, 27), 1)])
def test_a_revision_or_a_typing_error_is_no_new_year(first, low):
    total = 100 + NEW.cumsum()
    total[5 : 5 + low] //= 10
    series = read(table("date,cumulative", days(14, 1, first), total), kind="cumulative").series
    assert series.values.tolist() == total.tolist()


@pytest.mark.parametrize("size", [1, 3, 20])
def test_a_total_with_many_small_corrections_is_a_total_or_a_question(size):
    steps = np.tile(NEW, 3) * size
    steps[3::4] = -size
    text = table("day,qq", range(42), steps.cumsum())
    assert (asked(text) or ["kind"])[0] == "kind"
    assert asked(text) or read(text).series.kind == "cumulative"


def test_new_counts_that_have_just_turned_are_no_total():
    counts = [12, 14, 33, 50, 67, 74, 123, 141, 165, 204, 253, 246, 240]
    assert asked(table("year,cases", range(1981, 1994), counts))[0] == "kind"


@pytest.mark.parametrize(
    ("title", "values"), [("cumulative", NEW), ("new cases", np.append(NEW, [2, 1, 1]).cumsum())]
)
def test_a_title_that_the_values_contradict_is_asked_about(title, values):
    assert asked(table(f"day,{title}", range(len(values)), values))[0] == "kind"


def test_the_current_week_has_new_counts():
    assert read(table("date,Mumps current week", DAYS, NEW)).series.kind == "new"


def test_a_small_total_among_large_ones_is_not_taken_for_new_counts():
    small = [1, 1, 1, 1, 3, 3, 1, 1, 1, 1, 1, 1, 1, 1]
    text = table("date,aa,bb,cc", DAYS, NEW.cumsum(), THIRD.cumsum(), small)
    assert read(text, column="cc").series.kind == "cumulative"


def test_a_title_does_not_settle_the_kind_against_the_task():
    text = table("day,I", range(14), NEW)
    assert_says(said(read(text)), Remark.KIND_UNSURE)
    with refused(Problem.KIND_AGAINST_TASK, column="I"):
        read(text, needs_cases=True)
    assert read(text, needs_cases=True, kind="new").series.kind == "new"


def weeks_of(title, year, last):
    numbers = [*range(last - 2, last + 1), 1, 2]
    return table(f"Year,{title},n", [year] * 3 + [year + 1] * 2, numbers, NEW[2:7])


@pytest.mark.parametrize(
    ("title", "year", "last", "start"),
    [
        ("MMWR Week", 2026, 52, date(2026, 12, 13)),  # ISO has a week 53
        ("Week", 2026, 52, date(2026, 12, 13)),
        ("MMWR Week", 2022, 52, date(2022, 12, 11)),  # both have 52
        ("Week", 2022, 52, date(2022, 12, 12)),
        ("MMWR Week", 2026, 53, date(2026, 12, 14)),  # only ISO has this week
    ],
)
def test_whose_weeks(title, year, last, start):
    series = read(weeks_of(title, year, last)).series
    assert [series.date_at(t) for t in series.times] == [start + timedelta(7 * n) for n in range(5)]


def test_a_calendar_in_the_title_that_leaves_a_gap_is_asked_about():
    assert asked(weeks_of("KW", 2026, 52)) == ("weeks", ["us", "iso"])


def test_a_sum_settles_the_decimal_mark():
    text = "Tag;Fälle\n1;987\n2;1.204\n3;1.530"
    assert asked(text)[0] == "decimal"
    assert read(f"{text}\nSumme;3.721").series.values.tolist() == [987, 1204, 1530]


def test_words_that_nobody_can_read_lead_to_the_encoding():
    titles = ["Казань", "Пермь", "Омск"]
    content = table(f"date,{','.join(titles)}", DAYS, NEW, OTHER, THIRD).encode("koi8-r")
    key, answers = asked(content)
    assert (key, "koi8-r" in answers) == ("encoding", True)
    assert asked(content, encoding="koi8-r") == ("column", titles)


def test_a_known_word_confirms_the_encoding():
    content = table("week,総数,北海道,青森県", range(14), NEW / 7, OTHER / 3, THIRD / 9).encode(
        "cp932"
    )
    assert encodings.as_utf_8(content)[1].code_page == "cp932"
    assert asked(content) == ("column", ["総数", "北海道", "青森県"])


def test_a_blank_is_reported_once():
    reading = read(table("date,cases", DAYS, [*NEW[:5], "", *NEW[6:]]))
    assert codes(said(reading)) == {Remark.BLANKS_LEFT_OUT}


@pytest.mark.parametrize(
    "numbers", [[1, 2, 3, 4, 5], [75, 76, 78, 79, 80], [51, 52, 1, 2, 3], [52, 53, 2, 3, 4]]
)
def test_a_series_keeps_the_numbers_of_its_table(numbers):
    series = read(table("week,n", numbers, NEW[2:7])).series
    assert series.times[0] == 0
    assert [series.number_at(time) for time in series.times] == numbers
    assert series.rows(3, 5).from_time(series.times[2]).number_at(1) == numbers[2] + 1
