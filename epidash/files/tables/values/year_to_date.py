"""Running totals that start again each year, as surveillance reports print them."""

from dataclasses import replace

import numpy as np

from epidash.core.arrays import Array
from epidash.core.series import UNIT_DAYS, Series
from epidash.files.tables.values.sums import Grouped

YEAR = UNIT_DAYS["year"]
NEARLY_A_YEAR, SLACK = 300, 3  # days


def restarts(series: Series) -> Array:
    """The times at which the values have started again, if all their deep falls are such.

    A restart comes with a new year, or about a year after the last one or the first row.
    """
    days, values = series.times * series.unit_days, series.values
    after = np.append(values[2:], 0)  # a single low value is a typing error
    rows = 1 + np.flatnonzero((values[1:] < values[:-1] / 2) & (after < values[:-1]))
    waits = days[rows] - np.append(days[0], days[rows - 1])[:-1]
    is_too_often = series.spacing * series.unit_days > 100 or (waits[1:] < NEARLY_A_YEAR).any()
    if not len(rows) or is_too_often:
        return np.zeros(0)
    if waits[0] < NEARLY_A_YEAR and len(rows) == 1 and not _is_new_year(series, int(rows[0])):
        return np.zeros(0)
    # A year that begins above half of the last one's total shows no deep fall. Its restart lies a
    # whole number of years from the one that is dated best.
    best = rows[(days[rows] - days[rows - 1]).argmin()]
    for years in range(-int(days[best] / YEAR), int((days[-1] - days[best]) / YEAR) + 1):
        low, high = days[[best - 1, best]] + YEAR * years
        overlaps = (days[:-1] < high + SLACK) & (days[1:] > low - SLACK)
        spans = (days[:-1] < low + SLACK) & (days[1:] > high - SLACK)
        if np.abs(days[rows] - high).min() > YEAR / 2:
            found = np.flatnonzero(
                (spans & (np.diff(days) > SLACK)) | (overlaps & (np.diff(values) < 0))
            )
            rows = np.union1d(rows, 1 + found[:1])
    return series.times[rows]


def _is_new_year(series: Series, row: int) -> bool:
    """A week may be dated up to seven days before or after the days that it counts."""
    before, now = series.times[row - 1 : row + 1].tolist()
    week = 7 / series.unit_days
    first, last = series.date_at(before - week), series.date_at(now + week)
    if first and last:
        return first.year < last.year
    return series.number_at(now) < series.number_at(before)


def continued(rows: Grouped, starts: Array) -> Grouped:
    """The rows with a value, to which its part's totals of all earlier years are added."""
    rows = rows.only(np.isfinite(rows.values))
    order = np.lexsort((rows.times, parts := rows.parts))
    values, years = rows.values[order], np.searchsorted(starts - 1e-6, rows.times[order])
    is_new_part = np.diff(parts[order], prepend=-1) != 0
    earlier = np.cumsum(np.roll(values, 1) * ((np.diff(years, prepend=0) > 0) & ~is_new_part))
    earlier -= earlier[is_new_part][np.cumsum(is_new_part) - 1]
    return replace(rows, values=(values + earlier)[np.argsort(order)])
