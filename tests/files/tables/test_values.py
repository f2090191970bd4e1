"""Which column, which group and which kind of count. Every table here is synthetic."""

import numpy as np
import pytest

from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from tests.files.tables.files import as_text, asked, days, read, said, table
from tests.helpers import assert_says, codes, refused

NEW = np.array([3, 8, 21, 40, 33, 45, 19, 25, 9, 12, 4, 6, 2, 3])
OTHER = np.array([1, 0, 4, 9, 17, 11, 30, 22, 26, 8, 13, 5, 7, 1])
THIRD = np.array([7, 2, 5, 3, 12, 9, 10, 41, 20, 28, 6, 14, 3, 8])
DAYS = days(len(NEW))


@pytest.mark.parametrize(
    ("header", "others"),
    [
        ("Fallecidos,CASOS", [OTHER]),
        ("死亡,确诊", [OTHER]),
        ("tests,positive", [10 * NEW + OTHER]),
        ("qq,zz", [NEW / 83.7]),
        ("qq,zz", [np.full(14, 83_700)]),
        ("cases_0_4,cases_5_14,cases", [OTHER, THIRD]),
        ("id,n", [range(1, 15)]),
    ],
)
def test_the_clear_column_is_taken(header, others):
    series = read(table(f"date,{header}", DAYS, *others, NEW)).series
    assert (series.values.tolist(), series.kind) == (NEW.tolist(), "new")


def test_columns_that_nothing_tells_apart_are_asked_about():
    assert asked(table("date,qq,zz", DAYS, NEW, OTHER)) == ("column", ["qq", "zz"])


def test_a_total_and_its_steps_need_no_question():
    text = table("date,qq,zz", DAYS, NEW.cumsum(), NEW)
    assert asked(text) is None
    assert [read(text, column=name).series.kind for name in ("qq", "zz")] == ["cumulative", "new"]


def test_regions_in_columns_can_be_added_up():
    text = table("date,North,South,West", DAYS, NEW, OTHER, THIRD)
    assert asked(text) == ("column", ["*", "North", "South", "West"])
    assert read(text, column="*").series.values.tolist() == (NEW + OTHER + THIRD).tolist()
    assert read(text, column="north+West").series.values.tolist() == (NEW + THIRD).tolist()
    with refused(Problem.UNKNOWN_NAME, name="East"):
        read(text, column="North+East")


def test_a_total_among_added_columns_counts_once():
    text = table("date,North,South,Land", DAYS, NEW, OTHER, NEW + OTHER)
    reading = read(text, column="North+South+Land")
    assert reading.series.values.tolist() == (NEW + OTHER).tolist()
    assert_says(said(reading), Remark.TOTALS_LEFT_OUT, totals=["Land"])


