"""Running totals that start again each year, as surveillance reports print them."""

import numpy as np
from numpy.typing import NDArray

from epidash.core.series import UNIT_DAYS, Series

YEAR = UNIT_DAYS["year"]
NEARLY_A_YEAR, SLACK = 300, 21  # days


def restarts(series: Series) -> NDArray[np.intp]:
    """The rows at which the values start again, if all their deep falls are such.

    A restart comes with a new year, or about a year after the last one or the first row.
    """
    days, values = series.times * series.unit_days, series.values
    after = np.append(values[2:], 0)  # a single low value is a typing error
    rows = 1 + np.flatnonzero((values[1:] < values[:-1] / 2) & (after < values[:-1]))
    waits = np.diff(days[rows], prepend=days[0])
    if (
        not len(rows)
        or series.spacing * series.unit_days > 100
        or (waits[1:] < NEARLY_A_YEAR).any()
    ):
        return rows[:0]
    if waits[0] < NEARLY_A_YEAR and len(rows) == 1 and not _is_new_year(series, int(rows[0])):
        return rows[:0]
    # A year that begins above half of the last one's total shows no deep fall.
    years = np.arange(-int(days[rows[0]] / YEAR), (days[-1] - days[rows[0]]) / YEAR)
    others = np.searchsorted(days, days[rows[0]] + YEAR * years - 3)
    others = others[(others > 0) & (others < len(days))]
    is_apart = np.abs(days[others, None] - days[rows]).min(axis=1, initial=np.inf) > SLACK
    return np.union1d(rows, others[is_apart])


def _is_new_year(series: Series, row: int) -> bool:
    """A week may be dated up to seven days before or after the days that it counts."""
    before, now = series.times[row - 1 : row + 1].tolist()
    week = 7 / series.unit_days
    first, last = series.date_at(before - week), series.date_at(now + week)
    if first and last:
        return first.year < last.year
    return series.number_at(now) < series.number_at(before)


def continued(series: Series, rows: NDArray[np.intp]) -> NDArray[np.float64]:
    """The values, with the totals of all earlier years added."""
    earlier = np.zeros(len(series.values))
    earlier[rows] = series.values[rows - 1]
    return series.values + np.cumsum(earlier)
