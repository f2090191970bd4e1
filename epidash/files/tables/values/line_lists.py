"""Counts the rows of a table that has one for each case."""

import numpy as np

from epidash.core import limits
from epidash.core.arrays import Array, Flags
from epidash.core.errors import at_most
from epidash.files.tables import names
from epidash.files.tables.formats.dates import day_number
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.sequences import is_whole
from epidash.files.tables.layout.table import Table, combined
from epidash.files.tables.time.calendars import Times
from epidash.files.tables.values.additivity import two_diseases
from epidash.files.tables.values.sums import Grouped


def counted(times: Times) -> tuple[Array, Array]:
    """A time with no row had no case. Rows that are whole weeks or months apart are counted so."""
    days = times.values
    if not len(days):
        return days, days
    found, places = np.unique(days, return_inverse=True)
    dates = [times.date_of(day) for day in found[: limits.SERIES_POINTS].tolist()]
    are_firsts = 2 < len(dates) == len(found) and all(d and d.day == 1 for d in dates)
    if times.unit == "day" and are_firsts:
        months = np.array([12 * d.year + d.month - 1 for d in dates if d])
        at_most("rows", int(np.ptp(months)) + 1, limits.SERIES_POINTS)
        starts = [day_number(m // 12, m % 12 + 1, 1) for m in range(months[0], months[-1] + 1)]
        return np.array(starts, float), np.bincount(months[places] - months[0]).astype(float)
    offsets = np.minimum(days - days.min(), 1e9).astype(int)
    step = 7 if offsets.any() and not (offsets % 7).any() else 1
    at_most("rows", int(offsets.max()) // step + 1, limits.SERIES_POINTS)
    counts = np.bincount(offsets // step).astype(float)
    return days.min() + step * np.arange(len(counts)), counts


def marked_as_ill(rows: Grouped, name: str) -> Flags | None:
    """The rows with a 1, if a column holds 0 or 1 for each of a list of people."""
    per_time = np.bincount(combined(rows.times))
    if len(per_time) < 3 or per_time.max() < 2:
        return None
    marks = guessed_numbers(rows.table, name)
    is_list = np.mean(per_time == np.median(per_time)) < 0.7 or (marks == 1).all()
    return marks == 1 if is_list and is_whole(marks, 0, 1) and np.nansum(marks) else None


def mixed_events(table: Table, chosen: dict[str, str]) -> str | None:
    """The column that shows the rows to be cases of several diseases, or cases and deaths."""
    for name in table.of_sort("text"):
        cells = table.distinct(name)[0] if name not in chosen else []
        living = [cell for cell in cells[:10] if not names.means_deaths(cell)]
        if len(living) < len(cells) < 10 and any(names.says(c, names.CASES) for c in living):
            return name
        if two_diseases(cells) and table.columns[name].all():
            return name
    return None
