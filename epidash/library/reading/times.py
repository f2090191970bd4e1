"""A table's times: dates, calendar weeks, plain numbers, or just the order of its rows."""

import re
from dataclasses import dataclass

import numpy as np

from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem
from epidash.library.reading import names
from epidash.library.reading.cells import Moment, day_number, sort_of, to_moment, week_start
from epidash.library.reading.choices import Choices, Note, Remark
from epidash.library.reading.layout import Table
from epidash.library.reading.numbers import read_numbers

ROW_ORDER = "#"
SPREADSHEET_DAY_0, UNIX_DAY_0 = day_number(1899, 12, 30), day_number(1970, 1, 1)


@dataclass(frozen=True, eq=False)
class Times:
    """Each row's time or NaN: in days since the year 1 if `are_dates`."""

    values: Array
    are_dates: bool


def time_options(table: Table) -> dict[str, list[str]]:
    """Each way to tell the time, the likeliest first, with the columns that it takes."""
    numbers = table.of_sort("number")
    timely = [name for name in numbers if names.is_time(name)]
    year, month, week, day = (
        [name for name in timely if names.says(name, word)][:1]
        for word in (names.YEAR, names.MONTH, names.WEEK, names.DAY)
    )
    joined = [
        parts
        for parts, size in ((year + month + day, 3), (year + week, 2), (year + month, 2))
        if len(set(parts)) == size
    ]

    def rank(name: str) -> tuple[bool, ...]:
        """A column with one date throughout is the day of the download."""
        is_constant = bool(np.ptp(table.columns[name]) == 0)
        return names.says(name, names.BIRTH), is_constant, not names.says(name, names.ONSET)

    dated = sorted(table.of_sort("date"), key=rank)
    timely.sort(
        key=lambda name: (
            not names.says(name, names.DATE),
            names.says(name, names.YEAR, names.MONTH),
        )
    )
    first = numbers[:1] if len(numbers) > 1 and _counts_up(table, numbers[0]) else []
    options = [
        *([n] for n in dated),
        *joined,
        *([n] for n in timely + first),
        [],
        *([n] for n in numbers),
    ]
    return {"+".join(parts) or ROW_ORDER: parts for parts in options}


def _counts_up(table: Table, name: str) -> bool:
    """Whether a first column with no telling title can be the time."""
    if names.says(name, names.COUNT, names.OTHER_MEASURE, names.NO_COUNT):
        return False
    values = read_numbers(table, name, "point", [])[0]
    values = values[np.isfinite(values)]
    distinct = np.unique(values)
    is_even = len(distinct) > 1 and np.ptp(np.diff(distinct)) < 1e-9
    if len(distinct) < len(values):
        return bool(is_even and table.of_sort("text"))
    return bool(is_even or (np.diff(values) > 0).all() or len(table.of_sort("number")) == 2)


