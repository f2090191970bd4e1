"""The argument `data` and those that say how to read it, which three functions take."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from epidash.api.arguments import choice, is_several, words, wrong_type
from epidash.api.errors import EpidashError, use
from epidash.api.frames_in import cell_text, written
from epidash.api.origins import Origin, may_be_regrouped, places_in, sources_in
from epidash.api.tables import Table, TableColumn
from epidash.core.errors import InputError, Problem, one_of
from epidash.core.series import KINDS, Kind, Unit
from epidash.files.outbreaks import Outbreak, own_outbreak
from epidash.files.tables.basics.choices import ANSWERS, Choices
from epidash.files.tables.reader import Reading
from epidash.operations.read import ReadRequest, ReadResult, on_shared_times, parse_where, read
from epidash.text.language import _
from epidash.text.reading import UNIT_NAMES

Data: TypeAlias = pd.DataFrame | pd.Series | str | os.PathLike[str] | Sequence[float]
Name = str | int | Iterable[str | int]  # of a column; several are joined
Where = Mapping[Any, object] | str | Iterable[str]
BY_NAME = {"column": 'column="cases"', "time": 'time="date"', "where": 'where={"region": "North"}'}


def choices_in(arguments: Mapping[str, Any]) -> Choices:
    """The reader's choices among a function's arguments."""
    found: dict[str, Any] = {}
    for name, known in ANSWERS.items():
        if arguments[name] is not None:
            found[name] = choice(name, arguments[name], known)
    for name, example in BY_NAME.items():
        if isinstance(arguments[name], pd.Series | pd.DataFrame):
            text = _("{name} takes a column’s name, and not the column itself, as in {example}.")
            raise EpidashError(text.format(name=name, example=example))
    for name in ("column", "time", "sheet"):
        if (value := arguments[name]) is not None:
            is_one = isinstance(value, tuple) or not is_several(value)  # a tuple names one column
            found[name] = "+".join(map(cell_text, [value] if is_one else value))
    if isinstance(where := arguments["where"], Mapping):
        if any(map(is_several, where.values())):
            raise wrong_type("where", where, 'where={"region": "North"}')
        return Choices(where={cell_text(k): cell_text(v) for k, v in where.items()}, **found)
    return Choices(where=parse_where(words("where", where)), **found)


def load(data: object, choices: Choices, columns: Sequence[str] = ()) -> ReadResult:
    """The data, with these columns if several are wanted."""
    if isinstance(data, str | os.PathLike):
        if any(letter in str(data) for letter in "\n\0") or data == "":
            raise wrong_type("data", data, 'data="cases.csv"')
        path = os.path.expanduser(data)  # noqa: PTH111 (a bundled name must stay a text)
        return read(ReadRequest(path if isinstance(data, str) else Path(path), choices, columns))
    frame = _as_frame(data)
    origin = data._origin if isinstance(data, Table | TableColumn) else Origin()
    made = origin.outbreak
    if made and (result := _own(frame, choices, made, columns, origin.elapsed)):
        return result
    kind = choices.kind or (made and _kind_kept(frame, made, choices.column, columns))
    table = written(frame, replace(choices, kind=kind or None))
    titles = [table.titles.get(name, name) for name in columns]
    result = read(ReadRequest(table.book, table.choices, titles))
    found = list(result.outbreak.series.values())
    named = [replace(each, name=name) for each, name in zip(found, columns, strict=False)]
    outbreak = own_outbreak("DataFrame", *(named or found))
    return replace(result, outbreak=outbreak, source_warnings=table.warnings)


def _own(
    frame: pd.DataFrame,
    choices: Choices,
    made: Outbreak,
    columns: Sequence[str],
    elapsed: float | None,
) -> ReadResult | None:
    """A table of Epidash's own, with all that still holds for it. None if its times do not."""
    before = made.usual_series
    places = places_in(before, frame)
    has_own_time = choices.time in (None, "t", "date") and choices.unit in (None, before.unit)
    if places is None or choices.where or not has_own_time or not frame.columns.is_unique:
        return None
    if not choices.unit and may_be_regrouped(made, frame):
        raise _which_unit(before.unit)
    sources = {cell_text(now): was for now, was in sources_in(made, frame, places).items()}
    present = {cell_text(name): name for name in frame.columns if name not in ("t", "date")}
    usual = [n for n in present if len(present) == 1 or sources.get(n, n) in made.about.fitted]
    if not (wanted := [*columns] or ([choices.column] if choices.column else usual)):
        raise InputError(Problem.WHICH_VALUES, "column", known=list(present))
    found, about, is_intact, starts = [], {}, True, []
    readings: list[Reading] = []
    for name in wanted:
        parts = [name] if name in present else name.split("+")
        cells = frame[[present[one_of(part, present, "column")] for part in parts]]
        is_same = all(part in sources for part in parts)
        if not (choices.kind or is_same):
            raise _which_kind(name)
        was = made.series.get(sources.get(parts[0], parts[0]), before)
        kind = choices.kind or was.kind
        # A simulation has no new infections for day 0, and that is no blank in the data.
        is_row = np.isfinite(was.values[places]) | cells.notna().any(axis=1).to_numpy()
        cells, times = cells[is_row], before.times[places][is_row]
        own = replace(choices, column=name, time="t", kind=kind, unit=before.unit)
        has_value = cells.notna().any(axis=1).to_numpy() | (choices.blanks == "zero")
        start = float(times[has_value].min(initial=before.times[-1]))
        starts.append(start)
        table = written(pd.DataFrame(cells).set_axis(pd.Index(times - start, name="t")), own)
        result = read(ReadRequest(table.book, table.choices))
        series = result.series
        readings += result.readings
        found.append(replace(series, name=name, origin=before.date_at(start)))
        if column := made.about.columns.get(sources.get(name, name)):
            # The fall of S, say, is new cases, and no longer to be matched to S.
            is_same_thing = is_same or kind == was.kind
            about[name] = column if is_same_thing else column.model_copy(update={"observe": None})
        is_intact &= is_same
    elapsed = None if elapsed is None else elapsed + min(starts)
    outbreak = own_outbreak(made.about.title, *on_shared_times(found))
    kept = {
        "columns": outbreak.about.columns | about,
        "population": made.about.population if is_intact else None,
    }
    outbreak = Outbreak(outbreak.about.model_copy(update=kept), outbreak.series)
    return ReadResult(outbreak, own, readings, elapsed=elapsed)


