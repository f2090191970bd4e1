"""The operation `agents`: an epidemic in a moving crowd, or on a network."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from epidash import charts
from epidash.charts import Figure, Part
from epidash.core.agents.crowd import OF_A_NETWORK, OF_THE_SQUARE, RANGES, Crowd, make_crowd
from epidash.core.agents.ensemble import Ensemble, run_many
from epidash.core.caching import cached_property
from epidash.core.errors import one_of
from epidash.core.models.events import Change
from epidash.files.crowds import count_rows
from epidash.operations.results import (
    RUN_COUNT,
    Assumption,
    Executor,
    Message,
    Remedy,
    Result,
    Rows,
    at_once,
    is_open,
    mean_notes,
)
from epidash.text.crowds import SETTING_LABELS
from epidash.text.language import _
from epidash.text.numbers import listed_values, number, percent

MOST_POINTS = 1000
LINK_RUNS = 100
FEW = 0.05  # of the runs. If no more are still going, that needs no warning.


@dataclass(frozen=True, eq=False)
class AgentsRequest:
    """A crowd, and how many of its runs to average.

    Attributes:
        values: The crowd's settings by name, with its `steps` and its `seed`.
        network: The kind of network that takes the place of the square.
        changes: The settings that change during the run.
    """

    values: Mapping[str, float] = field(default_factory=dict)
    network: str | None = None
    changes: Sequence[Change] = ()
    runs: int | None = None
    from_link: bool = False


def agents(request: AgentsRequest, execute: Executor = at_once) -> "AgentsResult":
    """Check the request. The runs are made when they are first read."""
    values = {one_of(name, RANGES): value for name, value in request.values.items()}
    runs = 1 if request.runs is None else request.runs
    crowd = make_crowd(values | {"network": request.network, "changes": request.changes}, runs)
    return AgentsResult(request, crowd, runs, execute)


@dataclass(frozen=True, eq=False)
class AgentsResult(Result):
    """The runs of a crowd."""

    request: AgentsRequest
    crowd: Crowd
    runs: int
    execute: Executor

    @cached_property
    def ensemble(self) -> Ensemble:
        """The mean of the runs, their band, and how each one ended."""
        return self.execute(partial(run_many, self.crowd, self.runs))

    @property
    def table(self) -> Rows:
        """The mean of S, I and R at each step, and of I in each town."""
        return count_rows(self.ensemble.mean, self.ensemble.towns)

    @property
    def figure(self) -> Figure:
        """The mean of S, I and R."""
        x, y = charts.titled(_("Step")), charts.titled(_("People"))
        return charts.figure(count_lines(self.crowd, self.ensemble.mean), x, y)

    @property
    def going(self) -> float:
        """The share of the runs that are not over at the last step."""
        return float((~self.ensemble.ended).mean())

    @property
    def warnings(self) -> list[Message]:
        """Runs that are not over, which a mean would hide, and settings that do nothing."""
        return [*(self.unfinished_warnings if self.runs > 1 else ()), *self.idle_warnings]

    @property
    def unfinished_warnings(self) -> list[Message]:
        """A warning if more than a few runs have no final size yet."""
        if self.going <= FEW:
            return []
        text = _(
            "{share} of the runs are not over at step {last}, so they have not reached their final "
            "size."
        ).format(share=percent(self.going), last=number(self.crowd.steps))
        longer = min(2 * self.crowd.steps, int(RANGES["steps"][1]))
        return [Message("not_over", text, [Remedy("steps", longer)] * (longer > self.crowd.steps))]

    @property
    def idle_warnings(self) -> list[Message]:
        """Each setting that does less than it seems to, with the setting that would let it act."""
        return [
            Message(f"idle_{name}", text, [_remedy(other)])
            for name, other, text in _idle_settings(self.crowd)
        ]

    @property
    def assumed(self) -> list[Assumption]:
        """The settings that are at their defaults, and a single run."""
        request = self.request
        usual = {
            name: getattr(Crowd, name)
            for name in SETTING_LABELS
            if _acts(name, self.crowd)
            and is_open(request.values.get(name), getattr(Crowd, name), from_link=request.from_link)
        }
        listed = listed_values(usual, self.show_name)
        text = _("The defaults are {values}.").format(values=listed)
        remedies = [_remedy(name) for name in ("", *(n for n in ("steps", "seed") if n in usual))]
        found = [Assumption("values", text, remedies)] if usual else []
        if request.runs is None:
            found.append(Assumption("runs", _("There is one run."), [Remedy("runs")]))
        elif request.from_link and request.runs == LINK_RUNS:
            text = _(RUN_COUNT).format(value=LINK_RUNS)
            found.append(Assumption("runs", text, [Remedy("runs", 1)]))
        return found

    @property
    def notes(self) -> list[str]:
        """That a mean is no single run."""
        return mean_notes(self.runs)

    def show_name(self, name: str) -> str:
        """A setting's label on a page, and elsewhere its name as the user types it."""
        return _(SETTING_LABELS[name]) if self.request.from_link else name


