"""From a file's tables and a user's choices to one series, or to the question that is left."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from epidash.core.errors import InputError, Problem
from epidash.core.series import Series
from epidash.files.tables import names
from epidash.files.tables.attempt import Attempt
from epidash.files.tables.book import Book
from epidash.files.tables.choices import ROW_ORDER, Choices, Note, Question, Remark
from epidash.files.tables.evidence import Candidate, Log, weigh
from epidash.files.tables.layout.table import Table
from epidash.files.tables.time.time_candidates import TimeCandidates
from epidash.files.tables.values.kind_clues import is_running_total

# A later question depends on the answers to the earlier ones.
ORDER = (
    *("sheet", "header", "time", "dates", "weeks", "decimal"),
    *("where", "column", "unit", "repeats", "kind"),
)
MOST_COMPARED = 6  # candidates that are read to see whether they differ
MOST_WEIGHED = 30  # of the tables in a sheet


@dataclass(frozen=True, eq=False)
class Reading:
    """A series and what it was read from. It starts at time 0, and counts days if it has dates."""

    series: Series
    notes: list[Note]
    sheet: str
    time: str
    where: dict[str, str]
    is_line_list: bool
    start: float = 0.0  # the table's own time at time 0


class Reader:
    """Reads a book with some choices. `attempt` is None if not even a table was found."""

    def __init__(self, book: Book, choices: Choices) -> None:
        self.book, self.choices, self.log = book, choices, Log()
        self.attempt: Attempt | None = None
        self.sheet = self._choose_sheet()
        try:
            self.attempt = Attempt(self._choose_table(), choices, self.log)
        except InputError as error:
            self.refusal: InputError | None = error
        else:
            self.refusal = self.attempt.refusal

    @property
    def series(self) -> Series | None:
        """The series with the likeliest answers, which is no result while a question is open."""
        return self.attempt.series if self.attempt else None

    def _choose_sheet(self) -> str:
        sheets, tables = self.book.sheets, {}
        if self.choices.sheet in sheets or len(sheets) == 1:
            return self.choices.sheet if self.choices.sheet in sheets else next(iter(sheets))
        for name, sheet in sheets.items():
            with suppress(InputError):
                tables[name] = sheet.table(self.choices)
        candidates = _candidates(tables, self.choices) or [Candidate(name, 0) for name in sheets]
        return self.log.settle(Problem.WHICH_SHEET, "sheet", candidates)

    def _choose_table(self) -> Table:
        """One of the tables that stand below one another in the sheet."""
        sheet = self.book.sheets[self.sheet]
        if not (titles := (first := sheet.table(self.choices)).layout.tables):
            return first
        tables, labels = {}, {str(row): title for row, title in titles.items()}
        for row in list(titles)[:MOST_WEIGHED]:
            with suppress(InputError):
                tables[str(row)] = sheet.table(replace(self.choices, header=row))
        candidates = _candidates(tables, self.choices) or [Candidate(next(iter(labels)), 0)]
        candidates += [
            Candidate(row, candidates[-1].strength) for row in list(labels)[MOST_WEIGHED:]
        ]
        line = self.log.settle(Problem.TWO_TABLES, "header", candidates, labels)
        self.log.note(Remark.OTHER_TABLES, line=line)
        return tables.get(line, first)

    def question(self) -> Question | None:
        """The first open choice whose candidates give different series.

        If its answers or those in a refusal may be unreadable, the encoding comes first.
        """
        questions = sorted(self.log.questions, key=lambda each: ORDER.index(each.key))
        question = next(filter(self._matters, questions), None)
        refusal = question.refusal() if question else self.refusal
        known = refusal.values.get("known") if refusal else None
        guess = self.book.sheets[self.sheet].guess
        if guess and isinstance(known, list) and any(map(guess.garbles, map(str, known[:50]))):
            pages = dict(list(guess.samples.items())[:MOST_COMPARED])
            return Question(Problem.WHICH_ENCODING, "encoding", tuple(pages), len(pages), {}, pages)
        return question

    def _matters(self, question: Question) -> bool:
        own, rivals = self.series, question.answers[1 : question.close]
        if not own or not 0 < len(rivals) <= MOST_COMPARED:
            return True
        others = (Reader(self.book, question.answered(self.choices, answer)) for answer in rivals)
        return not all(_tell_the_same(own, other.series, question.key) for other in others)

    def read(self) -> Reading:
        """The series. A question is raised as a refusal."""
        if question := self.question():
            raise question.refusal()
        return self.likeliest()

    def likeliest(self) -> Reading:
        """The reading with the likeliest answers."""
        if not ((attempt := self.attempt) and attempt.series):
            raise self.refusal or InputError(Problem.INTERNAL)
        return Reading(
            attempt.series,
            self.log.notes,
            self.sheet,
            attempt.selection.time,
            attempt.where,
            attempt.selection.is_line_list,
            attempt.start,
        )


def _candidates(tables: dict[str, Table], choices: Choices) -> list[Candidate]:
    longest = max((len(table.lines) for table in tables.values()), default=0)
    wanted = [name for name in (choices.column, *choices.where) if name]

    def weighed(name: str, table: Table) -> Candidate:
        time = TimeCandidates(table, replace(choices, column=None)).serious[0].answer
        return weigh(
            "table",
            name,
            has_time=time != ROW_ORDER,
            has_named_columns=wanted and all(map(table.has, wanted)),
            short=len(table.lines) < min(5, longest / 2),
            named_for_cases=names.says(name, names.CASES),
        )

    return [weighed(name, table) for name, table in tables.items()]


def _tell_the_same(one: Series, other: Series | None, key: str) -> bool:
    """Whether two series are equal, or two columns are a running total and its steps."""
    if not other or one.unit != other.unit:
        return False
    if one.kind == other.kind:
        is_equal = np.array_equal([one.times, one.values], [other.times, other.values])
        return is_equal and (key not in ("header", "dates", "weeks") or one.origin == other.origin)
    if key != "column" or {one.kind, other.kind} != {"new", "cumulative"}:
        return False
    new, total = (one, other) if one.kind == "new" else (other, one)
    shift = total.times[-1] - new.times[-1]
    if new.origin and total.origin:
        shift = (new.origin - total.origin).days / new.unit_days
    at = dict(zip((new.times + shift).round(6).tolist(), new.values.tolist(), strict=True))
    steps = np.array([at.get(time, 0.0) for time in total.times.round(6).tolist()])
    return is_running_total(total.values, steps)
