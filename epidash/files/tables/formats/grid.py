"""From text to a grid of cells: finds the separator, and has pandas split and type the rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.core import limits
from epidash.core.arrays import Array, Whole
from epidash.core.errors import InputError, Problem, at_most
from epidash.core.progress import Progress, unheard
from epidash.files.tables.formats.cells import Sort, both_ways, moment_of, sort_of
from epidash.files.tables.formats.dates import Moment

BLANKS, NONE = " ", "\x1f"
SEPARATORS = ("\t", ";", "|", ",", BLANKS, NONE)  # the likelier first
SAMPLE_LINES, SAMPLE_BYTES = 80, 60_000
HEAD_ROWS, HEAD_BYTES, CELLS_AT_ONCE = 200, 500_000, 1_000_000
LARGEST_PLAIN = 10**9 - 1
UNSEEN = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


@dataclass(frozen=True, eq=False)
class Grid:
    """The file's cells as codes, so that each distinct text is kept and interpreted once.

    0 is an empty cell, n + 1 the plain whole number n, and −k the text `texts[k]`. A cell that came
    as a number or a date is in `typed`, and its text only serves to show it. `start` is the
    number of the first row: 0 for the labels of a DataFrame, whose own rows count from 1.
    """

    codes: Whole
    texts: list[str]
    separator: str
    lengths: list[int]  # of the first rows, as they were written
    typed: Mapping[int, float | date] = field(default_factory=dict)
    start: int = 1
    _numbers: dict[int, tuple[float, float]] = field(default_factory=dict)
    _sorts: dict[int, Sort] = field(default_factory=dict)

    def text(self, code: int) -> str:
        """The cell that a code stands for."""
        return str(code - 1) if code > 0 else self.texts[-code]

    def sort(self, code: int) -> Sort:
        """What the cell that a code stands for looks like."""
        if code in self.typed:
            return "date" if isinstance(self.typed[code], date) else "number"
        if code <= 0 and code not in self._sorts:
            self._sorts[code] = sort_of(self.texts[-code])
        return self._sorts.get(code, "number")

    def numbers(self, codes: Iterable[int]) -> Array:
        """Each cell's number or NaN: in one row with a decimal point, in the other with a comma."""
        known, wanted = self._numbers, list(codes)
        known.update({code: self._both_ways(code) for code in wanted if code not in known})
        return np.array([known[code] for code in wanted], float).reshape(-1, 2).T

    def _both_ways(self, code: int) -> tuple[float, float]:
        """A typed fraction is evidence that the texts beside it have a decimal point too."""
        if (cell := self.typed.get(code)) is None:
            return both_ways(self.text(code))
        if isinstance(cell, date):
            return np.nan, np.nan
        return cell, np.nan if cell % 1 else cell

    def moment(self, code: int) -> Moment | None:
        """The date in the cell that a code stands for, if it holds one."""
        if (cell := self.typed.get(code)) is None:
            return moment_of(self.text(code))
        return Moment("date", cell.year, cell.month, cell.day) if isinstance(cell, date) else None


def distinct(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The distinct values in the order in which they come, and each value's place among them."""
    import pandas as pd  # noqa: PLC0415 (slow to load)

    places, found = pd.factorize(values, use_na_sentinel=False)
    return found, places


def read_grid(content: bytes, separator: str = "", progress: Progress = unheard) -> Grid:
    """Split UTF-8 text into cells."""
    if b"\r" in content and re.search(rb"\r(?!\n)", content):
        content = re.sub(rb"\r*\n|\r", b"\n", content)
    if declared := re.match(rb'"?sep=([\t -~])"?[,;]*(?=[\r\n])', content):
        separator, content = declared[1].decode(), content[declared.end() :]
    separator = separator or _separator(content[:SAMPLE_BYTES].decode(errors="ignore"))
    if separator == "|":  # the line below the header of a Markdown table
        content = re.sub(rb"(?m)^[ |:]*---[-| :]*$", b"", content, count=1)
    if separator == BLANKS:
        content = re.sub(rb"(?m)^ | \r?$", b"", re.sub(rb"[ \t]+", b" ", content))
        content = _without_comments(content)
    try:
        return _split(content, separator, progress, quoted=True)
    except csv.Error:  # a stray quotation mark would swallow the rows after it
        try:
            return _split(content, separator, progress, quoted=False)
        except csv.Error:
            raise InputError(Problem.NOT_A_TABLE) from None


def _without_comments(content: bytes) -> bytes:
    """Between blanks, a comment's words would be cells. The last comment may be the header."""
    if header := re.search(rb"(?m)^#+ ?(?=.*\n+[-\d])", content[:SAMPLE_BYTES]):
        content = content[: header.start()] + content[header.end() :]
    return re.sub(rb"(?m)^#.*", b"#", content)


def _rows(lines: Iterable[str], separator: str, **dialect: Any) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, **dialect)


