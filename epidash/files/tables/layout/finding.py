"""From a grid to a table: finds the header, and leaves out what stands above and beside."""

from collections import Counter
from dataclasses import replace

import numpy as np

from epidash.core.arrays import Whole
from epidash.core.errors import InputError, Problem
from epidash.files.tables.basics import names
from epidash.files.tables.basics.cells import Sort
from epidash.files.tables.basics.choices import Note, Remark
from epidash.files.tables.formats.grid import BLANKS, Grid, distinct
from epidash.files.tables.layout.patterns import is_steady
from epidash.files.tables.layout.print_layouts import blocks_joined, filled_down
from epidash.files.tables.layout.table import Table
from epidash.files.tables.layout.wide import FIRST_YEAR, LAST_YEAR, melted, row_of_times

HEAD_ROWS, SAMPLE_ROWS = 60, 120
TYPED: tuple[Sort, ...] = ("number", "date")


def find_table(grid: Grid, *, is_titled: bool = False) -> Table:
    """The table in a grid, without empty rows and columns. A wide one is made long.

    With `is_titled`, the first row is known to be the header.
    """
    is_filled = grid.codes.any(axis=1)
    if np.count_nonzero(is_filled) == 1 and not is_titled:  # one row of values
        grid = replace(grid, codes=grid.codes[is_filled].T, lengths=[])
        is_filled = grid.codes.any(axis=1)
    filled = np.flatnonzero(is_filled).astype(np.int32)
    sorts = [_usual_sort(grid, column) for column in grid.codes.T]
    if not set(sorts) & set(TYPED):
        raise InputError(Problem.NO_NUMBERS)
    first_rows = grid.codes[filled[:HEAD_ROWS]].tolist()
    head = [list(map(grid.sort, row)) for row in first_rows]
    texts = [list(map(grid.text, row)) for row in first_rows]
    header, times = row_of_times(texts, head) or (_header(texts, head, sorts), [])
    if is_titled and header != 0:
        header, times = 0, []
    rows, line = filled[header + 1 :], int(filled[max(header, 0)])
    body = _rows_of(grid, rows)
    titles = _titles(texts[: header + 1], times) if header >= 0 else [""] * len(sorts)
    if header >= 0 and not times and _has_row_names(grid, line, body):
        titles = ["", *titles[:-1]]
    counts = np.array([np.count_nonzero(column) for column in body.T], np.int32)
    last = _last_column(titles, counts, len(rows))
    if grid.separator == BLANKS and not counts[last]:  # titles of several words cannot be matched
        titles = [""] * len(titles)
    used = [i for i in range(last + 1) if counts[i] or titles[i]]
    labels = dict(zip(used, _unique([titles[i] or str(i + 1) for i in used]), strict=True))
    found = {labels[i]: _usual_sort(grid, body[:, i]) for i in used}
    if not set(found.values()) & set(TYPED):
        raise InputError(Problem.NO_NUMBERS)
    notes = [Note(Remark.ABOVE_HEADER, {"lines": filled[:header] + 1})] * (header > 0)
    if (beside := body[:, last + 1 :]).any():
        notes.append(Note(Remark.BESIDE, {"text": grid.text(int(beside[beside != 0][0]))[:40]}))
    again = body[body[:, used[0]] == first_rows[header][used[0]]] == first_rows[header]
    table = Table(
        replace(grid, codes=grid.codes[:0].copy()),
        {labels[i]: body[:, i] for i in used},
        found,
        rows + 1,
        any(titles),
        tuple(notes),
        _running_on(grid, rows, line, last + 1) + 1,
        repeats_header=header >= 0 and bool(again[:, used].all(axis=1).any()),
    )
    across = {labels[i]: first_rows[header][i] for i in times if i in labels}
    return melted(table, across) if across else filled_down(blocks_joined(table))


def _usual_sort(grid: Grid, codes: Whole) -> Sort:
    """Judged on cells from all over the column, as its first rows may be blank."""
    some = codes[:: len(codes) // 10_000 + 1]
    codes = some[some != 0] if np.count_nonzero(some) >= SAMPLE_ROWS else codes[codes != 0]
    sample = codes[:: len(codes) // SAMPLE_ROWS + 1].tolist()
    seen = Counter(map(grid.sort, sample))
    best = max(TYPED, key=seen.__getitem__)
    if best == "date" and seen[best]:
        words = {grid.text(code) for code in sample if grid.sort(code) == "date"}
        if len(words) == 1 and words.pop().isalpha():  # a code such as AGO, and no August
            return "text"
    weight = 1 if best == "date" and seen["text"] > 2 else 2
    if seen[best] and weight * seen[best] >= seen["text"]:
        return best
    return "text" if seen["text"] else "blank"


def _rows_of(grid: Grid, rows: Whole) -> Whole:
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:  # they need no copy
        return np.asarray(grid.codes[rows[0] : rows[-1] + 1])
    return np.asfortranarray(grid.codes[rows])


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
    if _usual_sort(grid, codes) == "date":
        return True
    values = grid.numbers(codes[:SAMPLE_ROWS].tolist())[0]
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


def _titles(rows: list[list[str]], times: list[int]) -> list[str]:
    """The last row. The one above fills its gaps, and tells its repeated titles apart."""
    titles = list(rows[-1])
    if len(rows) < 2 or sum(map(bool, rows[-2])) < 2 or rows[-2][0].startswith("#"):
        return titles
    seen, spanning = Counter(titles), ""
    for at, (title, upper) in enumerate(zip(rows[-1], rows[-2], strict=True)):
        spanning = upper or spanning
        if not title:
            titles[at] = upper
        elif seen[title] > 1 and at not in times:
            titles[at] = f"{spanning} {title}".strip()
    return titles


def _header(texts: list[list[str]], head: list[list[Sort]], sorts: list[Sort]) -> int:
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
        if not looks[index] and not (index and _is_tags(texts[index]))
    ]
    is_comment = [row[0].startswith("#") for row in texts]
    scores = [score for score in scores if score[0] and not is_comment[score[2]]] or scores
    words, cells, index = max(scores, default=(0, 0, -1))
    if 0 <= index < begin - 1 and _completes(head[index], head[index + 1], typed):
        return index + 1
    return index if words or cells > 1 or (scores and begin == 1) else -1


def _is_tags(row: list[str]) -> bool:
    """Humanitarian data have a row such as `#date, #affected` below their header."""
    return sum(map(bool, row)) > 1 and all(cell.startswith("#") for cell in row if cell)


def _completes(upper: list[Sort], lower: list[Sort], typed: list[int]) -> bool:
    """Whether a second row of the header titles columns that the first spans."""
    fills_gaps = any(upper[i] == "blank" and lower[i] == "text" for i in typed)
    return fills_gaps and not set(lower) & set(TYPED)
