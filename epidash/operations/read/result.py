"""What `read` returns: the series, with the reader's remarks as warnings and assumptions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TypeVar

import numpy as np

from epidash import charts
from epidash.charts import Figure
from epidash.core.errors import InputError, Problem
from epidash.core.series import Series
from epidash.files.outbreaks import Outbreak, own_outbreak
from epidash.files.tables.book import Book
from epidash.files.tables.choices import Choices, Note, Remark
from epidash.files.tables.reader import Reader, Reading
from epidash.operations.results import Assumption, Message, Remedy, Result, Rows
from epidash.text.language import _
from epidash.text.reading import KINDS, WARNINGS, describe_note, describe_reading, describe_span
from epidash.text.time_words import count_title, time_title, unit_name

AnyMessage = TypeVar("AnyMessage", bound=Message)
# The option that overrides each of the reader's decisions.
REMEDIES = {
    Remark.BLANKS_LEFT_OUT: Remedy("blanks", "zero"),
    Remark.GAPS_MAY_BE_ZERO: Remedy("gaps", "zero"),
    Remark.CODE_PAGE: Remedy("encoding", form="NAME"),
    Remark.UNIT_ASSUMED: Remedy("unit", form="UNIT"),
    Remark.KIND_UNSURE: Remedy("kind", form="KIND"),
    Remark.NEVER_FALLS: Remedy("kind", "new"),
    Remark.YEARLY_TOTALS: Remedy("kind", "new"),
    Remark.OTHER_TABLES: Remedy("header", form="ROW"),
    Remark.DAY_FIRST: Remedy("dates", "month-first"),
    Remark.MONTH_FIRST: Remedy("dates", "day-first"),
    Remark.YEAR_FIRST: Remedy("dates", "day-first"),
    Remark.ISO_WEEKS: Remedy("weeks", "us"),
    Remark.US_WEEKS: Remedy("weeks", "iso"),
    Remark.NUMBER_READ_AS: Remedy("decimal", form="MARK"),
}


def on_shared_times(found: list[Series]) -> list[Series]:
    """The series, if they have the same times, as they must to be fitted together."""
    if len({(series.origin, series.times.tobytes()) for series in found}) > 1:
        raise InputError(Problem.TIMES_DIFFER)
    return found


def _where_all_have_values(readings: Sequence[Reading]) -> list[Series]:
    """The series of one table, without the times at which another of them has a blank."""
    times = [np.round(each.series.times + each.start, 6) for each in readings]
    shared, found = reduce(np.intersect1d, times), [each.series for each in readings]
    if len(shared) < 2 or len(shared) == max(map(len, times)) or found[0].tested is not None:
        return on_shared_times(found)
    first = found[0].from_time(shared[0] - readings[0].start)
    return [
        replace(
            each,
            times=shared - shared[0],
            values=each.values[np.isin(own, shared)],
            origin=first.origin,
            numbers=first.numbers,
        )
        for each, own in zip(found, times, strict=True)
    ]


@dataclass(frozen=True, eq=False)
class ReadResult(Result):
    """An outbreak, which `fit` and `rt` take. One that needed no reading has no `readings`.

    Attributes:
        sheets: How many sheets the file has.
        source_warnings: What was noticed before the table reached the reader.
        elapsed: If the data come from a simulation, how long that had run by their time 0.
    """

    outbreak: Outbreak
    choices: Choices = field(default_factory=Choices)
    readings: Sequence[Reading] = ()
    sheets: int = 1
    source_warnings: Sequence[Message] = ()
    elapsed: float | None = None

    @property
    def series(self) -> Series:
        """The series that is taken where there is room for one only."""
        return self.outbreak.usual_series

    def together_with(self, other: "ReadResult") -> "ReadResult":
        """The result for this column and another of the same table."""
        readings = [*self.readings, *other.readings]
        outbreak = own_outbreak(self.outbreak.about.title, *_where_all_have_values(readings))
        return replace(self, outbreak=outbreak, readings=readings)

    @property
    def label(self) -> str:
        """What that series counts."""
        return _(self.outbreak.about.columns[self.series.name].label)

    @property
    def table(self) -> Rows:
        """`t`, `date` and `value`, with the time counted from the first row."""
        series = self.series
        pairs = zip(series.times.tolist(), series.values.tolist(), strict=True)
        rows = [(time - series.times[0], series.date_at(time), value) for time, value in pairs]
        return [("t", "date", "value"), *rows]

    @property
    def figure(self) -> Figure:
        """The values as points."""
        series = self.series
        points = charts.points(series.times - series.times[0], series.values, self.label)
        x, y = charts.titled(time_title(series)), charts.titled(count_title(series, series.kind))
        return charts.figure([points | {"id": "value"}], x, y)

    @property
    def warnings(self) -> list[Message]:
        """What was left out or added up, and what is odd about the series."""
        found = [Message(*self._described(n)) for n in self._remarks if n.remark in WARNINGS]
        if any(len(each.series.times) > len(self.series.times) for each in self.readings):
            text = _("Times at which only one of the columns has a value are left out.")
            found.append(Message("times_differ", text))
        return _distinct([*self.source_warnings, *found])

    @property
    def assumed(self) -> list[Assumption]:
        """The sheet, the columns and the kind of values, and how cells were read."""
        return [message for message in self.decisions if message.remedies]

    @property
    def notes(self) -> list[str]:
        """What else was done in reading."""
        return [message.text for message in self.decisions if not message.remedies]

    @property
    def description(self) -> list[str]:
        """What a bundled outbreak's values are, and where they come from."""
        series, about = self.series, self.outbreak.about
        what = _("The values are “{column}”, as {kind}: {span}.").format(
            column=series.name, kind=_(KINDS[series.kind]), span=describe_span(series)
        )
        others = ", ".join(name for name in self.outbreak.series if name != series.name)
        more = others and _("The other columns are: {names}.").format(names=others)
        return [text for text in (what, more, _(about.source), _(about.caveat)) if text]

    @property
    def _remarks(self) -> list[Note]:
        return [note for reading in self.readings for note in reading.notes]

    @property
    def decisions(self) -> list[Assumption]:
        """All that was decided, also what the user has settled and what no option changes."""
        found = list(self._assumed_column())
        for reading in self.readings:
            if self.sheets > 1:
                text = _("This is the sheet “{sheet}”, one of {count}.")
                text = text.format(sheet=reading.sheet, count=self.sheets)
                found.append(Assumption("sheet", text, self._if_open(Remedy("sheet", form="NAME"))))
            forms = {"column": "NAME", "kind": "KIND", "time": "NAME"}
            forms |= {} if reading.series.origin else {"unit": "UNIT"}
            if reading.series.tested is not None or reading.series.name in self.choices.kinds:
                del forms["kind"]
            remedies = self._if_open(*(Remedy(name, form=form) for name, form in forms.items()))
            found.append(Assumption("reading", self._describe(reading), remedies))
        found += [
            Assumption(*self._described(n)) for n in self._remarks if n.remark not in WARNINGS
        ]
        return _distinct(found)

    def _describe(self, reading: Reading) -> str:
        series = reading.series
        if series.tested is None:
            return describe_reading(reading)
        text = _("Read “{column}” as positives out of “{of}”, timed by “{time}” in {units}.")
        if series.is_by_age:
            text = _(
                "Read “{column}” as positives out of “{of}”, by “{time}” in {units} since birth. A "
                "band of ages stands at its middle, and an open one at its lower end."
            )
        return text.format(
            column=series.name, of=self.choices.of, time=reading.time, units=unit_name(series)
        )

    def _assumed_column(self) -> Iterator[Assumption]:
        """Which of a bundled outbreak's columns is taken, if others were passed over."""
        others = [name for name in self.outbreak.series if name != self.series.name]
        if others and not (self.readings or self.choices.column):
            text = _("The values are “{label}”.").format(label=self.label)
            yield Assumption("column", text, [Remedy("column", name) for name in others])

    def _described(self, note: Note) -> tuple[str, str, list[Remedy]]:
        remedies = self._if_open(REMEDIES[note.remark]) if note.remark in REMEDIES else []
        return note.remark.name.lower(), describe_note(note), remedies

    def _if_open(self, *remedies: Remedy) -> list[Remedy]:
        return [each for each in remedies if getattr(self.choices, each.option) is None]


def read_book(book: Book, title: str, choices: Choices, columns: Sequence[str] = ()) -> ReadResult:
    """Read the chosen column of a book, or each of several."""
    wanted: Sequence[str | None] = columns or [choices.column]
    kinds = [choices.kinds.get(column or "", choices.kind) for column in wanted]
    readings = [
        Reader(book, replace(choices, column=column, kind=kind)).read()
        for column, kind in zip(wanted, kinds, strict=True)
    ]
    return result_of(book, title, replace(choices, column=wanted[0]), readings)


def result_of(book: Book, title: str, choices: Choices, readings: Sequence[Reading]) -> ReadResult:
    """The result for what was read from a book."""
    outbreak = own_outbreak(title, *_where_all_have_values(readings))
    return ReadResult(outbreak, choices, readings, len(book.names))


def _distinct(messages: list[AnyMessage]) -> list[AnyMessage]:
    """Several columns of one table have many remarks in common."""
    return list({message.text: message for message in messages}.values())