def read_times(table: Table, parts: list[str], choices: Choices, notes: list[Note]) -> Times:
    """Read the columns of one of the options."""
    if not parts:
        for name in table.of_sort("text") * (not choices.time):
            if names.says(name, names.DATE):  # its rows may as well be newest first
                raise InputError(Problem.NO_YEAR, "time", column=name)
        notes.append(Note(Remark.ROW_ORDER))
        return Times(np.arange(len(table.lines), dtype=float), False)
    if table.sorts[parts[0]] == "date":
        texts, cells = table.distinct(parts[0])
        days = _days(list(map(to_moment, texts)), texts, parts[0], choices, notes)
        return Times(days[cells], True)
    if len(parts) == 1:
        _refuse_part_of_a_date(table, parts[0], choices)
        return _from_numbers(table, parts[0], choices, notes)
    numbers = np.nan_to_num([read_numbers(table, name, "point", [])[0] for name in parts]).clip(
        0, 9999
    )
    keys, places = np.unique(
        10_000.0 ** np.arange(len(parts))[::-1] @ numbers.round(), return_inverse=True
    )
    split = [
        [int(key) // 10_000**power % 10_000 for power in range(len(parts))][::-1] for key in keys
    ]
    is_weeks = len(parts) == 2 and names.says(parts[1], names.WEEK)
    moments: list[Moment | None] = [
        Moment("week" if is_weeks else "date", year, part, (day or [1])[0] or 99)
        for year, part, *day in split
    ]
    return Times(_days(moments, [], "+".join(parts), choices, notes)[places], True)


def _refuse_part_of_a_date(table: Table, name: str, choices: Choices) -> None:
    """`27.03` or a day of the month would sort as a number, and put April before March."""
    texts = [text for text in table.distinct(name)[0] if sort_of(text) == "number"]
    is_short = names.says(name, names.DATE) and all(
        re.fullmatch(r"\d\d?\.\d\d?\.?", text) for text in texts
    )
    months = [
        n
        for n in table.of_sort("number")
        if n != name and names.is_time(n) and names.says(n, names.MONTH)
    ]
    if is_short or (
        months
        and names.says(name, names.DAY)
        and not choices.time
        and np.ptp(table.columns[months[0]])
    ):
        raise InputError(Problem.NO_YEAR, "time", column=name)


def _from_numbers(table: Table, name: str, choices: Choices, notes: list[Note]) -> Times:
    texts, cells = table.distinct(name)
    months = [re.fullmatch(r"(\d\d?)\.(\d{4})", text) for text in texts]
    if names.says(name, names.MONTH, names.DATE) and 2 * sum(map(bool, months)) > len(texts):
        days = [day_number(int(m[2]), int(m[1]), 1) if m else np.nan for m in months]
        return Times(np.array(days)[cells], True)
    values = read_numbers(table, name, choices.decimal, notes)[0]
    known = values[np.isfinite(values)]
    low, high = known.min(initial=np.inf), known.max(initial=-np.inf)
    earliest = 1000 if names.says(name, names.DATE) else 20_000
    if earliest < low <= high < 80_000 and (not table.has_header or names.is_time(name)):
        notes.append(Note(Remark.SERIAL_DATES, {"column": name}))
        return Times(np.floor(values) + SPREADSHEET_DAY_0, True)
    for per_day in (86_400, 86_400_000):  # seconds or milliseconds since 1970
        if 3000 < low / per_day <= high / per_day < 50_000:
            return Times(np.floor(values / per_day) + UNIX_DAY_0, True)
    is_day, is_week = (
        1e7 < low <= high < 3e7,
        1e5 < low <= high < 3e5 and names.says(name, names.WEEK),
    )
    if is_day or is_week:  # 20200301, or 202010
        keys, places = np.unique(np.nan_to_num(values).astype(int), return_inverse=True)
        moments: list[Moment | None] = [
            Moment("date", key // 10_000, key // 100 % 100, key % 100 or 99)
            if is_day
            else Moment("week", key // 100, key % 100)
            for key in keys.tolist()
        ]
        return Times(_days(moments, [], name, choices, notes)[places], True)
    weeks = np.unique(known)
    if names.says(name, names.WEEK) and len(weeks) > 1 and low <= 2 and 51 <= high <= 53:
        gap = int(np.diff(weeks).argmax())
        in_order = np.abs(np.diff(known)).max() >= 45 and (
            weeks[gap + 1] - weeks[gap] > 4 or np.sum(np.diff(known) < 0) == 1
        )
        if in_order:  # the year turns between two neighbouring rows
            notes.append(Note(Remark.WEEKS_WRAP))
            first = weeks[gap + 1] if weeks[gap + 1] - weeks[gap] > 4 else known[0]
            values = np.where(values < first, values + max(high, 52), values)
    return Times(values, False)


def _days(
    moments: list[Moment | None], texts: list[str], name: str, choices: Choices, notes: list[Note]
) -> Array:
    """`2020-10` is a week under a title that says so, or beside `2020-13`; else it is a month."""
    bare = [m.month for m in moments if m and not m.day]
    as_weeks = bool(bare) and (max(bare) > 12 or names.says(name, names.WEEK))
    moments = [
        m._replace(form="week" if as_weeks else "date", day=1) if m and not m.day else m
        for m in moments
    ]
    forms = {m.form for m in moments if m}
    system = _week_system(moments, choices, notes) if "week" in forms else "iso"

    def read(*, swapped: bool) -> Array:
        def day(m: Moment) -> float:
            if m.form == "week":
                return week_start(m.year, m.month, system)
            turn = swapped and m.form != "date"
            return day_number(m.year, *((m.day, m.month) if turn else (m.month, m.day)))

        return np.array([day(m) if m else np.nan for m in moments], float)

    if short := next((m for m in moments if m and m.short_year), None):
        notes.append(Note(Remark.SHORT_YEARS, {"year": str(short.year)}))
    usual = read(swapped=False)
    if not forms & {"either", "dotted"}:
        return usual
    other, order = read(swapped=True), choices.dates
    only_usual, only_other = (
        np.isfinite(a) & np.isnan(b) for a, b in ((usual, other), (other, usual))
    )
    if not order and only_usual.any() and only_other.any():
        one, two = texts[int(only_usual.argmax())], texts[int(only_other.argmax())]
        raise InputError(Problem.MIXED_DATES, "dates", column=name, one=one, other=two)
    differ = np.isfinite(usual) & (usual != other)
    if not (order or only_usual.any() or only_other.any()) and "either" in forms and differ.any():
        raise InputError(
            Problem.WHICH_DATES, "dates", column=name, text=texts[int(differ.argmax())]
        )
    month_first = order == "month-first" if order else only_other.any()
    notes.append(Note(Remark.MONTH_FIRST if month_first else Remark.DAY_FIRST))
    return other if month_first else usual


def _week_system(moments: list[Moment | None], choices: Choices, notes: list[Note]) -> str:
    """ISO, unless there is a week 53 that only the US calendar has."""
    years = [m.year for m in moments if m and m.form == "week" and m.month == 53]
    is_us = any(
        np.isnan(week_start(y, 53, "iso")) and np.isfinite(week_start(y, 53, "us")) for y in years
    )
    system = choices.weeks or ("us" if is_us else "iso")
    notes.append(Note(Remark.US_WEEKS if system == "us" else Remark.ISO_WEEKS))
    return system
