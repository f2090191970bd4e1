"""The breakpoints of a script: the times at which a rate jumps or has a pulse."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import sympy

from epidash.core.errors import InputError
from epidash.core.models.breakpoints import TIME, jumps_at
from epidash.core.models.events import INSIDE
from epidash.core.models.rates import parse_rate, symbol
from epidash.core.models.scenario import Scenario
from epidash.core.models.switches import Floor, Switch

THINNING = 4  # of the times around a pulse, a solver that controls its error needs only every 4th
SAME = INSIDE / 4  # relative to 1 + t: well within the margin that is kept from a switch


@dataclass(frozen=True)
class SwitchTime:
    """A day, and its formula if it follows from the parameters, as for `step(t - T)`."""

    day: float
    formula: ast.expr | None = None


def switch_times(scenario: Scenario, *, all_of_them: bool) -> list[SwitchTime]:
    """The times at which Epidash's own solvers stop. Fixed steps agree only with all of them."""
    edges = {segment.end for segment in scenario.segments}
    formulas, found, since_jump = list(_known_by_formula(scenario)), [], 0
    for segment, following in pairwise(scenario.subsegments):
        day, room = segment.end, SAME * (1 + segment.end)
        if day in edges:
            since_jump = 0
        elif jumps_at(scenario.model, segment.parameters, day):
            since_jump = 0
            known = (each for each in formulas if abs(each.day - day) <= room)
            found.append(next(known, SwitchTime(_rounded(day, room))))
        elif all_of_them:
            found.append(SwitchTime(_rounded(day, room)))
        else:
            if since_jump % THINNING == 0:
                gap = min(day - segment.start, following.end - day)
                found.append(SwitchTime(_rounded(day, gap / 4)))
            since_jump += 1
    return found


def _rounded(day: float, room: float) -> float:
    """The shortest decimal that is no further from the day than that."""
    return next((near for n in range(17) if abs((near := round(day, n)) - day) <= room), day)


def _known_by_formula(scenario: Scenario) -> Iterator[SwitchTime]:
    """The switches of the form t − T, where T consists of parameters that never change."""
    steady = set(scenario.model.parameters) - {change.name for change in scenario.changes}
    values = {symbol(name): sympy.Float(scenario.values[name]) for name in steady}
    for switch in sorted(scenario.model.atoms(Switch), key=sympy.default_sort_key):
        rest, timed = switch.args[0].as_independent(TIME, as_Add=True)
        if isinstance(switch, Floor) or timed not in (TIME, -TIME):
            continue
        day = -rest if timed == TIME else rest
        if day.free_symbols and day.free_symbols <= values.keys():
            with suppress(InputError, TypeError):  # the number will do
                formula = parse_rate(sympy.sstr(day, full_prec=False))
                if set(formula.names) <= steady:
                    yield SwitchTime(float(formula.expression.xreplace(values)), formula.tree)
