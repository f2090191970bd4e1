"""The key figures above the chart, and the sentence below it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from epidash.core.analysis.next_generation import numbers_with
from epidash.core.analysis.outcome import Outcome
from epidash.core.models.scenario import Scenario
from epidash.text.language import _
from epidash.text.numbers import fixed, head_count, number, percent, whole_people
from epidash.text.symbols import plain_symbol
from epidash.text.threshold import flow_out_of_proportion
from epidash.web.pages.models.common.state import State
from epidash.web.ui.markup import Node, key_figure, tag


def day_text(day: float) -> str:
    """A day as both the key figure and the marker on the chart spell it."""
    return _("day {day}").format(day=fixed(day, 1))


def size_text(scenario: Scenario, size: float) -> str:
    """A number of people, or a percentage if the model is in fractions."""
    return percent(size) if scenario.is_in_fractions else whole_people(size)


def r0_text(outcome: Outcome) -> str:
    """R₀ with two decimals, or the sign for one that is not finite."""
    return fixed(outcome.r0, 2) if math.isfinite(outcome.r0) else number(outcome.r0)


def peak_is_open(outcome: Outcome) -> bool:
    """Whether cases are at their highest on the last day, so that the peak may be yet to come."""
    return outcome.peak.day == outcome.run.scenario.days


def by_last_day(outcome: Outcome, text: str) -> str:
    """A figure that is not final, with the day that it is for."""
    days = number(outcome.run.scenario.days, 6)
    return _("{figure} by day {days}").format(figure=text, days=days).strip()


def counted(scenario: Scenario, size: float) -> str:
    """A number of people with its noun, or a percentage if the model is in fractions."""
    return percent(size) if scenario.is_in_fractions else head_count(size)


def key_figures(outcome: Outcome, pinned: Outcome | None) -> Node:
    """R₀, the peak, the share infected and the doubling time, each against the pinned run."""
    if reason := why_no_counts(outcome):
        counts = [
            key_figure(name, "–", reason) for name in (_("Peak of cases"), _("Ever infected"))
        ]
    else:
        sound = None if pinned and why_no_counts(pinned) else pinned
        counts = [_peak(outcome, sound), _cases(outcome, sound)]
    return tag("dl.key-figures", _r0(outcome, pinned), *counts, _doubling(outcome, pinned))


def why_no_counts(outcome: Outcome) -> str:
    """The compartment that has gone negative, if any, so that the run's counts mean nothing."""
    return below_zero(outcome.negative[0]) if outcome.negative else ""


def below_zero(name: str) -> str:
    """The remark in place of a count, if this compartment has gone negative."""
    return _("{name} falls below zero").format(name=plain_symbol(name))


def _signed(difference: float, spell: Callable[[float], str]) -> str:
    if not math.isfinite(difference):
        return ""
    return ("+" if difference > 0 else "−" if difference < 0 else "±") + spell(abs(difference))


def _versus(*differences: str) -> str:
    text = ", ".join(filter(None, differences))
    return text and _("{difference} vs pinned").format(difference=text)


def _days(days: float) -> str:
    count = fixed(days, 1) if days >= 0.1 or not days else number(days, 2)
    return _("{count} days").format(count=count)


def _r0(outcome: Outcome, pinned: Outcome | None) -> Node:
    scenario = outcome.run.scenario
    model = scenario.model
    has_controls = any(parameter.control for parameter in model.parameters.values())
    controlled = float(numbers_with(scenario, {})) if has_controls else outcome.r0
    if math.isnan(outcome.r0):
        remark = _("not defined")
    elif outcome.r0 == math.inf:
        remark = _("check the flows") if flow_out_of_proportion(scenario) else _("nobody recovers")
    elif not math.isclose(controlled, outcome.r0):
        remark = _("with the controls: {value}").format(value=fixed(controlled, 2))
    elif not set(model.susceptible) <= set(model.members):
        remark = _("for each step of the cycle")  # 1 − 1/R₀ would need immune mosquitoes too
    elif not outcome.r0_is_of_the_start:
        remark = _("at the disease-free state")
    elif threshold := outcome.herd_threshold:
        remark = _("herd immunity at {share}").format(share=percent(threshold))
    elif outcome.cases_rise:
        remark = _("not above 1, yet cases rise")
    else:
        remark = _("not above 1: no epidemic")
    difference = _versus(_signed(outcome.r0 - pinned.r0, lambda d: fixed(d, 2))) if pinned else ""
    return key_figure(_("Reproduction number R₀"), r0_text(outcome), remark, difference)


def _peak(outcome: Outcome, pinned: Outcome | None) -> Node:
    scenario, peak, difference = outcome.run.scenario, outcome.peak, ""
    if pinned:
        height, day = peak.height - pinned.peak.height, peak.day - pinned.peak.day
        height = round(height, 3 if scenario.is_in_fractions else 0)
        difference = _versus(
            _signed(height, partial(size_text, scenario)), _signed(round(day, 1), _days)
        )
    label = _("Highest so far") if peak_is_open(outcome) else _("Peak of cases")
    return key_figure(label, size_text(scenario, peak.height), day_text(peak.day), difference)


