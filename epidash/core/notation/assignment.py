"""Decides which compartments are infected, dead or not people: as declared, or by the flows."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from epidash.core.models.declaration import Flow
from epidash.core.models.hints import Finding, Hint
from epidash.core.models.roles import (
    VECTORS,
    drivers,
    likely_infected,
    likely_not_people,
    populations,
)
from epidash.core.models.spelling import name_parts
from epidash.core.notation.checks import no_infection
from epidash.core.notation.translation import Translation


@dataclass(frozen=True)
class Roles:
    """The compartments of each kind, and a hint for those that were not declared."""

    infected: tuple[str, ...]
    dead: tuple[str, ...]
    not_people: tuple[str, ...]
    hints: tuple[Hint, ...]

    @property
    def _people(self) -> Sequence[str]:
        """The infected who are people, or all of them if none is."""
        return [name for name in self.infected if name not in self.not_people] or self.infected

    def infectious(self, flows: Sequence[Flow]) -> list[str]:
        """The compartments that add up to the prevalence in equations: I, or I_a and I_s."""
        hosts = [c for c in self._people if name_parts(c)[1] not in VECTORS] or self._people
        acting = {
            name for flow in flows if flow.target in self.infected for name in drivers(flow, hosts)
        }
        named = [name for name in hosts if name_parts(name)[0] in ("I", "i")]
        if "I" in named:
            return ["I"]
        return named or [next((c for c in hosts if c in acting), hosts[-1])]

    @property
    def usual_active(self) -> str:
        """The prevalence in a model of flows: I, or else the last infected that is people."""
        return "I" if "I" in self._people else self._people[-1]


def roles_in(
    found: Translation,
    infected: Sequence[str],
    dead: Sequence[str],
    not_people: Sequence[str] | None,
    grouped: Collection[str],
) -> Roles:
    """The roles. A reservoir that passes infection on counts as infected, declared or not."""
    compartments, flows, hints = found.compartments, found.flows, []
    likely = likely_infected(compartments, flows)
    if not (infected := infected or likely):
        raise no_infection(found.hints)
    outside = [
        c for c in compartments if c not in (found.in_total or compartments) and c not in grouped
    ]
    joined = [p for p in populations(compartments, flows) if not set(p) <= set(outside)]
    dead = [*dead, *(name for name in outside if any(name in part for part in joined))]
    if not_people is None:
        not_people = likely_not_people(compartments, flows, infected, vectors=found.is_paired)
        not_people = [
            name for name in not_people if name not in (*grouped, *dead, *(found.in_total or ()))
        ]
        hints = [Hint(Finding.TAKEN_AS_NOT_PEOPLE, {"names": tuple(not_people)})] * bool(not_people)
    not_people = [*not_people, *(name for name in outside if name not in dead)]
    infected = [*infected, *(name for name in likely if name in not_people)]
    return Roles(
        tuple(dict.fromkeys(infected)),
        tuple(dict.fromkeys(dead)),
        tuple(dict.fromkeys(not_people)),
        tuple(hints),
    )
