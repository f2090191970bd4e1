"""Which sums are offered, made and refused. Every table here is synthetic."""

import numpy as np
import pytest

from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from tests.files.tables.files import asked, read, said, table
from tests.files.tables.test_values import DAYS, NEW, OTHER, THIRD, long_table
from tests.helpers import assert_says, codes, refused


@pytest.mark.parametrize(
    ("groups", "problem"),
    [
        ({"Measles": NEW, "Mumps": OTHER}, Problem.SUM_OF_TWO_THINGS),
        ({"cases": NEW, "deaths": OTHER}, Problem.SUM_OF_TWO_THINGS),
        ({"qq": NEW, "zz": NEW / 83.7}, Problem.SUM_OF_TWO_THINGS),
        ({"0-17": NEW, "18+": OTHER + THIRD, "65+": THIRD}, Problem.SUM_OF_OVERLAPS),
    ],
)
def test_groups_with_no_sum(groups, problem):
    text = long_table(groups, "group")
    assert "*" not in asked(text)[1]
    with refused(problem):
        read(text, where={"group": "*"})


@pytest.mark.parametrize("title", ["rate per 100k", "patient_id", "population"])
def test_values_with_no_sum(title):
    text = long_table({"North": NEW / 7, "South": OTHER / 3}).replace("cases", title)
    assert "*" not in asked(text, column=title)[1]
    with refused(Problem.SUM_OF_NO_COUNTS, column=title):
        read(text, column=title, where={"region": "*"})


@pytest.mark.parametrize(
    ("title", "other", "problem"),
    [
        ("mumps", OTHER, Problem.SUM_OF_TWO_THINGS),
        ("rate", NEW / 83.7, Problem.SUM_OF_NO_COUNTS),
        ("of which in hospital", NEW // 3, Problem.SUM_OF_OVERLAPS),
        ("id", range(14), Problem.SUM_OF_NO_COUNTS),
    ],
)
def test_columns_with_no_sum(title, other, problem):
    with refused(problem):
        read(table(f"date,measles,{title}", DAYS, NEW, other), column=f"measles+{title}")


def test_a_sum_of_unknown_things_is_not_offered_but_made_with_a_warning():
    text = table("date,qq,rr,zz", DAYS, NEW, OTHER, THIRD)
    assert asked(text) == ("column", ["qq", "rr", "zz"])
    reading = read(text, column="*")
    assert reading.series.values.tolist() == (NEW + OTHER + THIRD).tolist()
    assert Remark.SUM_UNSURE in codes(said(reading))


def test_the_diseases_of_a_chosen_region_are_not_its_parts():
    rows = [("North", "Measles", NEW), ("North", "Mumps", OTHER), ("South", "Polio", THIRD)]
    region, disease = (np.repeat([row[i] for row in rows], 14) for i in (0, 1))
    counts = np.concatenate([row[2] for row in rows])
    text = table("date,region,qq,cases", DAYS * 3, region, disease, counts)
    assert asked(text, where={"region": "North"}) == ("where", ["Measles", "Mumps"])


@pytest.mark.parametrize(
    "labels",
    [
        ("0-17", "18+", "male", "female"),
        ("Under 18", "18 and over", "M", "F"),
        ("town_a", "town_b", "job_a", "job_b"),
    ],
)
def test_two_breakdowns_of_the_same_cases_count_once(labels):
    whole = NEW + OTHER + THIRD + 1
    text = long_table(
        dict(zip(labels, (NEW, whole - NEW, THIRD, whole - THIRD), strict=True)), "qq"
    )
    reading = read(text, where={"qq": "*"})
    assert reading.series.values.tolist() == whole.tolist()
    assert_says(said(reading), Remark.BREAKDOWNS)


def test_a_subtotal_of_some_ages_is_not_the_whole():
    groups = {"0-4": NEW, "5-17": OTHER, "0-17": NEW + OTHER, "18+": THIRD}
    text = long_table(groups, "age")
    assert asked(text)[1][0] == "*"
    assert read(text, where={"age": "*"}).series.values.tolist() == (NEW + OTHER + THIRD).tolist()


def test_a_part_that_is_left_out_is_missed_in_the_sum():
    reading = read(
        long_table({"North": NEW, "South": THIRD}), where={"region": "*"}, skip_rows=((2, 2),)
    )
    assert_says(said(reading), Remark.PARTS_MISSING, count=1)


def test_a_total_row_that_adds_up_the_days_too():
    text = table("no,day,cases", [*range(14), "Total"], [*range(1, 15), 105], [*NEW, NEW.sum()])
    assert read(text).series.values.tolist() == NEW.tolist()


def test_times_that_start_again_are_not_added_unasked():
    text = table("date,cases", DAYS * 2, [*NEW, *(THIRD + 50)])
    assert asked(text) == ("repeats", ["last", "add"])


ONSETS = [DAYS[day] for day in (0, 1, 1, 1, 2, 2, 4, 4, 4, 4, 5, 7, 7, 8)]


@pytest.mark.parametrize("number", ["case_ID", "Patient no"])
@pytest.mark.parametrize("title", ["infector", "cases_in_household", "days ill", "qq"])
def test_a_row_for_each_case_is_counted_whatever_else_it_holds(number, title):
    text = table(f"{number},{title},onset,family", range(1, 15), NEW, ONSETS, OTHER % 3)
    assert read(text).series.values.tolist() == [1, 3, 2, 0, 4, 1, 0, 2, 1]


@pytest.mark.parametrize(("title", "numbers"), [("case_id", [4, 9, 2]), ("Case", [1, 2, 3])])
def test_cases_that_each_have_a_day_of_their_own(title, numbers):
    onsets = [DAYS[0], DAYS[1], DAYS[3]]
    text = table(f"{title},age,contacts,onset", numbers, [31, 8, 55], [9, 4, 7], onsets)
    assert read(text).series.values.tolist() == [1, 1, 0, 1]


def test_a_list_of_cases_of_two_diseases_is_asked_about():
    text = table("onset,qq", ONSETS, ["Dengue", "Zika"] * 7)
    assert asked(text) == ("where", ["Dengue", "Zika"])