def _separator(text: str) -> str:
    """The one under which rows are equally long, and most of their text is numbers and dates."""
    lines = [line[:5000] for line in text.splitlines() if line.strip()][:SAMPLE_LINES]
    spaced = [" ".join(re.split("[ \t]+", line.strip().lstrip("# "))) for line in lines]
    rows = {
        s: [next(_rows([line], s), []) for line in (spaced if s == BLANKS else lines)]
        for s in SEPARATORS
        if s in (",", BLANKS, NONE) or s in text
    }
    scores = {s: _score(rows[s], 1 if s == NONE else 2) for s in rows}
    if clear := [s for s in SEPARATORS[:4] if scores.get(s) and _parts_all_alike(rows[s])]:
        scores = {s: scores[s] for s in (*clear, NONE)}  # the others stand inside cells
    best = next(s for s in scores if scores[s] >= 0.9 * max(scores.values()))
    if best in (",", BLANKS) and scores[NONE] >= 0.9 * scores[best] and _is_one_column(rows[best]):
        return NONE
    return clear[0] if clear and best == NONE else best


def _parts_all_alike(rows: list[list[str]]) -> bool:
    """Whether a row of words has as many cells as most rows, and more than one."""
    usual = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0
    return usual > 1 and any(
        len(row) == usual and all(sort_of(c) == "text" for c in row) for row in rows[:5]
    )


def _score(rows: list[list[str]], least_width: int) -> float:
    found = []
    for row in rows:
        cells = [cell.strip() for cell in row[:40]]
        typed = sum(len(cell) for cell in cells if sort_of(cell) in ("number", "date"))
        found.append((len(row), typed / (sum(map(len, cells)) or 1)))
    widths = Counter(width for width, share in found if share)
    usual = widths.most_common(1)[0][0] if widths else 0
    if max(widths, default=0) < least_width:
        return 0.0
    return sum(share if width == usual else share / 2 for width, share in found)


def _is_one_column(rows: list[list[str]]) -> bool:
    """Lines such as `1,5` are one number each, unless a header or their first parts say no."""
    of_numbers = [row for row in rows if row and all(sort_of(cell) != "text" for cell in row)]
    above = rows[: rows.index(of_numbers[0])] if of_numbers else []
    if any(len(row) > 1 for row in above[-1:]):
        return False
    firsts = [row[0] for row in of_numbers if sort_of(row[0]) == "number"]
    is_ragged = len({len(row) for row in of_numbers if sort_of(row[0]) == "number"}) > 1
    return is_ragged or len(set(firsts)) < len(firsts) or len(above) == 1


class Coder:
    """Turns the cells that pandas has read into codes."""

    def __init__(self, *, quoted: bool) -> None:
        self.texts, self.known, self.quoted = [""], {"": 0}, quoted

    def new_code(self, text: str) -> int:
        """A code that no other cell has."""
        self.texts.append(text)
        return 1 - len(self.texts)

    def of_text(self, cell: str) -> int:
        """The code of a text, without the blanks round it."""
        text = (cell if cell.isascii() else cell.translate(UNSEEN)).strip()
        text = text if self.quoted else text.strip('"')
        if text.isdigit() and text.isascii() and len(text) < 10 and (text[0] != "0" or text == "0"):
            return int(text) + 1
        if text not in self.known:
            self.known[text] = self.new_code(text)
        return self.known[text]

    def of_cells(self, cells: NDArray[Any]) -> Whole:
        """The codes of cells that may repeat."""
        found, places = distinct(cells)
        return self._of_distinct(found.tolist())[places]

    def _of_distinct(self, cells: list[Any]) -> Whole:
        return np.array([self.of_text(_as_written(cell)) for cell in cells], np.int32)

    def of_column(self, column: Any) -> Whole:
        """The codes of a column. Plain whole numbers need no look-up."""
        if column.dtype == "category":
            known = self._of_distinct(column.cat.categories.tolist())
            return np.asarray(np.append(known, np.int32(0)).take(column.cat.codes.to_numpy()))
        cells = column.to_numpy()
        if cells.dtype.kind not in "if":
            return self.of_cells(cells)
        known = np.fmax(cells, -1)  # NaN becomes −1, and so the code 0
        codes = np.minimum(known, LARGEST_PLAIN).astype(np.int32)
        odd = np.flatnonzero((codes != known) | (cells < 0))
        codes += 1
        codes[odd] = self.of_cells(cells[odd])
        return np.asarray(codes)


