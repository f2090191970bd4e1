"""Makes a wide table long, with a row for each of its values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from epidash.core.arrays import Whole
from epidash.files.tables import names
from epidash.files.tables.choices import Note, Remark, Role
from epidash.files.tables.formats.cells import Sort
from epidash.files.tables.formats.grid import Grid
from epidash.files.tables.layout.labels import forward_filled
from epidash.files.tables.layout.table import TYPED, Table, usual_sort
from epidash.files.tables.layout.wide import NUMBERED, has_subtitles, is_year


def _with_texts(grid: Grid, texts: list[str]) -> tuple[Grid, Whole]:
    """The grid with codes for further texts, and those codes."""
    codes = {text: -at for at, text in enumerate(dict.fromkeys(texts), len(grid.texts))}
    grid = replace(grid, texts=[*grid.texts, *codes], _numbers={}, _sorts={})
    return grid, np.array([codes[text] for text in texts], np.int32)


def _spanning(grid: Grid, rows: Whole) -> Whole:
    """Rows of a header, in which a title holds for the blank cells to its right."""
    return np.array([forward_filled(codes, codes != 0) for codes in grid.codes[rows]])


def _header_columns(
    table: Table, rows: Whole, times: Sequence[int]
) -> tuple[Grid, list[int], dict[str, Whole]]:
    """The columns with values, and in each of the headers their times and their other titles."""
    grid, first, at = table.grid, int(rows[0]), list(times)
    found = {"": grid.codes[rows]}
    if has_subtitles(grid, first, times):
        below = grid.codes[np.minimum(rows + 1, len(grid.codes) - 1)]
        found = {"": _spanning(grid, rows), "subtitle": below}
        is_value = np.isin(found[""][0], grid.codes[first, at]) & (below[0] != 0)
        at = np.flatnonzero(is_value).tolist()
    if grid.sort(int(found[""][0, at[0]])) not in TYPED:
        titles = [*map(grid.text, found[""][:, at].ravel().tolist())]
        parts = [m for m in map(NUMBERED.fullmatch, titles) if m]
        times = np.cumsum(np.diff(found[""][:, at].ravel(), prepend=0) != 0).tolist()  # their order
        if len(parts) == len(titles):
            times, found["title"] = [int(m[2]) for m in parts], found[""].copy()
            grid, codes = _with_texts(grid, [f"{m[1]} {m[3]}".strip() for m in parts])
            found["title"][:, at] = codes.reshape(len(rows), -1)
        found[""][:, at] = 1 + np.reshape(times, (len(rows), -1))
    if first and table.layout.roles[first - 1] == Role.ABOVE:
        upper = _spanning(grid, rows - 1)
        cells = [*map(grid.text, np.unique(upper[0, at]).tolist())]
        are_years = all(map(is_year, cells))
        if are_years or (len(cells) > 1 and len(np.unique(found[""][0, at])) < len(at)):
            found["year" if are_years else "title"] = upper
            table.layout.roles[first - 1] = Role.TIMES if are_years else Role.HEADER
    return grid, at, {name: codes[:, at] for name, codes in found.items()}


def melted(table: Table, headers: list[int], times: Sequence[int]) -> Table:
    """A row for each cell under a time, with the labels of its row and of its column.

    `headers` are the grid's rows of times, of which there are several if the table goes on below.
    """
    grid, at, above = _header_columns(table, np.array(headers, np.int32), times)
    rows, places = table.lines - grid.start, table.layout.places
    written = table.only(np.count_nonzero(grid.codes[rows][:, at], axis=1) > 0)
    rows, titles = written.lines - grid.start, list(table.columns)
    labels = [
        name
        for name in titles
        if (place := places.get(name, (-1,))[0]) not in at
        and (table.sorts[name] in ("text", "date") or (place < at[0] and _is_label(table, name)))
    ]
    code = int(above[""][0, 0])
    if grid.sort(code) == "date":
        moment = grid.moment(code)
        time = "month" if moment and moment.form == "month" else "date"
    elif is_year(grid.text(code)):
        time = "year"
    elif titles[0] in labels and table.sorts[titles[0]] == "text" and names.is_time(titles[0]):
        time = titles[0]  # the corner titles the row of times
    else:
        time = names.unit_named(grid.text(int(grid.codes[headers[0], at[0]]))) or "column"
    time, value = (name + " (2)" * (name in labels) for name in (time, "value"))
    columns = {name: np.repeat(written.columns[name], len(at)) for name in labels}
    sorts = {name: table.sorts[name] for name in labels}
    own = np.maximum(np.searchsorted(headers, rows) - 1, 0)
    for title, codes in reversed(above.items()):
        name = title + " (2)" * (title in (*labels, time)) if title else time
        columns[name], sorts[name] = codes[own].ravel(), usual_sort(grid, codes[0])
    columns[value], sorts[value] = grid.codes[rows][:, at].ravel(), "number"
    layout = replace(
        table.layout, places={n: places[n] for n in labels if n in places}, time_across=time
    )
    long = Table(
        grid,
        layout,
        columns,
        sorts,
        np.repeat(written.lines, len(at)),
        notes=(*table.notes, Note(Remark.WIDE)),
        across=np.tile(np.array(at, np.int32), len(rows)),
        as_written=table,
    )
    return replace(long.only((columns[time] != 0) | (columns[value] != 0)), part_of=None)


def _is_label(table: Table, name: str) -> bool:
    """Of the numbers before the times, those that name a row: its week, or its region's code."""
    is_first = name == next(iter(table.columns))
    return table.sorts[name] == "number" and (
        names.is_time(name) or (is_first and not table.of_sort("text"))
    )


def stacked(table: Table, parts: list[str], value: str) -> tuple[Table, str]:
    """A row for each cell of some columns, and the name of the column that holds their titles."""
    label = "columns" + " (2)" * ("columns" in table.columns)
    grid, titles = _with_texts(table.grid, parts)
    columns = {name: np.repeat(table.columns[name], len(parts)) for name in table.of_sort("text")}
    columns[label] = np.tile(titles, len(table.lines))
    sorts: dict[str, Sort] = dict.fromkeys(columns, "text")
    columns[value] = np.stack([table.columns[name] for name in parts], axis=1).ravel()
    across = np.tile([table.layout.places.get(name, (-1,))[0] for name in parts], len(table.lines))
    lines = np.repeat(table.lines, len(parts))
    sorts[value] = "number"
    return Table(grid, table.layout, columns, sorts, lines, across=across), label
