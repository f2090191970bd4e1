"""Joins an outbreak and a user's choices into a task for the fitter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import cast

from epidash.core.errors import InputError, Problem, in_range, one_of, to_number
from epidash.core.fitting.problems.counted import for_deaths
from epidash.core.fitting.problems.curve_task import curve_task
from epidash.core.fitting.problems.curves import CURVES, Curve
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.problems.model_task import Phases, model_task
from epidash.core.fitting.task import Loss, Reported, Task, check_series
from epidash.core.models.declaration import Model
from epidash.core.models.events import Cut
from epidash.core.models.scenario import own_spelling
from epidash.core.series import Series
from epidash.files.models import builtin_models, load_model
from epidash.files.outbreaks import Outbreak
from epidash.files.tables.basics import names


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
    cuts: tuple[Cut, ...] = ()
    reported: Reported | None = None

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
        # If the user says what is free and N is not, a model of their own keeps its population.
        holds_own = self.free and "N" not in self.free and model not in builtin_models().values()
        own = model.population if holds_own else None
        observed = [
            (self.series(column), self.observe.get(column) or self._usually_met(column, model))
            for column in self.columns
        ]
        return model_task(
            model,
            observed,
            {own_spelling(model, name): value for name, value in self.given.items()},
            self.free and [own_spelling(model, name) for name in self.free],
            self.loss,
            population=self.outbreak.about.population or own,
            phases=self.phases,
            cuts=self.cuts,
            reported=self.reported,
        )

    def _usually_met(self, column: str, model: Model) -> str | None:
        """What the outbreak says; else the dead for a column of deaths; else the usual."""
        about = self.outbreak.about.columns[column]
        is_deaths = names.means_deaths(about.label)
        return about.observe or (for_deaths(model) if is_deaths else None)

    def _curve_task(self, curve: Curve) -> Task:
        if len(self.columns) > 1:
            raise InputError(Problem.ONE_SERIES_ONLY, "observe")
        if self.phases.starts:
            raise InputError(Problem.PHASES_NEED_MODEL, "phases")
        if self.cuts or self.reported not in (None, "auto", "check", 1):
            raise InputError(Problem.SHARE_NEEDS_MODEL, "cut" if self.cuts else "reported-share")
        given, population = dict(self.given), self.outbreak.about.population
        if curve.as_sir and population and "N" not in (self.free or ()):
            given.setdefault("N", population)
        return curve_task(curve, self.series(self.columns[0]), given, self.free or (), self.loss)


def parse_choices(
    outbreak: Outbreak,
    model: Model | Curve,
    given: Mapping[str, float],
    *,
    free: tuple[str, ...] | None,
    observe: list[str],
    loss: Loss | None,
    rows: str | None,
    reported: str | None,
    phases: Sequence[str],
    estimate_phases: bool,
    cuts: Sequence[str],
) -> FitChoices:
    """Read the choices for a fit, as the command line spells them."""
    choices = FitChoices(
        outbreak,
        model,
        given,
        free,
        parse_observe(observe, outbreak),
        loss,
        parse_rows(rows) if rows else None,
        reported=parse_reported(reported) if reported else None,
    )
    series = choices.series(choices.columns[0])
    starts = tuple(parse_phase_start(text, series) for text in phases)
    measures = tuple(parse_cut(text, series) for text in cuts)
    return replace(choices, phases=Phases(starts, estimate_phases), cuts=measures)


def parse_names(text: str) -> tuple[str, ...]:
    """Read `A,B`."""
    return tuple(name.strip() for name in text.split(",") if name.strip())


def observed_columns(entries: Sequence[str]) -> list[str]:
    """The columns that entries of the form `COLUMN=OUTPUT` name, which have to be read."""
    return [entry.rpartition("=")[0] for entry in entries if "=" in entry]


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


def parse_phase_start(text: str, series: Series, key: str = "phases") -> float:
    """Read a time from the first row; or a date, which acts on the row of that date already."""
    try:
        day = date.fromisoformat(text.strip())
    except ValueError:
        return to_number(key, text)
    if not series.origin:
        raise InputError(Problem.NO_DATES, key, text=text)
    return (
        (day - series.origin).days / series.unit_days - float(series.times[0]) - series.row_length
    )


def parse_cut(text: str, series: Series) -> Cut:
    """Read `FROM:TO:SHARE`, with times from the first row or with dates, both of them included."""
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(Problem.BAD_SPELLING, "cut", text=text, form="FROM:TO:SHARE")
    start, end = (parse_phase_start(part, series, "cut") for part in parts[:2])
    end += series.row_length * ("-" in parts[1].strip()[1:])
    if end < start:
        raise InputError(Problem.PERIOD_BACKWARDS, "cut", start=start, end=end)
    if start >= (span := float(series.times[-1] - series.times[0])) and end > start:
        raise InputError(Problem.CUT_AFTER_DATA, "cut", start=start, last=span)
    return Cut(start, end, in_range("share", to_number("share", parts[2], "cut"), 0, 1, "cut"))


def parse_reported(text: str) -> Reported:
    """Read a share such as `0.2` or `20%`, or a word for how to find it."""
    if (word := text.strip()) in ("auto", "check", "fit"):
        return cast(Reported, word)
    share = to_number("reported", word.removesuffix("%"), "reported-share")
    return share / 100 if word.endswith("%") else share


def curve_or_model(name: str) -> Model | Curve:
    """A growth curve, a built-in model or the model in a file."""
    return CURVES.get(name) or load_model(name, tuple(CURVES))
