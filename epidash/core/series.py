"""Counts over time."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal, Self

import numpy as np

from epidash.core.arrays import Array

Kind = Literal["new", "cumulative", "active"]
KINDS: tuple[Kind, ...] = ("new", "cumulative", "active")
Dated = Literal["first", "last"]
DATED: tuple[Dated, ...] = ("first", "last")
Unit = Literal["day", "week", "hour", "month", "year", "fortnight"]
Numbers = tuple[tuple[float, float], ...]
UNIT_DAYS: dict[Unit, float] = {
    "day": 1.0,
    "week": 7.0,
    "hour": 1 / 24,
    "month": 365.25 / 12,
    "year": 365.25,
    "fortnight": 14.0,
}


@dataclass(frozen=True, eq=False)
class Series:
    """Values at rising times, in `unit`. `origin` is the date of time 0, where it is known.

    A new count belongs to the interval that ends at its time. With `tested`, the values are the
    positives among so many, and the times may be their ages.

    `numbers` maps the times to a table's own numbers of days or weeks. Each pair has a time and its
    number, from which both go on together. A new year's week 1 needs a further pair.
    """

    name: str
    times: Array
    values: Array
    kind: Kind
    unit: Unit = "day"
    origin: date | None = None
    gaps: tuple[float, ...] = ()  # in a total of new counts, the times that follow missing rows
    tested: Array | None = None
    is_by_age: bool = False
    dated: Dated | None = None  # which day of its week or month a row's date is, if the file says
    is_summed: bool = False  # whether this total was made from new values
    numbers: Numbers = ()

    @property
    def start(self) -> float:
        """Where time counts from: birth for ages, and else the first row."""
        return 0.0 if self.is_by_age else float(self.times[0])

    @property
    def unit_days(self) -> float:
        """The days in one unit of time."""
        return UNIT_DAYS[self.unit]

    @property
    def spacing(self) -> float:
        """The commonest time from one row to the next, so that many gaps do not stretch it."""
        steps, counts = np.unique(np.diff(self.times).round(9), return_counts=True)
        if counts.max(initial=0) > 1:
            return max(float(steps[counts.argmax()]), 1e-9)
        return max(float(np.median(steps)), 1e-9) if len(steps) else 1.0

    @property
    def row_length(self) -> float:
        """The time whose events a row holds: its interval, or for active counts its own day."""
        return min(self.spacing, 1 / self.unit_days) if self.kind == "active" else self.spacing

    def date_at(self, time: float) -> date | None:
        """The date of a time, if the series has dates and the calendar reaches that far."""
        if self.origin and self.unit == "year" and time % 1 == 0 and self.origin.day < 29:
            year = self.origin.year + int(time)
            return self.origin.replace(year=year) if 0 < year <= date.max.year else None
        day = self.origin.toordinal() + round(time * self.unit_days) if self.origin else 0
        return date.fromordinal(day) if 0 < day <= date.max.toordinal() else None

    def number_at(self, time: float) -> float:
        """The table's own number for a time. Without any, that is the time since the start."""
        begun = [pair for pair in self.numbers if pair[0] <= time] or self.numbers[:1]
        anchor, number = begun[-1] if begun else (self.start, 0)
        return round(number + time - anchor, 9)

    def number_after(self, elapsed: float = 0) -> float:
        """The same for a time since the start, as charts and fits count it."""
        return self.number_at(self.start + elapsed)

    def from_time(self, start: float) -> Self:
        """The same rows, with their times counted from `start`."""
        numbers = [(time - start, number) for time, number in self.numbers if time > start]
        numbers[:0] = [(0, self.number_at(start))] * bool(self.numbers)
        times, origin = np.round(self.times - start, 9), self.date_at(start)
        return replace(self, times=times, origin=origin, numbers=tuple(numbers))

    def as_shares(self) -> Self:
        """Positives as a share of those tested. Other values stay as they are."""
        if self.tested is None:
            return self
        return replace(self, values=self.values / self.tested, tested=None)

    def running_total(self) -> Self:
        """New counts added up. Other kinds stay as they are."""
        if self.kind != "new":
            return self
        starts, ends, counts = self.intervals()
        gaps = tuple(ends[1:][starts[1:] > ends[:-1]].tolist())
        return replace(self, values=np.cumsum(counts), kind="cumulative", gaps=gaps, is_summed=True)

    @property
    def gaps_in_total(self) -> int:
        """How many gaps in the new counts the last running total lacks."""
        return int(np.searchsorted(self.running_total().gaps, self.times[-1], "right"))

    def intervals(self) -> tuple[Array, Array, Array]:
        """The start, the end and the count of each interval of new or cumulative counts."""
        if self.kind == "cumulative":
            return self.times[:-1], self.times[1:], np.diff(self.values)
        # After a gap, the count still covers one usual interval: the gap is missing, not zero.
        earlier = np.concatenate([[-np.inf], self.times[:-1]])
        starts = np.where(
            self.times - earlier < 1.5 * self.spacing, earlier, self.times - self.spacing
        )
        return starts, self.times, self.values

    def rows(self, first: int, last: int) -> Self:
        """Rows first to last, counted from 1."""
        keep = slice(first - 1, last)
        tested = None if self.tested is None else self.tested[keep]
        return replace(self, times=self.times[keep], values=self.values[keep], tested=tested)
