"""A DataFrame as a table for the reader of files, written so that nothing known gets lost."""

import csv
import io
from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
import pandas as pd

from epidash.api.errors import EpidashError
from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most
from epidash.core.series import UNIT_DAYS
from epidash.files.tables.basics.cells import sort_of
from epidash.files.tables.basics.choices import ROW_ORDER, Choices
from epidash.files.tables.book import Book
from epidash.files.tables.formats.grid import read_grid
from epidash.files.tables.layout.finding import find_table
from epidash.files.tables.layout.table import Table
from epidash.files.tables.time.time_candidates import TimeCandidates
from epidash.operations.results import Message, Remedy
from epidash.text.language import _

Columns = list[tuple[str, pd.Series]]


@dataclass(frozen=True)
class Written:
    """A DataFrame as a book, and the choices with what its types settle.

    `titles` has the title under which each column that needed another one was written.
    """

    book: Book
    choices: Choices
    titles: dict[str, str]
    warnings: list[Message]


def cell_text(value: object, choices: Choices = Choices()) -> str:  # noqa: B008 (it is frozen)
    """A value as a file would hold it. A moment keeps its date in its own time zone."""
    if isinstance(value, tuple):
        return " ".join(cell_text(part) for part in value).strip()
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, pd.Period):
        value = value.asfreq("D", "start").strftime("%Y-%m-%d")
    if isinstance(value, date | np.datetime64):
        return str(pd.Timestamp(value).date())
    if isinstance(value, timedelta | np.timedelta64):
        value = pd.Timedelta(value) / pd.Timedelta(days=1) / UNIT_DAYS[choices.unit or "day"]
    if isinstance(value, Integral) or not isinstance(value, Real | Decimal):
        return " ".join(str(value).split())
    text = str(value if isinstance(value, np.floating) else float(value)).removesuffix(".0")
    text += "0" * (len(text.partition(".")[2]) == 3 and "e" not in text)  # 1.336 is no thousand
    return text.replace(".", ",") if choices.decimal == "comma" else text


def written(frame: pd.DataFrame, choices: Choices) -> Written:
    """The table in a DataFrame. Its index is a column too, unless it only numbers the rows."""
    at_most("cells", frame.size, limits.CELLS)
    if frame.empty:
        raise EpidashError(_("These data have no rows, or no columns."))
    index, columns = frame.index, [(cell_text(name), cells) for name, cells in frame.items()]
    titles = _titles_for(columns, index)
    columns = [(titles.get(name, name), cells) for name, cells in columns]
    choices = replace(
        choices,
        column=choices.column and "+".join(titles.get(n, n) for n in choices.column.split("+")),
        time=choices.time and titles.get(choices.time, choices.time),
        where={titles.get(name, name): value for name, value in choices.where.items()},
    )
    if not choices.decimal and not any(_has_marked_text(cells) for _name, cells in columns):
        choices = replace(choices, decimal="point")
    levels, warnings = _levels(index, columns), []
    if index.name is None and index.nlevels == 1 and pd.api.types.is_integer_dtype(index):
        if index.equals(pd.RangeIndex(len(index))) or choices.time or _has_time(columns, choices):
            levels = []
        elif (np.diff(index) != 1).any():
            text = _(
                "The index has no name, and was taken for the time. If it only holds row numbers "
                "that are left from a larger table, the order of the rows should tell the time."
            )
            warnings.append(Message("index_as_time", text, [Remedy("time", ROW_ORDER)]))
    if len(levels) == 1 and not choices.time and _tells_time(index, len(columns)):
        choices = replace(choices, time=levels[0][0])
    if levels and len(columns) == 1 and columns[0][1].dtype.kind in "iuf":  # so it is no line list
        choices = replace(choices, column=choices.column or columns[0][0])
    columns = levels + columns
    for place, (name, cells) in enumerate(columns):
        if choices.time not in (name, None):
            continue
        if cells.dtype.kind == "m" and (choices.time or not place):
            choices = replace(choices, time=name, unit=choices.unit or "day")
        elif len(columns) > 1 and (since := _within_days(cells)) is not None:
            columns[place] = name, since
            choices = replace(choices, time=name, unit=choices.unit or "hour")
    return Written(Book(("",), {"": _table(columns, choices)}), choices, titles, warnings)


