"""From a grid to a table: its rows and columns, as the user has chosen or as the cells show."""

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Whole
from epidash.core.errors import InputError, Problem
from epidash.files.tables import names
from epidash.files.tables.choices import ROWS, Choices, Note, Remark, Role, within
from epidash.files.tables.formats.grid import BLANKS, Grid, distinct
from epidash.files.tables.layout.headers import (
    Header,
    first_header,
    header_at,
    title_above,
    titles_of,
    with_later_headers,
)
from epidash.files.tables.layout.labels import blocks_joined, filled_down, with_sections
from epidash.files.tables.layout.sequences import is_steady
from epidash.files.tables.layout.table import SAMPLE_CELLS, TYPED, Layout, Table, usual_sort
from epidash.files.tables.layout.wide import FIRST_YEAR, LAST_YEAR, has_subtitles, melted, times_in

NOTE_ROWS = 300  # at most, below a table


def find_table(grid: Grid, choices: Choices, *, is_titled: bool = False) -> Table:
    """The table in a grid, without empty rows and columns. A wide one is made long.

    With `is_titled`, the first row is known to be the header.
    """
    _check_rows(grid, choices)
    widths = (grid.codes != 0).sum(axis=1, dtype=np.int16)
    filled = np.flatnonzero(widths).astype(np.int32)
    headers = _headers(grid, choices, filled, widths, is_titled)
    # The table is the one in which the first or the last row lies.
    row = choices.first_row or choices.last_row
    is_open = row is None and choices.header is None and choices.time_row is None
    starts = [at for at, each in enumerate(headers) if not each.continues]
    at = 0
    if row and choices.header is None and choices.time_row is None:
        at = max((at for at in starts if headers[at].row + grid.start < row), default=0)
    following = next((n for n in starts if n > at and not choices.last_row), len(headers))
    own, end = headers[at:following], [*(each.top for each in headers), len(widths)][following]
    roles = _roles(grid, choices, filled, own, end)
    rows = filled[slice(*np.searchsorted(filled, [own[0].row + 1, end]))]
    if len(own) > 1 or own[0].times:
        rows = rows[~np.isin(roles[rows], (Role.HEADER, Role.TIMES))]
    if choices.keep_rows:
        rows = np.union1d(rows, filled[roles[filled] == Role.NONE])
    table = _with_columns(grid, choices, own[0], rows, roles, widths)
    if len(starts) > 1:
        tables = {
            headers[n].row + grid.start: title_above(grid, headers[n], filled) for n in starts
        }
        note = Note(Remark.OTHER_TABLES, {"line": str(own[0].row + grid.start)})
        layout = replace(table.layout, tables=tables if is_open else {})
        table = replace(table, layout=layout, notes=(*table.notes, note))
    table = filled_down(with_sections(table), is_wide=bool(own[0].times))
    if choices.given_rows:  # only now, as a row that is left out may hold the label of others
        table = replace(table.only(roles[table.lines - grid.start] == Role.NONE), part_of=None)
    times = own[0].times
    table = melted(table, [each.row for each in own], times) if times else blocks_joined(table)
    above = filled[: np.searchsorted(filled, own[0].row)]
    if len(lines := above[roles[above] == Role.ABOVE] + grid.start):
        table = replace(table, notes=(Note(Remark.ABOVE_HEADER, {"lines": lines}), *table.notes))
    return table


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
        sorts = [usual_sort(grid, column) for column in _without_notes(grid, rows, widths).T]
        first = first_header(grid, rows, sorts)
        line = np.array([first.row + grid.start])
        if line >= (choices.first_row or np.inf) or within(line, choices.keep_rows):
            first = Header(-1)
    headers = [first] if is_titled else with_later_headers(grid, first, rows, widths)
    if choices.repeats:  # which says what to do with a second table under the same header
        same = (grid.codes[[each.row for each in headers]] == grid.codes[first.row]).all(axis=1)
        headers[1:] = [
            replace(h, continues=h.continues or s) for h, s in zip(headers, same, strict=True)
        ][1:]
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


