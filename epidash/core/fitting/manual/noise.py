"""A Monte Carlo check of stability: the spread of the estimates over noisy copies of the data."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.core.fitting.task import Target


@dataclass(frozen=True)
class Shake:
    """The number of noisy copies of the data, and their noise. Poisson noise ignores `sigma`."""

    runs: int
    seed: int
    sigma: float
    poisson: bool = False

    def copies(self, targets: Sequence[Target], first: int | None = None) -> Array:
        """The data in the top row, then the copies. `first` cuts each target short afterwards."""
        random = np.random.default_rng(self.seed)
        blocks = [np.vstack([t.values, self._noisy(t, random)])[:, :first] for t in targets]
        return np.hstack(blocks)

    def _noisy(self, target: Target, random: np.random.Generator) -> Array:
        """Gaussian noise goes on each running total, and Poisson noise on each new count."""
        values, shape = target.values, (self.runs, len(target.values))
        if self.poisson:
            counts = np.diff(values, prepend=0) if target.kind == "cumulative" else values
            drawn = np.where(counts < 0, counts, random.poisson(np.maximum(counts, 0), shape))
            return np.cumsum(drawn, axis=1) if target.kind == "cumulative" else drawn
        noise = random.normal(0, 1, shape) * self.sigma
        return values + (np.diff(noise, prepend=0) if target.kind == "new" else noise)


@dataclass(frozen=True, eq=False)
class Refits:
    """Each parameter's estimates: from the data first, then from each copy. NaN marks a failure."""

    found: dict[str, Array]

    @property
    def base(self) -> dict[str, float]:
        """The estimates from the data as they are."""
        return {name: float(values[0]) for name, values in self.found.items()}

    @property
    def has_base(self) -> bool:
        """Whether the data as they are gave estimates."""
        return not np.isnan(list(self.base.values())).any()

    @cached_property
    def worked(self) -> np.typing.NDArray[np.bool_]:
        """For each copy, whether its refit gave estimates."""
        return np.asarray(~np.isnan(list(self.found.values()))[:, 1:].any(axis=0))

    @property
    def failures(self) -> int:
        """How many refits gave none."""
        return int(np.sum(~self.worked))

    def examples(self, count: int) -> list[dict[str, float]]:
        """The estimates of the first few refits that worked."""
        rows = np.flatnonzero(self.worked)[:count] + 1
        return [{name: float(values[row]) for name, values in self.found.items()} for row in rows]

    def deviations(self, name: str) -> Array:
        """(estimate − base)/base for each refit that worked; none if there is no base."""
        values = self.found[name]
        with np.errstate(all="ignore"):
            relative = values[1:][self.worked] / values[0] - 1
        return np.asarray(relative[np.isfinite(relative)])

    def central(self, name: str, share: float) -> tuple[float, float]:
        """The central interval of the deviations. Unlike an sd, it is robust to heavy tails."""
        if not len(deviations := self.deviations(name)):
            return np.nan, np.nan
        low, high = np.quantile(deviations, [(1 - share) / 2, (1 + share) / 2])
        return float(low), float(high)

    def sd(self, name: str) -> float:
        """The standard deviation; NaN where heavy tails would make it mislead."""
        low, high = self.central(name, 0.68)
        deviations = self.deviations(name)
        sd = float(deviations.std(ddof=1)) if len(deviations) > 1 else np.nan
        return sd if sd <= 0.75 * (high - low) + 1e-12 else np.nan

    def histogram(self, name: str, reach: float, bins: int) -> tuple[Array, Array]:
        """The edges from −reach to reach, and the share of all refits in each bin."""
        counts, edges = np.histogram(self.deviations(name), bins, (-reach, reach))
        return edges, counts / len(self.worked)
