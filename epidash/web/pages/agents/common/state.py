"""What the address of `/agents` says about the crowd, and the runs that follow from it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from epidash.core.agents.crowd import (
    OF_THE_SQUARE,
    RANGES,
    Crowd,
    contact_steps,
    make_crowd,
    parse_change,
)
from epidash.core.agents.ensemble import well_mixed_twin
from epidash.core.agents.percolation import Percolation, percolation_of
from epidash.core.agents.run import CrowdRun, run_crowd
from epidash.core.analysis.outcome import Outcome, outcome_of
from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.models.events import Change, spell
from epidash.files.models import builtin_models
from epidash.operations.agents import LINK_RUNS, AgentsRequest, AgentsResult, agents
from epidash.text.language import _
from epidash.web.features.random_runs import RUNS
from epidash.web.jobs.compute import computed
from epidash.web.pages.agents.common.keys import (
    CHANGES,
    DISPERSION,
    FURTHER,
    NETWORK,
    SETTINGS,
    USUAL,
    as_shown,
)
from epidash.web.state.address import Address, joined
from epidash.web.state.form import Form

QUICK = 30_000_000  # agent-steps that are worth trying within a request
QUICK_EDGES = 200_000  # making a network cannot be interrupted
WORK = {  # the products that are limited
    "agent-steps": ("N", "steps", "runs"),
    "contact-steps": ("N", "contacts", "duration", "runs"),
}


@contextmanager
def _naming_labels() -> Iterator[None]:
    """Let a refusal of a crowd name the labels and values on the screen."""
    try:
        yield
    except InputError as error:
        said, work = {}, WORK.get(str(error.values.get("what")))
        if (name := str(error.values.get("name"))) in SETTINGS:
            said["name"] = _("“{label}”").format(label=_(SETTINGS[name].label))
        if error.problem is Problem.NEEDS_SQUARE:
            said["usual"] = _("“{label}”").format(label=as_shown(name, error.values["usual"]))
        if work:
            said["what"] = " × ".join(_((SETTINGS | {"runs": RUNS})[key].label) for key in work)
        raise error.at(*error.keys, **said) from None


def checked(given: dict[str, Any]) -> Crowd:
    """The crowd with these settings, if they go together."""
    with _naming_labels():
        return make_crowd(given)


def request_for(crowd: Crowd, runs: int) -> AgentsRequest:
    """The request for so many runs of a crowd."""
    values = {name: getattr(crowd, name) for name in RANGES}
    return AgentsRequest(values, crowd.network, crowd.changes, runs, from_link=True)


def is_long(crowd: Crowd, runs: int = 1) -> bool:
    """Whether so many runs are left to a background job without a try."""
    is_large = bool(crowd.network) and crowd.N * crowd.contacts > 2 * QUICK_EDGES
    return is_large or (crowd.N * crowd.steps + contact_steps(crowd) / 3) * runs > QUICK


def run_of(crowd: Crowd, number: int = 0) -> CrowdRun:
    """One run, from the store if anyone has asked for it before."""
    long = (crowd.I > 0 or bool(crowd.network)) and is_long(crowd)
    return computed(
        ("crowd", crowd, number), lambda heard: run_crowd(crowd, number, heard), long=long
    )


@dataclass(frozen=True)
class State:
    """The crowd, how many runs an ensemble has, and the changes that a network has set aside."""

    crowd: Crowd
    runs: int
    set_aside: tuple[Change, ...] = ()

    @cached_property
    def result(self) -> AgentsResult:
        """The runs, from the store if anyone has asked for them before."""
        crowd, runs = self.crowd, self.runs
        stored = partial(computed, ("runs", crowd, runs), long=is_long(crowd, runs))
        with _naming_labels():
            return agents(request_for(crowd, runs), stored)

    @cached_property
    def twin(self) -> Outcome:
        """The well-mixed SIR model."""
        return outcome_of(well_mixed_twin(self.crowd, builtin_models()["sir"]))

    @cached_property
    def percolation(self) -> Percolation:
        """The theory for the crowd's network."""
        crowd = self.crowd
        return computed(
            ("percolation", crowd), lambda _: percolation_of(crowd), long=is_long(crowd, 0)
        )

    def reference(self) -> tuple["State", str] | None:
        """The crowd that shows what the most telling of these settings does, and its name."""
        crowd = self.crowd
        others: list[tuple[object, dict[str, Any], str]] = [
            (crowd.changes, {"changes": ()}, _("Without the changes")),
            (crowd.traced and crowd.isolated, {"traced": 0.0}, _("Without tracing")),
            (crowd.silent and crowd.isolated, {"silent": 0.0}, _("If all had symptoms")),
            (crowd.market, {"market": 0.0}, _("Without the market")),
            (crowd.hubs and crowd.immune, {"hubs": 0}, _("Vaccinating at random")),
            (crowd.network and crowd.immune, {"hubs": 1}, _("Vaccinating the best connected")),
        ]
        found = (
            (State(replace(crowd, **other), self.runs), name) for has, other, name in others if has
        )
        return next(found, None)


def read_state(form: Form) -> State:
    """The state of the page."""
    given: dict[str, Any] = {key.name: form.read(key) for key in USUAL}
    network = form.read(NETWORK)
    with form.only_if(False):
        given |= {key.name: float(form.read(key)) for key in FURTHER}
    if network:  # these have no controls then, and the link keeps them for the way back
        given |= {"speed": Crowd.speed, "radius": Crowd.radius, "still": Crowd.still}
    uses = {"contacts": network, "hubs": network, "rewired": network == "small-world"}
    for name, is_used in uses.items():
        with form.only_if(bool(is_used)):
            value = float(form.read(SETTINGS[name]))
            given |= {name: value} if is_used else {}
    changes = [parse_change(text) for text in form.read_list(CHANGES)]
    aside = tuple(c for c in changes if network and c.name in OF_THE_SQUARE)
    crowd = checked(given | {"network": network, "changes": [c for c in changes if c not in aside]})
    if not crowd.varies:
        form.write(DISPERSION, "")  # JSON has no infinity
    return State(crowd, form.read(RUNS.but(default=LINK_RUNS)), aside)


def address_of(crowd: Crowd) -> Address:
    """The keys of the settings that are not at their defaults."""
    changed = {name: getattr(crowd, name) for name in SETTINGS}
    changed = {name: value for name, value in changed.items() if value != getattr(Crowd, name)}
    spelled = {name: v if isinstance(v, str) else spell(v) for name, v in changed.items()}
    return spelled | ({CHANGES.name: joined(crowd.changes)} if crowd.changes else {})
