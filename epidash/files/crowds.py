"""A crowd's curves as CSV, and as `data.dat`: rows of `S I R`, blank-separated, with no header."""

import re
from collections.abc import Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from epidash.core import limits
from epidash.core.arrays import Array
from epidash.core.errors import InputError, Problem, at_most, to_number
from epidash.files.csv_text import LARGEST_COUNT


def town_names(towns: Sized) -> list[str]:
    """The titles of the columns with each town's infectious."""
    return [f"I{number + 1}" for number in range(len(towns))]


def count_rows(
    counts: NDArray[Any], towns: Sequence[Any] | NDArray[Any] = ()
) -> list[Sequence[object]]:
    """`t,S,I,R` and the infectious of any towns, under a header, for each step."""
    rows = np.vstack([counts, *towns]).T.tolist()
    return [["t", *"SIR", *town_names(towns)], *([step, *row] for step, row in enumerate(rows))]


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


def vaccinated_in(counts: Array) -> Array | None:
    """How many of R have been vaccinated by each step, or None if the counts do not tell.

    If every case lasts d steps, the cases so far are C(t) = I(t) + C(t − d), and the vaccinated are
    I + R − C. The d is right if neither ever falls, and vaccinations come in single steps.
    """
    _susceptible, ill, removed = counts
    noise = 1e-6 * counts.max()  # the file has ten digits
    if np.ptp(removed) <= noise:
        return np.full(len(ill), removed[0])
    # At step d the first cases recover. Before that, only a vaccination can add as many to R.
    durations = 1 + np.flatnonzero(np.diff(removed) >= ill[0] - noise)
    for d in durations[: limits.CROWD_CHANGES + 1]:
        cases = np.pad(ill, (0, -len(ill) % d)).reshape(-1, d).cumsum(axis=0).ravel()[: len(ill)]
        added = np.diff(ill + removed - cases)
        is_dose = added > noise
        if (
            min(added.min(), np.diff(cases).min()) >= -noise
            and not (is_dose[1:] & is_dose[:-1]).any()
        ):
            return np.asarray(removed[0] + np.append(0, np.cumsum(added * is_dose)))
    return None
