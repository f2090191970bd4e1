"""Settles which columns of a table hold the time and the values."""

from dataclasses import dataclass, field, replace

import numpy as np

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.files.tables import names
from epidash.files.tables.choices import EVERY, LETTERS, ROW_ORDER, Choices, place_of
from epidash.files.tables.evidence import HOPELESS, Candidate, Log
from epidash.files.tables.formats.dates import WEEKDAY
from epidash.files.tables.layout.labels import blocks_of
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.table import Table, variety
from epidash.files.tables.time.calendars import Times
from epidash.files.tables.time.time_candidates import TimeCandidates
from epidash.files.tables.time.times import read_times
from epidash.files.tables.values import additivity
from epidash.files.tables.values.groups import of_group
from epidash.files.tables.values.surveys import read_ages
from epidash.files.tables.values.value_candidates import alike_columns, value_candidates


@dataclass
class Selection:
    """What was taken for the time and the values so far, and what else could be.

    Attributes:
        parts: The columns that tell the time.
        summed: The columns that are added up for the values, if there are several.
        ways: The columns of each way to tell the time, the likeliest first.
    """

    table: Table
    choices: Choices
    log: Log
    time: str = ""
    column: str = ""
    parts: list[str] = field(default_factory=list)
    summed: list[str] = field(default_factory=list)
    ways: dict[str, list[str]] = field(default_factory=dict)
    joinable: list[list[str]] = field(default_factory=list)
    value_options: list[str] = field(default_factory=list)

    @property
    def is_line_list(self) -> bool:
        """Whether each row is one case."""
        return self.column == self.time != ""

    @property
    def is_by_age(self) -> bool:
        """Whether the table is a survey whose times are ages."""
        return bool(self.choices.of) and names.says(self.time, names.AGE)

    @cached_property
    def is_plain(self) -> bool:
        """Whether there is one column of values, and nothing else to go by. Settle first."""
        table = self.table
        others = (n for n in table.columns if n not in self.parts and table.sorts[n] != "blank")
        return sum(bool(np.ptp(table.columns[name])) for name in others) < 2

    def settle(self) -> tuple[Table, Times]:
        """Choose the columns. The rows of the chosen groups are returned, with their times."""
        self._spell_out()
        self.log.notes += self.table.notes
        table = self._chosen_rows()
        ways = TimeCandidates(table, self.choices)
        ages = [name for name in table.columns if self.choices.of and names.says(name, names.AGE)]
        self.ways, self.joinable = ways.parts | {name: [name] for name in ages}, ways.joinable
        self._choose_time(table, ways, ages)
        self.parts = self.ways.setdefault(self.time, [self.time])
        times = self._times(table, self.log)
        self._choose_column(table, times, ways)
        if not self.choices.time and (own := self._time_in_block(table, self.column)):
            self.time, self.parts = own, self.ways[own]
            self.log.questions[:] = [each for each in self.log.questions if each.key != "time"]
            times = self._times(table, self.log)
        return table, times

    def _time_in_block(self, table: Table, column: str) -> str | None:
        """Of tables that stand side by side with a time in each, that of the one with a column."""
        blocks = blocks_of(table)
        ways = {
            blocks.get(parts[0]): way
            for way, parts in reversed(self.ways.items())
            if parts and all(table.is_time(part) for part in parts)
        }
        return ways.get(blocks.get(column, -1)) if len(ways) > 1 and column != self.time else None

    def _times(self, table: Table, log: Log) -> Times:
        if self.is_by_age:
            return read_ages(table, self.time, self.choices, log)
        return read_times(table, self.parts, self.choices, log)

    def _spell_out(self) -> None:
        """The user's names as the table spells them. They may name a wide table's row too."""
        table, choices = self.table, self.choices
        column, where = choices.column, dict(choices.where)
        if written := table.as_written:
            wanted = filter(None, (column, choices.time))
            if any(LETTERS.search(n) or (written.has(n) and not table.has(n)) for n in wanted):
                self.table = table = written
            elif column and not table.has(column):
                labels = (n for n in table.of_sort("text") if table.matching(n, column).any())
                if label := next(labels, None):
                    where[label], column = column, None
        where = {
            table.named(self._titled(n, "where"), "where"): v.strip() for n, v in where.items()
        }
        column = column and self._titled(column, "column")
        if column and (table.has(column) or not {"+", EVERY} & set(column)):
            column = table.named(column, "column")
        time = choices.time and self._titled(choices.time, "time")
        of = choices.of and table.named(self._titled(choices.of, "of"), "of")
        self.choices = replace(choices, time=time, column=column, where=where, of=of)

    def _titled(self, name: str, key: str) -> str:
        """A name in which each column such as @C has its title."""
        titles = {at: title for title, own in self.table.layout.places.items() for at in own}
        if self.table.has(name) or not self.table.grid.start:
            return name
        if any(place_of(letters) not in titles for letters in LETTERS.findall(name)):
            raise InputError(Problem.UNKNOWN_NAME, key, name=name, known=list(self.table.columns))
        return LETTERS.sub(lambda letters: titles[place_of(letters[1])], name)

    def _chosen_rows(self) -> Table:
        table = self.table
        for name, value in self.choices.where.items():
            if value != EVERY:
                if not (rows := of_group(table, name, value, self.choices)).any():
                    known = table.cells(name)
                    raise InputError(Problem.UNKNOWN_NAME, "where", name=value, known=known)
                table = table.only(rows)
        return table

    def _choose_time(self, table: Table, ways: TimeCandidates, ages: list[str]) -> None:
        column, time, across = self.choices.column, self.choices.time, table.layout.time_across
        serious = [each for each in ways.serious if column not in ways.parts[each.answer]]
        if self.choices.time_row is not None and across:
            serious = [each for each in serious if across in ways.parts[each.answer]]
        if column and self._counts_rows(table, ways, column):
            self.time = table.named(column, "column", list(self.ways))
        elif time and time not in self.ways:
            is_joined = not table.has(time) and time.count("+") in (1, 2)
            parts = [
                table.named(part, "time") for part in (time.split("+") if is_joined else [time])
            ]
            self.time = "+".join(parts)
            self.ways[self.time] = parts
        elif time or not serious:
            self.time = time or across
        elif ages and not all(map(names.is_time, ways.serious[0].answer.split("+"))):
            self.time = ages[0]
        else:
            self.time = self.log.settle(Problem.WHICH_TIME, "time", serious)
            if self.time == ROW_ORDER and (label := _labels_the_rows(table)):
                example = next(filter(None, table.distinct(label)[0]), "")
                self.log.ask(Problem.NO_TIME, "time", [ROW_ORDER], column=label, text=example)

    def _counts_rows(self, table: Table, ways: TimeCandidates, column: str) -> bool:
        """Whether the user has chosen a column of times for the values."""
        if table.sorts.get(column) == "date" or column == self.choices.time:
            return True
        if self.choices.time or column != ways.serious[0].answer:
            return False
        parts = [table.columns[name] for name in ways.parts[column]]
        return bool(parts) and variety(*parts) < len(table.lines)

    def _choose_column(self, table: Table, times: Times, ways: TimeCandidates) -> None:
        chosen, sample = self.choices.column, table.sample()
        t = times.values if sample is table else self._times(sample, Log()).values
        sample, t = sample.only(np.isfinite(t)), t[np.isfinite(t)]
        candidates = value_candidates(sample, t, self.time, self.parts, ways.timelike)
        if self.choices.of:
            candidates = [c for c in candidates if c.answer not in (self.choices.of, self.time)]
        totals = [
            c for c in candidates if chosen == EVERY and names.says_only(c.answer, names.TOTAL)
        ]
        alike = alike_columns([c for c in candidates if c not in totals], self.time)
        against = _objection(sample, alike) if alike else None
        numbers = [name for name in table.of_sort("number") if name not in self.parts]
        answers = [*[EVERY] * bool(alike and not against), *(each.answer for each in candidates)]
        self.value_options = list(dict.fromkeys([*answers, *numbers, *table.of_sort("date")]))
        if chosen == EVERY and not table.has(chosen):
            if not alike:
                raise InputError(Problem.NOTHING_TO_ADD, "column")
            self.column, self.summed = EVERY, alike
        elif chosen and "+" in chosen and chosen != self.time and not table.has(chosen):
            self.summed = [table.named(name, "column", numbers) for name in chosen.split("+")]
            self.column, against = "+".join(self.summed), _objection(sample, self.summed)
        elif chosen:
            self.column = table.named(
                chosen, "column", [*dict.fromkeys([*table.columns, self.time])]
            )
        elif _has_hope(candidates, is_only=len(table.columns) <= len(self.parts) + 1):
            is_counts = alike and not additivity.has_fractions(guessed_numbers(sample, alike[0]))
            if is_counts and not against and additivity.are_parts("", alike):
                candidates.insert(0, Candidate(EVERY, candidates[0].strength))
            self.column = self.log.settle(Problem.WHICH_VALUES, "column", candidates)
            self.summed = alike if self.column == EVERY else []
        else:
            raise InputError(Problem.WHICH_COLUMN, "column", known=list(table.columns))
        if self.summed and against:
            raise against


