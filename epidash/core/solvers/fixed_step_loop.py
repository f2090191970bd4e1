"""The compiled loop of Euler's method and of the classical Runge–Kutta method."""

import math

import numpy as np

from epidash.core.arrays import Array, Whole
from epidash.core.models.program import run_program
from epidash.runtime.loops import compiled

EXPLODED = 1e100
# RK4's Butcher tableau: each stage's node, and its weight in sixths.
NODES, WEIGHTS = (0.0, 0.5, 0.5, 1.0), (1.0, 2.0, 2.0, 1.0)


@compiled
def take_steps(
    code: Whole,
    registers: Array,
    results: Whole,
    stages: int,
    inside: tuple[float, float],
    starts: Array,
    ends: Array,
    states: Array,
    is_chained: bool,
) -> int:
    """Take each row of `states` from its start to its end, with one stage or with four.

    The first three arguments are a `Program` for the slopes, which see a time within `inside`. If
    `is_chained`, a row begins where the one before it has ended. Returns the number of rows that
    were done before the solution blew up.
    """
    size = states.shape[1]
    slope, rise = np.zeros(size), np.zeros(size)
    for row in range(len(states)):
        step, before = ends[row] - starts[row], row - 1 if is_chained and row else row
        for stage in range(stages):
            registers[0] = min(max(starts[row] + NODES[stage] * step, inside[0]), inside[1])
            for i in range(size):
                registers[1 + i] = states[before, i] + NODES[stage] * step * slope[i]
            run_program(code, registers)
            for value in registers:
                if math.isnan(value):  # a `min` or a `max` would hide it
                    return row
            for i in range(size):
                slope[i] = registers[results[i]]
                rise[i] = rise[i] + WEIGHTS[stage] * slope[i] if stage else slope[i]
        for i in range(size):
            states[row, i] = states[before, i] + (step / 6 if stages > 1 else step) * rise[i]
            if not abs(states[row, i]) < EXPLODED:
                return row
    return len(states)
