"""`read` and `rt`, and the DataFrames that they and `fit` take."""

import io
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import epidash
from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from tests.helpers import assert_says, command

COUNTS = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
DAYS = pd.date_range("2020-03-22", periods=14)  # the clocks change on the 29th
STEPS = np.arange(14)


@pytest.mark.parametrize(
    "data",
    [
        pd.Series(COUNTS, DAYS),
        pd.Series(COUNTS, DAYS).iloc[::-1],
        pd.Series(COUNTS, DAYS.tz_localize("Europe/Berlin"), dtype="Int64"),
        pd.Series(COUNTS, DAYS.tz_localize("America/Lima") + pd.Timedelta(hours=23), name=0),
        pd.Series(COUNTS, DAYS.to_period("D"), dtype="Float32", name="x"),
        pd.Series(COUNTS, DAYS.date, dtype=object),
        pd.DataFrame({"date": DAYS, "cases": COUNTS}),
        pd.DataFrame({"date": DAYS, "cases": COUNTS}, index=STEPS * 3),
        pd.DataFrame({"date": DAYS, "cases": COUNTS}).set_index("date", drop=False),
        pd.DataFrame({0: DAYS.strftime("%d.%m.%Y"), 1: map(str, COUNTS)}),
        pd.DataFrame({("A", "cases"): COUNTS}, DAYS),
        pd.DataFrame([COUNTS], ["A"], DAYS),
        pd.DataFrame({"onset": DAYS.repeat(COUNTS)}),
        pd.DataFrame({"onset": DAYS.repeat(COUNTS)}).rename(lambda row: 2 * row),
    ],
)
def test_dated_frames(data):
    before = data.copy()
    table = epidash.read(data)
    assert table["value"].tolist() == COUNTS
    assert table["date"].tolist() == DAYS.tolist()
    assert data.equals(before)


@pytest.mark.parametrize(
    ("data", "times"),
    [
        (COUNTS, STEPS),
        (pd.Series(COUNTS), STEPS),
        (pd.Series(COUNTS, STEPS * 7 + 5), STEPS * 7),
        (pd.Series(COUNTS, STEPS / 8), STEPS / 8),
        (pd.Series(COUNTS, pd.to_timedelta(STEPS * 12, "h")), STEPS / 2),
        (pd.Series(COUNTS, pd.period_range("2020-01-06", periods=14, freq="W")), STEPS * 7),
        (pd.DataFrame({"day": STEPS * 2, "cases": COUNTS}, STEPS * 5), STEPS * 2),
        (pd.DataFrame(np.c_[STEPS * 3, COUNTS]), STEPS * 3),
    ],
)
def test_times(data, times):
    table = epidash.read(data)
    assert (table.index.tolist(), table["value"].tolist()) == (times.tolist(), COUNTS)


def test_hours_stay_hours():
    hourly = pd.Series(np.arange(96) % 7, pd.date_range("2020-03-01", periods=96, freq="h"))
    for data in (hourly, hourly.to_period(), hourly.rename("cases").reset_index()):
        table = epidash.read(data, kind="new")
        assert table["value"].to_dict() == dict(enumerate(hourly))
        assert table.plot().layout.xaxis.title.text == "Hours since the first row"


def test_a_series_with_repeated_dates_is_not_taken_for_a_list_of_cases():
    data = pd.Series(np.arange(96) % 7, DAYS[:4].repeat(24))
    with pytest.raises(epidash.EpidashError, match='repeats="add"') as caught:
        epidash.read(data)
    assert_says(str(caught.value), Problem.WHICH_REPEATS)
    added = epidash.read(data, kind="new", repeats="add")
    assert added["value"].tolist() == data.groupby(level=0).sum().tolist()


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", object])
@pytest.mark.parametrize("decimal", [None, "comma"])
def test_a_float_is_never_thousands(dtype, decimal):
    values = [264, 560, 800, 1.189, 1.336]
    assert epidash.read(pd.Series(values, dtype=dtype), decimal=decimal)["value"].tolist() == values


@pytest.mark.parametrize("dtype", ["float64", "Int64", object])
def test_missing_values_keep_their_place_and_are_reported(dtype):
    data = pd.Series([1, None, 4, None, 2], dtype=dtype)
    with pytest.warns(epidash.EpidashWarning, match='blanks="zero"'):
        table = epidash.read(data)
    assert table["value"].to_dict() == {0: 1, 2: 4, 4: 2}
    assert_says(table.warnings, Remark.BLANKS_LEFT_OUT, lines={2, 4})
    assert epidash.read(data, blanks="zero")["value"].tolist() == [1, 0, 4, 0, 2]


@pytest.mark.parametrize(
    ("data", "problem", "answer", "first"),
    [
        (
            pd.DataFrame({"north": COUNTS, "south": COUNTS[::-1]}, DAYS),
            Problem.WHICH_VALUES,
            'column="north"',
            3,
        ),
        (
            pd.DataFrame({0: COUNTS, 1: COUNTS[::-1]}, DAYS),
            Problem.WHICH_VALUES,
            'column="column 0"',
            3,
        ),
        (
            pd.Series(["1.336", "2.441", "1.100"], DAYS[:3]),
            Problem.WHICH_DECIMAL,
            'decimal="comma"',
            1336,
        ),
        (
            pd.DataFrame(
                {"town": ["A"] * 14 + ["B"] * 14, "cases": COUNTS + COUNTS[::-1]}, [*DAYS] * 2
            ),
            Problem.WHICH_ROWS,
            'where={"town": "*"}',
            7,
        ),
    ],
)
def test_a_question_names_the_argument_that_answers_it(data, problem, answer, first):
    with pytest.raises(epidash.EpidashError, match=re.escape(answer)) as caught:
        epidash.read(data)
    assert_says(str(caught.value), problem)
    assert epidash.read(data, **eval(f"dict({answer})"))["value"].iloc[0] == first


