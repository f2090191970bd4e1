"""The times at which a script's solver starts afresh because a rate jumps or has a pulse."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import sympy

from epidash.core.errors import InputError
from epidash.core.models.breakpoints import TIME, forcing_of
from epidash.core.models.events import INSIDE
from epidash.core.models.rates import parse_rate, symbol
from epidash.core.models.scenario import Scenario
from epidash.core.models.segments import Segment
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
    for piece, following in zip(scenario.pieces, scenario.pieces[1:], strict=False):
        day, room = piece.end, SAME * (1 + piece.end)
        if day in edges:
            since_jump = 0
        elif _jumps_at_end(scenario, piece):
            since_jump = 0
            known = (each for each in formulas if abs(each.day - day) <= room)
            found.append(next(known, SwitchTime(_rounded(day, room))))
        elif all_of_them:
            found.append(SwitchTime(_rounded(day, room)))
        else:
            if since_jump % THINNING == 0:
                gap = min(day - piece.start, following.end - day)
                found.append(SwitchTime(_rounded(day, gap / 4)))
            since_jump += 1
    return found


def _rounded(day: float, room: float) -> float:
    """The shortest decimal that is no further from the day than that."""
    return next((near for n in range(17) if abs((near := round(day, n)) - day) <= room), day)


def _jumps_at_end(scenario: Scenario, piece: Segment) -> bool:
    """Whether a switch has different values just before and just after a piece's end."""
    forcing = forcing_of(scenario.model)
    times = piece.end + np.array([-100, 0, 100]) * INSIDE * (1 + piece.end)
    nobody, parameters = [0.0] * len(scenario.model.compartments), list(np.array(piece.parameters))
    for watched in forcing.watched if forcing else ():
        if watched.jumps:
            with np.errstate(all="ignore"):
                course = watched.function(times, nobody, parameters, 1.0)[0]
                if np.ptp(np.floor(course) if watched.spacing else np.sign(course)):
                    return True
    return False


def _known_by_formula(scenario: Scenario) -> Iterator[SwitchTime]:
    """The switches of the form t − T, where T consists of parameters that never change."""
    steady = set(scenario.model.parameters) - {change.name for change in scenario.changes}
    values = {symbol(name): sympy.Float(scenario.values[name]) for name in steady}
    switches = {s for flow in scenario.model.flows for s in flow.rate.expression.atoms(Switch)}
    for switch in sorted(switches, key=sympy.default_sort_key):
        rest, timed = switch.args[0].as_independent(TIME, as_Add=True)
        if isinstance(switch, Floor) or timed not in (TIME, -TIME):
            continue
        day = -rest if timed == TIME else rest
        if day.free_symbols and day.free_symbols <= values.keys():
            with suppress(InputError, TypeError):  # the number will do
                formula = parse_rate(sympy.sstr(day, full_prec=False))
                if set(formula.names) <= steady:
                    yield SwitchTime(float(formula.expression.xreplace(values)), formula.tree)
