"""The inner loops, compiled by Numba.

All of them stand in one file because Numba's cache does not notice a change in another.

Random numbers are a hash of what they are for: the run, the step and the person. So a person's walk
can be replayed without the others, and stays the same when the disease changes.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Array, Flags, Whole
from epidash.core.compiled import compiled

NEVER, LONG_AGO = 2**30, -(2**30)  # when the susceptible and the vaccinated fell ill
MOST_INFECTORS = 64  # a case is shared among no more than these, so a huge radius stays quick
CELLS_PER_RADIUS = 12  # at most
ANGLES = np.arange(4096) * (2 * np.pi / 4096)  # a table is much faster than a sine
ACROSS, UP = np.cos(ANGLES), np.sin(ANGLES)


class Rules(NamedTuple):
    """What the loops need of a crowd's settings. `key` stands for the run."""

    key: int
    speed: float
    radius: float
    chance: float
    duration: int
    start: int
    delay: int


class People(NamedTuple):
    """Each person's place, the step of falling ill, and whether a measure applies to them."""

    x: Array
    y: Array
    ill_at: Whole
    stands_still: Flags
    gets_isolated: Flags


@compiled
def hashed(key: int, index: int) -> int:
    """53 random bits for a key and an index, with the constants of SplitMix64."""
    z = np.uint64(key) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11))  # type: ignore[return-value]


@compiled
def uniforms(key: int, count: int) -> Array:
    """Random numbers from 0 to 1."""
    numbers = np.empty(count)
    for index in range(count):
        numbers[index] = hashed(key, index) / 2**53
    return numbers


@compiled
def _reflected(place: float) -> float:
    return abs(1 - abs(1 - abs(place)))


@compiled
def _move(people: People, rules: Rules, step: int, since: int, sources: Whole) -> int:
    """Move all who fell ill `since` a step or not yet. List who can infect, and count them."""
    x, y, ill_at, stands_still, gets_isolated = people
    key, measures, count = hashed(rules.key, 2 * step), step > rules.start, 0
    for i in range(len(x)):
        if ill_at[i] < since:
            continue
        age = step - ill_at[i]
        if 0 < age <= rules.duration:
            if measures and gets_isolated[i] and age > rules.delay:
                continue
            sources[count] = i
            count += 1
        if not (measures and stands_still[i]):
            direction = hashed(key, i) & 4095
            x[i] = _reflected(x[i] + rules.speed * ACROSS[direction])
            y[i] = _reflected(y[i] + rules.speed * UP[direction])
    return count


@compiled
def _cell(place: float, cells: int) -> int:
    return min(max(int(place * cells), 0), cells - 1)


@compiled
def _sorted_by_cell(people: People, sources: Whole, cells: int) -> tuple[Whole, Whole]:
    """The sources, row of cells after row of cells, and where each cell begins among them."""
    begins = np.zeros(cells * cells + 1, np.int32)
    for i in sources:
        begins[_cell(people.y[i], cells) * cells + _cell(people.x[i], cells)] += 1
    for cell in range(cells * cells):
        begins[cell + 1] += begins[cell]
    ordered = np.empty_like(sources)
    for i in sources:
        cell = _cell(people.y[i], cells) * cells + _cell(people.x[i], cells)
        begins[cell] -= 1
        ordered[begins[cell]] = i
    return ordered, begins


@compiled
def _misses(key: int, draw: int, log_miss: float) -> int:
    """How many tries fail before one succeeds: a geometric variate."""
    return int(min(math.log((hashed(key, draw) + 0.5) / 2**53) / log_miss, NEVER))


@compiled
def infect(people: People, rules: Rules, step: int, sources: Whole, caused: Array) -> None:
    """Let the sources infect. Each case is added to `caused`, at the steps its infectors fell ill.

    A susceptible looks at the cells that its disc touches. The toss for each source there comes
    before the distance, so that the failed tosses can be skipped in one jump.
    """
    x, y, ill_at, radius = people.x, people.y, people.ill_at, rules.radius
    if radius == 0 or rules.chance == 0:
        return
    cells = max(int(min(math.sqrt(len(x)), CELLS_PER_RADIUS / radius)), 1)
    ordered, begins = _sorted_by_cell(people, sources, cells)
    log_miss = math.log1p(-rules.chance) if rules.chance < 1 else -math.inf
    key, draws = hashed(rules.key, 2 * step + 1), 1
    skip, infectors = _misses(key, 0, log_miss), np.empty(MOST_INFECTORS, np.int32)
    for i in range(len(x)):
        if ill_at[i] != NEVER:
            continue
        found = 0
        for row in range(_cell(y[i] - radius, cells), _cell(y[i] + radius, cells) + 1):
            reach = radius
            if radius * cells > 2:  # the disc is much smaller than the box round it
                gap = max(abs(y[i] - (row + 0.5) / cells) - 0.5 / cells, 0.0)
                reach = math.sqrt(max(radius**2 - gap**2, 0.0)) + 1e-12
            at = begins[row * cells + _cell(x[i] - reach, cells)] + skip
            end = begins[row * cells + _cell(x[i] + reach, cells) + 1]
            while at < end and found < MOST_INFECTORS:
                j = ordered[at]
                if (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 < radius**2:
                    infectors[found] = j
                    found += 1
                at += 1 + _misses(key, draws, log_miss)
                draws += 1
            if found == MOST_INFECTORS:
                skip = _misses(key, draws, log_miss)
                draws += 1
                break
            skip = at - end
        for k in range(found):
            ill_at[i] = step
            caused[ill_at[infectors[k]]] += 1 / found


@compiled
def advance(people: People, rules: Rules, first: int, last: int, caused: Array) -> bool:
    """Take the steps from first to last. False means that nobody can infect any more."""
    sources = np.empty(len(people.x), np.int32)
    for step in range(first, last + 1):
        count = _move(people, rules, step, step - rules.duration, sources)
        if not count:
            return False
        infect(people, rules, step, sources[:count], caused)
    return True


@compiled
def replay(people: People, rules: Rules, first: int, last: int) -> NDArray[np.uint16]:
    """The walks of people whose fate is known: x and y from 0 to 65,535 at each step."""
    frames = np.empty((last - first + 1, len(people.x), 2), np.uint16)
    unused = np.empty(len(people.x), np.int32)
    for step in range(last + 1):
        if step:
            _move(people, rules, step, LONG_AGO, unused)
        for i in range(len(people.x) if step >= first else 0):
            frames[step - first, i, 0] = people.x[i] * 65535 + 0.5
            frames[step - first, i, 1] = people.y[i] * 65535 + 0.5
    return frames
