"""The bundled outbreaks: a table of counts, and a file that says what they are."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path

import numpy as np

from epidash.core.errors import one_of
from epidash.core.fitting.task import Loss
from epidash.core.series import Kind, Series, Unit
from epidash.files.access import Strict, bundled, parse_toml, read_text
from epidash.files.tables.names import means_deaths


class Column(Strict):
    """What a column counts, and the output of a model that it is matched to, if not the usual."""

    label: str
    kind: Kind
    observe: str | None = None


class SuggestedFit(Strict):
    """The fit that an outbreak opens on. `starts` are those of its later phases."""

    model: str = "sir"
    rows: tuple[int, int] | None = None
    held: dict[str, float] = {}
    loss: Loss | None = None
    reported: float | None = None
    starts: tuple[float, ...] = ()
    note: str = ""


class Description(Strict):
    """The fields of an outbreak's TOML file. `fitted` are the columns fitted unless told."""

    title: str
    source: str = ""
    caveat: str = ""
    order: float = 100
    unit: Unit = "day"
    origin: date | None = None
    population: float | None = None
    columns: dict[str, Column]
    fitted: list[str] = []
    fit: SuggestedFit = SuggestedFit()
    phases: SuggestedFit | None = None
    serial_interval: tuple[float, float] | None = None  # its mean and its standard deviation
    early_growth: tuple[float, float] | None = None  # the first and the last time


@dataclass(frozen=True, eq=False)
class Outbreak:
    """Series that share their times, by column name."""

    about: Description
    series: Mapping[str, Series]

    @property
    def usual_columns(self) -> list[str]:
        """The columns that are fitted and shown unless others are asked for."""
        return self.about.fitted or list(self.series)[:1]

    @property
    def usual_series(self) -> Series:
        """The series that is taken where there is room for one only."""
        return self.series[self.usual_columns[-1]]

    def choosing(self, column: str) -> "Outbreak":
        """The same outbreak, with one column as the usual one."""
        fitted = [one_of(column, self.series, "data-column")]
        return Outbreak(self.about.model_copy(update={"fitted": fitted}), self.series)

    def read_as(self, kinds: Mapping[str, Kind]) -> "Outbreak":
        """The same values, with some columns taken to be of another kind."""
        series = {n: replace(s, kind=kinds.get(n, s.kind)) for n, s in self.series.items()}
        return Outbreak(self.about, series)


@cache
def bundled_outbreaks() -> dict[str, Outbreak]:
    """The bundled outbreaks by name."""
    outbreaks = {path.stem: _read(path) for path in bundled("data", "outbreaks").glob("*.toml")}
    return dict(sorted(outbreaks.items(), key=lambda item: item[1].about.order))


def _read(path: Path) -> Outbreak:
    about = parse_toml(read_text(path), Description, path.name)
    header, *rows = csv.reader(read_text(path.with_suffix(".csv")).splitlines())
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    origin = about.origin
    if "date" in columns:
        dates = [date.fromisoformat(cell) for cell in columns["date"]]
        origin, times = dates[0], np.array([(day - dates[0]).days for day in dates], float)
    else:
        times = np.array(columns[about.unit], float)
    series = {
        name: Series(name, times, np.array(columns[name], float), column.kind, about.unit, origin)
        for name, column in about.columns.items()
    }
    return Outbreak(about, series)


def own_outbreak(title: str, *series: Series, labels: Mapping[str, str] = {}) -> Outbreak:
    """A user's series, in the form of a bundled outbreak."""
    columns = {s.name: Column(label=labels.get(s.name, s.name), kind=s.kind) for s in series}
    model = "sir" if series[0].kind == "active" or len(series) > 1 else "logistic"
    if len(series) > 1 and any(means_deaths(column.label) for column in columns.values()):
        model = "sird"
    fit = SuggestedFit(model="catalytic" if series[0].is_by_age else model)
    about = Description(
        title=title, unit=series[0].unit, columns=columns, fitted=list(columns), fit=fit
    )
    return Outbreak(about, {each.name: each for each in series})
