"""Breakpoints: the times at which a solver restarts, so that it skips no jump or pulse in t.

They are the roots of event functions, which are the parts of a rate that depend on t alone: t − T
is 0, a sine's argument is a multiple of π/2, or that of `floor` is whole. Inner parts are solved
first, and their roots bracket those of the outer parts. Around a pulse much shorter than a day,
further breakpoints are added, so that every solver resolves it.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations

import numpy as np
import sympy

from epidash.core import limits
from epidash.core.arrays import Array
from epidash.core.errors import at_most
from epidash.core.models.declaration import Model
from epidash.core.models.equations import Function, equations_of
from epidash.core.models.events import INSIDE
from epidash.core.models.rates import symbol
from epidash.core.models.switches import Floor, Switch
from epidash.runtime.memory import cached

GRID = 400  # parts of a segment in which a root is looked for
PROBES = 0.5 ** np.arange(30)  # days from a root at which a rate is evaluated
BENT, NARROW = 0.02, 0.05  # a pulse bends by this share of its height within so many days
SHORT = 2.0  # days
AROUND = np.append(np.arange(1, 25), 24 * 1.3 ** np.arange(1, 80))  # in units of its width
TIME = symbol("t")
TimeFunction = Callable[[Array], Array]


@dataclass(frozen=True)
class EventFunction:
    """A function of t, with an event at each multiple of `spacing`; or only at 0, if that is 0."""

    function: Function
    spacing: float
    jumps: bool
    kinks: bool


@dataclass(frozen=True)
class Forcing:
    """The parts of a model's rates that depend on t and on parameters alone."""

    events: list[EventFunction]
    factors: list[Function]


@lru_cache(maxsize=64)
def forcing_of(model: Model) -> Forcing | None:
    """None if the rates are smooth in t, as for a season: steps of one day then resolve them."""
    factors: dict[sympy.Expr, None] = {}

    def collect(part: sympy.Expr) -> None:
        if TIME in part.free_symbols and model.state_symbols.isdisjoint(part.free_symbols):
            factors[part] = None
        elif TIME in part.free_symbols:
            for argument in part.args:
                collect(argument)

    for flow in model.flows:
        collect(flow.rate.expression)
    parts = [p for f in factors for p in sympy.postorder_traversal(f) if TIME in p.free_symbols]
    sharp = (Switch, sympy.Abs, sympy.Min, sympy.Max, sympy.exp, sympy.tanh, sympy.Pow)
    if not any(isinstance(part, sharp) for part in parts):
        return None
    events = dict.fromkeys(each for part in parts for each in _event_functions(part))

    def compiled(expression: sympy.Expr) -> Function:
        return equations_of(model).compile([expression], "numpy")

    return Forcing(
        [EventFunction(compiled(e), spacing, jumps, kinks) for e, spacing, jumps, kinks in events],
        list(map(compiled, factors)),
    )


def _event_functions(part: sympy.Expr) -> list[tuple[sympy.Expr, float, bool, bool]]:
    if isinstance(part, Switch):
        return [(part.args[0], float(isinstance(part, Floor)), True, False)]
    if isinstance(part, sympy.sin | sympy.cos):
        return [(part.args[0], math.pi / 2, False, False)]
    if isinstance(part, sympy.Min | sympy.Max):
        return [(one - other, 0.0, False, True) for one, other in combinations(part.args, 2)]
    return [(part, 0.0, False, False)] if part.is_Add or part == TIME else []


@cached(megabytes=5)
def breakpoints(
    model: Model, parameters: tuple[float, ...], start: float, end: float
) -> list[float]:
    """The breakpoints between start and end, in ascending order."""
    if not (forcing := forcing_of(model)):
        return []
    of_time = partial(_of_time, model, parameters)
    grid = np.linspace(start, end, GRID + 1)
    roots = jumps = kinks = np.zeros(0)
    with np.errstate(all="ignore"):
        for each in forcing.events:
            beside = np.concatenate([roots + side * _epsilon(roots) for side in (-1, 0, 1)])
            brackets = np.union1d(grid, beside.clip(start, end))
            found = _roots(of_time(each.function), each.spacing, brackets)
            roots = _distinct(roots, found)
            if each.jumps:
                jumps = _distinct(jumps, found)
            if each.kinks:
                kinks = _distinct(kinks, found)
        near = [_around_pulses(of_time(f), roots, jumps, start, end) for f in forcing.factors]
    is_close = np.diff(kinks) < SHORT  # between two close kinks lies a pulse, such as a triangle
    stops = _distinct(jumps, kinks[:-1][is_close], kinks[1:][is_close], *near)
    return [time for time in stops.tolist() if start + _epsilon(start) < time < end - _epsilon(end)]


