"""What the run of a column's numbers shows: equal steps, or a count that starts again each year."""

import numpy as np

from epidash.core.arrays import Array, Flags
from epidash.files.tables.layout.table import Rows, Table


def usual_step(values: Array) -> tuple[float, float]:
    """The commonest step between the distinct values, and the share of the steps that it makes."""
    steps = np.diff(np.unique(values[np.isfinite(values)]))
    if not len(steps):
        return 0.0, 0.0
    step = float(np.sort(steps)[(len(steps) - 1) // 2])
    return step, float(np.mean(np.abs(steps - step) <= 0.11 * step))


def is_steady(values: Array) -> bool:
    """Whether the values go on in equal steps down the rows, each for as many rows."""
    values = values[np.isfinite(values)]
    step, share = usual_step(values)
    moves, counts = np.diff(values), np.unique(values, return_counts=True)[1]
    moves = moves[moves != 0]
    if len(counts) < 3 or share < 0.8:
        return False
    in_order = max(np.mean(np.abs(sign * moves - step) <= 0.11 * step) for sign in (1, -1))
    is_even = np.mean(counts == np.sort(counts)[len(counts) // 2]) >= 0.6
    return bool(in_order >= 0.7 and is_even)


def is_whole(values: Array, low: float, high: float) -> bool:
    """Whether there are values, and all are whole numbers from low to high."""
    values = values[np.isfinite(values)]
    return bool(
        len(values) and low <= values.min() and values.max() <= high and not (values % 1).any()
    )


def _starts_of_groups(table: Table, rows: Rows, moves: Array) -> Flags:
    """For each step between these rows, whether it leads to a region with a count of its own."""
    is_start = np.zeros(len(moves), bool)
    if table.layout.time_across:
        is_start |= np.diff(table.lines[rows]) != 0
    for name in table.of_sort("text") if len(moves) else ():
        changes = np.diff(table.columns[name][rows]) != 0
        if 2 * changes.sum() < len(rows) and (moves[changes] != np.median(moves)).all():
            is_start |= changes
    return is_start


def turns_passed(table: Table, values: Array, period: float) -> Array:
    """For each row, how often a count within the year has started again since the earliest row."""
    known = np.flatnonzero(np.isfinite(values))
    turns, moves = np.zeros(len(values)), np.diff(values[known])
    jumps = np.round(-moves / period)
    short = moves + jumps * period
    is_within = ~_starts_of_groups(table, known, moves)
    if (short[is_within] >= 0).all() or (short[is_within] <= 0).all():
        counted = np.append(0, np.cumsum(jumps * is_within))
        groups = np.append(0, np.cumsum(~is_within))
        least = np.minimum.reduceat(counted, np.append(0, 1 + np.flatnonzero(~is_within)))
        turns[known] = (counted - least[groups])[: len(known)]
        return turns
    found = np.unique(values[known])
    gaps = np.diff(found)
    if len(gaps) and gaps.max() > max(found[0] + period - found[-1], period / 13):
        turns[values <= found[gaps.argmax()]] = 1
    return turns
