"""What a user can tell the reader, and what the reader tells back."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, auto
from typing import Any

import numpy as np

from epidash.core.arrays import Flags, Whole
from epidash.core.errors import InputError, Problem
from epidash.core.series import KINDS, UNIT_DAYS, Kind, Unit

Spans = tuple[tuple[int, int], ...]  # of rows, each with its first and its last
EVERY = "*"  # as the column, or a value in `where`: add all of them up
ROW_ORDER = "#"  # as the time: the rows follow one another in equal steps
LETTERS = re.compile(r"(?<![^+])@([A-Z]{1,3})(?![^+])")  # a column by its place, as in @C
ROWS, ROW_LISTS = ("header", "time_row", "first_row", "last_row"), ("skip_rows", "keep_rows")
# What spreadsheets and agencies write. The first is taken where the evidence is thin.
CODE_PAGES = (
    *("windows-1252", "windows-1250", "windows-1251", "windows-1253", "windows-1254"),
    *("windows-1255", "windows-1256", "windows-1257", "cp874", "iso-8859-2", "koi8-r", "cp866"),
    *("cp850", "mac-roman", "cp932", "euc-jp", "gb18030", "big5hkscs", "cp949"),
)
# The choices that have a fixed list of answers.
ANSWERS: dict[str, tuple[str, ...]] = {
    "kind": KINDS,
    "unit": tuple(UNIT_DAYS),
    "dates": ("day-first", "month-first", "year-first"),
    "weeks": ("iso", "us"),
    "decimal": ("point", "comma"),
    "blanks": ("missing", "zero"),
    "gaps": ("missing", "zero"),
    "repeats": ("add", "last"),
    "encoding": ("utf-8", *CODE_PAGES),
}


@dataclass(frozen=True)
class Choices:
    """Whatever is None is worked out from the file.

    Attributes:
        of: The column with the number tested, if the values are the positives among them.
        kinds: Overrides `kind` for single columns.
        header: The row with the titles, or 0 for none. Rows are numbered as in a spreadsheet.
        time_row: The row with the times, in a table that has a column for each.
        keep_rows: Rows that count although they would be left out.
        needs_cases: Whether the task needs new cases, as Rₜ does.
    """

    sheet: str | None = None
    time: str | None = None
    column: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    kind: Kind | None = None
    unit: Unit | None = None
    dates: str | None = None
    weeks: str | None = None
    decimal: str | None = None
    blanks: str | None = None
    gaps: str | None = None
    repeats: str | None = None
    encoding: str | None = None
    of: str | None = None
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    header: int | None = None
    time_row: int | None = None
    first_row: int | None = None
    last_row: int | None = None
    skip_rows: Spans = ()
    keep_rows: Spans = ()
    needs_cases: bool = False

    @property
    def given_rows(self) -> dict[str, Any]:
        """Those of the choices of rows that were made."""
        made = {name: getattr(self, name) for name in (*ROWS, *ROW_LISTS)}
        return {name: value for name, value in made.items() if value not in (None, ())}

    @property
    def places(self) -> tuple[int, ...]:
        """The columns that are named by their letters."""
        named = (self.time, self.column, self.of, *self.where)
        return tuple(map(place_of, LETTERS.findall("+".join(filter(None, named)))))


def place_of(letters: str) -> int:
    """The place of a spreadsheet's column, from 0 for A."""
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def letters_of(place: int) -> str:
    """The name of a spreadsheet's column."""
    return (letters_of(place // 26 - 1) if place > 25 else "") + chr(65 + place % 26)


def parse_spans(option: str, text: str) -> Spans:
    """Read rows such as `7,12-14`."""
    spans = []
    for part in filter(None, re.sub(r"\s", "", text).split(",")):
        found = re.fullmatch(r"([0-9]{1,9})(?:[-–:]([0-9]{1,9}))?", part)
        if not found or int(found[1]) > int(found[2] or found[1]):
            raise InputError(Problem.BAD_SPELLING, option, text=text, form="7,12-14")
        spans.append((int(found[1]), int(found[2] or found[1])))
    return tuple(spans)


def spell_spans(spans: Spans) -> str:
    """What `parse_spans` reads."""
    return ",".join(f"{first}-{last}" if last > first else str(first) for first, last in spans)


def within(lines: Whole, spans: Spans) -> Flags:
    """For each row's number, whether it lies in one of the spans."""
    if not spans:
        return np.zeros(len(lines), bool)
    firsts, lasts = np.sort(spans, axis=0).T
    return np.asarray(np.searchsorted(firsts, lines, "right") > np.searchsorted(lasts, lines))


@dataclass(frozen=True)
class Question:
    """A choice that the file leaves open. `key` is its field in `Choices`.

    `answers` are all the candidates, the likeliest first, and the first `close` of them are too
    close to call. `values` fill the gaps in the sentence; for a group, they name its `column`.
    `labels` tell apart answers that say little by themselves, such as the rows of two headers.
    """

    problem: Problem
    key: str
    answers: tuple[str, ...]
    close: int
    values: Mapping[str, object] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)

    def answered(self, choices: Choices, answer: Any) -> Choices:
        """The choices, with this answer."""
        if self.key == "where":
            answer = {**choices.where, str(self.values["column"]): answer}
        typed: Any = int(answer) if self.key in ROWS else answer
        return replace(choices, **{self.key: typed})

    def refusal(self) -> InputError:
        """The question, for a caller that cannot go on without the answer."""
        answers = [each.strip() or "“ ”" for each in self.answers]
        known = [
            f"{each} ({self.labels[each]})" if self.labels.get(each) else each
            for each in answers
            if (self.key, each) != ("where", EVERY)
        ]
        return InputError(self.problem, self.key, **self.values, known=known, answers=answers)


class Role(IntEnum):
    """What became of a row of a sheet. From `ABOVE` on, these are the reasons to leave one out."""

    NONE = 0
    TAKEN = auto()
    HEADER = auto()
    TIMES = auto()
    ABOVE = auto()
    BEFORE = auto()
    AFTER = auto()
    OTHER_TABLE = auto()
    SKIPPED = auto()
    NO_TIME = auto()
    BLANK = auto()
    NO_NUMBER = auto()
    OTHER_GROUP = auto()
    TOTAL_ROW = auto()  # with no time
    TOTAL = auto()  # a group that the others add up to
    REPEAT = auto()


class Remark(Enum):
    """The kinds of note. The words for each are in `epidash.text.reading`."""

    CODE_PAGE = auto()
    WIDE = auto()
    LINE_LIST = auto()
    ROW_ORDER = auto()
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    YEAR_FIRST = auto()
    SWAPPED_BACK = auto()
    SHORT_YEARS = auto()
    NO_YEARS = auto()
    NO_CENTURY = auto()
    SERIAL_DATES = auto()
    ISO_WEEKS = auto()
    US_WEEKS = auto()
    OWN_WEEKS = auto()
    WEEKS_WRAP = auto()
    NUMBER_READ_AS = auto()
    FLAGS = auto()
    PARTS_ADDED = auto()
    REPEATS_ADDED = auto()
    TOTALS_LEFT_OUT = auto()
    TOTAL_TAKEN = auto()
    LAST_KEPT = auto()
    PARTS_MISSING = auto()
    PARTS_CARRIED = auto()
    ABOVE_HEADER = auto()
    BESIDE = auto()
    OTHER_TABLES = auto()
    FILLED_DOWN = auto()
    SUM_UNSURE = auto()
    BREAKDOWNS = auto()
    TOTAL_ROWS = auto()
    BLANK_TIMES = auto()
    UNREAD_DATES = auto()
    YEARLY_TOTALS = auto()
    OUTLYING = auto()
    NO_TIME = auto()
    BLANKS_LEFT_OUT = auto()
    BLANKS_AS_ZERO = auto()
    GAPS_AS_ZERO = auto()
    NOT_NUMBERS = auto()
    UNIT_ASSUMED = auto()
    NEVER_FALLS = auto()
    KIND_UNSURE = auto()
    A_RATE = auto()
    FAR_TIME = auto()
    GAPS = auto()
    GAPS_MAY_BE_ZERO = auto()
    FALLING = auto()
    NEGATIVE = auto()


@dataclass(frozen=True)
class Note:
    """A remark, and the values for its sentence."""

    remark: Remark
    values: Mapping[str, object] = field(default_factory=dict)
