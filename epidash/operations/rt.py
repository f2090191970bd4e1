"""The operation `rt`: the reproduction number over time, by the method of Cori et al. 2013."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epidash import charts
from epidash.charts import Figure, Part
from epidash.core.arrays import Array, Flags
from epidash.core.caching import cached_property
from epidash.core.fitting.reproduction.cori import RtEstimates, reproduction_course
from epidash.core.fitting.reproduction.from_data import SerialInterval, counts_of
from epidash.core.fitting.reproduction.periods import moved_to_last_days, usual_dating
from epidash.core.series import Dated, Series
from epidash.operations.read import ReadResult
from epidash.operations.results import Assumption, Message, Remedy, Result, Rows, is_open
from epidash.text.language import N_, _
from epidash.text.messages import fill
from epidash.text.time_words import time_title

DEFAULT_WINDOW = 7  # days
INFLUENZA = (3.0, 1.5)  # the mean and the standard deviation of its serial interval
COLUMNS = ("mean", "sd", "low", "high", "weak", "noise_low", "noise_high")
Limits = tuple[Array, Array]
INTERVAL_OPTIONS = [Remedy("si_mean", form="DAYS", also=(Remedy("si_sd", form="DAYS"),))]


@dataclass(frozen=True, eq=False)
class RtRequest:
    """Regular counts of cases, and how to estimate Rₜ from them.

    Attributes:
        si_mean, si_sd: The mean and the standard deviation of the serial interval, in days.
        window: The days over which Rₜ is taken to be constant.
        poisson: Whether to take the values for Poisson counts, as EpiEstim does.
        dated: Whether the date of a week or a month is its "first" day or its "last".
    """

    data: ReadResult
    si_mean: float | None = None
    si_sd: float | None = None
    window: int | None = None
    poisson: bool = False
    dated: Dated | None = None
    from_link: bool = False

    @cached_property
    def usual_dating(self) -> Dated | None:
        """`dated` unless it is given. None if the rows are no dated weeks, months or the like."""
        return usual_dating(self.data.series)

    @cached_property
    def series(self) -> Series:
        """The counts, each at the last day that it covers."""
        is_moved = self.usual_dating and (self.dated or self.usual_dating) == "first"
        return moved_to_last_days(self.data.series) if is_moved else self.data.series

    @property
    def may_be_rates(self) -> bool:
        """Whether the values are not whole numbers, nor the people of a simulation."""
        counts = counts_of(self.series)
        return not counts.are_counts if self.data.elapsed is None else counts.are_fractions

    @property
    def as_rates(self) -> bool:
        """Whether the values are taken for rates, such as cases per 100,000."""
        return self.may_be_rates and not self.poisson

    @property
    def default_interval(self) -> tuple[float, float]:
        """The serial interval that comes with the outbreak, or else that of influenza."""
        return self.data.outbreak.about.serial_interval or INFLUENZA

    @property
    def interval(self) -> SerialInterval:
        """The serial interval that is used."""
        mean, sd = self.default_interval
        return SerialInterval(
            mean if self.si_mean is None else self.si_mean, sd if self.si_sd is None else self.si_sd
        )

    @property
    def _has_default_interval(self) -> bool:
        pairs = zip((self.si_mean, self.si_sd), self.default_interval, strict=True)
        return all(is_open(given, usual, from_link=self.from_link) for given, usual in pairs)

    @property
    def warnings(self) -> list[Message]:
        """A serial interval that nothing in the data speaks for."""
        if self.data.outbreak.about.serial_interval or not self._has_default_interval:
            return []
        text = _(
            "No serial interval comes with these data. That of influenza is set; choose one that "
            "suits."
        )
        return [Message("no_serial_interval", text, INTERVAL_OPTIONS)]

    @property
    def assumed(self) -> list[Assumption]:
        """Which days a row counts, and the serial interval if it is the default."""
        found = []
        if self.usual_dating and is_open(self.dated, self.usual_dating, from_link=self.from_link):
            text, other = _("A row’s date is the last day that it counts."), "first"
            if self.usual_dating == "first":
                text = _("A row’s date is the first day that it counts. Rₜ is dated by the last.")
                other = "last"
            found.append(Assumption("dated", text, [Remedy("dated", other)]))
        if self._has_default_interval:
            text = N_("The serial interval has a mean of {mean} days and an SD of {sd}.")
            values = dict(zip(("mean", "sd"), self.default_interval, strict=True))
            found.append(Assumption("serial_interval", fill(text, values), INTERVAL_OPTIONS))
        return found


def rt(request: RtRequest) -> "RtResult":
    """Estimate Rₜ for each window."""
    window = DEFAULT_WINDOW if request.window is None else request.window
    course = reproduction_course(
        request.series, request.interval, window, poisson=request.poisson, rates=request.as_rates
    )
    return RtResult(request, window, course)


def rt_traces(
    x: Any, mean: Array, weak: Flags, limits: Limits | None, noise: Limits | None
) -> list[Part]:
    """All of Rₜ in grey, and the windows that are not weak in colour on top.

    Cori's own limits, `noise`, are a second band inside the first wherever the two differ.
    """
    line = charts.line(x, mean, _("Weak windows"), charts.MUTED, "dot", 1.5)
    grey = [line | {"id": "Too few cases"}]  # by which released links hide it
    bands = []
    if limits and (known := np.isfinite(limits[1])).any():
        pale = _band_where(known, x, limits, "", charts.MUTED)
        grey.insert(0, pale | {"fillcolor": charts.faded(charts.MUTED, 0.12)})
        has_two = noise is not None and (noise[1] < limits[1]).any()
        name = _("95 %, extra noise") if has_two else _("95 % band")
        bands.append(_band_where(~weak, x, limits, name, charts.SECOND) | {"id": "band"})
        if noise and has_two:
            inner = _band_where(~weak, x, noise, _("95 %, Cori"), charts.SECOND)
            bands.append(inner | {"fillcolor": charts.faded(charts.SECOND, 0.45)})
    sound = charts.line(x, np.where(weak, np.nan, mean), "Rₜ", charts.SECOND)
    return [*(trace | {"hoverinfo": "skip"} for trace in grey if weak.any()), *bands, sound]


def _band_where(shown: Flags, x: Any, limits: Limits, name: str, colour: str) -> Part:
    """One band with a closed outline for each run of rows that are shown. A gap in y parts them."""
    band, places = charts.band(x, *limits, name, colour), []
    back = 2 * len(shown) - 1  # the outline goes along the upper limit, and back along the lower
    for first, end in np.flatnonzero(np.diff(shown, prepend=False, append=False)).reshape(-1, 2):
        places += [-1, *range(first, end), *range(back - end + 1, back - first + 1)]
    outline = np.array(places[1:], int)
    return band | {"x": band["x"][outline], "y": np.append(band["y"], np.nan)[outline]}


@dataclass(frozen=True, eq=False)
class RtResult(Result):
    """The posterior of Rₜ for each window, by its last day."""

    request: RtRequest
    window: int
    course: RtEstimates

    @property
    def table(self) -> Rows:
        """A row for each window, with the columns of `RtEstimates`."""
        course, series = self.course, self.request.series
        dates = [series.date_at(series.times[0] + t) for t in course.times.tolist()]
        columns = [getattr(course, name).tolist() for name in COLUMNS]
        return [("t", "date", *COLUMNS), *zip(course.times.tolist(), dates, *columns, strict=True)]

    @property
    def figure(self) -> Figure:
        """Rₜ in its bands, on an axis that suits the windows that are not weak."""
        course = self.course
        inner, outer = (
            course.mean if course.weak.all() else np.fmax(limit, course.mean)[~course.weak]
            for limit in (course.noise_high, course.high)
        )
        top = charts.round_up(max(np.nanquantile(inner, 0.97), np.clip(np.nanmax(outer), 2, 5)))
        curves = [course.mean, course.low, course.high, course.noise_low, course.noise_high]
        mean, low, high, noise_low, noise_high = np.minimum(curves, 10 * top)
        traces = rt_traces(course.times, mean, course.weak, (low, high), (noise_low, noise_high))
        x = charts.titled(time_title(self.request.series))
        return charts.figure(traces, x, charts.axis("Rₜ", 0, top), shapes=[charts.rule("y", 1)])

    @property
    def interval_method(self) -> str:
        """The method, in a sentence that a report can quote."""
        if self.request.as_rates:
            return _(
                "Rₜ is the ratio of Cori et al. (2013) without a prior, and its 95 % interval "
                "allows for the scatter of the log rates round a smoothing spline fitted by REML."
            )
        if np.array_equal(self.course.high, self.course.noise_high, equal_nan=True):
            return _("Rₜ and its 95 % credible interval are those of Cori et al. (2013).")
        return _(
            "Rₜ and its inner 95 % interval are those of Cori et al. (2013); the outer interval "
            "adds negative binomial overdispersion and superspreading (Johnson et al. 2021), as "
            "variance components estimated by REML."
        )

    @property
    def warnings(self) -> list[Message]:
        """Rows that were filled in or set to zero, and why the interval may be wrong."""
        data = self.request.data
        filled = N_(
            "Missing rows, filled in along a straight line between their neighbours: {count}."
        )
        if data.series.kind == "cumulative":
            filled = N_("Missing rows, over which the next increase was spread evenly: {count}.")
        revised = N_("Rows with a negative count, as after a revision, taken as zero: {count}.")
        counts = [
            ("rows_filled", filled, self.course.missing),
            ("rows_revised", revised, self.course.revised),
        ]
        found = [Message(code, fill(text, {"count": n})) for code, text, n in counts if n]
        if self.request.may_be_rates and self.request.poisson:
            text = _(
                "These values are not whole numbers. If they are rates, Poisson noise does not "
                "apply, and Rₜ and its interval are wrong."
            )
            found.append(Message("rates_as_counts", text))
        if self.course.row_days > 1 and self.course.dispersion == 1 and not self.request.poisson:
            text = _(
                "No extra noise shows from row to row. With few rows it can pass for a change of "
                "R, and the interval of Rₜ is then too narrow."
            )
            found.append(Message("noise_may_hide", text))
        return [*data.warnings, *found, *self.request.warnings]

    @property
    def assumed(self) -> list[Assumption]:
        """How the data were read, the defaults, and the allowance for overdispersion."""
        request, row_days = self.request, self.course.row_days
        found = [*request.data.assumed, *request.assumed]
        other = [Remedy("window", form="DAYS")]
        if row_days > self.window:
            text = N_("Each window has {days} days, as it cannot be shorter than a row.")
            found.append(Assumption("window", fill(text, {"days": row_days}), other))
        elif is_open(request.window, DEFAULT_WINDOW, from_link=request.from_link):
            text = N_("Each window has {days} days.")
            found.append(Assumption("window", fill(text, {"days": self.window}), other))
        if request.as_rates:
            text = _(
                "The values are not whole numbers, and are taken for rates. Cori’s prior and "
                "interval need counts, and are left out. The intervals rest on the scatter alone, "
                "so they are too narrow where cases are few."
            )
            counts = Remedy("poisson", True, label=N_("Take them for counts"))
            found.append(Assumption("rates", text, [counts]))
        narrow = [Remedy("poisson", True, label=N_("Allow for Poisson noise only"))]
        if not request.as_rates and round(self.course.dispersion, 1) > 1:
            text = N_(
                "From row to row, the counts vary {factor} times as much as Poisson noise allows. "
                "The outer interval allows for that."
            )
            text = fill(text, {"factor": round(self.course.dispersion, 1)})
            found.append(Assumption("overdispersion", text, narrow))
        if np.isfinite(self.course.k):
            text = _(
                "From week to week, Rₜ scatters as if by superspreading. The outer interval allows "
                "for that."
            )
            found.append(Assumption("superspreading", text, narrow))
        return found

    @property
    def notes(self) -> list[str]:
        """The method, how longer rows were divided, and how far to trust the windows."""
        course, notes = self.course, [*self.request.data.notes, self.interval_method]
        if course.row_days > 1:
            text = N_("Each row of {days} days was shared out among them, following the trend.")
            notes.append(fill(text, {"days": course.row_days}))
        if weak := int(course.weak.sum()):
            text = N_(
                "Weak windows, which have few cases, come early or hold a filled-in row: {count}."
            )
            notes.append(fill(text, {"count": weak}))
        if empty := int(np.isnan(course.mean).sum()):
            text = N_("Windows with no estimate, as next to no cases came before them: {count}.")
            notes.append(fill(text, {"count": empty}))
        return notes
