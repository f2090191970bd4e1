"""Joins an outbreak and a user's choices into a task for the fitter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from epidash.core.errors import InputError, Problem, in_range, one_of, to_number
from epidash.core.fitting.curve_task import curve_task
from epidash.core.fitting.curves import CURVES, Curve
from epidash.core.fitting.model_task import ModelTask, Phases, model_task
from epidash.core.fitting.task import Loss, Task, check_series
from epidash.core.models.declaration import Model
from epidash.core.series import Series
from epidash.library.models import load_model
from epidash.library.outbreaks import Outbreak


@dataclass(frozen=True, eq=False)
class FitChoices:
    """What to fit to what. Whatever is left open gets a default that suits the data.

    `observe` maps the columns to fit to the model's outputs. Rows count from 1.
    """

    outbreak: Outbreak
    model: Model | Curve
    given: Mapping[str, float] = field(default_factory=dict)
    free: tuple[str, ...] | None = None
    observe: Mapping[str, str | None] = field(default_factory=dict)
    loss: Loss | None = None
    rows: tuple[int, int] | None = None
    phases: Phases = field(default_factory=Phases)

    @property
    def columns(self) -> list[str]:
        """The columns to fit. A curve takes one only."""
        usual = self.outbreak.usual_columns
        return list(self.observe) or (usual[-1:] if isinstance(self.model, Curve) else usual)

    def series(self, column: str) -> Series:
        """The chosen rows of a column, as the model needs them."""
        series = self.outbreak.series[one_of(column, self.outbreak.series, "observe")]
        first, last = self.rows or (1, len(series.values))
        in_range("rows", first, 1, len(series.values))
        in_range("rows", last, first, len(series.values))
        check_series(series.rows(first, last))
        if isinstance(self.model, Curve) and not self.model.fits_new_counts:
            series = series.running_total()  # first, so that earlier rows still count towards it
        return series.rows(first, last)

    def task(self) -> Task:
        """The task that these choices describe."""
        if isinstance(self.model, Curve):
            return self._curve_task(self.model)
        return self.model_task(self.model)

    def model_task(self, model: Model) -> ModelTask:
        """The task for a compartment model."""
        about = self.outbreak.about
        observed = [
            (self.series(column), self.observe.get(column) or about.columns[column].observe)
            for column in self.columns
        ]
        return model_task(
            model,
            observed,
            self.given,
            self.free,
            self.loss,
            population=about.population,
            phases=self.phases,
        )

    def _curve_task(self, curve: Curve) -> Task:
        if len(self.columns) > 1:
            raise InputError(Problem.ONE_SERIES_ONLY, "observe")
        if self.phases.starts:
            raise InputError(Problem.PHASES_NEED_MODEL, "phases")
        given, population = dict(self.given), self.outbreak.about.population
        if curve.as_sir and population and "N" not in (self.free or ()):
            given.setdefault("N", population)
        return curve_task(curve, self.series(self.columns[0]), given, self.free or (), self.loss)


def parse_rows(text: str) -> tuple[int, int]:
    """Read `FIRST:LAST`."""
    first, _, last = text.partition(":")
    if not (first.strip().isdecimal() and last.strip().isdecimal() and len(text) < 20):
        raise InputError(Problem.BAD_SPELLING, "rows", text=text, form="FIRST:LAST")
    return int(first), int(last)


def parse_observe(entries: list[str], outbreak: Outbreak) -> dict[str, str | None]:
    """Read entries of the form `COLUMN=OUTPUT`. A bare `OUTPUT` is for a usual column."""
    observe: dict[str, str | None] = {}
    usual = outbreak.usual_columns
    for entry in entries:
        name, equals, output = entry.rpartition("=")
        if not equals:
            left = [name for name in usual if name not in observe] or usual
            name = next((n for n in left if outbreak.about.columns[n].observe == output), left[-1])
        observe[one_of(name, outbreak.series, "observe")] = output or None
    return observe


def parse_phase_start(text: str, series: Series) -> float:
    """Read a time from the first row, or a date if the series has dates."""
    if series.origin:
        try:
            days = (date.fromisoformat(text.strip()) - series.origin).days
            return days / series.unit_days - float(series.times[0])
        except ValueError:
            pass
    return to_number("phases", text)


def curve_or_model(name: str) -> Model | Curve:
    """A growth curve, a built-in model or the model in a file."""
    return CURVES.get(name) or load_model(name, tuple(CURVES))