def compartment_names(crowd: Crowd) -> dict[str, str]:
    """The plain names, by letter."""
    removed = _("Recovered or vaccinated") if crowd.uses("vaccinated") else _("Recovered")
    return {"S": _("Susceptible"), "I": _("Infectious"), "R": removed}


def step_line(
    row: ArrayLike, name: str, colour: str, dash: str = "solid", width: float = 2.5
) -> Part:
    """A line through a value for each step, thinned if the run is long."""
    values = np.asarray(row)
    steps = np.unique(np.linspace(0, len(values) - 1, MOST_POINTS).round().astype(int))
    return charts.line(steps, values[steps], name, colour, dash, width)


def count_lines(crowd: Crowd, counts: ArrayLike) -> list[Part]:
    """A line for each row of the counts."""
    names = compartment_names(crowd).items()
    return [
        step_line(row, f"{name} ({letter})", f"var(--{letter})") | {"id": letter}
        for row, (letter, name) in zip(np.asarray(counts), names, strict=True)
    ]


def _acts(setting: str, crowd: Crowd) -> bool:
    """Whether a setting has any effect on this crowd."""
    only_if = {
        "rewired": crowd.network == "small-world",
        "start": bool(crowd.still or crowd.isolated),
        "delay": crowd.uses("isolated"),
    }
    unused = OF_THE_SQUARE if crowd.network else OF_A_NETWORK
    return only_if.get(setting, setting not in unused)


def _remedy(setting: str) -> Remedy:
    if setting == "network":
        return Remedy(setting, "small-world")
    is_option = setting in ("steps", "seed", "change")
    return Remedy(setting) if is_option else Remedy("values", name=setting)


def _idle_settings(crowd: Crowd) -> Iterator[tuple[str, str, str]]:
    """A setting, the one that keeps it from acting, and the sentence that says so."""
    if crowd.uses("travel") and crowd.towns == 1:
        yield "travel", "towns", _("Travel does nothing while there is only one town.")
    if crowd.towns > 1 and not crowd.uses("travel"):
        text = _("Nobody travels, so the disease cannot leave a town. Let some people travel.")
        yield "towns", "travel", text
    if (crowd.uses("traced") or crowd.quarantine) and not crowd.uses("isolated"):
        text = _("Tracing and quarantine do nothing while no cases are isolated.")
        yield "traced", "isolated", text
    if crowd.silent and not crowd.uses("isolated"):
        text = _("Silent cases make no difference while no cases are isolated.")
        yield "silent", "isolated", text
    if crowd.uses("isolated") and min(crowd.values_of("delay")) >= max(crowd.values_of("duration")):
        text = _("Isolation does nothing, as cases recover before the delay is over.")
        yield "isolated", "delay", text
    if (crowd.still or crowd.isolated) and crowd.start >= crowd.steps:
        yield "measures", "start", _("The measures do nothing, as the run ends before they begin.")
    if crowd.overridden:
        text = _("An earlier change replaces a measure that was to begin at step {step}.")
        yield "start", "change", text.format(step=number(crowd.start))
    if math.ceil(crowd.N / crowd.towns) < crowd.I:
        text = _("The first cases do not fit into town 1, so some live in the next towns.")
        yield "first_town", "I", text
    if crowd.hubs and not crowd.uses("vaccinated"):
        text = _("The order of vaccination does nothing while nobody is vaccinated.")
        yield "hubs", "vaccinated", text
    if crowd.uses("rewired") and crowd.network != "small-world":
        yield "rewired", "network", _("Only a small world has edges that are rewired.")
    if late := [change.day for change in crowd.changes if change.day >= crowd.steps]:
        text = _("The change at step {step} does nothing, as the run ends at step {last}.")
        yield "change", "steps", text.format(step=number(late[0]), last=number(crowd.steps))