def _kind_kept(
    frame: pd.DataFrame, made: Outbreak, column: str | None, columns: Sequence[str]
) -> Kind | None:
    """The kind of values that Epidash gave, now that they stand at other times."""
    wanted = columns or ([column] if column else made.series)
    own = [(name, cells) for name, cells in frame.items() if name in wanted and name in made.series]
    for name, cells in own:
        if not cells.dropna().isin(made.series[name].values).all():
            raise _which_kind(name)
    return made.series[own[0][0]].kind if own else None


def _which_unit(unit: Unit) -> EpidashError:
    text = _(
        "This table is shorter than the one that Epidash gave, and has other values. If its rows "
        "were grouped, its index no longer counts {unit}. Say what it counts."
    )
    ways = (f'unit="{each}"' for each in dict.fromkeys((unit, "week", "month")))
    return EpidashError(f"{text.format(unit=_(UNIT_NAMES[unit]))} {use(*ways)}")


def _which_kind(column: str) -> EpidashError:
    text = _(
        "The values in “{column}” are not those that Epidash gave, so it cannot tell whether they "
        "are new counts, a running total or the number ill at the time."
    )
    ways = (f'kind="{kind}"' for kind in KINDS)
    return EpidashError(f"{text.format(column=column)} {use(*ways)}")


def _as_frame(data: object) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, pd.Series):
        return data.to_frame("value" if data.name is None else data.name)
    try:
        if isinstance(data, list | tuple | np.ndarray | Mapping):
            cells = data.values() if isinstance(data, Mapping) else data
            return pd.DataFrame(data) if any(map(is_several, cells)) else _as_frame(pd.Series(data))
    except (ValueError, TypeError):
        pass
    text = _("The data must be a DataFrame, a Series, a file’s path or a bundled outbreak’s name.")
    raise EpidashError(text)