def _with_columns(
    grid: Grid,
    choices: Choices,
    header: Header,
    rows: Whole,
    roles: NDArray[np.int8],
    widths: Whole,
) -> Table:
    """Some rows, in the columns that have a title or many cells, or that the user points at."""
    body = _rows_of(grid, rows)
    own = rows[roles[rows] == Role.NONE] if choices.given_rows else rows
    wanted = body if own is rows else _rows_of(grid, own)
    has_upper = header.row > 0 and roles[header.row - 1] == Role.ABOVE
    titles = titles_of(grid, header, header.row - 1 if has_upper else None)
    if header.row >= 0 and not header.times and _has_row_names(grid, header.row, body):
        titles = ["", *titles[:-1]]
    counts = np.array([np.count_nonzero(column) for column in wanted.T], np.int32)
    last = _last_column(titles, counts, len(wanted))
    if grid.separator == BLANKS and not counts[last]:  # titles of several words cannot be matched
        titles = [""] * len(titles)
    if header.times:
        last = len(titles) - 1
    pointed = {place for place in choices.places if place < len(titles)}
    used = sorted(
        {
            i
            for i in range(last + 1)
            if counts[i] or titles[i] or (choices.given_rows and body[:, i].any())
        }
        | pointed
    )
    labels = dict(zip(used, _unique([titles[i] or str(i + 1) for i in used]), strict=True))
    judged = _without_notes(grid, own, widths)
    sorts = {labels[i]: usual_sort(grid, (judged if counts[i] else body)[:, i]) for i in used}
    if not len(wanted) or not (pointed or set(sorts.values()) & set(TYPED)):
        raise InputError(Problem.NO_COLUMN_OF_NUMBERS)
    notes = []
    if not pointed and (beside := wanted[:, last + 1 :]).any():
        notes.append(Note(Remark.BESIDE, {"text": grid.text(int(beside[beside != 0][0]))[:40]}))
    line = header.row if header.row >= 0 else int(rows[0])
    return Table(
        grid,
        Layout(roles, {labels[i]: (i,) for i in used}),
        {labels[i]: body[:, i] for i in used},
        sorts,
        rows + grid.start,
        any(titles),
        tuple(notes),
        _running_on(grid, rows[: 0 if pointed else None], line, last + 1) + grid.start,
    )


def _rows_of(grid: Grid, rows: Whole) -> Whole:
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:  # they need no copy
        return np.asarray(grid.codes[rows[0] : rows[-1] + 1])
    return np.asfortranarray(grid.codes[rows])


def _without_notes(grid: Grid, rows: Whole, widths: Whole) -> Whole:
    """The cells of some rows, without the single lines of text below the last row of several."""
    tail = np.flatnonzero(widths[rows[-NOTE_ROWS:]][::-1] > 1)
    return _rows_of(grid, rows[: len(rows) - tail[0]] if len(tail) > 2 else rows)


def _has_row_names(grid: Grid, header: int, body: Whole) -> bool:
    """R numbers the rows in a first column, for which its header has no cell."""
    width = body.shape[1]
    if grid.lengths[header : header + 2] != [width - 1, width] or width < 3 or len(body) < 2:
        return False
    numbers = body[:, 0]
    is_numbered = numbers[0] > 0 and (np.diff(numbers) > 0).all()
    is_time = names.is_time(grid.text(int(grid.codes[header, 0])))
    return bool(
        is_numbered and body[:, -1].all() and (not is_time or _tells_time(grid, body[:, 1]))
    )


def _tells_time(grid: Grid, codes: Whole) -> bool:
    if usual_sort(grid, codes) == "date":
        return True
    values = grid.numbers(codes[:SAMPLE_CELLS].tolist())[0]
    return is_steady(values) or bool(FIRST_YEAR <= values.min() <= values.max() <= LAST_YEAR)


def _running_on(grid: Grid, rows: Whole, header: int, width: int) -> Whole:
    """The rows with a number past the header's end, as when a value holds a separator: 1,336."""
    may_run_on = grid.separator in (",", BLANKS) and grid.lengths[header : header + 1] <= [width]
    if not may_run_on or grid.codes.shape[1] <= width:
        return rows[:0]
    codes, places = distinct(grid.codes[rows, width])
    is_number = np.array([grid.sort(code) == "number" for code in codes.tolist()], bool)
    return rows.compress(is_number[places])


def _last_column(titles: list[str], counts: Whole, rows: int) -> int:
    """Columns with few cells are a note, if they have no title or an empty column before them."""
    is_full = 2 * counts > rows
    last = max(
        (i for i, title in enumerate(titles) if title or is_full[i]), default=len(titles) - 1
    )
    titled = max((i for i, title in enumerate(titles) if title), default=last)
    if titled and titled < last and counts[titled + 1] < counts[titled]:  # only some rows run on
        last = titled
    for gap in range(1, last):
        if not (titles[gap] or counts[gap]) and is_full[:gap].any() and not is_full[gap:].any():
            return gap - 1
    return last


def _unique(titles: list[str]) -> list[str]:
    """The titles, with a number after each that has come before."""
    seen: Counter[str] = Counter()
    labels = []
    for title in (" ".join(title.split())[:200] for title in titles):
        seen[title] += 1
        labels.append(title if seen[title] == 1 else f"{title} ({seen[title]})")
    return labels
