"""Process noise by the linear noise approximation (van Kampen's system-size expansion).

The deviation ξ of the state follows ξ' = Fξ + M·√rates·noise, where F is the Jacobian of the
equations and M the stoichiometric matrix. Each flow in each step is one source of noise.
"""

import math
from collections.abc import Iterator

import numpy as np

from epidash.core.arrays import Array
from epidash.core.models.scenario import Scenario
from epidash.core.solvers.adaptive import Effort, System

STEPS, MOST_STEPS = 36, 400  # over the whole time
MOST_SOURCES = 800  # more are mixed into so many, with seeded random signs
NUMBERS_AT_ONCE = 1_000_000
ROUGH = Effort(1e-6, 60_000)


def deviations(system: System, scenario: Scenario, days: Array) -> tuple[Array, Iterator[Array]]:
    """The state on rising days, and how each source of noise moves it: [day, state, source].

    So the covariance of two entries is the sum, over the sources, of their products. The sources
    come a few at a time, as all of them would take gigabytes for a long series.
    """
    corners = [segment.start for segment in scenario.segments]
    marks = days[:: math.ceil(len(days) / MOST_STEPS)]
    edges = _divided(np.unique([*corners, *marks, days[-1]]))
    middles, steps = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    times, places = np.unique([*middles, *days], return_inverse=True)
    states = system.path(scenario.subsegments, 0.0, system.start(scenario), times, ROUGH)
    rates, slopes = _linearised(system, scenario, middles, states[:, places[: len(middles)]])
    halves = _exponentials(slopes * steps[:, None, None] / 2)
    kicks = halves @ system.moves * np.sqrt(np.maximum(rates, 0) * steps[:, None])[:, None]
    sources = np.eye(rates.size) if rates.size <= MOST_SOURCES else _mixed(rates.size)
    moved = np.zeros((len(edges), len(system.moves), sources.shape[1]))
    moved[1:] = kicks @ sources.reshape(*rates.shape, -1)
    for step, whole in enumerate(halves @ halves):
        moved[step + 1] += whole @ moved[step]
    after = np.clip(np.searchsorted(edges, days), 1, len(steps))
    share = ((days - edges[after - 1]) / steps[after - 1])[:, None, None]
    count = min(math.ceil(len(days) * moved[0].size / NUMBERS_AT_ONCE), moved.shape[2])
    blocks = np.array_split(moved, count, axis=2)
    on_days = ((1 - share) * block[after - 1] + share * block[after] for block in blocks)
    return states[:, places[len(middles) :]], on_days


def _divided(marks: Array) -> Array:
    steps = np.cumsum([0, *np.ceil(np.diff(marks) * STEPS / marks[-1])])
    return np.asarray(np.interp(np.arange(steps[-1] + 1), steps, marks))


def _exponentials(matrices: Array) -> Array:
    """By scaling and squaring. SciPy's `expm` takes them one by one, and ten times as long."""
    halvings = min(max(math.frexp(float(np.abs(matrices).sum(axis=1).max()))[1] + 4, 0), 60)
    small, one = matrices / 2**halvings, np.eye(matrices.shape[-1])
    result = one + small @ (one + small / 2 @ (one + small / 3 @ (one + small / 4)))
    for _ in range(halvings):
        result = result @ result
    return np.asarray(result)


def _mixed(count: int) -> Array:
    signs: Array = np.random.default_rng(0).choice([-1.0, 1.0], (count, MOST_SOURCES))
    return signs / math.sqrt(MOST_SOURCES)


def _linearised(
    system: System, scenario: Scenario, times: Array, states: Array
) -> tuple[Array, Array]:
    """The rates [time, flow], and F [time, state, state] by forward differences."""
    size = len(scenario.model.compartments)
    nudge = 1e-6 * states[:size] + 1e-9 * scenario.values["N"] / (1 + scenario.values["N"]) ** 0.5
    tried = states[:size, None] + np.eye(size, size + 1, 1)[:, :, None] * nudge[:, None]
    contacts = np.array([segment.contact for segment in scenario.segments])
    contact = contacts[scenario.segment_at(times)]
    with np.errstate(all="ignore"):
        found = system.equations.array_rates(times, tried, scenario.parameters_at(times), contact)
        rates = np.nan_to_num(np.array(np.broadcast_arrays(tried[0], *found)[1:]))
    slopes = np.zeros((len(times), len(system.moves), len(system.moves)))
    slopes[:, :, :size] = system.moves @ np.moveaxis((rates[:, 1:] - rates[:, :1]) / nudge, 2, 0)
    return rates[:, 0].T, slopes
