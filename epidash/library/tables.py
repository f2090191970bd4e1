"""Plain tables of numbers: a time and a count on each line in, and CSV out."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

import numpy as np

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most, to_number
from epidash.core.models.run import Run
from epidash.core.series import Kind, Series
from epidash.library.files import read_text
from epidash.library.outbreaks import Column, Description, Outbreak, bundled_outbreaks

LARGEST_COUNT = 1e15


def parse_pairs(text: str, name: str, kind: Kind | None = None) -> Series:
    """Read lines of `time,value` under an optional header. A time is a number or an ISO date."""
    lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    if lines and lines[0][1].lstrip('"')[:1].isalpha():
        del lines[0]
    at_most("rows", len(lines), limits.SERIES_POINTS)
    if not lines:
        raise InputError(Problem.TOO_FEW_POINTS, points=0, needed=2)
    dated = bool(re.match(r"\d{4}-\d\d-\d\d", lines[0][1]))
    rows: list[tuple[float, float]] = []
    for number, line in lines:
        try:
            when, count = re.split(r"\s*[,;]\s*|\s+", line)
            time = date.fromisoformat(when).toordinal() if dated else to_number(name, when)
            rows.append((time, to_number(name, count)))
            if max(map(abs, rows[-1])) > LARGEST_COUNT or (rows[1:] and time <= rows[-2][0]):
                raise ValueError(line)
        except (ValueError, InputError):
            raise InputError(Problem.BAD_ROW, line=number, text=line) from None
    times, values = np.array(rows, dtype=float).T
    kind = kind or ("cumulative" if (np.diff(values) >= 0).all() else "new")
    if dated:
        return Series(name, times - times[0], values, kind, origin=date.fromordinal(int(times[0])))
    return Series(name, times, values, kind)


def own_outbreak(title: str, series: Series) -> Outbreak:
    """A user's series, in the form of a bundled one."""
    columns = {series.name: Column(label=series.name, kind=series.kind)}
    return Outbreak(Description(title=title, columns=columns), {series.name: series})


def load_outbreak(name_or_path: str, kind: Kind | None = None) -> Outbreak:
    """A bundled outbreak, or the series in a file."""
    if outbreak := bundled_outbreaks().get(name_or_path):
        return outbreak.read_as(kind) if kind else outbreak
    path = Path(name_or_path)
    if not path.exists():
        raise InputError(Problem.NO_SUCH_FILE, name=name_or_path, known=list(bundled_outbreaks()))
    return own_outbreak(path.name, parse_pairs(read_text(path), "value", kind))


def write_csv(header: Sequence[object], rows: Iterable[Iterable[object]]) -> str:
    """CSV with numbers in full, in which no text can act as a spreadsheet formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_cell(cell) for cell in row] for row in (header, *rows))
    return text.getvalue()


def _cell(cell: object) -> object:
    if isinstance(cell, float):
        return "" if np.isnan(cell) else f"{cell:z.15g}"
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{cell}"
    return cell


def run_csv(run: Run) -> str:
    """A run as CSV: `t` and the compartments."""
    rows = np.vstack([run.times, run.states[:-1]]).T.tolist()
    return write_csv(["t", *run.scenario.model.compartments], rows)
