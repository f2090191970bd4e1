"""Reads a table that Epidash gave out, with the kind, unit, dates and population that it had."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from epidash.core.errors import InputError, Problem, one_of
from epidash.core.series import KINDS, Kind
from epidash.files.outbreaks import Outbreak, own_outbreak
from epidash.files.tables.choices import Choices
from epidash.files.tables.formats.frames import Column
from epidash.files.tables.layout.table import Rows
from epidash.files.tables.reader import Reading
from epidash.operations.read.frames import Frame, read_frame
from epidash.operations.read.result import ReadResult, on_shared_times
from epidash.text.language import _
from epidash.text.reading import UNIT_NAMES


@dataclass(frozen=True, eq=False)
class OwnTable:
    """A table that a user may have changed, and how it compares with the one that was `made`.

    Attributes:
        elapsed: How long a simulation had run by time 0.
        places: Each row's place in the series that were made, or None unless all rows have one.
        sources: The former name of each column whose values are unchanged.
        may_be_regrouped: Whether its `t` may have come to count longer steps.
    """

    frame: Frame
    made: Outbreak
    elapsed: float | None
    places: Rows | None
    sources: Mapping[str, str]
    may_be_regrouped: bool


def read_own_table(table: OwnTable, choices: Choices, columns: Sequence[str]) -> ReadResult:
    """Read it with all that still holds. At other times than before, that is only its kind."""
    unit, titles = table.made.usual_series.unit, [each.title for each in table.frame.columns]
    has_own_time = choices.time in (None, "t", "date") and choices.unit in (None, unit)
    wanted = columns or ([choices.column] if choices.column else [])
    is_rearranged = (
        choices.where or choices.of or choices.given_rows or len(set(titles)) < len(titles)
    )
    if table.places is None or is_rearranged or not has_own_time:
        kind = choices.kind or _kind_kept(table, wanted or list(table.made.series))
        return read_frame(table.frame, replace(choices, kind=kind), columns)
    if table.may_be_regrouped and not choices.unit:
        known = list(dict.fromkeys((unit, "week", "month")))
        raise InputError(Problem.MAY_BE_REGROUPED, "unit", unit=_(UNIT_NAMES[unit]), known=known)
    return _at_own_times(table, table.places, choices, wanted)


def _at_own_times(
    table: OwnTable, places: Rows, choices: Choices, wanted: Sequence[str]
) -> ReadResult:
    made, sources, before = table.made, table.sources, table.made.usual_series
    present = {each.title: each for each in table.frame.columns if each.title not in ("t", "date")}
    usual = [n for n in present if len(present) == 1 or sources.get(n, n) in made.about.fitted]
    if not (wanted or usual):
        raise InputError(Problem.WHICH_VALUES, "column", known=list(present))
    found, about, is_intact, starts = [], {}, True, []
    readings: list[Reading] = []
    for name in wanted or usual:
        parts = [name] if name in present else name.split("+")
        columns = [present[one_of(part, present, "column")] for part in parts]
        is_same = all(part in sources for part in parts)
        if not ((kind := choices.kinds.get(name, choices.kind)) or is_same):
            raise _which_kind(name)
        was = made.series.get(sources.get(parts[0], parts[0]), before)
        kind = kind or was.kind
        is_filled = np.any([each.is_filled for each in columns], axis=0)
        # A simulation has no new infections for day 0, and that is no blank in the data.
        is_row = np.isfinite(was.values[places]) | is_filled
        times = before.times[places]
        has_value = is_row if choices.blanks == "zero" else is_filled
        start = float(times[has_value].min(initial=before.times[-1]))
        starts.append(start)
        index = Column("t", (times - start).tolist(), np.flatnonzero(is_row), "f")
        own = replace(choices, column=name, time="t", kind=kind, unit=before.unit)
        result = read_frame(Frame([index], [each.only(is_row) for each in columns]), own)
        readings += result.readings
        origin = before.date_at(start)
        found.append(
            replace(result.series, name=name, origin=origin, dated=before.dated, numbers=())
        )
        if column := made.about.columns.get(sources.get(name, name)):
            # The fall of S, say, is new cases, and no longer to be matched to S.
            is_same_thing = is_same or kind == was.kind
            about[name] = column if is_same_thing else column.model_copy(update={"observe": None})
        is_intact &= is_same
    elapsed = None if table.elapsed is None else table.elapsed + min(starts)
    outbreak = own_outbreak(made.about.title, *on_shared_times(found))
    kept = {
        "columns": outbreak.about.columns | about,
        "population": made.about.population if is_intact else None,
    }
    outbreak = Outbreak(outbreak.about.model_copy(update=kept), outbreak.series)
    return ReadResult(outbreak, own, readings, elapsed=elapsed)


def _kind_kept(table: OwnTable, wanted: Sequence[str]) -> Kind | None:
    """The kind of values that Epidash gave, now that they stand at other times."""
    series = table.made.series
    own = [each for each in table.frame.columns if each.title in wanted and each.title in series]
    for column in own:
        if not set(column.cells) <= {None, *series[column.title].values.tolist()}:
            raise _which_kind(column.title)
    return series[own[0].title].kind if own else None


def _which_kind(column: str) -> InputError:
    return InputError(Problem.VALUES_CHANGED, "kind", column=column, known=list(KINDS))