def test_columns_by_their_own_labels():
    data = pd.DataFrame(np.c_[STEPS, COUNTS, COUNTS[::-1]])
    table = epidash.read(data, time=0, column=[1, 2], unit="week", kind="new")
    assert table["value"].tolist() == np.add(COUNTS, COUNTS[::-1]).tolist()
    assert table.plot().layout.xaxis.title.text == "Weeks since the first row"


def test_a_file_as_the_command_reads_it(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Datum;<b>Fälle</b>\n13.3.20;1\n14.3.20;5\n15.3.20;2\n", "utf-8"
    )
    printed = pd.read_csv(io.StringIO(command("read", path)[1]), index_col="t")
    for data in (path, str(path)):
        table = epidash.read(data)
        assert table["value"].to_dict() == printed["value"].to_dict()
        assert table["date"].astype(str).tolist() == printed["date"].tolist()
    assert "&lt;b&gt;Fälle" in table._repr_html_()
    assert "<b>" not in table._repr_html_() + table.plot().data[0].name


@pytest.mark.parametrize("name", ["covid-germany-2020", "bombay-1906", "giardia-stand-in"])
def test_rt_agrees_with_the_command_also_after_read(name):
    words = ["rt", name, "--si-mean", 10, "--si-sd", 4, "--window", 14, "--poisson"]
    printed = pd.read_csv(io.StringIO(command(*words)[1]))
    for data in (name, epidash.read(name), pickle.loads(pickle.dumps(epidash.read(name)["value"]))):
        table = epidash.rt(data, si_mean=10, si_sd="4", window=14, poisson=True).reset_index()
        numbers = ["t", "mean", "sd", "low", "high"]
        assert table[numbers].to_numpy() == pytest.approx(printed[numbers].to_numpy())
        assert [str(day.date()) for day in table.get("date", [])] == [*printed["date"].dropna()]
    band, line = table.assign(weak=False).plot().data
    assert (list(line.y), max(band.y)) == (table["mean"].tolist(), table["high"].max())


def test_some_rows_keep_their_dates_and_their_unit():
    part = epidash.read(epidash.read("bombay-1906")["value"].iloc[3:6])
    assert part.index.tolist() == [0, 1, 2]
    assert part["date"].astype(str).tolist() == ["1906-01-07", "1906-01-14", "1906-01-21"]


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table.reset_index(),
        lambda table: table.set_index("date")["value"],
        lambda table: table["value"].reset_index(drop=True),
        lambda table: table.replace(298, 289),
        lambda table: table.assign(date=table["date"] + pd.Timedelta(days=9)),
    ],
)
def test_the_kind_outlasts_what_keeps_the_values(change):
    table = change(epidash.read(pd.Series(COUNTS, DAYS), kind="active"))
    again = epidash.read(table)
    assert "as active counts" in again.notes[0]
    if "date" in table:
        assert again["date"].tolist() == table["date"].tolist()


@pytest.mark.parametrize("drop", [False, True])
def test_the_kind_is_asked_for_once_the_values_have_changed(drop):
    total = epidash.read("flu-school-2009")["value"].cumsum().reset_index(drop=drop)
    with pytest.raises(epidash.EpidashError, match='kind="cumulative"'):
        epidash.read(total)
    assert "a running total" in epidash.read(total, kind="cumulative").notes[0]


def test_floats_of_every_size_arrive_exactly():
    rng = np.random.default_rng(1)
    values = rng.random(600) * 10.0 ** rng.integers(-300, 15, 600)
    data = pd.Series(values, pd.date_range("2020-01-01", periods=600))
    assert epidash.read(data, kind="active")["value"].tolist() == values.tolist()


def test_a_float_stays_itself_among_texts_with_a_decimal_comma():
    data = pd.Series([1.336, "1.336", "2,5", 2.5], DAYS[:4])
    table = epidash.read(data, kind="active", decimal="comma")
    assert table["value"].tolist() == [1.336, 1336, 2.5, 2.5]


def test_a_float_shows_that_a_comma_in_a_text_parts_thousands():
    data = pd.DataFrame({"cases": ["1,336", "2,441", "1,100"], "rate": [0.5, 0.25, 1]}, DAYS[:3])
    assert epidash.read(data, kind="new")["value"].tolist() == [1336, 2441, 1100]


def test_the_labels_are_the_header_unless_pandas_made_them_up():
    data = pd.Series(["unknown", *COUNTS], name="cases")
    assert_says(epidash.read(data, unit="day").warnings, Remark.NOT_NUMBERS, lines={1})
    rows = "".join(f"{day.date()},{count}\n" for day, count in zip(DAYS, COUNTS, strict=True))
    below_a_title = pd.read_csv(io.StringIO(f"Our school,\ndate,cases\n{rows}"))
    assert epidash.read(below_a_title, column="cases")["value"].tolist() == COUNTS


def test_months_with_dots_that_pandas_has_taken_for_floats():
    data = pd.DataFrame({"Monat": [11.2020, 12.2020, 1.2021, 2.2021], "cases": [3, 8, 5, 2]})
    dates = epidash.read(data)["date"]
    assert dates.tolist() == pd.date_range("2020-11-01", periods=4, freq="MS").tolist()


def test_the_rows_of_a_frame_count_from_one():
    frame = pd.DataFrame({"day": range(1, 7), "cases": [3, 8, 99, 20, 6, 1]})
    table = epidash.read(frame, first_row=2, last_row=5, skip_rows=[3])
    assert table.value.to_dict() == {0: 8, 2: 20, 3: 6}
