"""Which columns tell the time together, such as a year and a week, under any titles."""

from itertools import product

import numpy as np

from epidash.core.arrays import Array
from epidash.files.tables import names
from epidash.files.tables.formats.grid import distinct
from epidash.files.tables.layout.sequences import is_steady, is_whole, usual_step
from epidash.files.tables.layout.table import Table, variety
from epidash.files.tables.layout.wide import FIRST_YEAR, LAST_YEAR
from epidash.files.tables.time.calendars import unit_of_column

MOST_PARTS = 4  # columns that are tried as each part of a date
UNKNOWN = 99  # stands for a week that is not known


def joined_ways(table: Table, numbers: dict[str, Array]) -> list[list[str]]:
    """A year with a month and a day; a year with a part of it; or a month with a day."""

    def within(low: int, high: int, *units: str) -> list[str]:
        found = [
            name
            for name, values in numbers.items()
            if is_whole(values[values != UNKNOWN], low, high)
            and unit_of_column(table, name) in (*units, None)
        ]
        return sorted(found, key=lambda name: not names.is_time(name))[:MOST_PARTS]

    def titled(columns: list[str], unit: str) -> list[str]:
        return [name for name in columns if names.unit_named(name) == unit]

    years = within(FIRST_YEAR, LAST_YEAR, "year")
    years += [n for n in within(0, 99, "year") if _counts_years(table, n)]
    years = [n for n in years if names.is_time(n) or _counts_years(table, n)] or [
        n for n in years if usual_step(numbers[n])[0] <= 1
    ]
    yearless = [name for name in table.of_sort("date") if _has_no_year(table, name)][:MOST_PARTS]
    months, days = within(1, 12, "month") + yearless, within(1, 31, "day")
    parts = within(0, 366, "week", "month", "fortnight", "day") + yearless
    ways = [
        *product(years, months, days),
        *product(years, parts),
        *product(titled(months, "month"), titled(days, "day")),
    ]
    return [list(way) for way in ways if len(set(way)) == len(way)]


def _counts_years(table: Table, name: str) -> bool:
    """Whether the title or the cells, as in `23年`, say that small numbers are years."""
    return unit_of_column(table, name) == "year" and (names.is_time(name) or name.isdecimal())


def _has_no_year(table: Table, name: str) -> bool:
    codes = distinct(table.columns[name])[0][:20].tolist()
    moments = [moment for moment in map(table.grid.moment, codes) if moment]
    return bool(moments) and not any(moment.year for moment in moments)


def belong_together(
    table: Table, numbers: dict[str, Array], parts: list[str], times: Array
) -> bool:
    """Whether the titles say so, or the times that the columns give go on steadily."""
    first, last = parts[0], numbers.get(parts[-1])
    has_years = variety(table.columns[first]) > 1
    is_day = unit_of_column(table, parts[-1]) == "day" and names.unit_named(first) != "month"
    if last is not None and is_day and len(parts) == 2:
        return has_years and bool(np.nanmax(last) > 360)  # or else it is the day of a month
    untitled = [n for n in parts if not (table.is_time(n) or _counts_years(table, n))]
    if not untitled:
        return True
    stands_still = any(variety(table.columns[name]) == 1 for name in untitled if name != first)
    numbers_rows = last is not None and has_years and len(set(np.diff(last))) == 1
    return is_steady(times) and usual_step(times)[0] < 32 and not (stands_still or numbers_rows)
