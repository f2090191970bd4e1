"""The times at which a solver must stop, so that it steps over no switch and no short pulse in t.

A pulse or a switch sits where some part of a rate that depends on t alone passes a special value:
t − T is 0, a sine's argument is a multiple of π/2, or that of `floor` is whole. Those times are
found from the inside of each formula outward. Where a rate then proves to change within a small
part of a day, more times are laid around them, for the solvers that take steps of their own.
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

GRID = 400  # parts of a segment in which a crossing is looked for
PROBES = 0.5 ** np.arange(30)  # days from a landmark at which a rate is tried
BENT, NARROW = 0.02, 0.05  # a pulse bends by this share of its height within so many days
SHORT = 2.0  # days
AROUND = np.append(np.arange(1, 25), 24 * 1.3 ** np.arange(1, 80))  # in units of its width
TIME = symbol("t")
Course = Callable[[Array], Array]


@dataclass(frozen=True)
class Watched:
    """A formula, and the distance between its special values; 0 if only zero is special."""

    function: Function
    spacing: float
    jumps: bool
    kinks: bool


@dataclass(frozen=True)
class Forcing:
    """The parts of a model's rates that depend on t and on parameters alone."""

    watched: list[Watched]
    factors: list[Function]


@lru_cache(maxsize=64)
def forcing_of(model: Model) -> Forcing | None:
    """None if t is used smoothly, as in a season: a step of one day is then short enough."""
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
    special = dict.fromkeys(each for part in parts for each in _special(part))

    def compiled(expression: sympy.Expr) -> Function:
        return equations_of(model).compile([expression], "numpy")

    return Forcing(
        [Watched(compiled(e), spacing, jumps, kinks) for e, spacing, jumps, kinks in special],
        list(map(compiled, factors)),
    )


def _special(part: sympy.Expr) -> list[tuple[sympy.Expr, float, bool, bool]]:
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
    """The rising times between start and end at which to stop."""
    if not (forcing := forcing_of(model)):
        return []
    course = partial(_course, model, parameters)
    grid = np.linspace(start, end, GRID + 1)
    special = jumps = kinks = np.zeros(0)
    with np.errstate(all="ignore"):
        for each in forcing.watched:
            beside = np.concatenate([special + side * _hair(special) for side in (-1, 0, 1)])
            marks = np.union1d(grid, beside.clip(start, end))
            found = _crossings(course(each.function), each.spacing, marks)
            special = _distinct(special, found)
            if each.jumps:
                jumps = _distinct(jumps, found)
            if each.kinks:
                kinks = _distinct(kinks, found)
        near = [_around_pulses(course(f), special, jumps, start, end) for f in forcing.factors]
    is_close = np.diff(kinks) < SHORT  # between two such corners lies a pulse, such as a triangle
    stops = _distinct(jumps, kinks[:-1][is_close], kinks[1:][is_close], *near)
    return [time for time in stops.tolist() if start + _hair(start) < time < end - _hair(end)]


def jumps_at(model: Model, parameters: tuple[float, ...], time: float) -> bool:
    """Whether a switch has different values just before and just after a time."""
    forcing = forcing_of(model)
    times = time + np.array([-100, 0, 100]) * INSIDE * (1 + time)
    for each in forcing.watched if forcing else ():
        if each.jumps:
            with np.errstate(all="ignore"):
                values = _course(model, parameters, each.function)(times)
                if np.ptp(np.floor(values) if each.spacing else np.sign(values)):
                    return True
    return False


def _course(model: Model, parameters: tuple[float, ...], function: Function) -> Course:
    """A part of the forcing as a function of t alone."""
    nobody = [0.0] * len(model.compartments)
    return lambda t: function(t, nobody, list(np.array(parameters)), 1.0)[0] + 0.0 * t


def _hair(time: Array | float) -> Array:
    """A span too short to matter, and well above rounding."""
    return np.asarray(1e-11 * (1 + np.abs(time)))


def _distinct(*times: Array) -> Array:
    found = np.unique(np.concatenate(times))
    found = found[np.diff(found, prepend=-1.0) > 10 * _hair(found)]
    at_most("switches", len(found), limits.SWITCHES, "days")
    return found


def _crossings(course: Course, spacing: float, marks: Array) -> Array:
    """Where the course passes a special value. Between two marks it should go one way."""
    values = course(marks)
    low, high = np.minimum(values[:-1], values[1:]), np.maximum(values[:-1], values[1:])
    if spacing:
        first, last = np.ceil(low / spacing), np.floor(high / spacing)
    else:
        first, last = np.zeros(len(low)), np.where((low <= 0) & (high >= 0), 0.0, -1.0)
    counts = np.where(np.isfinite(high - low) & (low < high), last - first + 1, 0)
    at_most("switches", int(min(counts.sum(), 1e12)), 2 * limits.SWITCHES, "days")
    at = np.repeat(np.arange(len(counts)), counts.astype(int))
    levels = spacing * (first[at] + np.arange(len(at)) - np.searchsorted(at, at))
    before, after, rise = marks[at], marks[at + 1], values[at + 1] - values[at]
    guess = before + (after - before) * (levels - values[at]) / rise
    ends = [course(guess + side * _hair(guess) / 100) - levels for side in (-1, 1)]
    if (ends[0] * ends[1] <= 0).all():  # as for all straight lines
        return np.asarray(guess)
    for _ in range(55):
        middle = (before + after) / 2
        is_past = (course(middle) - levels) * rise >= 0
        before, after = np.where(is_past, before, middle), np.where(is_past, middle, after)
    return after


def _around_pulses(course: Course, special: Array, jumps: Array, start: float, end: float) -> Array:
    """The special times near which the course is far from straight, and more times about them."""
    found: list[Sequence[float] | Array] = [[]]
    for side in (-1, 1):
        walls = np.sort(side * np.concatenate([jumps, [start, end]]))
        beyond = np.searchsorted(walls, side * special + 10 * _hair(special)).clip(
            max=len(walls) - 1
        )
        room = (walls[beyond] - side * special - 20 * _hair(special)).clip(0, 1)
        first, spans = special[:, None] + side * _hair(special)[:, None], room[:, None] * PROBES
        near, middle, far = (course(first + side * spans * share) for share in (0, 0.5, 1))
        height = np.ptp(np.nan_to_num(np.hstack([near, far])), axis=1)[:, None]
        is_bent = np.abs(middle - (near + far) / 2) > BENT * height + 1e-9 * np.abs(near)
        widths = np.where(is_bent, spans, np.inf).min(axis=1)
        for time, width, reach in np.array([special, widths, room]).T[widths < NARROW].tolist():
            offsets = AROUND * max(width / 4, 100 * float(_hair(time)))
            found += [[time], time + side * offsets[offsets < reach]]
    return np.concatenate(found)
