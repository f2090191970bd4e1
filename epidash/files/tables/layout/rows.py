"""Which rows of a sheet make up a table, as the user has chosen or as the cells show."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Whole
from epidash.core.errors import InputError, Problem
from epidash.files.tables.choices import ROWS, Choices, Role, within
from epidash.files.tables.formats.grid import Grid
from epidash.files.tables.layout.headers import (
    Header,
    first_header,
    header_at,
    title_above,
    with_later_headers,
)
from epidash.files.tables.layout.table import usual_sort
from epidash.files.tables.layout.wide import has_subtitles, times_in

NOTE_ROWS = 300  # at most, below a table


@dataclass(frozen=True, eq=False)
class Extent:
    """A table's rows in the grid, counted from 0.

    Attributes:
        headers: Its header, and any under which it goes on.
        rows: The rows below those, including any that the user has left out.
        roles: For each row of the grid, why it is not among the data, if it is not.
        widths: For each row of the grid, how many cells it has.
        tables: The title of each table in the sheet by its header's row, if one is to be chosen.
    """

    headers: list[Header]
    rows: Whole
    roles: NDArray[np.int8]
    widths: Whole
    tables: dict[int, str]


def find_rows(grid: Grid, choices: Choices, *, is_titled: bool) -> Extent:
    """The table with the chosen header, or with the chosen first or last row, or else the first.

    It ends before the next table, unless the user says where it ends.
    """
    _check_rows(grid, choices)
    widths = (grid.codes != 0).sum(axis=1, dtype=np.int16)
    filled = np.flatnonzero(widths).astype(np.int32)
    headers = _headers(grid, choices, filled, widths, is_titled)
    starts = {each.row + grid.start: at for at, each in enumerate(headers) if not each.continues}
    is_open = choices.header is None and choices.time_row is None
    row = (choices.first_row or choices.last_row or 0) * is_open
    first = max((at for line, at in starts.items() if line < row), default=0)
    after = next(
        (at for at in starts.values() if at > first and not choices.last_row), len(headers)
    )
    own, end = headers[first:after], [*(each.top for each in headers), len(widths)][after]
    roles = _roles(grid, choices, filled, own, end)
    rows = filled[slice(*np.searchsorted(filled, [own[0].row + 1, end]))]
    if len(own) > 1 or own[0].times:
        rows = rows[~np.isin(roles[rows], (Role.HEADER, Role.TIMES))]
    if choices.keep_rows:
        rows = np.union1d(rows, filled[roles[filled] == Role.NONE])
    rivals = starts if is_open and not row and len(starts) > 1 else {}
    tables = {line: title_above(grid, headers[at], filled) for line, at in rivals.items()}
    return Extent(own, rows, roles, widths, tables)


def _check_rows(grid: Grid, choices: Choices) -> None:
    last = int(grid.start + len(grid.codes) - 1)
    for option, given in choices.given_rows.items():
        for row in [given] if option in ROWS else [first for first, _ in given]:
            if not (0 if option == "header" else grid.start) <= row <= last:
                raise InputError(Problem.NO_SUCH_ROW, option, line=str(row), last=str(last))
    header = choices.header if choices.time_row is None else choices.time_row
    order = [header and header + 1, choices.first_row, choices.last_row]
    if (given := [row for row in order if row]) != sorted(given):
        raise InputError(Problem.ROWS_OUT_OF_ORDER, "last_row" if choices.last_row else "first_row")


def _headers(
    grid: Grid, choices: Choices, filled: Whole, widths: Whole, is_titled: bool
) -> list[Header]:
    """The header that was chosen or comes first, and those below it."""
    rows = filled
    if choices.skip_rows or choices.last_row:
        lines = filled + grid.start
        rows = filled[~within(lines, choices.skip_rows) & (lines <= (choices.last_row or np.inf))]
    if choices.time_row is not None:
        row = choices.time_row - grid.start
        first = Header(row, header_at(grid, rows, row).times or times_in(grid, row, rows))
    elif choices.header is not None or is_titled:
        row = (choices.header or 0) - grid.start
        first = header_at(grid, rows, row) if row >= 0 else Header(-1)
    else:
        sorts = [usual_sort(grid, column) for column in without_notes(grid, rows, widths).T]
        first = first_header(grid, rows, sorts)
        line = np.array([first.row + grid.start])
        if line >= (choices.first_row or np.inf) or within(line, choices.keep_rows):
            first = Header(-1)
    headers = [first] if is_titled else with_later_headers(grid, first, rows, widths)
    for at, each in enumerate(headers[1:] if choices.repeats else (), 1):
        if np.array_equal(grid.codes[each.row], grid.codes[first.row]):
            headers[at] = replace(each, continues=True)  # `repeats` says how to join the two
    return headers


def _roles(
    grid: Grid, choices: Choices, filled: Whole, headers: list[Header], end: int
) -> NDArray[np.int8]:
    """For each row of the sheet, why it is not among the table's data, if it is not."""
    roles, first = np.zeros(len(grid.codes), np.int8), headers[0]
    if choices.first_row:
        roles[: choices.first_row - grid.start] = Role.BEFORE
    roles[: max(first.row, 0)] = Role.ABOVE
    roles[: first.top] = roles[end:] = Role.OTHER_TABLE
    if choices.last_row:
        roles[choices.last_row - grid.start + 1 :] = Role.AFTER
    for each in headers[1:]:
        roles[each.top : each.row] = Role.HEADER
    for spans, role in ((choices.keep_rows, Role.NONE), (choices.skip_rows, Role.SKIPPED)):
        if spans:
            roles[filled[within(filled + grid.start, spans)]] = role
    for each in headers[first.row < 0 :]:
        roles[each.row] = Role.TIMES if first.times else Role.HEADER
        if each.times and has_subtitles(grid, each.row, each.times):
            roles[each.row + 1] = Role.HEADER
    return roles


def cells_in(grid: Grid, rows: Whole) -> Whole:
    """The codes in some rows."""
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:  # they need no copy
        return np.asarray(grid.codes[rows[0] : rows[-1] + 1])
    return np.asfortranarray(grid.codes[rows])


def without_notes(grid: Grid, rows: Whole, widths: Whole) -> Whole:
    """The cells of some rows, without the single lines of text below the last row of several."""
    tail = np.flatnonzero(widths[rows[-NOTE_ROWS:]][::-1] > 1)
    return cells_in(grid, rows[: len(rows) - tail[0]] if len(tail) > 2 else rows)
