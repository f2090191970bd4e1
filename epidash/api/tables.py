"""The DataFrames that come back: they draw themselves with Plotly, and show their notes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from epidash.api.arguments import flag, is_several
from epidash.api.errors import in_sentences
from epidash.api.figures import to_plotly
from epidash.api.messages import WithMessages, as_paragraphs
from epidash.api.origins import Origin
from epidash.api.table_figures import table_figure
from epidash.core.errors import InputError, Problem
from epidash.operations.results import Result


class Table(WithMessages, pd.DataFrame):  # type: ignore[misc]
    """A DataFrame whose `plot()` gives a Plotly figure, and which `fit` and `rt` take back.

    `warnings`, `assumed` and `notes` are sentences on how it was made. They are shown below it.
    `pandas.DataFrame(table)` gives a plain DataFrame, which has pandas' own `plot`.
    """

    _metadata: ClassVar[list[str]] = ["_origin"]
    _origin = Origin()

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    @property
    def _constructor_sliced(self) -> type["TableColumn"]:
        return TableColumn

    @in_sentences
    def plot(
        self, y: Hashable | Sequence[Hashable] = None, *, log: bool = False, title: str = ""
    ) -> go.Figure:
        """A Plotly figure of the table, or of the columns `y`. `log` makes its axis logarithmic."""
        wanted: Any = [] if y is None else y if is_several(y) else [y]
        for name in wanted:
            if is_several(name) or name not in self.columns:
                known = list(map(str, self.columns))
                raise InputError(Problem.UNKNOWN_NAME, name=str(name), known=known)
        return to_plotly(table_figure(self, self._origin, list(wanted), flag("log", log)), title)

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *self._message_lines()])

    def _repr_html_(self) -> str | None:
        table: str | None = super()._repr_html_()
        return table and table + as_paragraphs(self._message_lines())


class TableColumn(pd.Series):  # type: ignore[misc]
    """A column of a `Table`: a Series whose `plot()` gives a Plotly figure."""

    _metadata: ClassVar[list[str]] = [*pd.Series._metadata, "_origin"]
    _origin = Origin()

    @property
    def _constructor(self) -> type["TableColumn"]:
        return TableColumn

    @property
    def _constructor_expanddim(self) -> type[Table]:
        return Table

    @in_sentences
    def plot(self, *, log: bool = False, title: str = "") -> go.Figure:
        """A Plotly figure of the column. `log` makes its axis logarithmic."""
        return to_plotly(table_figure(self.to_frame(), self._origin, [], flag("log", log)), title)


def columns_of(result: Result) -> dict[str, Any]:
    """A result's table as arrays by title. It has no `date` if none is known."""
    cells = {str(title): values for title, *values in zip(*result.table, strict=True)}
    if not any(cells.get("date", ())):
        cells.pop("date", None)
    return {n: np.array(v, "datetime64[s]" if n == "date" else float) for n, v in cells.items()}


def make_table(
    result: Result, columns: Mapping[str, Any], origin: Origin, warnings: Sequence[str] = ()
) -> Table:
    """The columns, indexed by `t`, which is in whole numbers where it can be."""
    times = columns["t"]
    index = pd.Index(times if (times % 1).any() else times.astype(int), name="t")
    table = Table({name: v for name, v in columns.items() if name != "t"}, index=index, copy=True)
    table._origin = origin
    table._take_messages(result, warnings)
    return table
