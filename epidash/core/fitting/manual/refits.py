"""Fits one task to many versions of its data."""

from dataclasses import replace

import numpy as np

from epidash.core.arrays import Array
from epidash.core.fitting.problems.diagnostics import on_bound
from epidash.core.fitting.search import find_optimum, refine
from epidash.core.fitting.task import Task
from epidash.core.progress import Progress, part_of, stuck_at


def refit(task: Task, rows: Array, progress: Progress) -> dict[str, Array]:
    """The free values and R₀ for each row. The first row is the task's own data.

    Each other fit starts from that one's optimum. It gives NaN if it does not converge, or ends on
    a bound that the first fit was clear of.
    """
    base = find_optimum(task, part_of(progress, 0, len(rows)))
    first = task.values_at(base.x)
    interior = [unknown for unknown in task.unknowns if not on_bound(unknown, first[unknown.name])]
    names = [unknown.name for unknown in task.unknowns] + ["R0"] * ("R0" in task.derived(first))
    found = {name: np.full(len(rows), np.nan) for name in names}
    edges = np.cumsum([len(target.values) for target in task.targets])[:-1]
    for index, row in enumerate(rows):
        end = base
        if index:
            parts = zip(task.targets, np.split(row, edges), strict=True)
            noisy = replace(task, targets=tuple(replace(t, values=part) for t, part in parts))
            if len(noisy.observed) <= len(task.unknowns):
                continue
            end = refine(
                noisy, base.x, base.noise, stuck_at(progress, index / len(rows)), rough=True
            )
        values = task.values_at(end.x)
        if not index or (end.converged and not any(on_bound(u, values[u.name]) for u in interior)):
            values |= task.derived(values)
            for name in names:
                found[name][index] = values[name]
    return found
