"""One attempt to read a table. Where a choice is open, it goes on with the likeliest answer."""

from dataclasses import replace
from typing import cast

import numpy as np

from epidash.core import limits
from epidash.core.arrays import Array, Flags
from epidash.core.errors import InputError, Problem, at_most
from epidash.core.series import UNIT_DAYS, Series, Unit
from epidash.files.tables import names
from epidash.files.tables.choices import EVERY, ROW_ORDER, Choices, Remark, Role, within
from epidash.files.tables.evidence import Log, weigh
from epidash.files.tables.layout.melt import stacked
from epidash.files.tables.layout.numbers import read_numbers
from epidash.files.tables.layout.table import Table
from epidash.files.tables.time.calendars import Times
from epidash.files.tables.values.additivity import has_fractions
from epidash.files.tables.values.checks import checked
from epidash.files.tables.values.groups import choose_groups, of_group
from epidash.files.tables.values.kinds import choose_kind, seems_a_total
from epidash.files.tables.values.line_lists import counted, marked_as_ill, mixed_events
from epidash.files.tables.values.selection import Selection
from epidash.files.tables.values.sums import Grouped, added_up, one_for_each_time
from epidash.files.tables.values.surveys import check_counts, pooled
from epidash.files.tables.values.year_to_date import continued, restarts

LEFT_OUT = {
    Remark.NO_TIME: Role.NO_TIME,
    Remark.BLANK_TIMES: Role.NO_TIME,
    Remark.TOTAL_ROWS: Role.TOTAL_ROW,
    Remark.BLANKS_LEFT_OUT: Role.BLANK,
    Remark.NOT_NUMBERS: Role.NO_NUMBER,
}


