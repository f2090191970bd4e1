"""A synthetic file of the shape of WHO's daily download, beside a plain `pandas.read_csv`."""

import io
import tracemalloc
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd

from benchmarks.report import paired_seconds, report
from epidash.core.series import Series
from epidash.files.tables.book import open_book
from epidash.files.tables.choices import Choices
from epidash.files.tables.reader import Reader
from epidash.operations.read.findings import examine

HEADER = "Date,Country_code,Country,Region,New_cases,Cumulative_cases,New_deaths,Cumulative_deaths"
DAYS = 2430
CHOICES = Choices(column="Cumulative_cases", where={"Country": "Country 7"})


def synthetic_download(countries: int) -> bytes:
    """Countries are interleaved, and most days are blank."""
    random = np.random.default_rng(1)
    sizes = 10 ** random.uniform(1, 4, countries)
    cases = random.poisson(sizes, (DAYS, countries)) * (random.random((DAYS, countries)) < 0.35)
    deaths = random.binomial(cases, 0.01)
    columns = np.stack([cases, cases.cumsum(axis=0), deaths, deaths.cumsum(axis=0)], axis=-1)
    lines = [HEADER]
    for day, rows in enumerate(columns.tolist()):
        today = date(2020, 1, 4) + timedelta(day)
        lines += [
            f"{today},C{n:02x},Country {n},REG{n % 6},{new or ''},{total},{died or ''},{dead}"
            for n, (new, total, died, dead) in enumerate(rows)
        ]
    return "\n".join(lines).encode()


def read(content: bytes) -> Series:
    """From the bytes to one country's series."""
    return Reader(open_book(content), CHOICES).read().series


def megabytes(content: bytes) -> float:
    """The most memory that reading takes."""
    tracemalloc.start()
    read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    """Measure the whole file, and a quarter of it."""
    whole, quarter = synthetic_download(240), synthetic_download(60)
    frame = pd.read_csv(io.BytesIO(whole))
    if not np.array_equal(read(whole).values, frame[frame.Country == "Country 7"].Cumulative_cases):
        raise RuntimeError("The two readings disagree.")
    ours, theirs, less = paired_seconds(
        lambda: read(whole), lambda: pd.read_csv(io.BytesIO(whole)), lambda: read(quarter), rounds=7
    )
    detail = f"{ours:.2f} s against {theirs:.2f} s: {len(whole) / 1e6:.0f} MB, {len(frame):,} rows."
    report("Reading, times the time of pandas", ours / theirs, "2", ours <= 2 * theirs, detail)
    small_file = b"\n".join(whole.split(b"\n", 20_001)[:-1])
    book, rows = open_book(small_file), iter(range(2, 20_000))

    def click() -> None:
        row = next(rows)
        examine(book, replace(CHOICES, skip_rows=((row, row),)))

    clicked, again = paired_seconds(
        click, lambda: examine(open_book(small_file), CHOICES), rounds=15
    )
    detail = f"{1000 * clicked:.0f} ms against {1000 * again:.0f} ms, for 20,000 rows."
    report("A click, times reading again", clicked / again, "below 1", clicked < again, detail)
    large, small = megabytes(whole), megabytes(quarter)
    growth = max(ours / less, large / small)
    detail = f"Time {ours / less:.1f} times, memory {large / small:.1f} times ({large:.0f} MB)."
    report("Four times the rows, times the cost", growth, "about 4", growth < 5, detail)
