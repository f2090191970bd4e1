"""`epidash.read` and `epidash.rt`."""

from dataclasses import replace
from typing import cast

from epidash.api.arguments import Number, choice, count, flag, number, optional
from epidash.api.data import Data, Name, RowList, Where, choices_in, load
from epidash.api.errors import in_sentences, warn
from epidash.api.origins import Origin
from epidash.api.tables import Table, columns_of, make_table
from epidash.core.series import DATED, Dated, Kind, Unit
from epidash.files.outbreaks import Outbreak
from epidash.operations import rt as operation


@in_sentences
def read(
    data: Data,
    *,
    kind: Kind | None = None,
    column: Name | None = None,
    where: Where | None = None,
    time: Name | None = None,
    unit: Unit | None = None,
    sheet: str | None = None,
    dates: str | None = None,
    weeks: str | None = None,
    decimal: str | None = None,
    blanks: str | None = None,
    gaps: str | None = None,
    repeats: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    time_row: int | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    skip_rows: RowList | None = None,
    keep_rows: RowList | None = None,
) -> Table:
    """An outbreak's counts, as a DataFrame with `value` and, if they are known, their `date`.

    Its index `t` is the time since the first row. `fit` and `rt` take it as it is, and `.plot()`
    draws it. Whatever you leave out is worked out from the data, or else an error asks for it.

        epidash.read("cases.csv", column="cases", where={"region": "North"})

    Args:
        data: A DataFrame, a Series, the path of a file, or the name of a bundled outbreak.
        kind: What the values are: "new", "cumulative" or "active".
        column: The column of values. "@C" is a file's third, and a list is added up.
        where: Only the rows with these values. The value "*" adds up all of them.
        time: The column of times, a list such as ["year", "week"], or "#" for the rows' order.
        unit: What plain numbers count: "day", "week", "hour", "month", "year" or "fortnight".
        sheet: A workbook's sheet, or a table in an archive or a JSON file.
        dates: How to read 01/02/2020: "day-first", "month-first" or "year-first".
        weeks: Whose calendar weeks: "iso" or "us".
        decimal: The decimal mark in texts: "point" or "comma".
        blanks: What an empty value means: "missing" or "zero".
        gaps: What a time with no row means: "missing" or "zero".
        repeats: What to do with several rows for one time: "add" or "last".
        encoding: The code page of a file that is not UTF-8.
        header: The row with the titles, or 0 for none. A file's rows are numbered as in a
            spreadsheet, and a DataFrame's from 1.
        time_row: The row with the times, if there is a column for each.
        first_row: The first row of the data.
        last_row: The last row of the data.
        skip_rows: Rows to leave out, as a list or as a text such as "7,12-14".
        keep_rows: Rows to take although they would be left out.
    """
    result = load(data, choices_in(locals()))
    series, about, columns = result.series, result.outbreak.about, columns_of(result)
    start = float(series.times[0])
    own = replace(series.from_time(start), name="value", times=columns["t"])
    described = {"columns": {"value": about.columns[series.name]}, "fitted": ["value"]}
    outbreak = Outbreak(about.model_copy(update=described), {"value": own})
    elapsed = None if result.elapsed is None else result.elapsed + start
    table = make_table(result, columns, Origin(result.figure, outbreak, elapsed=elapsed))
    table.notes = [*table.assumed, *table.notes] or result.description
    warn(table.warnings)
    return table


@in_sentences
def rt(
    data: Data,
    *,
    si_mean: Number,
    si_sd: Number,
    window: Number | None = None,
    poisson: bool = False,
    dated: Dated | None = None,
    kind: Kind | None = None,
    column: Name | None = None,
    where: Where | None = None,
    time: Name | None = None,
    unit: Unit | None = None,
    sheet: str | None = None,
    dates: str | None = None,
    weeks: str | None = None,
    decimal: str | None = None,
    blanks: str | None = None,
    gaps: str | None = None,
    repeats: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    time_row: int | None = None,
    first_row: int | None = None,
    last_row: int | None = None,
    skip_rows: RowList | None = None,
    keep_rows: RowList | None = None,
) -> Table:
    """The reproduction number over time, as a DataFrame with a row for each window of days.

    Its index `t` and its `date` are the window's last day. `mean` and `sd` describe Rₜ, `low` and
    `high` are its 95 % limits, and `weak` marks the windows that say little. `noise_low` and
    `noise_high` are the limits of Cori et al. 2013, for Poisson noise alone. `.plot()` draws it.

        epidash.rt("flu-school-2009", si_mean=2.6, si_sd=1.5)

    Args:
        data: Regular counts of cases, in any form that `read` takes.
        si_mean: The mean of the serial interval, in days.
        si_sd: Its standard deviation, in days.
        window: The length of a window, in days. The default is 7.
        poisson: Whether to allow for Poisson noise only, as EpiEstim does.
        dated: Whether the date of a week or a month is its "first" day or its "last".

    The arguments from `kind` on are those of `read`.
    """
    request = operation.RtRequest(
        load(data, replace(choices_in(locals()), needs_cases=True)),
        si_mean=number("si_mean", si_mean),
        si_sd=number("si_sd", si_sd),
        window=optional(count, "window", window),
        poisson=flag("poisson", poisson),
        dated=None if dated is None else cast(Dated, choice("dated", dated, DATED)),
    )
    result = operation.rt(request)
    columns = columns_of(result) | {"weak": result.course.weak}
    weak = tuple(columns["t"][result.course.weak].tolist())
    table = make_table(result, columns, Origin(result.figure, weak=weak))
    table.notes = [*table.assumed, *table.notes]
    warn(table.warnings)
    return table
