"""The initial state of a run, and the rules and measures of each of its stages."""

import math
from dataclasses import dataclass

import numpy as np

from epidash.core.agents.crowd import Crowd
from epidash.core.agents.kernel import LONG_AGO, NEVER, People, Rules, hashed, uniforms
from epidash.core.agents.network import network_of
from epidash.core.arrays import Array, Flags
from epidash.core.caching import cached_property

# What random numbers are drawn for. A seed keeps its run only while these keep their values.
X, Y, FIRST, STILL, ISOLATED, STEPS, SILENT, STRENGTH = range(8)


def _lowest(draws: Array, count: int) -> Flags:
    """Those with the lowest draws, so that a larger count always includes a smaller one."""
    chosen = np.zeros(len(draws), bool)
    if count:
        chosen[np.argpartition(draws, count - 1)[:count]] = True
    return chosen


@dataclass(frozen=True)
class Draws:
    """The random draws of one of a seed's runs."""

    crowd: Crowd
    number: int

    def _key(self, purpose: int) -> int:
        return hashed(hashed(hashed(0, self.crowd.seed), self.number), purpose)

    def _uniforms(self, purpose: int) -> Array:
        return uniforms(self._key(purpose), self.crowd.N)

    def _drawn(self, purpose: int, share: float) -> Flags:
        count = round(share * self.crowd.N)
        return _lowest(self._uniforms(purpose), count) if count else np.zeros(self.crowd.N, bool)

    @cached_property
    def first_cases(self) -> Flags:
        """They live in the first town. Person i lives in the town i modulo their number."""
        draws, towns = self._uniforms(FIRST), self.crowd.towns
        return _lowest(draws + np.arange(len(draws)) % towns if towns > 1 else draws, self.crowd.I)

    @cached_property
    def silent(self) -> Flags:
        """Who would be asymptomatic."""
        return self._drawn(SILENT, self.crowd.silent)

    def vaccinated(self, count: int) -> Flags:
        """The first so many in the queue for the vaccine, which no first case is in."""
        queue = -self._uniforms(FIRST) - (network_of(self.crowd).degrees if self.crowd.hubs else 0)
        return _lowest(np.where(self.first_cases, np.inf, queue), count)

    def people(self) -> People:
        """Everyone at step 0."""
        crowd, size = self.crowd, self.crowd.N
        ill_at = np.full(size, NEVER, np.int32)
        ill_at[self.first_cases] = 0
        if crowd.immune:
            ill_at[self.vaccinated(crowd.immune)] = LONG_AGO
        fates = np.full(size, NEVER, np.int32), np.full(size, -1, np.int32)
        people = People(self._uniforms(X), self._uniforms(Y), ill_at, *self.measures(crowd), *fates)
        if crowd.varies:
            random = np.random.RandomState(divmod(self._key(STRENGTH), 2**32))  # the same for ever
            people = people._replace(strength=random.gamma(k := crowd.dispersion, 1 / k, size))
        return people._replace(**vars(network_of(crowd))) if crowd.network else people

    def measures(self, stage: Crowd) -> tuple[Flags, Flags]:
        """Who stands still, and who would be isolated for their symptoms."""
        return self._drawn(STILL, stage.still), self._drawn(ISOLATED, stage.isolated) & ~self.silent

    def rules(self, stage: Crowd, begin: int = 0, oldest: int = 0) -> Rules:
        """The rules of a stage. The towns share the square's area, so they keep its density."""
        scale = math.sqrt(stage.towns)
        speed, radius, side = min(stage.speed * scale, 2.0), stage.radius * scale, 1.0
        if stage.towns > 1:  # they lie more than a radius apart
            radius = min(radius, 1.5)
            side = 1 / math.ceil(scale) / (1.001 + radius)
        disease = speed, radius * side, float(stage.chance), stage.duration
        timing = stage.start, stage.delay, begin, oldest
        places = stage.towns, side, float(stage.travel), float(stage.market)
        return Rules(self._key(STEPS), *disease, *timing, float(stage.traced), *places)
