"""Finds the row of times in a wide table, which has a column for each date, year, month or week."""

import re
from collections.abc import Sequence

import numpy as np

from epidash.core.arrays import Whole
from epidash.core.errors import InputError, Problem
from epidash.files.tables import names
from epidash.files.tables.formats.cells import Sort, both_ways, moment_of
from epidash.files.tables.formats.dates import are_seasons
from epidash.files.tables.formats.grid import Grid
from epidash.files.tables.layout.table import usual_sort

FIRST_YEAR, LAST_YEAR = 1500, 2100
NUMBERED = re.compile(r"(\D*?)[\W_]*(\d{1,4})[\W_]*(\D*)", re.ASCII)  # as 2019_Cases is


def is_year(text: str) -> bool:
    """Whether a cell may be a year."""
    return FIRST_YEAR <= both_ways(text)[0] <= LAST_YEAR


def row_of_times(texts: list[list[str]], head: list[list[Sort]]) -> tuple[int, list[int]] | None:
    """The header of a wide table, and its columns of times. They have numbers below them."""
    for index, row in enumerate(head[:-1]):
        times = [i for i, sort in enumerate(row) if sort == "date"]
        if are_seasons([moment_of(texts[index][i]) for i in times]) and names.is_time(
            texts[index][0]
        ):
            return None  # each season is a series, with its weeks down the rows
        if len(times) < 2:
            times = _counting(texts[index], row, head[index + 1 :])
        times = times or _with_years(texts[index], row, head[index + 1])
        below = {other[i] for other in head[index + 1 :] for i in times}
        is_header_next = (
            len(times) < 3
            and head[index + 1].count("text") > len(times)
            and not _has_subtitles(texts[index + 1], head[index + 1], times)
        )
        if len(times) > 1 and "number" in below and "date" not in below and not is_header_next:
            return index, times
        if index and "number" in row and "number" in head[index - 1]:
            break
    return None


def _counting(texts: list[str], row: list[Sort], below: list[list[Sort]]) -> list[int]:
    """The columns whose titles are numbers that tell the time."""
    times = [i for i, sort in enumerate(row) if sort == "number"]
    is_spanning = bool(times) and all(below[0][i] == "text" for i in times)  # several columns each
    if (
        len(times) < 2
        or not times[0]
        or (times[-1] - times[0] > len(times) + 1 and not is_spanning)
    ):
        return []
    values = np.array([both_ways(texts[i])[0] for i in times])
    steps = np.diff(values)
    steps = steps[steps != 0] if is_spanning and steps.any() else steps
    is_even = np.mean(steps == np.median(steps)) >= 0.7 and np.median(steps) != 0
    is_in_order = len(times) > 4 and len(set(np.sign(steps))) == 1  # years with no case may lack
    are_near = (is_even or is_in_order) and 0 < abs(np.median(steps)) <= 10
    if (
        are_near
        and all(map(is_year, (texts[i] for i in times)))
        and (abs(steps[0]) == 1 or len(times) > 2)
    ):
        return times
    if any("date" in other for other in below[:3]) or len(times) < 3:
        return []  # beside a column of dates, numbers for titles are ages or regions
    are_labelled = all(names.unit_named(texts[i]) or texts[i][0] in "Ww" for i in times)
    is_titled = names.is_time(texts[0]) and row.count("text") == 1 and len(below) + 1 < len(times)
    is_counter = is_even and len(times) > 5 and values[0] in (0, 1) and steps[0] == 1
    is_by_time = names.is_time(texts[0]) and not names.says(texts[0], names.YEAR)
    return times if are_labelled or is_titled or (is_counter and not is_by_time) else []


def _with_years(texts: list[str], row: list[Sort], below: list[Sort]) -> list[int]:
    """The columns with titles such as `Cases 2019`, if nothing else tells the time."""
    found = (
        NUMBERED.fullmatch(text) if sort == "text" else None
        for text, sort in zip(texts, row, strict=True)
    )
    years = {at: m[2] for at, m in enumerate(found) if m and is_year(m[2])}
    has_time = "date" in below or any(
        names.is_time(t) for at, t in enumerate(texts) if at not in years
    )
    return list(years) if len(set(years.values())) > 2 and not has_time else []


def _has_subtitles(texts: list[str], sorts: list[Sort], times: Sequence[int]) -> bool:
    """Whether a row has the same word under each time, as `Cases` before `Rate`."""
    words = [texts[i] for i in times if sorts[i] == "text"]
    return len(words) == len(times) > len(set(words)) and "number" not in sorts[times[0] :]


def has_subtitles(grid: Grid, row: int, times: Sequence[int]) -> bool:
    """Whether the row below a row of times has titles too."""
    below = grid.codes[row + 1 : row + 2].ravel().tolist()
    return bool(below) and _has_subtitles([*map(grid.text, below)], [*map(grid.sort, below)], times)


def times_in(grid: Grid, row: int, rows: Whole) -> tuple[int, ...]:
    """The columns of a row that the user has named as the times: dates, numbers, or any titles."""
    body, cells = grid.codes[rows[rows > row][:1000]], grid.codes[row].tolist()
    found = [
        at
        for at, code in enumerate(cells)
        if code
        and usual_sort(grid, body[:, at]) != "text"
        and not names.says(grid.text(code), names.TOTAL)
    ]
    for sorts in (("date",), ("number",), ("text",)):
        if len(times := tuple(at for at in found if grid.sort(cells[at]) in sorts)) > 1:
            return times
    raise InputError(Problem.NO_TIMES_IN_ROW, "time_row", line=str(row + grid.start))
