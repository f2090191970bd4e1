"""A crowd's curves as CSV, and as `data.dat`: rows of `S I R`, blank-separated, with no header."""

import re

import numpy as np

from epidash.core import limits
from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem, at_most, to_number
from epidash.library.tables import LARGEST_COUNT, write_csv


def counts_csv(counts: Array) -> str:
    """`t,S,I,R` for each step."""
    return write_csv(["t", *"SIR"], ([step, *row] for step, row in enumerate(counts.T.tolist())))


def write_dat(counts: Array) -> str:
    """A line for each step."""
    return "".join(f"{s:.10g} {i:.10g} {r:.10g}\n" for s, i, r in counts.T.tolist())


def parse_dat(text: str) -> Array:
    """S, I and R (rows). Empty lines and those that begin with # are skipped."""
    rows: list[list[float]] = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text.removeprefix("\ufeff")), 1):
        if not (cells := line.partition("#")[0].split()):
            continue
        try:
            rows.append([to_number("S I R", cell.replace(",", ".")) for cell in cells])
        except InputError:
            rows.append([])
        if len(rows[-1]) != 3 or not 0 <= min(rows[-1]) <= max(rows[-1]) <= LARGEST_COUNT:
            raise InputError(Problem.BAD_DAT_ROW, line=number, text=line[:80])
    at_most("rows", len(rows), limits.DAYS + 1)
    if not rows:
        raise InputError(Problem.NO_NUMBERS)
    return np.array(rows).T
