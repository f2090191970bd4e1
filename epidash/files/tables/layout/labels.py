"""Tables that were laid out for the eye: labels written once, and blocks side by side."""

import re
from dataclasses import replace

import numpy as np

from epidash.core.arrays import Flags, Whole
from epidash.files.tables import names
from epidash.files.tables.choices import Note, Remark, Role
from epidash.files.tables.layout.table import Table, usual_sort, variety
from epidash.files.tables.layout.wide import is_year


def forward_filled(codes: Whole, is_start: Flags) -> Whole:
    """Each blank cell takes the last one before it that starts a group."""
    last = np.maximum.accumulate(np.where(is_start, np.arange(len(codes)), 0))
    return np.where(codes == 0, codes[last], codes)


def with_sections(table: Table) -> Table:
    """Headings that stand alone in their rows become a column, if the rows below them recur."""
    grid, columns = table.grid, list(table.columns.values())
    if len(columns) < 2 or sum(bool(codes[0]) for codes in columns) != 1:
        return table
    alone = np.where(np.count_nonzero(columns, axis=0) == 1, np.sum(columns, axis=0), 0)
    headings = [
        code
        for code in np.unique(alone).tolist()
        if grid.sort(code) == "text" or is_year(grid.text(code))
    ]
    is_heading = np.isin(alone, headings)
    sections = forward_filled(np.where(is_heading, alone, 0).astype(np.int32), is_heading)
    rest, sections = table.only(~is_heading), sections[~is_heading]
    inner = next((codes for codes in rest.columns.values() if codes.any()), sections)
    if not is_heading[0] or variety(sections, inner) < 1.3 * variety(inner):
        return table
    table.layout.roles[table.lines[is_heading] - grid.start] = Role.HEADER
    sort = usual_sort(grid, sections)
    name = "year" if sort == "number" else "heading"
    name += " (2)" * (name in table.columns)
    sorts = {each: usual_sort(grid, codes) for each, codes in rest.columns.items()}
    return replace(
        rest, columns={name: sections} | rest.columns, sorts={name: sort} | sorts, part_of=None
    )


def filled_down(table: Table, *, is_wide: bool) -> Table:
    """A label that stands only in the first of its rows, as in merged cells, holds for them all."""
    titles, count = list(table.columns), len(table.lines)
    full = next((n for n in titles if 3 * np.count_nonzero(table.columns[n]) > 2 * count), None)
    if full is None or count < 3:
        return table
    columns, inner, notes = dict(table.columns), table.columns[full], list(table.notes)
    for name in titles[: titles.index(full)]:
        codes = columns[name]
        is_start = codes != 0
        for at in np.flatnonzero(is_start & (inner == 0)).tolist():  # a subtotal labels no others
            is_start[at] = not names.says(table.grid.text(int(codes[at])), names.TOTAL)
        if not is_start.any() or not np.diff(codes[is_start]).all():
            continue
        filled, is_blank = forward_filled(codes, is_start), (codes == 0) & (inner != 0)
        # Without the label, rows would be alike that it tells apart.
        is_needed = variety(filled, inner) >= 0.9 * count and (
            variety(filled[is_blank], inner[is_blank]) > variety(inner[is_blank])
        )
        labels_times = table.is_time(full) and not table.is_time(name) and not is_wide
        is_period = names.unit_named(name) in ("year", "month")
        if codes[0] and (is_needed or is_period or (labels_times and table.sorts[name] == "text")):
            columns[name] = filled
            notes.append(Note(Remark.FILLED_DOWN, {"column": name}))
    return replace(table, columns=columns, notes=tuple(notes))


def blocks_of(table: Table) -> dict[str, int]:
    """For each column its block. One begins after an empty column, or with a time's title again."""
    blocks, block, last, titles = {}, 0, -1, set()
    for name, (place, *_) in table.layout.places.items():
        title = re.sub(r" \(\d+\)$", "", name) if table.is_time(name) else None
        block += place > last + 1 or (title is not None and title in titles)
        blocks[name], last = block, place
        titles.add(title)
    return blocks


def blocks_joined(table: Table) -> Table:
    """A table that goes on to the right of itself, under the same titles and at other times."""
    titles = list(table.columns)
    again = f"{titles[0]} (2)"
    if again not in titles or not table.is_time(again):
        return table
    first = titles[: titles.index(again)]
    count = len(titles) // len(first)
    blocks = {name: [name, *(f"{name} ({n})" for n in range(2, count + 1))] for name in first}
    if {title for block in blocks.values() for title in block} != set(titles):
        return table
    if np.intersect1d(table.columns[titles[0]], table.columns[again]).any():
        return table
    columns = {n: np.concatenate([table.columns[c] for c in block]) for n, block in blocks.items()}
    places = {n: tuple(table.layout.places[c][0] for c in block) for n, block in blocks.items()}
    joined = replace(
        table,
        layout=replace(table.layout, places=places),
        columns=columns,
        sorts={name: table.sorts[name] for name in first},
        lines=np.tile(table.lines, count),
    )
    return replace(joined.only(np.any(list(columns.values()), axis=0)), part_of=None)
