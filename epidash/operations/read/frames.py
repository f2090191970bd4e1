"""Reads a DataFrame's columns. Their types and the index settle what a file would leave open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median_high

import numpy as np

from epidash.core.errors import InputError, Problem
from epidash.files.outbreaks import own_outbreak
from epidash.files.tables import names
from epidash.files.tables.book import Book, typed_book
from epidash.files.tables.choices import ROW_ORDER, Choices
from epidash.files.tables.formats.frames import Column, sort_of_cell
from epidash.files.tables.time.time_candidates import TimeCandidates
from epidash.operations.read.result import ReadResult, read_book
from epidash.operations.results import Message, Remedy
from epidash.text.language import _

# pandas makes up such labels if it misses a file's header, which may then stand among the rows.
PLACEHOLDER = re.compile(r"(Unnamed:|column) \d+")


@dataclass(frozen=True, eq=False)
class Frame:
    """The levels of a DataFrame's index, and its columns."""

    index: Sequence[Column]
    columns: Sequence[Column]


def read_frame(frame: Frame, choices: Choices, wanted: Sequence[str] = ()) -> ReadResult:
    """Read a DataFrame. Its index is a column too, unless it only numbers the rows."""
    if not (frame.columns and len(frame.index[0].places)):
        raise InputError(Problem.EMPTY_FRAME)
    titles = _new_titles(frame)
    columns = [replace(each, label=titles.get(each.title, each.label)) for each in frame.columns]
    choices = replace(
        choices,
        column=choices.column and "+".join(titles.get(n, n) for n in choices.column.split("+")),
        time=choices.time and titles.get(choices.time, choices.time),
        of=choices.of and titles.get(choices.of, choices.of),
        kinds={titles.get(name, name): kind for name, kind in choices.kinds.items()},
        where={titles.get(name, name): value for name, value in choices.where.items()},
    )
    levels, warnings = _index_columns(frame.index, columns), []
    index, *inner = frame.index
    if not inner and index.label is None and index.kind in "iu" and index.is_filled.all():
        is_consecutive = (np.diff(index.values) == 1).all()
        if (is_consecutive and index.first == 0) or choices.time or _has_time(columns, choices):
            levels = []
        elif not is_consecutive:
            text = _(
                "The index has no name, and was taken for the time. If it only holds row numbers "
                "that are left from a larger table, the order of the rows should tell the time."
            )
            warnings.append(Message("index_as_time", text, [Remedy("time", ROW_ORDER)]))
    if levels and not (inner or choices.time) and _tells_time(index, len(columns)):
        choices = replace(choices, time=levels[0].title)
    if levels and len(columns) == 1 and columns[0].kind in "iuf":  # so it is no line list
        choices = replace(choices, column=choices.column or columns[0].title)
    columns, choices = _with_durations(levels + columns, choices)
    result = read_book(_book(columns, choices), "", choices, [titles.get(n, n) for n in wanted])
    found = list(result.outbreak.series.values())
    named = [replace(each, name=name) for each, name in zip(found, wanted, strict=False)]
    outbreak = own_outbreak("DataFrame", *(named or found))
    return replace(result, outbreak=outbreak, source_warnings=warnings)


def _book(columns: Sequence[Column], choices: Choices) -> Book:
    is_titled = not any(PLACEHOLDER.fullmatch(each.title) for each in columns)
    book = typed_book(columns, choices.unit or "day", is_titled=is_titled)
    try:
        book.sheets[""].table(choices)
    except InputError as error:
        if error.problem is not Problem.NO_COLUMN_OF_NUMBERS:
            raise
        raise InputError(Problem.FRAME_WITHOUT_NUMBERS) from None
    return book


def _new_titles(frame: Frame) -> dict[str, str]:
    """A column with a label such as 0 is "column 0", unless the labels are a wide table's times."""
    sorts = {each: sort_of_cell(each.label) for each in frame.columns}
    counts = list(sorts.values()).count
    index = frame.index if len(frame.index) == 1 else []
    names_rows = any(sort_of_cell(each.first) == "text" for each in (*index, *frame.columns))
    if counts("date") > 2 or (counts("number") > 2 and names_rows):
        return {}
    return {each.title: f"column {each.title}".strip() for each in sorts if sorts[each] != "text"}


def _index_columns(index: Sequence[Column], columns: Sequence[Column]) -> list[Column]:
    """The levels with titles. One that is also a column, as after `drop=False`, is left out."""
    levels: list[Column] = []
    for level in index:
        title = level.title
        if sort_of_cell(level.label) != "text":
            title = {"date": "date", "number": "t"}.get(sort_of_cell(level.first), "index")
        if any(c.title == title and np.array_equal(c.values, level.values) for c in columns):
            continue
        while any(each.title == title for each in (*columns, *levels)):
            title += " (index)"
        levels.append(replace(level, label=title))
    return levels


def _tells_time(index: Column, columns: int) -> bool:
    """An index of numbers is the time, unless it has a name and other columns may be."""
    is_unique = len(index.cells) == len(index.places)
    return index.kind in "iufm" and is_unique and (index.label is None or columns == 1)


def _has_time(columns: Sequence[Column], choices: Choices) -> bool:
    if choices.of and any(names.says(each.title, names.AGE) for each in columns):
        return True
    if len(columns) == 1:
        return sort_of_cell(columns[0].first) == "date"
    table = _book(columns, choices).sheets[""].table(choices)
    return TimeCandidates(table, choices).serious[0].answer != ROW_ORDER


def _with_durations(columns: list[Column], choices: Choices) -> tuple[list[Column], Choices]:
    """Durations in the first column are the time, and so are moments less than a day apart."""
    for place, column in enumerate(columns):
        if choices.time not in (column.title, None):
            continue
        if column.kind == "m" and (choices.time or not place):
            choices = replace(choices, time=column.title, unit=choices.unit or "day")
        elif len(columns) > 1 and (since := _within_days(column)):
            columns[place] = since
            choices = replace(choices, time=column.title, unit=choices.unit or "hour")
    return columns, choices


def _within_days(column: Column) -> Column | None:
    """The time since the first row, for moments that follow in even steps of up to 12 hours."""
    if column.kind != "M" or len(column.cells) < len(column.places):
        return None
    moments = sorted(cell for cell in column.cells if isinstance(cell, datetime))
    steps = [later - earlier for earlier, later in pairwise(moments)]
    if len(steps) < 2 or not min(steps) == median_high(steps) <= timedelta(hours=12):
        return None
    since = [cell - moments[0] if isinstance(cell, datetime) else None for cell in column.cells]
    return replace(column, cells=since, kind="m")