def jumps_at(model: Model, parameters: tuple[float, ...], time: float) -> bool:
    """Whether a switch has different values just before and just after a time."""
    forcing = forcing_of(model)
    times = time + np.array([-100, 0, 100]) * INSIDE * (1 + time)
    for each in forcing.events if forcing else ():
        if each.jumps:
            with np.errstate(all="ignore"):
                values = _of_time(model, parameters, each.function)(times)
                if np.ptp(np.floor(values) if each.spacing else np.sign(values)):
                    return True
    return False


def _of_time(model: Model, parameters: tuple[float, ...], function: Function) -> TimeFunction:
    """A part of the forcing as a function of t alone."""
    nobody = [0.0] * len(model.compartments)
    return lambda t: function(t, nobody, list(np.array(parameters)), 1.0)[0] + 0.0 * t


def _epsilon(time: Array | float) -> Array:
    """A negligible span of time that is still well above rounding."""
    return np.asarray(1e-11 * (1 + np.abs(time)))


def _distinct(*times: Array) -> Array:
    found = np.unique(np.concatenate(times))
    found = found[np.diff(found, prepend=-1.0) > 10 * _epsilon(found)]
    at_most("switches", len(found), limits.SWITCHES, "days")
    return found


def _roots(function: TimeFunction, spacing: float, grid: Array) -> Array:
    """The roots, by interpolation or else bisection. Within a cell, the function is monotone."""
    values = function(grid)
    low, high = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    if spacing:
        first, last = np.ceil(low / spacing), np.floor(high / spacing)
    else:
        first, last = np.zeros(len(low)), np.where((low <= 0) & (high >= 0), 0.0, -1.0)
    counts = np.where(np.isfinite(high - low) & (low < high), last - first + 1, 0)
    at_most("switches", int(min(counts.sum(), 1e12)), 2 * limits.SWITCHES, "days")
    at = np.repeat(np.arange(len(counts)), counts.astype(int))
    levels = spacing * (first[at] + np.arange(len(at)) - np.searchsorted(at, at))
    before, after, rise = grid[at], grid[at + 1], values[at + 1] - values[at]
    guess = before + (after - before) * (levels - values[at]) / rise
    ends = [function(guess + side * _epsilon(guess) / 100) - levels for side in (-1, 1)]
    if (ends[0] * ends[1] <= 0).all():  # as for all straight lines
        return np.asarray(guess)
    for _ in range(55):
        middle = (before + after) / 2
        is_past = (function(middle) - levels) * rise >= 0
        before, after = np.where(is_past, before, middle), np.where(is_past, middle, after)
    return after


def _around_pulses(
    function: TimeFunction, roots: Array, jumps: Array, start: float, end: float
) -> Array:
    """The roots near which a function is sharply curved, and a graded mesh around each."""
    found: list[Sequence[float] | Array] = [[]]
    for side in (-1, 1):
        edges = np.sort(side * np.concatenate([jumps, [start, end]]))
        beyond = np.searchsorted(edges, side * roots + 10 * _epsilon(roots))
        beyond = beyond.clip(max=len(edges) - 1)
        room = (edges[beyond] - side * roots - 20 * _epsilon(roots)).clip(0, 1)
        first, spans = roots[:, None] + side * _epsilon(roots)[:, None], room[:, None] * PROBES
        near, middle, far = (function(first + side * spans * share) for share in (0, 0.5, 1))
        height = np.ptp(np.nan_to_num(np.hstack([near, far])), axis=1)[:, None]
        is_bent = np.abs(middle - (near + far) / 2) > BENT * height + 1e-9 * np.abs(near)
        widths = np.where(is_bent, spans, np.inf).min(axis=1)
        for time, width, reach in np.array([roots, widths, room]).T[widths < NARROW].tolist():
            offsets = AROUND * max(width / 4, 100 * float(_epsilon(time)))
            found += [[time], time + side * offsets[offsets < reach]]
    return np.concatenate(found)
