"""Whether values are new counts, a running total or active counts, and the clues for each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from epidash.core.arrays import Array
from epidash.files.tables import names
from epidash.files.tables.evidence import Candidate, weigh


@dataclass(frozen=True)
class Shape:
    """How values move. A total `rises` so many times, with small corrections at most."""

    rises: int
    falls: bool  # more than corrections would
    depth: float = 0.0  # all falls together, as a share of the range
    is_unclear: bool = False  # they fall by little, but too often or too late for corrections


def shape_of(values: Array) -> Shape:
    """Judged without single values that lie far from both neighbours, which are typing errors."""
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    rises = int(np.sum(steps > 0))
    if not (steps < 0).any():
        return Shape(rises, falls=False)
    often = np.sum(steps < 0) / np.count_nonzero(steps)
    if len(values) > 9 and often <= 0.12 and -steps.min() > 0.2 * np.ptp(values):
        values = np.median([values[:-2], values[1:-1], values[2:]], axis=0)
    before, drops = values[:-1][np.diff(values) < 0], -np.diff(values)[np.diff(values) < 0]
    depth = float(drops.sum() / (np.ptp(values) or 1))
    has_turned = len(steps) > 2 and (steps[-2:] < 0).all()
    if often < 0.1 and depth <= 0.02 and not has_turned:
        return Shape(rises, falls=False, depth=depth)
    if depth > 0.2 or np.sum(drops > 0.05 * np.abs(before)) > len(drops) / 2:
        return Shape(0, falls=bool(has_turned or often > 0.25 or depth > 0.2), depth=depth)
    # Noise in new counts takes back in one step what it added in the last. A correction does not.
    centred = steps - steps.mean()
    is_noise = centred[1:] @ centred[:-1] < -0.1 * centred @ centred
    stands_still = np.sum((steps == 0) & (np.cumsum(steps) > 30)) > 1
    is_total = often <= 0.25 and depth <= 0.1 and (stands_still or not is_noise) and not has_turned
    return Shape(rises * bool(is_total), falls=False, depth=depth, is_unclear=not is_total)


def levels_off(values: Array) -> bool:
    """Whether the last steps are small beside the largest, as those of an outbreak's total are."""
    steps = np.diff(values)
    return len(steps) > 2 and bool(steps[-3:].mean() < 0.2 * steps.max())


def _is_multiple(one: Array, other: Array) -> bool:
    """Whether one is the other for so many people, give or take the rounding."""
    scaled = np.nan_to_num(other) * one.sum() / (np.nansum(other) or 1)
    return bool(np.ptp(one) and np.abs(one - scaled).sum() <= 0.02 * one.sum())


def is_running_total(total: Array, new: Array) -> bool:
    """Whether the steps of one series are the other, give or take a tenth."""
    steps, new = np.diff(total), np.nan_to_num(new[1:])
    known = np.isfinite(steps)
    return bool(
        np.count_nonzero(new[known]) > 1
        and np.abs(steps - new)[known].sum() <= 0.1 * np.abs(new[known]).sum()
    )


@dataclass(frozen=True, eq=False)
class Context:
    """The other columns at the same times, by title; and the same column in other groups."""

    columns: dict[str, Array]
    groups: Iterator[Array]
    by_calendar_week: bool
    starts_again: bool  # each year, and the values were continued across that


def kind_candidates(name: str, values: Array, context: Context) -> list[Candidate]:
    """New counts come first, so that they are taken where nothing speaks for another kind."""
    shape, steps, others = shape_of(values), np.diff(values), context.columns
    rates = [n for n, v in others.items() if names.says(n, names.RATE) and _is_multiple(values, v)]
    title = " ".join(
        [name, *rates[: not names.says(name, names.CUMULATIVE, names.NEW, names.ACTIVE)]]
    )
    is_cumulative = names.says(title, names.CUMULATIVE)
    is_new = names.says(title, names.NEW) and not is_cumulative
    is_open = not (is_new or is_cumulative)
    is_total = is_open and names.says(name, names.TOTAL)
    falls = shape.falls and not ((is_total or is_cumulative) and shape.depth <= 0.2)
    shapes = {n: shape_of(v) for n, v in others.items() if n not in rates}
    beside = [each for each in shapes.values() if each.rises or each.falls]
    # Among totals, a small one stands still for most of the time, and any correction looks large.
    is_still = 2 * sum(s.rises >= 3 for s in beside) > len(beside) and 3 * np.sum(
        steps == 0
    ) >= len(steps)
    is_still = is_still and values[(values != 0).argmax() :].all()
    falls = falls and not is_still
    groups = list(map(shape_of, context.groups)) if is_open and not falls else []
    outcomes = [
        s
        for n, s in shapes.items()
        if s in beside and names.says(n, names.DEATHS, names.OTHER_MEASURE)
    ]
    outcomes_rise = outcomes and all(each.rises > 3 for each in outcomes)
    falling = sum(each.falls for each in groups)
    falls_elsewhere = 3 * falling > max(len(groups), 2)
    rises_in_groups = sum(each.rises for each in groups) >= 8 and 10 * falling <= len(groups)
    rises_beside = sum(s.rises for s in beside) >= 8 and not any(s.falls for s in beside)
    may_rise = np.ptp(values) and not (falls or falls_elsewhere)
    return [
        weigh(
            "kind",
            "new",
            titled=is_new,
            twin=any(is_running_total(other, values) for other in others.values()),
            usual=falls
            or context.starts_again
            or (falls_elsewhere and shape.rises < 5)
            or not (np.ptp(values) or is_still),
            by_calendar_week=context.by_calendar_week and not falls,
        ),
        weigh(
            "kind",
            "cumulative",
            titled=is_cumulative,
            titled_total=is_total,
            twin=any(is_running_total(values, other) for other in others.values()),
            rises=shape.rises,
            rises_8_times=shape.rises >= 8,
            rises_12_times=shape.rises >= 12,
            rises_30_times=shape.rises >= 30,
            levels_off=is_new and shape.rises >= 8 and levels_off(values),
            rises_elsewhere=may_rise and (rises_in_groups or rises_beside),
            falls_elsewhere=falls_elsewhere,
            falls=falls,
        ),
        weigh(
            "kind",
            "active",
            unusual=not (is_open and names.says(title, names.ACTIVE)),
            titled=is_open and names.says(title, names.ACTIVE),
            titled_vaguely=is_open and falls and names.says(name, names.MAY_BE_ACTIVE),
            beside_totals=is_open and falls and outcomes_rise,
        ),
    ]
