from contextlib import suppress
from datetime import date, timedelta
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, reject, settings
from hypothesis import strategies as st

from epidash.core.errors import InputError, Problem
from epidash.files.tables.book import open_book
from epidash.files.tables.choices import ROW_LISTS, ROWS, Choices, Role, within
from epidash.files.tables.formats import grid
from epidash.operations.read.findings import examine
from tests.files.tables.files import as_text, packed, read, summary

GERMAN = (
    "Januar",
    "Feb.",
    "März",
    "Apr",
    "Mai",
    "Juni",
    "Juli",
    "Aug",
    "Sept.",
    "Okt",
    "Nov",
    "Dez",
)
DATES = [
    date.isoformat,
    lambda d: f"{d.day:02}.{d.month:02}.{d.year}",
    lambda d: f"{d.day:02}/{d.month:02}/{d.year}",
    lambda d: f"{d.month}/{d.day}/{d.year}",
    lambda d: f"{d.day}. {GERMAN[d.month - 1]} {d.year}",
    lambda d: f"{d:%B} {d.day}, {d.year}",
    lambda d: f"{d}T12:30:00Z",
]
AMBIGUOUS = (Problem.WHICH_DATES, Problem.WHICH_DECIMAL)


def spelled(value, grouped, german):
    text = f"{value:,}" if grouped else str(value)
    return text.translate(str.maketrans(",.", ".,")) if german else text


@pytest.mark.slow
@settings(max_examples=500)
@given(st.randoms(use_true_random=False), st.data())
def test_a_series_in_any_mix_of_forms_reads_back_or_is_called_ambiguous(random, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    first = date(pick(1665, 1918, 2020), 1, 1) + timedelta(random.randrange(365))
    days = [0, *sorted(random.sample(range(1, 60), random.randrange(2, 25)))]
    scale, digits = pick(10, 3000, 10**7), pick(None, None, 1, 3)
    values = [round(random.random() * scale, digits) for _ in days]
    separator, write_date, grouped = pick(",", ";", "\t"), pick(*DATES), pick(False, True)
    german = separator != "," and pick(False, True)
    cells = [
        [write_date(first + timedelta(d)), spelled(v, grouped, german)]
        for d, v in zip(days, values, strict=True)
    ]
    random.shuffle(cells)
    layout, choices = pick("bare", "header", "long", "wide"), {"kind": "new"}
    rows = cells if layout == "bare" else [["Datum", "Fälle"], *cells]
    if layout == "long":
        rows = [["Land", *rows[0]], *(r for c in cells for r in (["Süd", *c], ["Nord", c[0], "7"]))]
    elif layout == "wide":
        times, counts = zip(*cells, strict=True)
        rows = [["Land", *times], ["Nord", *"7" * len(times)], ["Süd", *counts]]
    if layout in ("long", "wide"):
        choices["where"] = {"Land": "Süd"}
    rows = pick([], [["Cases by day, 2020"], []]) + rows + pick([], [[], ["Source: synthetic"]])
    text = as_text(rows, separator, pick("\n", "\r\n", "\r"))
    content = text.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"))
    try:
        found = summary(read(packed(content, pick("", "zip", "gzip")), **choices))
    except InputError as error:
        assert error.problem in AMBIGUOUS, text
        reject()  # Hypothesis fails the test if nearly all are called so
    else:
        assert found == (str(first), days, values), text


PIECES = [*'01,;"\n\r -./\tä', "13", "2020", "2020-03-01", "1/2/20", "date", "week", "year", "x"]


@pytest.mark.slow
@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_is_a_sound_series_or_is_refused(text):
    with suppress(InputError):
        series = read(text).series
        assert series.times[0] == 0
        assert (np.diff(series.times) > 0).all()
        assert np.isfinite(series.values).all()


CELLS = st.sampled_from(
    ["", "7", "0", "007", "-3", "1.336", "2,5", "a", 'b "c"', "ä\nö", "12345678901"]
)


@settings(max_examples=150)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=6), min_size=1, max_size=12), st.booleans())
@pytest.mark.slow
def test_the_grid_holds_the_cells_that_the_csv_module_wrote(rows, is_long):
    """In a long file pandas types the columns, and only a column of codes keeps leading zeros."""
    rows = [["1", "2"]] * (250 * is_long) + rows
    with patch.object(grid, "HEAD_BYTES", 0 if is_long else 10**6):
        found = grid.read_grid(as_text(rows).encode(), ",")
    width, seven = found.codes.shape[1], {"007": "7"} if is_long else {}
    written = [[seven.get(cell, cell) for cell in row] + [""] * (width - len(row)) for row in rows]
    read = [
        [seven.get(cell, cell) for cell in map(found.text, row)] for row in found.codes.tolist()
    ]
    assert read == written


SHEET_CELLS = ["", "", "1", "2", "7", "2,5", "2019", "2020", "2021", "Jan", "Feb", "2020-03-01"]
SHEET_CELLS += ["2020-03-02", "Week 1", "Week 2", "Total", "North", "week", "year", "Cases 2019"]
ROW = st.none() | st.none() | st.integers(0, 8)
LETTER = st.sampled_from([None, None, "@A", "@B", "@C", "@A+@B", "*"])


@pytest.mark.slow
@settings(max_examples=600)
@given(
    st.lists(st.lists(st.sampled_from(SHEET_CELLS), max_size=5), min_size=2, max_size=9),
    st.fixed_dictionaries(
        dict.fromkeys(ROWS, ROW)
        | dict.fromkeys(
            ROW_LISTS, st.lists(st.integers(1, 8).map(lambda n: (n, n)), max_size=2).map(tuple)
        )
        | {"time": LETTER, "column": LETTER}
    ),
)
def test_any_pointing_gives_marks_and_a_sound_series_or_a_reason(rows, choices):
    with suppress(InputError):
        found = examine(open_book(as_text(rows, ";").encode()), Choices(**choices))
        if series := found.likeliest:
            assert (np.diff(series.times) > 0).all()
            assert np.isfinite(series.values).all()
            taken = np.flatnonzero(found.marks.roles == Role.TAKEN) + 1
            assert len(taken)
            assert not within(taken, choices["skip_rows"]).any()
