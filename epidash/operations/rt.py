"""The operation `rt`: the reproduction number over time, by the method of Cori et al. 2013."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epidash import charts
from epidash.charts import Figure, Part
from epidash.core.arrays import Array, Flags
from epidash.core.errors import InputError, Problem
from epidash.core.fitting.reproduction.cori import RtEstimates, reproduction_course
from epidash.core.fitting.reproduction.from_data import SerialInterval
from epidash.operations.read import ReadResult
from epidash.operations.results import Assumption, Message, Remedy, Result, Rows, is_open
from epidash.text.language import N_, _
from epidash.text.messages import fill
from epidash.text.time_words import time_title

DEFAULT_WINDOW = 7  # days
INFLUENZA = (3.0, 1.5)  # the mean and the standard deviation of its serial interval
SUPERSPREADING = N_("With superspreading, such an interval may hold the truth only 8 times in 10.")
INTERVAL_OPTIONS = [Remedy("si_mean", form="DAYS", also=(Remedy("si_sd", form="DAYS"),))]


@dataclass(frozen=True, eq=False)
class RtRequest:
    """Regular counts of cases, and how to estimate Rₜ from them.

    Attributes:
        si_mean, si_sd: The mean and the standard deviation of the serial interval, in days.
        window: The days over which Rₜ is taken to be constant.
        poisson: Whether to allow for no overdispersion, as EpiEstim does.
    """

    data: ReadResult
    si_mean: float | None = None
    si_sd: float | None = None
    window: int | None = None
    poisson: bool = False
    from_link: bool = False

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
        """The serial interval, if it is the default."""
        if not self._has_default_interval:
            return []
        text = N_("The serial interval has a mean of {mean} days and an SD of {sd}.")
        values = dict(zip(("mean", "sd"), self.default_interval, strict=True))
        return [Assumption("serial_interval", fill(text, values), INTERVAL_OPTIONS)]


def rt(request: RtRequest) -> "RtResult":
    """Estimate Rₜ for each window."""
    window = DEFAULT_WINDOW if request.window is None else request.window
    data = request.data
    try:
        course = reproduction_course(data.series, request.interval, window, poisson=request.poisson)
    except InputError as error:
        if error.problem is Problem.NOT_NEW_CASES and data.readings and not data.choices.kind:
            raise error.at("kind", known=["new", "cumulative"]) from None  # the kind was a guess
        raise
    return RtResult(request, window, course)


def rt_traces(x: Any, mean: Array, weak: Flags, limits: tuple[Array, Array] | None) -> list[Part]:
    """All of Rₜ in grey, and the windows that are not weak in colour on top."""
    line = charts.line(x, mean, _("Weak windows"), charts.MUTED, "dot", 1.5)
    grey = [line | {"id": "Too few cases"}]  # by which released links hide it
    sound = [charts.line(x, np.where(weak, np.nan, mean), "Rₜ", charts.SECOND)]
    if limits:
        pale = charts.band(x, *limits, "", charts.MUTED)
        grey.insert(0, pale | {"fillcolor": charts.faded(charts.MUTED, 0.12)})
        sound.insert(0, _band_where(~weak, x, limits))
    return [*(trace | {"hoverinfo": "skip"} for trace in grey if weak.any()), *sound]


def _band_where(shown: Flags, x: Any, limits: tuple[Array, Array]) -> Part:
    """One band with a closed outline for each run of rows that are shown. A gap in y parts them."""
    band, places = charts.band(x, *limits, _("95 % band"), charts.SECOND), []
    back = 2 * len(shown) - 1  # the outline goes along the upper limit, and back along the lower
    for first, end in np.flatnonzero(np.diff(shown, prepend=False, append=False)).reshape(-1, 2):
        places += [-1, *range(first, end), *range(back - end + 1, back - first + 1)]
    outline = np.array(places[1:], int)
    return band | {
        "id": "band",
        "x": band["x"][outline],
        "y": np.append(band["y"], np.nan)[outline],
    }


@dataclass(frozen=True, eq=False)
class RtResult(Result):
    """The posterior of Rₜ for each window, by its last day."""

    request: RtRequest
    window: int
    course: RtEstimates

    @property
    def table(self) -> Rows:
        """The mean, the standard deviation and the 95 % limits of each window."""
        course, series = self.course, self.request.data.series
        columns = np.array([course.times, course.mean, course.sd, course.low, course.high])
        rows = [(t, series.date_at(series.times[0] + t), *rest) for t, *rest in columns.T.tolist()]
        return [("t", "date", "mean", "sd", "low", "high"), *rows]

    @property
    def figure(self) -> Figure:
        """Rₜ in its band, on an axis that suits the windows that are not weak."""
        course = self.course
        sound = course.mean if course.weak.all() else course.high[~course.weak]
        top = charts.round_up(max(float(np.quantile(sound, 0.97)), np.clip(sound.max(), 2, 5)))
        low, mean, high = (np.minimum(r, 10 * top) for r in (course.low, course.mean, course.high))
        traces = rt_traces(course.times, mean, course.weak, (low, high))
        x = charts.titled(time_title(self.request.data.series))
        return charts.figure(traces, x, charts.axis("Rₜ", 0, top), shapes=[charts.rule("y", 1)])

    @property
    def warnings(self) -> list[Message]:
        """The rows that had to be filled in or set to zero."""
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
        if self.course.dispersion > 1.05:
            text = N_(
                "The counts vary {factor} times as much as Poisson noise allows, and the band was "
                "widened to match."
            )
            text = fill(text, {"factor": round(self.course.dispersion, 1)})
            narrow = Remedy("poisson", True, label=N_("Allow for Poisson noise only"))
            found.append(Assumption("overdispersion", text, [narrow]))
        return found

    @property
    def notes(self) -> list[str]:
        """How longer rows were divided, and how far to trust the windows."""
        course, notes = self.course, self.request.data.notes
        if course.row_days > 1:
            text = N_("Each row of {days} days was shared out among them at its own growth rate.")
            notes.append(fill(text, {"days": course.row_days}))
        if weak := int(course.weak.sum()):
            text = N_(
                "Weak windows, which have few cases, come early or hold a filled-in row: {count}."
            )
            notes.append(fill(text, {"count": weak}))
        return [*notes, _(SUPERSPREADING)]
