"""Tables that were laid out for the eye: labels written once, and blocks side by side."""

from dataclasses import replace

import numpy as np

from epidash.files.tables.basics import names
from epidash.files.tables.layout.table import Table


def filled_down(table: Table) -> Table:
    """A year or a region that stands only in the first of its rows holds for the rest of them."""
    full = next((name for name, codes in table.columns.items() if codes.all()), None)
    if full is None or len(table.lines) < 3:
        return table
    columns, inner = dict(table.columns), table.columns[full]
    for name in list(columns)[: list(columns).index(full)]:
        codes = columns[name]
        starts = np.flatnonzero(codes)
        if not codes[0] or 2 * len(starts) > len(codes) or not np.diff(codes[starts]).all():
            continue
        starts_again = len(starts) > 1 and (inner[starts] == inner[0]).all()
        if starts_again or names.unit_named(name) in ("year", "month"):
            columns[name] = np.repeat(codes[starts], np.diff(starts, append=len(codes)))
    return replace(table, columns=columns)


def blocks_joined(table: Table) -> Table:
    """A table that goes on to the right of itself, under the same titles and at other times."""
    titles = list(table.columns)
    again = f"{titles[0]} (2)"
    if again not in titles or not (names.is_time(again) or table.sorts[again] == "date"):
        return table
    first = titles[: titles.index(again)]
    count = len(titles) // len(first)
    blocks = {name: [name, *(f"{name} ({n})" for n in range(2, count + 1))] for name in first}
    if {title for block in blocks.values() for title in block} != set(titles):
        return table
    if np.intersect1d(table.columns[titles[0]], table.columns[again]).any():
        return table
    columns = {n: np.concatenate([table.columns[c] for c in block]) for n, block in blocks.items()}
    sorts = {name: table.sorts[name] for name in first}
    joined = replace(table, columns=columns, sorts=sorts, lines=np.tile(table.lines, count))
    return replace(joined.only(np.any(list(columns.values()), axis=0)), part_of=None)