def _within_days(cells: pd.Series) -> pd.Series | None:
    """The time since the first row, for moments that follow in even steps of less than a day."""
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.to_timestamp()
    if cells.dtype.kind != "M" or not cells.is_unique:
        return None
    steps = cells.sort_values().diff().dropna()
    is_even = len(steps) > 1 and steps.min() == steps.median() <= pd.Timedelta(hours=12)
    return cells - cells.min() if is_even else None


def _titles_for(columns: Columns, index: pd.Index) -> dict[str, str]:
    """A title such as 0 would be taken for data, unless the table has a column for each time."""
    sorts = [sort_of(name) for name, _cells in columns]
    has_labels = any(
        pd.api.types.is_string_dtype(cells) and sort_of(cell_text(next(iter(cells)))) == "text"
        for cells in (index, *(cells for _name, cells in columns))
    )
    if sorts.count("date") > 2 or (sorts.count("number") > 2 and has_labels):
        return {}
    return {name: f"column {name}".strip() for name, _cells in columns if sort_of(name) != "text"}


def _levels(index: pd.Index, columns: Columns) -> Columns:
    """The index as columns. One that is also a column, as after `drop=False`, is left out."""
    taken, levels = {name for name, _cells in columns}, []
    for place in range(index.nlevels):
        level = index.get_level_values(place)
        name = _index_title(level.name, level)
        if any(title == name and list(cells) == list(level) for title, cells in columns):
            continue
        while name in taken:
            name += " (index)"
        taken.add(name)
        levels.append((name, pd.Series(level)))
    return levels


def _index_title(name: Hashable, level: pd.Index) -> str:
    if sort_of(title := cell_text(name)) == "text":
        return title
    return {"date": "date", "number": "t"}.get(sort_of(cell_text(level[0])), "index")


def _tells_time(index: pd.Index, columns: int) -> bool:
    """An index of numbers is the time, unless it has a name and other columns may be."""
    return index.dtype.kind in "iufm" and index.is_unique and (index.name is None or columns == 1)


def _has_time(columns: Columns, choices: Choices) -> bool:
    if len(columns) == 1:
        return sort_of(cell_text(columns[0][1].iloc[0])) == "date"
    return TimeCandidates(_table(columns, choices), choices).serious[0].answer != ROW_ORDER


def _has_marked_text(cells: pd.Series) -> bool:
    """Whether a column has numbers as texts, such as "1.336", whose mark is still open."""
    return cells.dtype.kind == "O" and any(
        isinstance(cell, str) and ("," in cell or "." in cell) and sort_of(cell.strip()) == "number"
        for cell in _distinct(cells)[1]
    )


def _distinct(cells: pd.Series) -> tuple[np.typing.NDArray[np.intp], list[object]]:
    try:
        places, found = pd.factorize(cells)
    except TypeError:  # the cells hold lists or the like
        places, found = pd.factorize(cells.astype(str))
    return places, list(found.to_numpy() if cells.dtype.kind == "f" else found)


def _table(columns: Columns, choices: Choices) -> Table:
    texts = []
    for _name, cells in columns:
        places, found = _distinct(cells)
        # The place of a missing value is −1. As an empty line, it would not be seen as a row.
        missing = "NA" if cells.dtype.kind in "iuf" or len(columns) == 1 else ""
        texts.append(np.array([*(cell_text(v, choices) for v in found), missing], object)[places])
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(name for name, _cells in columns)
    writer.writerows(zip(*texts, strict=True))
    try:
        table = find_table(read_grid(text.getvalue().encode(errors="replace"), "\t"))
    except InputError as error:
        if error.problem is not Problem.NO_NUMBERS:
            raise
        raise EpidashError(_("There are no numbers in these data.")) from None
    return replace(table, lines=table.lines - 1)  # rows count from 1, without the header
