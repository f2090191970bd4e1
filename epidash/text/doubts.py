"""The words for every reason not to trust a fit."""

from collections.abc import Callable

from epidash.core.fitting.doubts import Doubt, Reason
from epidash.core.models.run import Run
from epidash.core.reproduction.cori import Course
from epidash.core.series import Series
from epidash.text.language import N_
from epidash.text.messages import fill

WORDS = {
    Reason.GROWTH_UNKNOWN: N_(
        "These data cannot tell growth from no growth: the interval of the growth rate includes 0. "
        "Any projection from this fit is a guess."
    ),
    Reason.NO_TOTAL: N_(
        "This curve is for a running total, and these data count who is ill at the time. Choose a "
        "compartment model or the bell."
    ),
    Reason.UNDETERMINED: N_(
        "Not determined by these data: {names}. Very different values fit about equally well."
    ),
    Reason.INTERVALS_DISAGREE: N_(
        "The interval of R reaches below 1, though the growth rate is clearly above 0. The data "
        "show growth directly, but R only through the other parameters, so its interval is rough."
    ),
    Reason.ON_BOUND: N_(
        "On a bound of the search: {names}. The data would push further, so neither the value nor "
        "its interval can be trusted."
    ),
    Reason.BEFORE_TURN: N_(
        "The data end before a clear turning point, so they say little about the peak or the "
        "final size."
    ),
    Reason.FEW_POINTS: N_(
        "There are only {points} values for {count} free parameters. The intervals are rough."
    ),
    Reason.NOT_CONVERGED: N_("The search stopped before it had settled. A better fit may exist."),
    Reason.CUMULATIVE: N_(
        "Each running total contains all earlier errors. The errors are not independent, so these "
        "intervals are too narrow."
    ),
    Reason.RUNS: N_(
        "The data lie above or below the curve in long runs. The model misses something, and the "
        "intervals are too narrow."
    ),
    Reason.EXTRA_SPREAD: N_(
        "The counts scatter {factor} times as much as Poisson noise allows, so these intervals are "
        "too narrow. Try the negative binomial."
    ),
    Reason.ROWS_LEFT_OUT: N_(
        "Rows left out because their count is negative, as after a revision: {count}."
    ),
    Reason.EFFECTIVE_POPULATION: N_(
        "N is fitted here. It stands for the people who were at risk and counted, not for the "
        "whole population."
    ),
}


def describe_doubt(doubt: Doubt, show_name: Callable[[str], str] = str) -> str:
    """A warning in plain words."""
    values = dict(doubt.values)
    if isinstance(names := values.get("names"), list):
        values["names"] = [show_name(name) for name in names]
    return fill(WORDS[doubt.reason], values)


def describe_mending(course: Course, series: Series) -> list[str]:
    """What was done to the daily counts before Rₜ was estimated."""
    filled = N_("Missing days, filled in along a straight line between their neighbours: {count}.")
    if series.kind == "cumulative":
        filled = N_("Missing days, over which the next increase was spread evenly: {count}.")
    revised = N_("Days with a negative count, as after a revision, taken as zero: {count}.")
    counts = {filled: course.missing, revised: course.revised}
    return [fill(text, {"count": count}) for text, count in counts.items() if count]


def describe_negative(run: Run) -> str:
    """A warning if a flow drives a compartment below zero; else nothing."""
    if not (found := run.first_negative()):
        return ""
    text = N_(
        "{name} falls below zero by day {day}. A flow out of {name} should have {name} as a "
        "factor, so that it stops when nobody is left."
    )
    return fill(text, {"name": found[0], "day": round(found[1], 1)})