def _cases(outcome: Outcome, pinned: Outcome | None) -> Node:
    share, is_in_fractions = outcome.cases_per_person, outcome.run.scenario.is_in_fractions
    gap = round(share - pinned.cases_per_person, 9) if pinned else math.nan
    if not outcome.cases_are_a_share:
        remark = by_last_day(outcome, "" if is_in_fractions else whole_people(outcome.cases))
        difference = _versus(_signed(gap, number))
        return key_figure(_("Infections per person"), number(share), remark, difference)
    points = _signed(gap, lambda d: _("{count} points").format(count=number(100 * d, 2)))
    remark = "" if is_in_fractions else head_count(outcome.cases)
    remark = remark if outcome.has_ended else by_last_day(outcome, remark)
    return key_figure(_("Ever infected"), percent(share), remark, _versus(points))


def _doubling(outcome: Outcome, pinned: Outcome | None) -> Node:
    time = outcome.doubling_time
    label = _("Halving time") if outcome.growth < 0 else _("Doubling time")
    difference = ""
    if pinned:
        alike = (pinned.growth < 0) == (outcome.growth < 0)
        gap = round(time - pinned.doubling_time, 1) if alike and time < math.inf else math.nan
        difference = _versus(_signed(gap, _days))
    if not outcome.first_cases:
        return key_figure(label, "–", _("no first cases"))
    if math.isnan(outcome.growth):
        return key_figure(label, "–", _("not defined"), difference)
    if time == math.inf:
        return key_figure(label, "–", _("neither growth nor decline"), difference)
    return key_figure(label, _days(time), _("at the start"), difference)


def _has_fallen(outcome: Outcome) -> bool:
    """Whether cases have risen, and then fallen by a tenth."""
    cases = outcome.run[outcome.run.scenario.model.active]
    lowest = np.minimum.accumulate(cases)
    highest = np.maximum.accumulate(np.where(cases > 1.1 * lowest, cases, 0))
    return bool((cases < 0.9 * highest).any())


def what_happened(state: State) -> str:
    """The course of the outbreak in plain words, and what it means for the hospitals."""
    scenario, outcome = state.scenario, state.outcome
    if reason := why_no_counts(outcome):
        return _("This run gives no counts, because {reason}.").format(reason=reason)
    if not outcome.cases:
        return _("Nobody is infected on day 0, so nothing spreads. Add a first case.")
    cases, days = outcome.run[scenario.model.active], number(scenario.days, 6)
    sentences = [_course(outcome, days)]
    if not (outcome.has_ended or peak_is_open(outcome)) and cases[-1] > 1.0001 * cases[-3]:
        sentences.append(_("On the last day, cases are rising again."))
    if state.capacity:
        sentences.append(_hospitals(outcome, state.capacity, days))
    return " ".join(sentences)


def _course(outcome: Outcome, days: str) -> str:
    scenario, peak = outcome.run.scenario, outcome.peak
    if peak.day == 0:
        ended = _("Cases never rise above where they began. Infected in all: {cases}.")
        text = _(
            "Up to day {days}, cases do not rise above where they began. Infected so far: {cases}."
        )
        cases = counted(scenario, outcome.cases)
        return (ended if outcome.has_ended else text).format(days=days, cases=cases)
    height = size_text(scenario, peak.height)
    if peak_is_open(outcome):
        waves = _("Cases come in waves, and are at their highest so far on day {days}: {height}.")
        text = _("Cases have not begun to fall by day {days}, with {ill} infectious.")
        ill = counted(scenario, peak.height)
        return (waves if _has_fallen(outcome) else text).format(days=days, height=height, ill=ill)
    words = {"day": day_text(peak.day), "height": height, "days": days}
    if outcome.cases_are_a_share:
        return _(
            "Cases peak on {day} with {height} infectious at once; by day {days}, {share} of the "
            "population have been infected."
        ).format(**words, share=percent(outcome.cases_per_person))
    last = round(outcome.run[scenario.model.active][-1], 6 if scenario.is_in_fractions else 0)
    return _(
        "Cases peak on {day} with {height} infectious at once; on day {days}, the figure is {last}."
    ).format(**words, last=size_text(scenario, last))


def _hospitals(outcome: Outcome, capacity: float, days: str) -> str:
    run, active = outcome.run, outcome.run.scenario.model.active
    if outcome.peak.height <= capacity:
        never = _("With {curve} as their patients, hospitals are never over capacity.")
        text = _("With {curve} as their patients, hospitals have room up to day {days}.")
        return (never if outcome.has_ended else text).format(curve=plain_symbol(active), days=days)
    text = _("With {curve} as their patients, hospitals are over capacity for {time}.")
    text = text.format(curve=plain_symbol(active), time=_days(run.days_above(active, capacity)))
    return f"{text} {_('They still are on the last day.')}" if run[active][-1] > capacity else text


def error_by_eye(state: State) -> str:
    """How far the model lies from the data laid over it."""
    if not state.overlay:
        return ""
    squares = state.overlay.squared_errors(state.scenario)
    text = _("Distance from the data: typically {typical} a row; sum of squares {sum}.")
    return text.format(typical=number(math.sqrt(squares.mean())), sum=number(squares.sum()))
