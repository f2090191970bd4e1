"""`epidash.read` and `epidash.rt`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from epidash.api.arguments import Number, count, flag, number
from epidash.api.data import Data, Loader, Name, Where, choices_in
from epidash.api.errors import in_sentences, warn
from epidash.api.figures import Style, count_title, time_title
from epidash.api.origins import Origin
from epidash.api.tables import Table, make_table
from epidash.core.arrays import Array
from epidash.core.fitting.reproduction.cori import reproduction_course
from epidash.core.fitting.reproduction.from_data import SerialInterval
from epidash.core.series import Kind, Unit
from epidash.files.outbreaks import Outbreak
from epidash.files.reports import course_rows, series_rows
from epidash.text.diagnostics import SUPERSPREADING, describe_mending, describe_method
from epidash.text.language import _
from epidash.text.reading import KINDS, describe_span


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
) -> Table:
    """An outbreak's counts, as a DataFrame with `value` and, if they are known, their `date`.

    Its index `t` is the time since the first row. `fit` and `rt` take it as it is, and `.plot()`
    draws it. Whatever you leave out is worked out from the data, or else an error asks for it.

        epidash.read("cases.csv", column="cases", where={"region": "North"})

    Args:
        data: A DataFrame, a Series, the path of a file, or the name of a bundled outbreak.
        kind: What the values are: "new", "cumulative" or "active".
        column: The column of values. A list of columns is added up.
        where: Only the rows with these values. The value "*" adds up all of them.
        time: The column of times, a list such as ["year", "week"], or "#" for the rows' order.
        unit: What plain numbers count: "day", "week", "hour", "month", "year" or "fortnight".
        sheet: A workbook's sheet, or a table in an archive or a JSON file.
        dates: How to read 01/02/2020: "day-first", "month-first" or "year-first".
        weeks: Whose calendar weeks: "iso" or "us".
        decimal: The decimal mark in texts: "point" or "comma".
        blanks: What an empty value means: "missing" or "zero".
        gaps: What a time with no row means for new counts: "missing" or "zero".
        repeats: What to do with several rows for one time: "add" or "last".
        encoding: The code page of a file that is not UTF-8.
    """
    loader = Loader(choices_in(locals()))
    outbreak = loader.load(data)
    series, about = outbreak.usual_series, outbreak.about
    times, columns = _columns(series_rows(series))
    own = replace(series, name="value", times=times, origin=series.date_at(float(series.times[0])))
    described = {"columns": {"value": about.columns[series.name]}, "fitted": ["value"]}
    origin = Origin(
        "points",
        time_title(series),
        count_title(series, series.kind),
        {"value": Style(_(about.columns[series.name].label))},
        Outbreak(about.model_copy(update=described), {"value": own}),
        elapsed=None if loader.elapsed is None else loader.elapsed + float(series.times[0]),
    )
    warn(loader.warnings)
    return make_table(times, columns, origin, loader.warnings, loader.notes or _about(outbreak))


@in_sentences
def rt(
    data: Data,
    *,
    si_mean: Number,
    si_sd: Number,
    window: Number = 7,
    poisson: bool = False,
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
) -> Table:
    """The reproduction number over time, as a DataFrame with a row for each window of days.

    Its index `t` and its `date` are the window's last day. `mean` and `sd` describe Rₜ, `low` and
    `high` are its 95 % limits, and `weak` marks the windows that say little. `.plot()` draws it.

        epidash.rt("flu-school-2009", si_mean=2.6, si_sd=1.5)

    Args:
        data: Regular counts of cases, in any form that `read` takes.
        si_mean: The mean of the serial interval, in days.
        si_sd: Its standard deviation, in days.
        window: The length of a window, in days.
        poisson: Whether to allow for no extra scatter in the counts, as EpiEstim does.

    The arguments from `kind` on are those of `read`.
    """
    loader = Loader(choices_in(locals()))
    interval = SerialInterval(number("si_mean", si_mean), number("si_sd", si_sd))
    days, is_poisson = count("window", window), flag("poisson", poisson)
    series = loader.load(data).usual_series
    course = reproduction_course(series, interval, days, poisson=is_poisson)
    warnings = [*loader.warnings, *describe_mending(course, series)]
    notes = [*loader.notes, *describe_method(course), _(SUPERSPREADING)]
    if weak := int(course.weak.sum()):
        text = _("Windows that have few cases, come too early or were mended: {count}. See “weak”.")
        notes.append(text.format(count=weak))
    times, columns = _columns(course_rows(course, series))
    origin = Origin(
        "band",
        time_title(series),
        _("Reproduction number"),
        {"mean": Style("Rₜ")},
        weak=tuple(times[course.weak].tolist()),
    )
    warn(warnings)
    return make_table(times, columns | {"weak": course.weak}, origin, warnings, notes)


def _columns(rows: Sequence[tuple[Any, ...]]) -> tuple[Array, dict[str, Any]]:
    """The times and the other columns of a command's table. It has no `date` if none is known."""
    cells = {name: values for name, *values in zip(*rows, strict=True)}
    if not any(cells["date"]):
        del cells["date"]
    columns = {n: np.array(v, "datetime64[s]" if n == "date" else float) for n, v in cells.items()}
    return columns.pop("t"), columns


def _about(outbreak: Outbreak) -> list[str]:
    """What a bundled outbreak's values are, and where they come from."""
    series, about = outbreak.usual_series, outbreak.about
    what = _("The values are “{column}”, as {kind}: {span}.").format(
        column=series.name, kind=_(KINDS[series.kind]), span=describe_span(series)
    )
    others = ", ".join(name for name in outbreak.series if name != series.name)
    more = others and _('column="…" chooses another series: {names}.').format(names=others)
    return [text for text in (what, more, _(about.source), _(about.caveat)) if text]
