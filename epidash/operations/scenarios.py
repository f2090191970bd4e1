"""The part of a request that describes a scenario: a model, its values and its events."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from epidash.core import limits
from epidash.core.analysis.outcome import Outcome, outcome_of
from epidash.core.caching import cached_property
from epidash.core.errors import one_of
from epidash.core.models.declaration import Model
from epidash.core.models.events import Change, Cut, Move
from epidash.core.models.hints import Finding, Hint
from epidash.core.models.scenario import Scenario, make_scenario, own_spelling, preset_scenario
from epidash.core.notation.advice import hints_for
from epidash.operations.results import Assumption, Message, Remedy, is_open
from epidash.text.hints import describe_hint
from epidash.text.language import N_, _, language
from epidash.text.numbers import listed_values, number
from epidash.text.symbols import plain_symbol

# The field of a model's file that settles a hint, and the words on the button that fills it.
FIELDS = {
    Finding.TAKEN_AS_NOT_PEOPLE: ("not_people", ""),
    Finding.MAY_BE_NOT_PEOPLE: ("not_people", N_("Mark as not people")),
    Finding.SEEMS_INFECTED: ("infected", N_("Tick as infected")),
}
TOO_LATE = {
    Cut: N_("The measure from day {day} has no effect, as the run ends on day {last}."),
    Change: N_("The change on day {day} has no effect, as the run ends on day {last}."),
    Move: N_("The move on day {day} has no effect, as the run ends on day {last}."),
}


@lru_cache(maxsize=64)
def example_of(model: Model, preset: str | None = None) -> Scenario:
    """The model's own scenario, or that of one of its presets."""
    if not preset:
        return make_scenario(model)
    return preset_scenario(model, model.presets[one_of(preset, model.presets)])


def model_warnings(model: Model) -> list[Message]:
    """What a model's text allows, but its author seldom means."""
    return [Message(*_described(hint)) for hint in hints_for(model) if hint.is_warning]


def model_assumptions(model: Model) -> list[Assumption]:
    """How a model's text was read."""
    return [Assumption(*_described(hint)) for hint in hints_for(model) if not hint.is_warning]


def _described(hint: Hint) -> tuple[str, str, list[Remedy]]:
    remedies = []
    if hint.finding in FIELDS:
        name, label = FIELDS[hint.finding]
        remedies.append(Remedy("model_file", list(hint.values["names"]), name=name, label=label))
    return hint.finding.name.lower(), describe_hint(hint), remedies


@dataclass(frozen=True, eq=False)
class ScenarioRequest:
    """A scenario. The model's example or the preset supplies whatever is left open.

    `changes` come after those of the preset. A request `from_link` has those spelled out too.
    """

    model: Model
    values: Mapping[str, float] = field(default_factory=dict)
    preset: str | None = None
    days: float | None = None
    changes: Sequence[Change] = ()
    cuts: Sequence[Cut] = ()
    moves: Sequence[Move] = ()
    from_link: bool = False

    @property
    def example(self) -> Scenario:
        """The scenario that has the defaults."""
        return example_of(self.model, self.preset)

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario, with every value checked."""
        example = self.example
        return make_scenario(
            self.model,
            example.values_under(self.given),
            example.days if self.days is None else self.days,
            self.changes if self.from_link else [*example.changes, *self.changes],
            self.cuts,
            self.moves,
        )

    @cached_property
    def outcome(self) -> Outcome:
        """The accurate solution, with its key figures."""
        return outcome_of(self.scenario)

    @cached_property
    def given(self) -> dict[str, float]:
        """The values, under the model's own spelling of their names."""
        return {own_spelling(self.model, name): value for name, value in self.values.items()}

    def assumed_values(self, varied: Sequence[str] = ()) -> list[Assumption]:
        """How the model was read, and which values are the example's. Empty starts go unsaid."""
        scenario, given = self.scenario, self.given
        usual = [
            (name, value)
            for name, value in self.example.values.items()
            if value == scenario.values[name]
            and is_open(given.get(name), value, from_link=self.from_link)
            and (value or name in self.model.parameters)
            and name not in varied
        ]
        return list(_assumed_values(self.model, tuple(usual), language()))

    def assumed_course(self) -> list[Assumption]:
        """The last day if it is the example's, and the changes that a preset brings with it."""
        days, found = self.example.days, []
        if is_open(self.days, days, from_link=self.from_link):
            found.append(_assumed_days(days, language()))
        in_force = {(each.day, each.name): each for each in self.scenario.changes}.values()
        if changes := [each for each in self.example.changes if each in in_force]:
            one = _("{value} from day {day}")
            listed = "; ".join(
                one.format(value=listed_values({c.name: c.value}, plain_symbol), day=number(c.day))
                for c in changes
            )
            text = _("The preset also sets {changes}.").format(changes=listed)
            found.append(Assumption("change", text, [Remedy("change", form="DAY:NAME=VALUE")]))
        return found

    def run_warnings(self) -> list[Message]:
        """The settings that keep a run from showing what was meant."""
        has_events = self.changes or self.cuts or self.moves
        return [*self._nobody_to_infect(), *(self._late_events() if has_events else ())]

    def _late_events(self) -> Iterator[Message]:
        scenario, last = self.scenario, int(self.scenario.days)
        added = [change for change in scenario.changes if change not in self.example.changes]
        late = [
            *((cut, cut.start) for cut in scenario.cuts if cut.start >= last),
            *((change, change.day) for change in added if change.day >= last),
            *((move, move.day) for move in scenario.moves if move.day > last),
        ]
        for kind, day in dict.fromkeys((type(event), day) for event, day in late):
            text = _(TOO_LATE[kind]).format(day=number(day, 6), last=number(last))
            yield Message("event_too_late", text, longer_run(day))

    def _nobody_to_infect(self) -> Iterator[Message]:
        """The first cases take up the whole population, as one case does with N = 1."""
        model = self.model
        sizes = dict(zip(model.compartments, self.scenario.start.tolist(), strict=False))
        is_emptied = any(move.day == 0 for move in self.scenario.moves)
        if is_emptied or not model.susceptible:
            return
        if any(sizes[name] or name in self.given for name in model.susceptible):
            return
        text = _("{names} starts at 0, as the other compartments take up all of N.")
        first = next((name for name in model.infected if sizes[name]), model.infected[0])
        few = Remedy("values", self.scenario.values["N"] / 1000, name=first)
        yield Message("nobody_to_infect", text.format(names=" + ".join(model.susceptible)), [few])


@lru_cache(maxsize=64)
def _assumed_values(
    model: Model, usual: tuple[tuple[str, float], ...], _language: str
) -> list[Assumption]:
    text = _("The model supplies {values}.").format(values=listed_values(dict(usual), plain_symbol))
    values = [Assumption("values", text, [Remedy("values")])] if usual else []
    return [*model_assumptions(model), *values]


@lru_cache(maxsize=64)
def _assumed_days(days: float, _language: str) -> Assumption:
    text = _("The run ends on day {day}.").format(day=number(days, 6))
    return Assumption("days", text, [Remedy("days", form="DAYS")])


def longer_run(day: float) -> list[Remedy]:
    """The remedy of a run that goes on well past a day, as far as the limit allows."""
    days = min(round(2 * day), limits.DAYS)
    return [Remedy("days", days)] if days > day else []
