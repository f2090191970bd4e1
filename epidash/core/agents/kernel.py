"""The inner loops, compiled by Numba.

Random numbers are counter-based: each is a hash of the run, the step and the person. So a person's
walk can be replayed without the others, and stays the same when the disease changes.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epidash.core.arrays import Array, Flags, Whole
from epidash.runtime.loops import compiled

NEVER, LONG_AGO = 2**30, -(2**30)  # when the susceptible and the vaccinated fell ill
MOST_INFECTORS = 64  # a case is shared among no more than these, so a huge radius stays quick
CELLS_PER_RADIUS = 12  # at most
ANGLES = np.arange(4096) * (2 * np.pi / 4096)  # a table is much faster than a sine
ACROSS, UP = np.cos(ANGLES), np.sin(ANGLES)
MARKET_SIDE = 0.1  # of a town's side
NOBODY, NO_NUMBERS = np.zeros(0, np.int32), np.zeros(0)


class Rules(NamedTuple):
    """What the loops need of a crowd's settings, from step `begin` on. `key` stands for the run.

    Whoever fell ill before `oldest` had recovered by then. The towns lie on a grid in the unit
    square, each with the side `side`. `radius` is in sides of that square, and `speed` of a town.
    """

    key: int
    speed: float
    radius: float
    chance: float
    duration: int
    start: int
    delay: int
    begin: int = 0
    oldest: int = 0
    traced: float = 0.0
    towns: int = 1
    side: float = 1.0
    travel: float = 0.0
    market: float = 0.0


class People(NamedTuple):
    """Each person's place at home, the step of falling ill, and whether a measure applies to them.

    The other arrays may be empty. `isolated_at` is the first step in isolation, and `strength` the
    factor on a case's hazard. `begins` and `contacts` are those of a `Network`.
    """

    x: Array
    y: Array
    ill_at: Whole
    stands_still: Flags
    gets_isolated: Flags
    isolated_at: Whole = NOBODY
    infector: Whole = NOBODY
    strength: Array = NO_NUMBERS
    begins: Whole = NOBODY
    contacts: Whole = NOBODY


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
def _first_ill(rules: Rules, step: int) -> int:
    """The earliest step at which those who are still ill in this one fell ill."""
    return max(step - rules.duration, rules.oldest)


@compiled
def _fell_ill(ill_at: Whole, first: int, last: int) -> NDArray[np.uint32]:
    """Those who fell ill from one step to another. Listing them first spares a loop a branch."""
    found, count = np.empty(len(ill_at), np.uint32), 0
    for i in range(len(ill_at)):
        found[count] = i
        count += (ill_at[i] >= first) & (ill_at[i] <= last)
    return found[:count]


@compiled
def _move(people: People, rules: Rules, step: int, since: int, sources: Whole) -> int:
    """Move all who fell ill `since` a step or not yet. List who can infect, and count them."""
    x, y, ill_at, stands_still, gets_isolated, isolated_at, infector = people[:7]
    key, measures, count = hashed(rules.key, 2 * step), step > rules.start, 0
    first_ill, walks = _first_ill(rules, step), not len(people.begins)
    for i in _fell_ill(ill_at, since, NEVER if walks else step):
        if first_ill <= ill_at[i] < step:
            is_held = measures and gets_isolated[i] and step - ill_at[i] > rules.delay
            if rules.traced and infector[i] >= 0 and isolated_at[infector[i]] < step:
                is_held |= hashed(rules.key + 1, i) < rules.traced * 2**53
            if len(isolated_at) and (is_held or isolated_at[i] <= step):
                isolated_at[i], is_held = min(isolated_at[i], step), True
            if is_held:
                continue
            sources[count] = i
            count += 1
        if walks and not (measures and stands_still[i]):
            direction = hashed(key, i) & 4095
            x[i] = _reflected(x[i] + rules.speed * ACROSS[direction])
            y[i] = _reflected(y[i] + rules.speed * UP[direction])
    return count


@compiled
def town_corners(towns: int, side: float) -> tuple[Array, Array]:
    """The lower left corner of each town. They stand in rows, from the top left."""
    columns = math.ceil(math.sqrt(towns))
    rows, numbers = math.ceil(towns / columns), np.arange(towns)
    top = 0.5 + (rows - 1) / columns / 2
    left = (numbers % columns + 0.5) / columns - side / 2
    return left, top - numbers // columns / columns - side / 2


@compiled
def _locate(people: People, rules: Rules, step: int, since: int, x: Array, y: Array) -> None:
    """Fill in where everyone spends a step: at home, in another town, or at a market."""
    key, measures = hashed(rules.key + 2, step), step > rules.start
    left, bottom = town_corners(rules.towns, rules.side)
    travel = rules.travel * 2**26 if step and rules.towns > 1 else 0.0
    market, home = rules.market * 2**26 if step else 0.0, -1
    for i in range(len(x)):
        home = home + 1 if home + 1 < rules.towns else 0
        if people.ill_at[i] < since:
            continue
        town, across, up, bits = home, people.x[i], people.y[i], hashed(key, i)
        travels, shops = bits % 2**26 < travel, bits >> 27 < market
        if travels or shops:
            is_held = people.isolated_at[i] <= step and people.ill_at[i] >= _first_ill(rules, step)
            is_free = not (is_held or (measures and people.stands_still[i]))
            if travels and is_free:
                town = (home + 1 + hashed(bits, 0) % (rules.towns - 1)) % rules.towns
            if shops and is_free:
                across = 0.5 + MARKET_SIDE * (hashed(bits, 1) / 2**53 - 0.5)
                up = 0.5 + MARKET_SIDE * (hashed(bits, 2) / 2**53 - 0.5)
        x[i], y[i] = left[town] + rules.side * across, bottom[town] + rules.side * up


@compiled
def _cell(place: float, cells: int) -> int:
    return int(min(max(place * cells, 0.0), cells - 1.0))


@compiled
def _sorted_by_cell(people: People, sources: Whole, cells: int) -> tuple[Whole, Whole]:
    """The sources, row of cells after row of cells, and where each cell begins among them."""
    begins = np.zeros(cells * cells + 1, np.int32)
    for i in sources:
        begins[_cell(people.y[i], cells) * cells + _cell(people.x[i], cells)] += 1
    total = 0
    for cell in range(len(begins)):
        total += begins[cell]
        begins[cell] = total
    ordered = np.empty_like(sources)
    for i in sources:
        cell = _cell(people.y[i], cells) * cells + _cell(people.x[i], cells)
        begins[cell] -= 1
        ordered[begins[cell]] = i
    return ordered, begins


# Each source is as many Bernoulli trials as it has strength, and `trials` is their cumulative sum.
# It is None if all are alike. Numba then compiles these loops again with integers, for speed.


@compiled
def _cumulative(strength: Array | None, ordered: Whole) -> Array | None:
    if strength is None:
        return None
    trials = np.zeros(len(ordered) + 1)
    trials[1:] = np.cumsum(strength[ordered])
    return trials


@compiled
def _failures(trials: Array | None, key: int, draw: int, log_failure: float) -> float:
    """How many trials fail before one succeeds: a geometric or an exponential variate."""
    failures = min(math.log((hashed(key, draw) + 0.5) / 2**53) / log_failure, NEVER)
    if trials is None:
        return int(failures)
    return failures


@compiled
def _trials_between(trials: Array | None, low: int, high: int) -> float:
    if trials is None:
        return high - low
    return float(trials[high] - trials[low])


@compiled
def _skipped_to(trials: Array | None, low: int, high: int, skip: float) -> int:
    """The source before `high` in whose trials a skip from `low` ends."""
    if trials is None:
        return low + int(skip)
    target = trials[low] + skip
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if trials[middle] <= target else (low, middle)
    return low


@compiled
def _infect_near(
    people: People, strength: Array | None, rules: Rules, step: int, sources: Whole, caused: Array
) -> None:
    """Let the sources infect those within the radius, which a cell list finds.

    A susceptible looks at the cells that its disc touches. The trial for each source there comes
    before the distance, so that a geometric variate can skip all failed trials at once.
    """
    x, y, ill_at, radius = people.x, people.y, people.ill_at, rules.radius
    if radius == 0 or rules.chance == 0:
        return
    cells = max(int(min(math.sqrt(len(x)), CELLS_PER_RADIUS / radius)), 1)
    ordered, begins = _sorted_by_cell(people, sources, cells)
    trials = _cumulative(strength, ordered)
    log_failure = math.log1p(-rules.chance) if rules.chance < 1 else -math.inf
    key, draws = hashed(rules.key, 2 * step + 1), 1
    skip, infectors = _failures(trials, key, 0, log_failure), np.empty(MOST_INFECTORS, np.int32)
    for i in _fell_ill(ill_at, NEVER, NEVER):
        found, left, right = 0, _cell(x[i] - radius, cells), _cell(x[i] + radius, cells) + 1
        for row in range(_cell(y[i] - radius, cells), _cell(y[i] + radius, cells) + 1):
            if radius * cells > 2:  # the disc is much smaller than the box round it
                gap = max(abs(y[i] - (row + 0.5) / cells) - 0.5 / cells, 0.0)
                reach = math.sqrt(max(radius**2 - gap**2, 0.0)) + 1e-12
                left, right = _cell(x[i] - reach, cells), _cell(x[i] + reach, cells) + 1
            # An unsigned index spares Numba the check for a negative one.
            at, end = begins[np.uint32(row * cells + left)], begins[np.uint32(row * cells + right)]
            while found < MOST_INFECTORS:
                ahead = _trials_between(trials, at, end)
                if skip >= ahead:
                    skip -= ahead
                    break
                at = _skipped_to(trials, at, end, skip)
                j = ordered[at]
                if (x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 < radius**2:
                    infectors[found] = j
                    found += 1
                at, skip = at + 1, _failures(trials, key, draws, log_failure)
                draws += 1
            if found == MOST_INFECTORS:
                skip = _failures(trials, key, draws, log_failure)
                draws += 1
                break
        for k in range(found):
            ill_at[i] = step
            caused[ill_at[infectors[k]]] += 1 / found
        if found and len(people.infector):
            people.infector[i] = infectors[hashed(key + 1, i) % found]


@compiled
def _infect_contacts(
    people: People, rules: Rules, step: int, sources: Whole, caused: Array
) -> None:
    """Let the sources infect their fixed contacts. Of two infectors, one is picked at random."""
    ill_at, infector, key = people.ill_at, people.infector, hashed(rules.key, 2 * step + 1)
    for j in sources:
        chance = (
            1 - (1 - rules.chance) ** people.strength[j] if len(people.strength) else rules.chance
        )
        below = int(chance * 2**53)
        for edge in range(people.begins[j], people.begins[j + 1]):
            if hashed(key, edge) >= below:  # most trials fail, and need no look at memory
                continue
            i = people.contacts[edge]
            if ill_at[i] < step:
                continue
            if ill_at[i] == step:
                if hashed(key + 1 + i, j) > hashed(key + 1 + i, infector[i]):
                    continue
                caused[ill_at[infector[i]]] -= 1
            ill_at[i], infector[i] = step, j
            caused[ill_at[j]] += 1


@compiled
def infect(people: People, rules: Rules, step: int, sources: Whole, caused: Array) -> None:
    """Let the sources infect. A case is added to `caused` at the steps its infectors fell ill."""
    if len(people.begins):
        return _infect_contacts(people, rules, step, sources, caused)
    if rules.towns > 1 or rules.market:
        x, y = np.empty_like(people.x), np.empty_like(people.y)
        _locate(people, rules, step, _first_ill(rules, step), x, y)
        people = People(x, y, *people[2:])
    if len(people.strength):
        return _infect_near(people, people.strength, rules, step, sources, caused)
    return _infect_near(people, None, rules, step, sources, caused)


@compiled
def advance(people: People, rules: Rules, first: int, last: int, caused: Array) -> bool:
    """Take the steps from first to last. False means that nobody can infect any more."""
    sources = np.empty(len(people.x), np.int32)
    for step in range(first, last + 1):
        count = _move(people, rules, step, _first_ill(rules, step), sources)
        if not count:
            return False
        infect(people, rules, step, sources[:count], caused)
    return True


@compiled
def replay(people: People, rules: Rules, first: int, last: int) -> NDArray[np.uint16]:
    """The walks of people whose fate is known: x and y from 0 to 65,535 at each step."""
    frames = np.empty((max(last - first + 1, 0), len(people.x), 2), np.uint16)
    x, y, unused = np.empty_like(people.x), np.empty_like(people.y), np.empty_like(people.ill_at)
    for step in range(rules.begin, last + 1):
        if step > rules.begin:
            _move(people, rules, step, LONG_AGO, unused)
        if step >= first:
            _locate(people, rules, step, LONG_AGO, x, y)
            for i in range(len(x)):
                frames[step - first, i, 0] = x[i] * 65535 + 0.5
                frames[step - first, i, 1] = y[i] * 65535 + 0.5
    return frames
