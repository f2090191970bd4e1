"""The argument `data` and those that say how to read it, which three functions take."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from epidash.api.arguments import choice, count, is_several, optional, words, wrong_type
from epidash.api.errors import EpidashError
from epidash.api.frames_in import as_source, cell_text
from epidash.api.origins import Origin
from epidash.api.tables import Table, TableColumn
from epidash.files.tables.choices import ANSWERS, ROW_LISTS, ROWS, Choices, Spans, parse_spans
from epidash.operations.read import ReadRequest, ReadResult, parse_where, read
from epidash.text.language import _

Data: TypeAlias = pd.DataFrame | pd.Series | str | os.PathLike[str] | Sequence[float]
Name = str | int | Iterable[str | int]  # of a column; several are joined
RowList = int | str | Iterable[int]
Where = Mapping[Any, object] | str | Iterable[str]
BY_NAME = {"column": 'column="cases"', "time": 'time="date"', "where": 'where={"region": "North"}'}


def choices_in(arguments: Mapping[str, Any]) -> Choices:
    """The reader's choices among a function's arguments."""
    found: dict[str, Any] = {name: optional(count, name, arguments[name]) for name in ROWS}
    found |= {name: _spans(name, arguments[name]) for name in ROW_LISTS}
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
            raise wrong_type("where", where, BY_NAME["where"])
        return Choices(where={cell_text(k): cell_text(v) for k, v in where.items()}, **found)
    return Choices(where=parse_where(words("where", where)), **found)


def _spans(name: str, value: Any) -> Spans:
    if value is None or isinstance(value, str):
        return parse_spans(name, value or "")
    rows = [count(name, row) for row in (value if is_several(value) else [value])]
    return tuple((row, row) for row in rows)


def load(data: object, choices: Choices, columns: Sequence[str] = ()) -> ReadResult:
    """The data, with these columns if several are wanted."""
    if isinstance(data, str | os.PathLike):
        if any(letter in str(data) for letter in "\n\0") or data == "":
            raise wrong_type("data", data, 'data="cases.csv"')
        path = os.path.expanduser(data)  # noqa: PTH111 (a bundled name must stay a text)
        return read(ReadRequest(path if isinstance(data, str) else Path(path), choices, columns))
    origin = data._origin if isinstance(data, Table | TableColumn) else Origin()
    return read(ReadRequest(as_source(_as_frame(data), origin), choices, columns))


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