def test_a_total_with_corrections():
    total = np.tile(NEW, 3).cumsum() + 50
    total[[12, 13, 26, 27, 40]] -= [4, 9, 5, 9, 4]
    reading = read(table("date,qq,deaths", days(42), total, total // 2), column="qq")
    assert reading.series.kind == "cumulative"
    assert_says(said(reading), Remark.FALLING)


def test_a_short_rise_is_asked_about():
    text = table("date,cases,tests", days(5), [2, 5, 9, 20, 31], [90, 40, 80, 70, 99])
    assert asked(text) == ("kind", ["cumulative", "new"])


@pytest.mark.slow
def test_noisy_outbreaks_are_never_given_the_wrong_kind_in_silence_and_seldom_asked_about():
    questions = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        t = np.arange(random.integers(12, 90))
        peak, width = random.uniform(0.3, 0.8) * len(t), random.uniform(0.1, 0.3) * len(t)
        new = random.poisson(10 ** random.uniform(1, 3.5) * np.exp(-(((t - peak) / width) ** 2)))
        for kind, values in (("new", new), ("cumulative", new.cumsum())):
            text = table("date,qq,rain", days(len(t)), values, random.integers(0, 30, len(t)))
            if asked(text, column="qq"):
                questions += 1
            else:
                assert read(text, column="qq").series.kind == kind, seed
    assert questions <= 8  # of 80


def long_table(groups, title="region"):
    rows = [(d, name, v[at]) for at, d in enumerate(DAYS) for name, v in groups.items() if v[at]]
    return as_text([("date", title, "cases"), *rows])


def test_totals_inside_totals_are_left_out_of_a_sum():
    groups = {"AA": NEW, "BB": OTHER, "FF": THIRD, "XX": NEW + OTHER, "YY": NEW + OTHER + THIRD}
    reading = read(long_table(groups), where={"region": "*"})
    assert reading.series.values.tolist() == groups["YY"].tolist()
    assert_says(said(reading), Remark.TOTALS_LEFT_OUT, totals=["XX", "YY"])


def test_a_group_with_no_case_has_no_row():
    reading = read(long_table({"A00-A04": NEW, "A05-A14": OTHER}, "qq"), where={"qq": "*"})
    assert reading.series.values.tolist() == (NEW + OTHER).tolist()
    assert Remark.PARTS_MISSING not in codes(said(reading))


def test_every_region_can_be_chosen():
    groups = {f"Town {n}": NEW + n * OTHER % 17 for n in range(60)}
    assert set(asked(long_table(groups))[1]) == {"*", *groups}


@pytest.mark.parametrize("cell", ["{} p", "{}[a]", "{}(+22%)", "{} (3)", "{}*", "{}†"])
def test_flags_and_footnotes(cell):
    cells = [cell.format(n) if n % 2 else n for n in NEW]
    reading = read(table("date,cases", DAYS, cells, separator="\t"))
    assert reading.series.values.tolist() == NEW.tolist()
    assert_says(said(reading), Remark.FLAGS)


def test_a_note_beside_the_table():
    notes = ["", "Source: the school", "Updated", 2021, *[""] * 10]
    reading = read(table("date,cases,,", DAYS, NEW, [""] * 14, notes))
    assert reading.series.values.tolist() == NEW.tolist()
    assert_says(said(reading), Remark.BESIDE, text="Source: the school")


def test_a_list_of_people_who_were_ill_or_not():
    people = [(0, 1), (0, 0), (1, 1), (1, 1), (1, 0), (1, 1), (3, 1), (4, 0), (4, 1), (4, 1)]
    rows = [(n, DAYS[day], "mf"[n % 2], ill) for n, (day, ill) in enumerate(people)]
    series = read(as_text([("id", "onset", "sex", "ill"), *rows])).series
    assert series.values.tolist() == [1, 3, 0, 1, 2]


def test_a_list_of_cases_and_of_deaths_is_asked_about():
    events = [(0, "confirmed"), (1, "confirmed"), (1, "confirmed"), (1, "death"), (2, "death")]
    text = as_text([("date", "event"), *((DAYS[day], what) for day, what in events)])
    assert asked(text) == ("where", ["confirmed", "death"])
    assert read(text, where={"event": "confirmed"}).series.values.tolist() == [1, 2]


@pytest.mark.parametrize("title", ["n", "number", "qq"])
def test_a_number_for_each_row_is_no_count(title):
    onsets = [DAYS[day] for day in (0, 1, 1, 1, 2, 2, 4, 4, 4, 4, 5, 7)]
    reading = read(table(f"{title},onset,town", range(1, 13), onsets, "abcdeabcdeab"))
    assert reading.series.values.tolist() == [1, 3, 2, 0, 4, 1, 0, 1]


def test_a_short_rise_of_large_numbers_is_asked_about_too():
    text = table("date,cases,rain", DAYS[:7], 70_000 + 9 * NEW[:7].cumsum(), OTHER[:7])
    assert asked(text)[0] == "kind"


def test_the_chosen_measure_tells_the_kind():
    text = long_table({"active": NEW, "recovered": OTHER.cumsum()}, "status")
    assert read(text, where={"status": "active"}).series.kind == "active"


@pytest.mark.parametrize("first", [1, 21])
def test_numbered_groups_are_no_years(first):
    text = table(
        "week,qq,cases", [*range(1, 15)] * 2, [first] * 14 + [first + 1] * 14, [*NEW, *OTHER]
    )
    assert asked(text) == ("where", [str(first), str(first + 1)])


def test_a_region_that_is_written_once():
    labels = ["North", *[""] * 13, "South", *[""] * 13]
    text = table("region,date,cases", labels, DAYS * 2, [*NEW, *OTHER])
    assert read(text, where={"region": "South"}).series.values.tolist() == OTHER.tolist()