class Attempt:
    """Makes every choice, and ends in a series or a refusal.

    Attributes:
        where: The group that was taken in each column.
        added: The columns whose groups were added up.
        taken: The rows that make up the series.
        start: The table's own time at the series' time 0.
    """

    def __init__(self, table: Table, choices: Choices, log: Log) -> None:
        self.selection, self.log = Selection(table, choices, log), log
        self.where: dict[str, str] = {}
        self.added: tuple[str, ...] = ()
        self.taken: Table | None = None
        self.start = 0.0
        self.series: Series | None = None
        self.refusal: InputError | None = None
        try:
            self.series = self._read()
        except InputError as error:
            self.refusal = error

    @property
    def choices(self) -> Choices:
        """The user's choices, as the table spells them."""
        return self.selection.choices

    def _read(self) -> Series:
        selection = self.selection
        table, times = selection.settle()
        self.where = dict(self.choices.where)
        rows = self._with_times(table, times)
        if self.choices.of:
            return self._survey(rows, times, self.choices.of)
        if (cases := self._listed_cases(rows)) is None:
            series, unknown = self._values(rows, times)
        else:
            self.log.note(Remark.LINE_LIST)
            self.taken, unknown = cases.table, np.zeros(0)
            series = self._series(*counted(replace(times, values=cases.times)), times)
        return checked(series, unknown, self.choices, self.log)

    def _series(self, t: Array, values: Array, times: Times) -> Series:
        """The values at their times since the first. They are new counts until that is settled."""
        time, name = self.selection.time, self.selection.column
        if not len(t):
            raise InputError(Problem.NO_VALUES, "column", column=name)
        at_most("rows", len(t), limits.SERIES_POINTS)
        self.start, kind = float(t[0]), self.choices.kind or "new"
        unit, name = times.unit or self._choose_unit(), "sum" if name == EVERY else name
        series = Series(name, t, values, kind, unit, numbers=times.numbers).from_time(self.start)
        if times.are_starts or names.says(time, names.FIRST_DAY):
            series = replace(series, dated="first")
        elif names.says(time, names.LAST_DAY):
            series = replace(series, dated="last")
        return replace(series, origin=times.date_of(self.start))

    def _survey(self, rows: Grouped, times: Times, of: str) -> Series:
        """Positives out of those tested. Times that are no dates may be ages, and keep their 0."""
        choices, log, is_by_age = self.choices, self.log, self.selection.is_by_age
        column = rows.table.named(self.selection.column, "column")
        if column == of:
            raise InputError(Problem.OUT_OF_ITSELF, "of", column=of)
        for name in (of, column):
            values, blank = read_numbers(rows.table, name, choices.decimal, log)
            self._leave_out(rows.table, blank, Remark.BLANKS_LEFT_OUT, name)
            self._leave_out(rows.table, np.isnan(values) & ~blank, Remark.NOT_NUMBERS, name)
            if not len((rows := replace(rows, values=values).only(np.isfinite(values))).times):
                raise InputError(Problem.NO_VALUES, "column", column=name)
        rows, self.where = choose_groups(rows, [column, of, *self.selection.parts], choices, log)
        tested = read_numbers(rows.table, of, choices.decimal, Log())[0]
        check_counts(rows.values, tested, rows.table.lines, "of", column=column, of=of)
        t, positive, tested = pooled(rows, tested, log)
        at_most("rows", len(t), limits.SERIES_POINTS)
        origin, unit = times.date_of(t[0]), times.unit or self._choose_unit()
        self.taken, t = rows.table, t - t[0] if origin else t
        series = Series(column, t, positive, "active", unit, origin, (), tested, is_by_age)
        return replace(series, numbers=times.numbers)

    def _listed_cases(self, rows: Grouped) -> Grouped | None:
        """The rows that are cases, if the table has a row for each person."""
        if not (selection := self.selection).is_line_list:
            if selection.summed or (is_ill := marked_as_ill(rows, selection.column)) is None:
                return None
            rows = rows.only(is_ill)
        if name := mixed_events(rows.table, self.where):
            cells = sorted(rows.table.cells(name), key=lambda c: not names.says(c, names.CASES))
            self.where[name] = self.log.ask(Problem.WHICH_ROWS, "where", cells, column=name)
            return rows.only(of_group(rows.table, name, self.where[name], self.choices))
        return rows

    def _leave_out(self, table: Table, rows: Flags, remark: Remark, column: str) -> None:
        if (hit := np.flatnonzero(rows)).size:
            text = table.grid.text(int(table.columns[column][hit[0]]))
            lines = np.unique(table.lines[hit])
            self.log.note(remark, lines=lines, count=len(hit), text=text, column=column)
            self.log.roles.append((LEFT_OUT[remark], lines))

    def _with_times(self, table: Table, times: Times) -> Grouped:
        parts = self.selection.parts
        t = times.values if parts else _in_order(table, self.choices)
        if parts and np.isnan(t).all():
            text = table.grid.text(int(table.columns[parts[-1]][0]))
            raise InputError(
                Problem.NO_TIME, "time", column=parts[-1], text=text, known=[ROW_ORDER]
            )
        for name in [] if times.is_calendar else table.of_sort("text"):
            if names.says(name, names.DATE):
                self.log.note(Remark.UNREAD_DATES, column=name)
        first = next(iter(table.columns))
        if table.sorts[first] == "number" and (is_text := table.columns[first] < 0).any():
            t = t.copy()  # a total among numbered rows may hold the sum of their days too
            t[np.flatnonzero(is_text)[_are_totals(table.only(is_text), 1)]] = np.nan
        if (lacks := np.isnan(t)).any():
            is_total, name = lacks.copy(), (parts or list(table.columns))[-1]
            is_total[lacks] = _are_totals(table.only(lacks))
            is_blank = lacks & ~is_total & (table.columns[name] == 0)
            self._leave_out(table, is_total, Remark.TOTAL_ROWS, name)
            self._leave_out(table, is_blank, Remark.BLANK_TIMES, name)
            self._leave_out(table, lacks & ~is_total & ~is_blank, Remark.NO_TIME, name)
        rows = Grouped(table, t, t).only(np.isfinite(t))
        if (spilling := np.intersect1d(table.too_wide, rows.table.lines)).size:
            raise InputError(Problem.ROW_TOO_WIDE, line=int(spilling[0]))
        return rows

    def _values(self, rows: Grouped, times: Times) -> tuple[Series, Array]:
        """The series, and the times at which a row has no value."""
        choices, log, selection = self.choices, self.log, self.selection
        if summed := selection.summed:  # the columns become the parts in one
            table, label = stacked(rows.table, summed, selection.column)
            choices = replace(choices, where={**choices.where, label: EVERY})
            rows = Grouped(table, t := np.repeat(rows.times, len(summed)), t)
        name = selection.column
        rows = replace(rows, values=read_numbers(rows.table, name, choices.decimal, Log())[0])
        rows, self.where = choose_groups(rows, [name, *selection.parts], choices, log)
        self.where = {n: v for n, v in self.where.items() if n in selection.table.columns}
        rows = replace(rows, values=self._numbers(rows.table, name))
        may_add = choices.kind == "new" if choices.kind else not seems_a_total(name, rows)
        rows = one_for_each_time(rows, name, may_add, choices, log)
        self.added, self.taken = rows.added, rows.table.only(np.isfinite(rows.values))
        series = self._series(*added_up(rows, False, Log()), times)
        unknown = np.round(rows.times[np.isnan(rows.values)] - self.start, 9)
        again = restarts(series) + self.start
        over_years = continued(rows, again) if len(again) else None
        kind = choices.kind or choose_kind(rows, over_years, selection, self.where, log)
        is_titled = names.says(name, names.RATE) and not selection.is_plain
        if (is_titled or rows.table.layout.time_across) and has_fractions(rows.values):
            log.note(Remark.A_RATE, column=name)
        if kind == "cumulative" and over_years:
            log.note(Remark.YEARLY_TOTALS, count=len(again))
            rows = over_years
        values = added_up(rows, kind == "cumulative", log)[1]
        return replace(series, kind=kind, values=values), unknown

    def _numbers(self, table: Table, name: str) -> Array:
        """Each row's value or NaN. A blank is zero if the user says so, or wants its row kept."""
        values, blank = read_numbers(table, name, self.choices.decimal, self.log)
        is_zero = blank & (
            within(table.lines, self.choices.keep_rows) | (self.choices.blanks == "zero")
        )
        if is_zero.any():
            self.log.note(Remark.BLANKS_AS_ZERO, count=int(is_zero.sum()))
        self._leave_out(table, blank & ~is_zero, Remark.BLANKS_LEFT_OUT, name)
        self._leave_out(table, np.isnan(values) & ~blank, Remark.NOT_NUMBERS, name)
        return np.where(is_zero, 0, values)

    def _choose_unit(self) -> Unit:
        """For a plain count. `t`, `time` and no title at all leave nothing to ask about."""
        time = self.selection.time
        is_word = time != ROW_ORDER and not time.isdecimal() and len(time) > 1
        if is_word and not self.selection.is_plain and not names.says(time, names.TIME):
            candidates = [weigh("unit", unit, usual=unit == "day") for unit in UNIT_DAYS]
            return cast(Unit, self.log.settle(Problem.WHICH_UNIT, "unit", candidates, column=time))
        self.log.note(Remark.UNIT_ASSUMED)
        return "day"


def _are_totals(table: Table, cells_read: int = 3) -> Flags:
    """For each row, whether one of its first cells calls it a total."""
    is_total = np.zeros(len(table.lines), bool)
    for name in list(table.columns)[:cells_read]:
        cells, places = table.distinct(name)
        is_total |= np.array([names.says(c, names.TOTAL) and len(c) < 30 for c in cells], bool)[
            places
        ]
    return is_total


def _in_order(table: Table, choices: Choices) -> Array:
    """A total takes no time. In a bare column, an empty line between values is a missing one."""
    lines = table.lines
    if len(table.columns) == 1 and len(lines) > 1 and np.diff(lines).min() == 1:
        return lines.astype(float)
    is_total = _are_totals(table)
    is_total &= (2 * is_total.sum() < len(lines)) & ~within(lines, choices.keep_rows)
    return np.where(is_total, np.nan, np.cumsum(~is_total) - 1.0)