def _objection(table: Table, columns: list[str]) -> InputError | None:
    """Why columns have no sum. Their bands of ages are checked once any total is left out."""
    values = [np.nan_to_num(guessed_numbers(table, n)) for n in columns[: additivity.MOST_LABELS]]
    for name, own in zip(columns, values, strict=False):
        if additivity.is_no_count(name, own) and (len(name) > 2 or len(columns) < 5):  # ID is Idaho
            return InputError(Problem.SUM_OF_NO_COUNTS, "column", column=name)
    return additivity.objection("", columns, np.array(values), "column", checks_bands=False)


def _labels_the_rows(table: Table) -> str | None:
    """A column of words or unreadable dates. Its rows may be regions, or be newest first."""
    for name in table.of_sort("text"):
        cells = table.distinct(name)[0]
        is_weekdays = all(WEEKDAY.match(f"{cell.lower()} x") for cell in cells[:5])
        is_filled = 2 * np.count_nonzero(table.columns[name]) > len(table.lines)
        if len(cells) > 1 and is_filled and not is_weekdays:
            return name
    return next(iter(table.of_sort("date")), None)


def _has_hope(candidates: list[Candidate], *, is_only: bool) -> bool:
    """A table's only column of numbers is taken, unless its title rules it out."""
    if not candidates:
        return False
    is_ruled_out = names.says(candidates[0].answer, names.NO_COUNT, names.IDENTIFIER)
    return candidates[0].strength > HOPELESS or (is_only and not is_ruled_out)
