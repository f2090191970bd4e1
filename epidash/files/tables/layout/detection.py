"""From a grid to a table with titled columns, without what stands beside it."""

from collections import Counter
from dataclasses import replace

import numpy as np

from epidash.core.arrays import Whole
from epidash.core.errors import InputError, Problem
from epidash.files.tables import names
from epidash.files.tables.choices import Choices, Note, Remark, Role
from epidash.files.tables.formats.grid import BLANKS, Grid, distinct
from epidash.files.tables.layout.headers import titles_of
from epidash.files.tables.layout.labels import blocks_joined, filled_down, with_sections
from epidash.files.tables.layout.melt import melted
from epidash.files.tables.layout.rows import Extent, cells_in, find_rows, without_notes
from epidash.files.tables.layout.sequences import is_steady
from epidash.files.tables.layout.table import SAMPLE_CELLS, TYPED, Layout, Table, usual_sort
from epidash.files.tables.layout.wide import FIRST_YEAR, LAST_YEAR


def find_table(grid: Grid, choices: Choices, *, is_titled: bool = False) -> Table:
    """The table in a grid, without empty rows and columns. A wide one is made long.

    With `is_titled`, the first row is known to be the header.
    """
    extent = find_rows(grid, choices, is_titled=is_titled)
    header, roles = extent.headers[0], extent.roles
    table = filled_down(
        with_sections(_with_columns(grid, choices, extent)), is_wide=bool(header.times)
    )
    if choices.given_rows:  # only now, as a row that is left out may hold the label of others
        table = replace(table.only(roles[table.lines - grid.start] == Role.NONE), part_of=None)
    if header.times:
        table = melted(table, [each.row for each in extent.headers], header.times)
    else:
        table = blocks_joined(table)
    if not len(table.lines):
        raise InputError(Problem.NO_COLUMN_OF_NUMBERS)
    above = np.flatnonzero(
        (roles[: max(header.row, 0)] == Role.ABOVE) & (extent.widths[: max(header.row, 0)] > 0)
    )
    notes = [Note(Remark.ABOVE_HEADER, {"lines": above + grid.start})] * bool(len(above))
    return replace(table, notes=(*notes, *table.notes))


def _with_columns(grid: Grid, choices: Choices, extent: Extent) -> Table:
    """The rows, in the columns that have a title or many cells, or that the user points at."""
    header, rows, roles = extent.headers[0], extent.rows, extent.roles
    body = cells_in(grid, rows)
    own = rows[roles[rows] == Role.NONE] if choices.given_rows else rows
    wanted = body if own is rows else cells_in(grid, own)
    has_upper = header.row > 0 and roles[header.row - 1] == Role.ABOVE
    titles = titles_of(grid, header, header.row - 1 if has_upper else None)
    if has_upper and not header.times and titles != titles_of(grid, header, None):
        roles[header.row - 1] = Role.HEADER
    if header.row >= 0 and not header.times and _has_row_names(grid, header.row, body):
        titles = ["", *titles[:-1]]
    counts = np.array([np.count_nonzero(column) for column in wanted.T], np.int32)
    last = len(titles) - 1 if header.times else _last_column(titles, counts, len(wanted))
    if grid.separator == BLANKS and not counts[last]:  # titles of several words cannot be matched
        titles = [""] * len(titles)
    pointed = {place for place in choices.places if place < len(titles)}
    used = sorted(
        {i for i in range(last + 1) if counts[i] or titles[i] or body[:, i].any()} | pointed
    )
    labels = dict(zip(used, _unique([titles[i] or str(i + 1) for i in used]), strict=True))
    judged = without_notes(grid, own, extent.widths)
    sorts = {labels[i]: usual_sort(grid, (judged if counts[i] else body)[:, i]) for i in used}
    if not len(wanted) or not (pointed or set(sorts.values()) & set(TYPED)):
        raise InputError(Problem.NO_COLUMN_OF_NUMBERS)
    notes = []
    if not pointed and (beside := wanted[:, last + 1 :]).any():
        notes.append(Note(Remark.BESIDE, {"text": grid.text(int(beside[beside != 0][0]))[:40]}))
    line = header.row if header.row >= 0 else int(rows[0])
    return Table(
        grid,
        Layout(roles, {labels[i]: (i,) for i in used}, extent.tables),
        {labels[i]: body[:, i] for i in used},
        sorts,
        rows + grid.start,
        any(titles),
        tuple(notes),
        _running_on(grid, rows[: 0 if pointed else None], line, last + 1) + grid.start,
    )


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
