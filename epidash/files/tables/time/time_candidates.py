"""The ways in which a table may tell the time, and the clues for each."""

import numpy as np

from epidash.core.arrays import Array
from epidash.files.tables import names
from epidash.files.tables.choices import ROW_ORDER, Choices
from epidash.files.tables.evidence import HOPELESS, Candidate, Log, ranked, weigh
from epidash.files.tables.layout.numbers import guessed_numbers
from epidash.files.tables.layout.sequences import is_steady, usual_step
from epidash.files.tables.layout.table import Table, determines, variety
from epidash.files.tables.time.calendars import Times, unit_of_column
from epidash.files.tables.time.time_parts import belong_together, joined_ways
from epidash.files.tables.time.times import read_times

MOST_COLUMNS = 60  # that are looked at


class TimeCandidates:
    """`parts` has the columns of each way. `serious` are the ways for which something speaks.

    Of ways that tell the same times, such as a week's first and last day, only the best is serious.
    `joinable` are all columns that could tell the time together, whether or not they seem to.
    """

    def __init__(self, table: Table, choices: Choices) -> None:
        self.table, self.choices = table.sample(), choices
        self.parts: dict[str, list[str]] = {ROW_ORDER: []}
        self.timelike: set[str] = set()  # columns that tell the time, and so count nothing
        self._times: dict[str, Times] = {}
        self._asks: set[str] = set()
        numbers = table.of_sort("number")
        looked_at = numbers[:MOST_COLUMNS] + list(filter(names.is_time, numbers[MOST_COLUMNS:]))
        self._numbers = {
            n: guessed_numbers(self.table, n) for n in looked_at if not self._counts(n)
        }
        self.joinable = joined_ways(self.table, self._numbers)
        ways = [
            *([name] for name in table.of_sort("date")[:MOST_COLUMNS]),
            *self.joinable,
            *([n] for n in self._numbers),
        ]
        for parts in ways:
            self._try(parts)
        weighed = ranked(map(self._weighed, self._times))
        self.serious = self._distinct([each for each in weighed if each.strength > 0])
        self.serious.append(Candidate(ROW_ORDER, 0))
        order = [each.answer for each in (*self.serious, *weighed)]
        order += [*table.of_sort("date"), *numbers]
        self.parts = {way: self.parts.get(way, [way]) for way in order}

    def _counts(self, name: str) -> bool:
        is_count = name == self.choices.column or names.says_only(name, names.COUNT)
        is_measure = names.is_measure(name) or names.says(name, names.NO_COUNT)
        return (is_count or is_measure) and not names.is_time(name)

    def _try(self, parts: list[str]) -> None:
        times = read_times(self.table, parts, self.choices, log := Log())
        if len(parts) > 1 and not belong_together(self.table, self._numbers, parts, times.values):
            return
        if np.isfinite(times.values).any():
            self.parts[way := "+".join(parts)] = parts
            self._times[way] = times
            self._asks |= {way} if log.questions else set()

    def _weighed(self, way: str) -> Candidate:
        table, times, parts = self.table, self._times[way], self.parts[way]
        values, name = times.values, parts[0]
        known = values[np.isfinite(values)]
        steady = is_steady(values)
        is_date = table.sorts[parts[-1]] == "date"
        titled = all(map(names.is_time, parts))
        dated = is_date or (
            times.is_calendar and (titled or steady or len(parts) > 1 or self._is_code(times))
        )
        rising = len(known) > 1 and len(parts) == 1 and (np.diff(known) > 0).all()
        leads = name == next(n for n in table.columns if table.sorts[n] in ("date", "number"))
        is_alone = len(table.columns) == 1 and not is_date
        index = not (titled or dated) and (
            names.says(name, names.IDENTIFIER, names.PERSON) or (name == "1" and table.has_header)
        )
        if dated or titled or (steady and len(table.of_sort("number")) > 1):
            self.timelike.update(parts)
        if is_alone and not (names.unit_named(name) or dated):
            self.timelike.discard(name)
            return Candidate(way, HOPELESS)
        has_values = len(table.of_sort("number")) > 1
        return weigh(
            "time",
            way,
            dated=dated,
            titled=titled and not dated,
            steady=steady and (has_values or dated or titled),
            first=leads and (dated or titled or (has_values and (steady or rising))),
            rising=leads and rising and has_values and not (steady or dated or index),
            one_of_two=leads
            and len(table.columns) == len(table.of_sort("number")) == 2
            and not index,
            onset=(dated or titled) and names.says(way, names.ONSET),
            index=index,
            patchy=2 * len(known) < len(values),
            stamp=names.says(way, names.STAMP) and len(self._dated()) > 1,
            coarser=self._lacks_its_year(parts)
            or any(self._is_coarser(values, other.values) for other in self._with_units()),
            constant=len(table.whole.lines) > 1
            and all(np.ptp(table.whole.columns[n]) == 0 for n in parts),
            birth=names.says(way, names.BIRTH),
        )

    def _lacks_its_year(self, parts: list[str]) -> bool:
        """Whether these are the weeks or the months of a calendar whose years have a column."""
        ways = (self.parts[way] for way, times in self._times.items() if times.is_calendar)
        return any(
            way[1:] == parts and unit_of_column(self.table, way[0]) == "year" for way in ways
        )

    def _is_code(self, times: Times) -> bool:
        """Numbers that are all dates, and lie close together, are no coincidence."""
        step, share = usual_step(times.values)
        return times.unit == "day" and step in (1, 7) and share >= 0.5 and variety(times.values) > 4

    def _dated(self) -> list[Times]:
        return [times for times in self._times.values() if times.is_calendar]

    def _with_units(self) -> list[Times]:
        return [t for way, t in self._times.items() if t.is_calendar or names.unit_named(way)]

    def _is_coarser(self, one: Array, other: Array) -> bool:
        both = np.isfinite(one + other)
        is_finer = variety(other[both]) > 1.5 * variety(one[both]) and 2 * both.sum() > len(both)
        is_even = usual_step(other)[1] > 0.9 and variety(other) > 2
        repeats_or_steady = variety(other[both]) < 0.9 * both.sum() or is_even
        return bool(is_finer and repeats_or_steady and determines(other[both], one[both]))

    def _distinct(self, candidates: list[Candidate]) -> list[Candidate]:
        """Of the ways that tell the same times, the strongest with dates that need no question."""
        kept: list[Candidate] = []
        for each in candidates:
            alike = (at for at, other in enumerate(kept) if self._agree(each.answer, other.answer))
            if (same := next(alike, None)) is None:
                kept.append(each)
            elif self._rank(each.answer) > self._rank(kept[same].answer):
                kept[same] = Candidate(each.answer, kept[same].strength)
        return kept

    def _rank(self, way: str) -> tuple[bool, ...]:
        times = self._times[way]
        is_whole_date = times.are_dates and times.unit == "day"
        return (
            is_whole_date,
            times.is_calendar,
            way not in self._asks,
            is_whole_date and self.table.sorts.get(way) == "date",
        )

    def _agree(self, way: str, other: str) -> bool:
        first, second = self._times[way], self._times[other]
        both = np.isfinite(first.values + second.values)
        one, two = first.values[both], second.values[both]
        if both.mean() < 0.9 or not variety(one) == variety(two) == variety(one, two):
            return False
        are_alike = first.are_dates and second.are_dates and first.unit == second.unit
        if self._asks & {way, other} or not are_alike:
            return True
        step = usual_step(one)[0]
        return bool(np.ptp(one - two) <= (1.01 * step if step > 1 else 0))
