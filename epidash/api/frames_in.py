"""From pandas' objects to the typed columns that the operation `read` takes."""

from datetime import date, timedelta
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
import pandas as pd

from epidash.api.origins import Origin, may_be_regrouped, places_in, sources_in
from epidash.core import limits
from epidash.core.errors import at_most
from epidash.files.tables.formats.frames import Cell, Column, shown
from epidash.operations.read.frames import Frame
from epidash.operations.read.own_tables import OwnTable


def as_source(data: pd.DataFrame, origin: Origin) -> Frame | OwnTable:
    """A DataFrame's columns. One of Epidash's own comes with what it remembers."""
    at_most("cells", data.size, limits.CELLS)
    levels = map(data.index.get_level_values, range(data.index.nlevels))
    frame = Frame(
        [_column(level.name, level) for level in levels],
        [_column(label, values) for label, values in data.items()],
    )
    if not (made := origin.outbreak):
        return frame
    places = places_in(made.usual_series, data)
    sources = {} if places is None else sources_in(made, data, places)
    named = {cell_text(now): was for now, was in sources.items()}
    return OwnTable(frame, made, origin.elapsed, places, named, may_be_regrouped(made, data))


def cell_text(value: object) -> str:
    """The name by which the reader knows a column's label, or a value in `where`."""
    return shown(_cell(value))


def _column(label: object, values: pd.Series | pd.Index) -> Column:
    try:
        places, found = pd.factorize(values, use_na_sentinel=False)
    except TypeError:  # the cells hold lists or the like
        places, found = pd.factorize(values.astype(str), use_na_sentinel=False)
    kind = "M" if isinstance(values.dtype, pd.PeriodDtype) else values.dtype.kind
    if found.dtype in (np.int64, np.float64) and not found.hasnans:  # the usual case, and fast
        cells = found.tolist()
    else:
        cells = [_cell(each) for each in (found.to_numpy() if kind == "f" else found)]
    return Column(_cell(label), cells, places, kind)


def _cell(value: object) -> Cell:
    """A value as one of Python's own types. A period is its first moment."""
    if isinstance(value, tuple):
        return " ".join(map(cell_text, value)).strip()
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, pd.Period):
        value = np.datetime64(value.asfreq("s", "start").ordinal, "s")
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = pd.Timestamp(value) if value.dtype.kind == "M" else pd.Timedelta(value)
    if isinstance(value, date | timedelta):
        return value
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return " ".join(str(value).split())
    if isinstance(value, np.float32 | np.float16):  # widening would make 1.189 into 1.18900001
        return float(np.format_float_scientific(value))
    return int(value) if isinstance(value, Integral) else float(value)
