"""Checks a series that has been read for gaps, falling totals and negative counts."""

from dataclasses import replace

import numpy as np

from epidash.core import limits
from epidash.core.arrays import Array
from epidash.core.errors import at_most
from epidash.core.series import Series
from epidash.files.tables.choices import Choices, Remark
from epidash.files.tables.evidence import Log


def checked(series: Series, unknown: Array, choices: Choices, log: Log) -> Series:
    """The series with its gaps filled if that is wanted, and notes on what may be wrong.

    `unknown` are the times of rows without a value, which have been reported already.
    """
    step, is_new = series.spacing, series.kind == "new"
    if choices.gaps == "zero" and series.kind != "cumulative":
        series = _filled(series, log)
    values = series.values
    listed = np.union1d(series.times, unknown)
    gaps = (np.diff(listed, prepend=listed[0]) > 1.5 * step)[np.searchsorted(listed, series.times)]
    lists_cases_only = is_new and values.all() and values.min() <= 3
    steps = np.diff(series.times)
    is_far = np.zeros(len(values), bool)
    if len(steps) > 4:
        is_far[[0, -1]] = steps[[0, -1]] > 0.85 * series.times[-1]
        gaps[[1, -1]] &= ~is_far[[0, -1]]
    found = {
        Remark.FAR_TIME: is_far,
        Remark.GAPS_MAY_BE_ZERO if lists_cases_only else Remark.GAPS: gaps,
        Remark.FALLING: (np.diff(values, prepend=-np.inf) < 0) & (series.kind == "cumulative"),
        Remark.NEGATIVE: values < 0,
    }
    for remark, rows in found.items():
        if rows.any():
            first = float(series.times[rows.argmax()])
            log.note(
                remark, count=int(rows.sum()), time=series.date_at(first) or series.number_at(first)
            )
    return series


def _filled(series: Series, log: Log) -> Series:
    steps = np.diff(series.times, prepend=0) / series.spacing
    missing = np.maximum(np.round(steps - 1.001), 0).astype(int)
    if not missing.any():
        return series
    at_most("rows", len(missing) + int(missing.sum()), limits.SERIES_POINTS)
    before = np.repeat(np.arange(len(missing)), missing)
    back = np.concatenate([np.arange(n, 0, -1) for n in missing.tolist()])
    times = np.insert(series.times, before, series.times[before] - back * series.spacing)
    log.note(Remark.GAPS_AS_ZERO, count=len(before))
    return replace(series, times=times, values=np.insert(series.values, before, 0))
