"""Finds the header of a sheet's first table, and those of any tables below it."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from epidash.core.arrays import Whole
from epidash.files.tables import names
from epidash.files.tables.formats.cells import Sort
from epidash.files.tables.formats.grid import Grid
from epidash.files.tables.layout.table import TYPED, usual_sort
from epidash.files.tables.layout.wide import row_of_times

HEAD_ROWS = 60  # that are searched for the first header
TITLE_ROWS = 4  # that are searched for a later one, after a break in the rows
MOST_BREAKS, COMPARED_ROWS = 300, 2000


@dataclass(frozen=True)
class Header:
    """A table's header. Rows and columns are the grid's, counted from 0.

    Attributes:
        row: The header's row, or −1 if there is none.
        times: The columns whose titles are times, in a wide table.
        top: The row at which the table's titles begin.
        continues: Whether the table is only the next part of the one above.
    """

    row: int
    times: tuple[int, ...] = ()
    top: int = 0
    continues: bool = False


def _looks(grid: Grid, rows: Whole) -> tuple[list[list[str]], list[list[Sort]]]:
    codes = grid.codes[rows].tolist()
    return [[*map(grid.text, row)] for row in codes], [[*map(grid.sort, row)] for row in codes]


def first_header(grid: Grid, rows: Whole, sorts: list[Sort]) -> Header:
    """The header among some rows, whose columns are mostly of these sorts."""
    texts, head = _looks(grid, rows[:HEAD_ROWS])
    at, times = row_of_times(texts, head) or (_most_words(texts, head, sorts), [])
    return Header(int(rows[at]) if at >= 0 else -1, tuple(times))


def header_at(grid: Grid, rows: Whole, row: int) -> Header:
    """A row that is known to be the header. Its titles may still be times."""
    found = row_of_times(*_looks(grid, np.append(row, rows[rows > row][:HEAD_ROWS])))
    return Header(row, tuple(found[1]) if found and not found[0] else ())


def _most_words(texts: list[list[str]], head: list[list[Sort]], sorts: list[Sort]) -> int:
    """Before the data begin, the row with most words over columns of numbers or dates; or −1."""
    typed = [i for i, sort in enumerate(sorts) if sort in TYPED]
    dates = [i for i in typed if sorts[i] == "date"]

    def is_data(row: list[Sort]) -> bool:
        matches = sum(row[i] == sorts[i] for i in typed)
        words = sum(row[i] == "text" for i in typed)
        if dates:
            return any(row[i] == "date" for i in dates) and row[dates[0]] != "text"
        return matches > words

    looks = [*map(is_data, head), True]
    begin = next((i for i in range(len(head)) if looks[i] and looks[i + 1]), len(head))
    scores = [
        (sum(row[i] == "text" for i in typed), sum(sort != "blank" for sort in row), index)
        for index, row in enumerate(head[:begin])
        if not looks[index]
    ]
    is_comment = [row[0].startswith("#") for row in texts]
    scores = [score for score in scores if score[0] and not is_comment[score[2]]] or scores
    words, cells, index = max(scores, default=(0, 0, -1))
    if 0 <= index < begin - 1 and _completes(head[index], head[index + 1], typed):
        return index + 1
    return index if words or cells > 1 or (scores and begin == 1) else -1


def _completes(upper: list[Sort], lower: list[Sort], typed: list[int]) -> bool:
    """Whether a second row of the header titles columns that the first spans."""
    fills_gaps = any(upper[i] == "blank" and lower[i] == "text" for i in typed)
    return fills_gaps and not set(lower) & set(TYPED)


def with_later_headers(grid: Grid, first: Header, rows: Whole, widths: Whole) -> list[Header]:
    """A header and those below it. `widths` has the number of cells in each row of the grid.

    A later one repeats the first, or comes after an empty row or a row with a single cell.
    """
    rows = rows[np.searchsorted(rows, first.row + 1) :]
    if first.row < 0 or widths[first.row] < 2 or len(rows) < 3:
        return [first]
    titles, span = grid.codes[first.row], slice(rows[0], rows[-1] + 1)
    lead = int(titles.astype(bool).argmax())
    again = rows[0] + np.flatnonzero(grid.codes[span, lead] == titles[lead])
    again = again[(grid.codes[again] == titles).all(axis=1)]
    found = {row: replace(first, row=row, top=row) for row in again.tolist()}
    is_break = widths[span] < 2
    breaks = rows[0] + 1 + np.flatnonzero(is_break[1:] & ~is_break[:-1])
    for at in np.searchsorted(rows, breaks[:MOST_BREAKS]).tolist():
        if header := _header_after_break(grid, rows[at : at + TITLE_ROWS + 3], bool(first.times)):
            top = header.top if header.row not in found else min(header.top, header.row)
            found[header.row] = replace(found.get(header.row, header), top=top)
    headers = [first, *(found[row] for row in sorted(found))]
    ends = np.searchsorted(rows, [*(each.top for each in headers[1:]), len(grid.codes)])
    starts = np.searchsorted(rows, [each.row + 1 for each in headers])
    bodies = [rows[start:end][:COMPARED_ROWS] for start, end in zip(starts, ends, strict=True)]
    for at in range(1, len(headers)):
        upper, lower = headers[at - 1 : at + 1]
        if not _is_titled_anew(grid, lower) and _continues(
            grid, upper, lower, *bodies[at - 1 : at + 1]
        ):
            headers[at] = replace(headers[at], continues=True)
    return headers


def _header_after_break(grid: Grid, rows: Whole, may_be_wide: bool) -> Header | None:
    """A row of words or of times, with titles at most above it and two rows of data below."""
    texts, head = _looks(grid, rows)
    has_data = [bool(set(row) & set(TYPED)) and len(row) - row.count("blank") > 1 for row in head]
    begin = next((at for at, has in enumerate(has_data) if has), len(head))
    if may_be_wide and (wide := row_of_times(texts, head)) and wide[0] <= begin + 1:
        return Header(int(rows[wide[0]]), tuple(wide[1]), int(rows[0]))
    if 0 < begin <= TITLE_ROWS and head[begin - 1].count("text") > 1 and sum(has_data) > 1:
        return Header(int(rows[begin - 1]), (), int(rows[0]))
    return None


def _is_titled_anew(grid: Grid, header: Header) -> bool:
    """Whether a title stands above a header that is neither an earlier one, a time nor a page."""
    titles = grid.codes[header.top : header.row]
    return any(
        grid.sort(code) == "text"
        and not (names.is_time(text := grid.text(code)) or names.says(text, names.PAGE))
        and not (grid.codes[: min(header.top, HEAD_ROWS)] == code).any()
        for code in titles[titles != 0].tolist()
    )


def _continues(grid: Grid, upper: Header, lower: Header, above: Whole, below: Whole) -> bool:
    """Whether a table has other rows under the same header, or the same rows at other times."""
    titles, own = grid.codes[upper.row], grid.codes[lower.row]
    if not np.array_equal(titles, own):
        is_later = lower.times and not np.isin(own[list(lower.times)], titles).any()
        return bool(is_later and upper.times[:1] == lower.times[:1] and lower.top == lower.row)
    labels = [
        at
        for at, title in enumerate(map(grid.text, titles.tolist()))
        if at not in upper.times
        and (not at or names.is_time(title) or usual_sort(grid, grid.codes[above, at]) != "number")
    ]
    seen, keys = ({*map(tuple, grid.codes[rows][:, labels].tolist())} for rows in (above, below))
    return 2 * len(seen & keys) <= min(len(seen), len(keys))


def title_above(grid: Grid, header: Header, rows: Whole) -> str:
    """What tells a table from others: the line above its header, or else that header."""
    above = rows[(rows >= header.top) & (rows < header.row)][-1:].tolist()
    cells = grid.codes[above[0] if above else header.row]
    return ", ".join(map(grid.text, cells[cells != 0][:4].tolist()))[:60]


def titles_of(grid: Grid, header: Header, above: int | None) -> list[str]:
    """The header's cells. The row above fills its gaps, and tells its repeated titles apart."""
    if header.row < 0:
        return [""] * grid.codes.shape[1]
    titles = [*map(grid.text, grid.codes[header.row].tolist())]
    upper = [] if above is None else [*map(grid.text, grid.codes[above].tolist())]
    if sum(map(bool, upper)) < 2 or upper[0].startswith("#"):
        return titles
    seen, spanning = Counter(titles), ""
    for at, title in enumerate(list(titles)):
        spanning = upper[at] or spanning
        if not title:
            titles[at] = upper[at]
        elif seen[title] > 1:
            titles[at] = f"{spanning} {title}".strip()
    return titles
