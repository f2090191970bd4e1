"""Makes one value of the rows that share a time, and says how."""

from dataclasses import dataclass, replace

import numpy as np

from epidash.core.arrays import Array, Flags
from epidash.core.errors import InputError, Problem
from epidash.files.tables.choices import Choices, Remark, Role
from epidash.files.tables.evidence import Log
from epidash.files.tables.layout.table import Rows, Table, combined, variety
from epidash.files.tables.values.additivity import is_no_count


@dataclass(frozen=True, eq=False)
class Grouped:
    """The rows that make up the series, with their times and values, which may be NaN."""

    table: Table
    times: Array
    values: Array
    added: tuple[str, ...] = ()  # the columns whose groups are added up

    def only(self, rows: Flags) -> "Grouped":
        """Some of the rows."""
        return Grouped(self.table.only(rows), self.times[rows], self.values[rows], self.added)

    @property
    def parts(self) -> Rows:
        """A number for each row's part."""
        return combined(np.zeros(len(self.times)), *(self.table.columns[n] for n in self.added))

    def by(self, groups: Rows, values: Array) -> Array:
        """The sum of the values for each group and each time, in the order of time."""
        found, places = np.unique(self.times, return_inverse=True)
        shape = int(groups.max(initial=0)) + 1, len(found)
        sums = np.bincount(groups * shape[1] + places, values, shape[0] * shape[1])
        return sums.astype(float).reshape(shape)


def one_for_each_time(
    rows: Grouped, name: str, may_add: bool, choices: Choices, log: Log
) -> Grouped:
    """One row for each time and part. `may_add` says that the values seem to be new counts."""
    key = combined(rows.times, rows.parts)
    rows = rows.only(np.isfinite(rows.values) | (np.bincount(key)[key] == 1))
    key = combined(rows.times, rows.parts)
    if not (repeated := int(np.sum(np.bincount(key) > 1))):
        return rows
    is_listing = bool(rows.added) and not (rows.values == 0).any()  # a row for each report
    has_equal_rows = variety(key, rows.values) < len(key) and not is_listing
    # Where the times start again, the rows belong to series that no column names.
    starts_again = not rows.added and 2 * repeated > variety(key) and np.diff(key).all()
    how, has_sum = choices.repeats, not is_no_count(name, rows.values)
    if how == "add" and not has_sum:
        raise InputError(Problem.SUM_OF_NO_COUNTS, "repeats", column=name)
    if not how and (has_equal_rows or starts_again or not (may_add and has_sum)):
        answers = ("last", "add")[: 1 + has_sum]
        how = log.ask(Problem.WHICH_REPEATS, "repeats", answers, count=repeated)
    is_last = np.zeros(len(key), bool)
    is_last[len(key) - 1 - np.unique(key[::-1], return_index=True)[1]] = True
    if how == "last":
        log.note(Remark.LAST_KEPT, count=repeated)
        log.roles.append((Role.REPEAT, rows.table.lines[~is_last]))
        return rows.only(is_last)
    log.roles.append((Role.TAKEN, rows.table.lines))
    if not is_listing:
        log.note(Remark.REPEATS_ADDED, count=repeated)
    return replace(rows, values=np.bincount(key, rows.values).astype(float)[key]).only(is_last)


def added_up(rows: Grouped, is_total: bool, log: Log) -> tuple[Array, Array]:
    """The times that have a value, and the sum of the parts at each."""
    has_zeros = (rows.values == 0).any() or (rows.table.layout.roles == Role.SKIPPED).any()
    counted = rows.only(np.isfinite(rows.values))
    times, places = np.unique(counted.times, return_inverse=True)
    sums, parts = np.bincount(places, counted.values, len(times)).astype(float), counted.parts
    if not rows.added or not len(times):
        return times, sums
    if is_total:  # a part that does not report keeps its last total, and has 0 before its first
        order = np.lexsort((places, parts))
        steps = np.diff(counted.values[order], prepend=0)
        is_first = np.diff(parts[order], prepend=-1) != 0
        steps[is_first] = counted.values[order][is_first]
        carried = np.cumsum(np.bincount(places[order], steps, len(times)), dtype=float)
        if count := int(np.sum(~np.isclose(carried, sums))):
            log.note(Remark.PARTS_CARRIED, count=count)
            return times, carried
        return times, sums
    # In a table without zeros, a group that has no case has no row, and the sum is complete.
    is_short = np.isin(times, rows.times[np.isnan(rows.values)])
    is_short |= has_zeros & (np.bincount(places) < np.bincount(places).max())
    if is_short.any():
        log.note(Remark.PARTS_MISSING, count=int(is_short.sum()))
    return times, sums
