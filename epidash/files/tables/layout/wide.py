"""Wide tables, which have a column for each date, year, month or week."""

from dataclasses import replace

import numpy as np

from epidash.files.tables.basics import names
from epidash.files.tables.basics.cells import Sort, both_ways, moment_of
from epidash.files.tables.basics.choices import Note, Remark
from epidash.files.tables.basics.dates import are_seasons
from epidash.files.tables.layout.table import Table

FIRST_YEAR, LAST_YEAR = 1500, 2100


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
        below = {other[i] for other in head[index + 1 :] for i in times}
        is_header_next = head[index + 1].count("text") > len(times) and len(times) < 3
        if len(times) > 1 and "number" in below and "date" not in below and not is_header_next:
            return index, times
        if index and "number" in row and "number" in head[index - 1]:
            break
    return None


def _counting(texts: list[str], row: list[Sort], below: list[list[Sort]]) -> list[int]:
    """The columns whose titles are numbers that tell the time."""
    times = [i for i, sort in enumerate(row) if sort == "number"]
    if len(times) < 2 or not times[0] or times[-1] - times[0] >= len(times) + 2:
        return []
    values = np.array([both_ways(texts[i])[0] for i in times])
    steps = np.diff(values)
    is_even = np.mean(steps == np.median(steps)) >= 0.7 and np.median(steps) != 0
    are_years = (
        is_even and abs(steps[0]) <= 10 and FIRST_YEAR <= values.min() <= values.max() <= LAST_YEAR
    )
    if are_years and (abs(steps[0]) == 1 or len(times) > 2):
        return times
    if any("date" in other for other in below[:3]) or len(times) < 3:
        return []  # beside a column of dates, numbers for titles are ages or regions
    are_labelled = all(names.unit_named(texts[i]) or texts[i][0] in "Ww" for i in times)
    is_titled = names.is_time(texts[0]) and row.count("text") == 1 and len(below) + 1 < len(times)
    is_counter = is_even and len(times) > 5 and values[0] in (0, 1) and steps[0] == 1
    is_by_time = names.is_time(texts[0]) and not names.says(texts[0], names.YEAR)
    return times if are_labelled or is_titled or (is_counter and not is_by_time) else []


def melted(table: Table, times: dict[str, int]) -> Table:
    """A row for each cell under a time, with the labels of its row. `times` has their codes."""
    written = table.only(np.any([table.columns[name] for name in times], axis=0))
    titles = list(table.columns)
    code = next(iter(times.values()))
    first, sort = table.grid.text(code), table.grid.sort(code)
    labels = [
        name
        for at, name in enumerate(titles)
        if name not in times
        and (
            table.sorts[name] in ("text", "date")
            or (at < titles.index(next(iter(times))) and _is_label(table, name))
        )
    ]
    if sort == "date":
        moment = table.grid.moment(code)
        time = "month" if moment and moment.form == "month" else "date"
    elif FIRST_YEAR <= both_ways(first)[0] <= LAST_YEAR:
        time = "year"
    elif titles[0] in labels and table.sorts[titles[0]] == "text" and names.is_time(titles[0]):
        time = titles[0]  # the corner titles the row of times
    else:
        time = names.unit_named(first) or "column"
    time, value = (name + " (2)" * (name in labels) for name in (time, "value"))
    columns = {name: np.repeat(written.columns[name], len(times)) for name in labels}
    columns[time] = np.tile(np.array(list(times.values()), np.int32), len(written.lines))
    columns[value] = np.stack([written.columns[name] for name in times], axis=1).ravel()
    return Table(
        table.grid,
        columns,
        {name: table.sorts[name] for name in labels} | {time: sort, value: "number"},
        np.repeat(written.lines, len(times)),
        notes=(*table.notes, Note(Remark.WIDE)),
        as_written=table,
    )


def _is_label(table: Table, name: str) -> bool:
    """Of the numbers before the times, those that name a row: its week, or its region's code."""
    is_first = name == next(iter(table.columns))
    return table.sorts[name] == "number" and (
        names.is_time(name) or (is_first and not table.of_sort("text"))
    )


def stacked(table: Table, parts: list[str], value: str) -> tuple[Table, str]:
    """A row for each cell of some columns, and the name of the column that holds their titles."""
    label = "columns" + " (2)" * ("columns" in table.columns)
    grid = replace(table.grid, texts=[*table.grid.texts, *parts], _numbers={}, _sorts={})
    titles = -np.arange(len(table.grid.texts), len(grid.texts), dtype=np.int32)
    columns = {name: np.repeat(table.columns[name], len(parts)) for name in table.of_sort("text")}
    columns[label] = np.tile(titles, len(table.lines))
    sorts: dict[str, Sort] = dict.fromkeys(columns, "text")
    columns[value] = np.stack([table.columns[name] for name in parts], axis=1).ravel()
    return Table(
        grid, columns, sorts | {value: "number"}, np.repeat(table.lines, len(parts))
    ), label
