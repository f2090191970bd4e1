"""The settings of a crowd, and which of them may go together."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Self

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most, in_range, one_of, to_number, whole
from epidash.core.models.events import Change, split_change


@dataclass(frozen=True)
class Crowd:
    """Lengths are in sides of the square, and times in steps. `docs/crowd.md` has each setting.

    From step `start` on, the share `still` stand still, and the share `isolated` of the cases with
    symptoms stop and infect nobody once they have been ill for `delay` steps.
    """

    N: int = 1000
    I: int = 5  # noqa: E741 (the textbook's symbol)
    speed: float = 0.02
    radius: float = 0.02
    chance: float = 0.3
    duration: int = 14
    start: int = 20
    still: float = 0.0
    isolated: float = 0.0
    delay: int = 3
    vaccinated: float = 0.0
    steps: int = 200
    seed: int = 1
    silent: float = 0.0
    traced: float = 0.0
    quarantine: int = 0
    towns: int = 1
    travel: float = 0.0
    market: float = 0.0
    network: str = ""
    contacts: int = 8
    rewired: float = 0.1
    hubs: int = 0
    dispersion: float = math.inf
    changes: tuple[Change, ...] = ()

    @property
    def immune(self) -> int:
        """How many are vaccinated. They count as R from the start."""
        return min(round(self.vaccinated * self.N), self.N - self.I)

    @property
    def varies(self) -> bool:
        """Whether cases differ in how infectious they are."""
        return self.dispersion < math.inf

    @property
    def timeline(self) -> list[Change]:
        """The changes in the order of their steps."""
        return sorted(self.changes, key=lambda change: change.day)

    @property
    def overridden(self) -> set[str]:
        """The measures that never begin, as a change has set them by then."""
        early = {change.name for change in self.changes if change.day <= self.start}
        return {name for name in early & {"still", "isolated"} if getattr(self, name)}

    def values_of(self, name: str) -> list[float]:
        """Every value that a setting takes."""
        return [getattr(self, name), *(each.value for each in self.changes if each.name == name)]

    def uses(self, name: str) -> bool:
        """Whether a setting ever differs from its default."""
        return any(value != getattr(Crowd, name) for value in self.values_of(name))

    def at(self, step: int) -> Self:
        """The settings once the changes up to this step have been made."""
        made: dict[str, Any] = {c.name: c.value for c in self.timeline if c.day <= step}
        return replace(self, **made, changes=())

    def stages(self) -> list[tuple[int, Self]]:
        """Each step after which other settings hold, and those settings."""
        if not self.changes:
            return [(0, self)]
        early = replace(self, still=0.0, isolated=0.0)  # a change does not wait for `start`
        steps = sorted({0, self.start, *(int(change.day) for change in self.changes)})
        return [
            (step, replace((early if step < self.start else self).at(step), start=0))
            for step in steps
            if step < self.steps
        ]


RANGES = {
    "N": (1, limits.AGENTS),
    "I": (0, limits.AGENTS),
    "speed": (0, 2),  # any faster, and two reflections would not bring a walker back inside
    "radius": (0, 100),
    "chance": (0, 1),
    "duration": (1, limits.DAYS),
    "start": (0, limits.DAYS),
    "still": (0, 1),
    "isolated": (0, 1),
    "delay": (0, limits.DAYS),
    "vaccinated": (0, 1),
    "steps": (1, limits.DAYS),
    "seed": (0, limits.SEED),
    "silent": (0, 1),
    "traced": (0, 1),
    "quarantine": (0, 1),
    "towns": (1, limits.TOWNS),
    "travel": (0, 1),
    "market": (0, 1),
    "contacts": (1, limits.CONTACTS),
    "rewired": (0, 1),
    "hubs": (0, 1),
    "dispersion": (0.01, 1e6),
}
NETWORKS = ("random", "small-world", "scale-free")
CHANGEABLE = (
    *("speed", "radius", "chance", "duration", "still", "isolated", "delay", "vaccinated"),
    *("traced", "travel", "market"),
)
OF_THE_SQUARE = ("market", "towns", "travel", "quarantine", "still", "speed", "radius")
OF_A_NETWORK = ("contacts", "rewired", "hubs")


def make_crowd(given: Mapping[str, Any], runs: int = 1) -> Crowd:
    """Check the given settings, and that so many runs of them are not too much work."""
    values = {
        name: _checked(name, value)
        for name, value in given.items()
        if name not in ("network", "changes")
    }
    network = given.get("network") and one_of(given["network"], NETWORKS, "network")
    crowd = Crowd(
        **values, network=network or "", changes=_checked_changes(given.get("changes", ()))
    )
    if crowd.I > crowd.N:
        sums = {"total": crowd.I, "population": crowd.N, "difference": crowd.I - crowd.N}
        raise InputError(Problem.MORE_THAN_POPULATION, "I", "N", names=["I"], **sums)
    _check_together(crowd)
    in_range("runs", runs, 1, limits.RUNS)
    at_most("agent-steps", crowd.N * crowd.steps * runs, limits.AGENT_STEPS, "runs", "steps", "N")
    if crowd.network:
        at_most("edges", crowd.N * crowd.contacts // 2, limits.EDGES, "contacts", "N")
        at_most("contact-steps", contact_steps(crowd) * runs, limits.CONTACT_STEPS, "runs", "N")
    return crowd


def parse_change(text: str) -> Change:
    """Read `STEP:NAME=VALUE`. A setting that cannot change says so, whatever its value is."""
    step, name, value = split_change(text, "STEP:NAME=VALUE")
    day, name = to_number("step", step, "change"), _changeable(name.strip())
    return Change(day, name, to_number(name, value.strip(), "change"))


def _changeable(name: str) -> str:
    if name not in CHANGEABLE and name in (*RANGES, "network", "runs"):
        raise InputError(Problem.FIXED_SETTING, "change", name=name, known=list(CHANGEABLE))
    return one_of(name, CHANGEABLE, "change")


def contact_steps(crowd: Crowd) -> int:
    """The most contacts that one run on a network has to look at."""
    days = min(int(max(crowd.values_of("duration"))), crowd.steps)
    return crowd.N * crowd.contacts * days * bool(crowd.network)


def _checked(name: str, value: float, key: str | None = None) -> Any:
    usual = getattr(Crowd, one_of(name, RANGES, key))
    if value != usual:  # an infinite dispersion stands for none
        in_range(name, value, *RANGES[name], key)
    return whole(name, value, key) if isinstance(usual, int) else float(value)


def _checked_changes(given: Iterable[Change]) -> tuple[Change, ...]:
    changes = list(given)
    at_most("changes", len(changes), limits.CROWD_CHANGES, "change")
    seen = set()
    for change in changes:
        step = whole("step", in_range("step", change.day, 0, limits.DAYS, "change"), "change")
        if ((name := _changeable(change.name)), step) in seen:
            raise InputError(Problem.CHANGED_TWICE, "change", name=name, step=step)
        seen.add((name, step))
    return tuple(Change(int(c.day), c.name, _checked(c.name, c.value, "change")) for c in changes)


def _check_together(crowd: Crowd) -> None:
    for name in filter(crowd.uses, OF_THE_SQUARE if crowd.network else OF_A_NETWORK):
        usual = getattr(Crowd, name)
        problem = Problem.NEEDS_SQUARE if crowd.network else Problem.NEEDS_NETWORK
        key = "change" if getattr(crowd, name) == usual else name
        raise InputError(problem, key, "network", name=name, usual=usual)
    name, least = ("contacts", crowd.contacts + 1) if crowd.network else ("towns", crowd.towns)
    if least > crowd.N:
        value = getattr(crowd, name)
        raise InputError(Problem.TOO_FEW_PEOPLE, name, "N", name=name, value=value, count=least)
    if crowd.contacts % 2 and crowd.network != "random":
        raise InputError(Problem.ODD_CONTACTS, "contacts", "network")
    if crowd.varies and 1 in crowd.values_of("chance"):
        raise InputError(Problem.CERTAIN_INFECTION, "dispersion", "chance")
    vaccinations = [change for change in crowd.timeline if change.name == "vaccinated"]
    for earlier, later in pairwise([Change(0, "", crowd.vaccinated), *vaccinations]):
        if later.value < earlier.value:
            raise InputError(Problem.UNVACCINATED, "change", "vaccinated", step=later.day)