def _as_written(cell: object) -> str:
    return f"{cell:.15g}".replace("nan", "") if isinstance(cell, float) else str(cell)


def _split(content: bytes, separator: str, progress: Progress, *, quoted: bool) -> Grid:
    """The first rows are read as text. They show which columns pandas may type as whole numbers."""
    quoting = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    source = io.BytesIO(content)
    rows = _rows(map(bytes.decode, source), separator, quoting=quoting)
    head = list(islice(rows, HEAD_ROWS))
    is_long = len(content) > HEAD_BYTES and len(head[-1]) < HEAD_ROWS * 5
    end = source.tell() if is_long else len(content)
    lengths = list(map(len, [*head, *islice(rows, 1 if is_long else None)]))
    width, count = max(lengths, default=0), content.count(b"\n") + 1
    if not width and end == len(content):
        raise InputError(Problem.NO_NUMBERS)
    later = zip_longest(*head[HEAD_ROWS // 2 :], fillvalue="") if is_long else ()
    words = {at for at, cells in enumerate(later) if any(map(_is_word, cells))}
    while True:
        at_most("columns", width, limits.SERIES_POINTS + 100)
        at_most("cells", count * width, limits.CELLS)
        coder, codes, done = Coder(quoted=quoted), np.zeros((count, width), np.int32, "F"), 0
        shared = {"sep": separator, "quoting": quoting, "names": range(width or 1)}
        try:
            for frame in _frames(io.BytesIO(content[:end]), dtype=object, **shared):
                cells = coder.of_cells(frame.to_numpy().ravel())
                codes[done : (done := done + len(frame))] = cells.reshape(frame.shape)
                progress(done / count)
            source.seek(end)
            for frame in _frames(source, dtype=dict.fromkeys(words, "category"), **shared):
                for at in range(width):
                    codes[done : done + len(frame), at] = coder.of_column(frame[at])
                progress((done := done + len(frame)) / count)
            break
        except _WiderRowError as wider:
            width = max(wider.args[0], width + width // 2)
    if quoted and done < count - 1:  # cells hold line breaks, unless a quotation mark is astray
        source.seek(0)
        for _ in _rows(map(bytes.decode, source), separator, strict=True):
            progress(1)
    return Grid(codes[:done], coder.texts, separator, lengths[:HEAD_ROWS])


def _is_word(cell: str) -> bool:
    """Whether a cell is no number, or a code whose leading zero must stay."""
    return bool(re.match(r"0\d", cell)) or sort_of(cell.strip()) in ("text", "date")


class _WiderRowError(Exception):
    """A row has as many cells as the argument, which is more than the rows before it."""


def _frames(source: io.BytesIO, **options: Any) -> Iterator[Any]:
    import pandas as pd  # noqa: PLC0415 (slow to load)

    try:
        yield from pd.read_csv(
            source,
            header=None,
            index_col=False,
            skipinitialspace=True,
            skip_blank_lines=False,  # so that a row keeps its number
            keep_default_na=False,
            na_values=[""],
            decimal="\x01",  # what 1.336 means is settled later, for its whole column
            low_memory=False,
            chunksize=max(CELLS_AT_ONCE // len(options["names"]), 1000),
            **options,
        )
    except pd.errors.EmptyDataError:
        return
    except pd.errors.ParserError as error:
        if wider := re.search(r"saw (\d+)", str(error)):
            raise _WiderRowError(int(wider[1])) from None
        raise csv.Error from error
