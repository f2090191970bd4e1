"""`read` for a page that asks back: the result or the open question, and what can be chosen."""

from dataclasses import dataclass, field

import numpy as np

from epidash.core.errors import InputError
from epidash.core.progress import Progress
from epidash.core.series import Series
from epidash.files.tables import names
from epidash.files.tables.attempt import Attempt
from epidash.files.tables.book import Book
from epidash.files.tables.choices import EVERY, Choices, Question, letters_of
from epidash.files.tables.reader import Reader
from epidash.files.tables.values.groups import may_have_sum
from epidash.operations.read.marks import Marks, marks_of
from epidash.operations.read.result import ReadResult, result_of

MOST_OPTIONS, MOST_FILTERS = 1000, 8


@dataclass(frozen=True, eq=False)
class Options:
    """The columns that were taken, and those that can be chosen.

    `values` says for each column on offer whether choosing it counts the rows.
    `filters` holds the answers for a column of groups, or None if they are too many for a list.
    `letters` has those of the sheet for each column that has no title, and nothing for one that the
    reader has made of a header.
    """

    time: str = ""
    times: list[str] = field(default_factory=list)
    column: str = ""
    values: dict[str, bool] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)
    filters: dict[str, list[str] | None] = field(default_factory=dict)
    letters: dict[str, str] = field(default_factory=dict)
    has_ages: bool = False

    @property
    def is_line_list(self) -> bool:
        """Whether each row is one case."""
        return self.column == self.time != ""


@dataclass(frozen=True, eq=False)
class Findings:
    """All that a preview knows of a table. It is small, so that it can be cached.

    `likeliest` is the series with the likeliest answer to each open question.
    """

    outcome: ReadResult | Question | InputError
    likeliest: Series | None
    sheet: str
    sheets: tuple[str, ...]
    options: Options
    marks: Marks


@dataclass(frozen=True, eq=False)
class Trial:
    """An answer to a question, and the series that it gives with the likeliest other answers."""

    answer: str
    series: Series | None


def examine(book: Book, choices: Choices) -> Findings:
    """Read a file with a visitor's choices."""
    reader = Reader(book, choices)
    return Findings(
        reader.question() or reader.refusal or result_of(book, "", choices, [reader.likeliest()]),
        reader.series,
        reader.sheet,
        book.names,
        _options(reader.attempt) if reader.attempt else Options(),
        marks_of(reader),
    )


def try_answers(
    book: Book, choices: Choices, question: Question, answers: list[str], progress: Progress
) -> list[Trial]:
    """Read the file with each of the answers."""
    found = []
    for done, answer in enumerate(answers):
        progress(done / len(answers))
        found.append(Trial(answer, Reader(book, question.answered(choices, answer)).series))
    return found


def _options(attempt: Attempt) -> Options:
    selection = attempt.selection
    table, time, column = selection.table, selection.time, selection.column
    places = table.layout.places
    varying = [name for name in table.of_sort("text") if np.ptp(table.columns[name])]
    wanted = (*selection.choices.where, *attempt.where, *varying[:MOST_FILTERS])

    def groups(name: str) -> list[str] | None:
        if len(cells := table.cells(name)) > MOST_OPTIONS:
            return None
        is_offered = selection.is_line_list or may_have_sum(table, name, column, selection.parts)
        return [*[EVERY] * (is_offered or attempt.where.get(name) == EVERY), *cells]

    return Options(
        time,
        list(selection.ways),
        column,
        {n: table.sorts.get(n) == "date" or n == time for n in (*selection.value_options, column)},
        [name for name in table.of_sort("number") if name != time],
        {name: groups(name) for name in table.columns if name in wanted},
        {n: letters_of(at[0]) for n, at in places.items() if n == str(at[0] + 1)}
        | {name: "" for name in table.columns if name not in places},
        any(names.says(title, names.AGE) for title in table.columns),
    )
