"""The actions: everything that a control can ask for, as typed values.

A page applies an action to an address, and gets a new address. Most controls send `SetKey`, which
needs no code of its own. `make actions` writes these definitions to `assets/js/state/actions.js`.
"""

import math
import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from epidash.core.errors import in_range, to_number
from epidash.web.state.address import LARGEST_TEXT

MOST_PINS = 6
Role = Literal["infected", "not-people"]
EventKey = Literal["cut", "change", "move", "move-people"]


class Action(BaseModel):
    """A request to change an address. `text` is what the control holds, as it was typed.

    `spelling` is the pattern of the action's name. The name identifies its control in the page, and
    lesson files store it, so a spelling never changes. An action that `starts_afresh` replaces the
    model or the data, and what was refused for the old ones no longer applies.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")
    spelling: ClassVar[str]
    starts_afresh: ClassVar[bool] = False

    text: str = Field(default="", max_length=4 * LARGEST_TEXT)

    @property
    def field(self) -> str:
        """The action's name, such as `cut.0.end`."""
        return self.spelling.format_map(vars(self))

    @property
    def is_ticked(self) -> bool:
        """Whether the check box that sent this action is ticked."""
        return self.text == "yes"

    def number(self, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        """The text as a number from low to high. A refusal calls it by this name."""
        return in_range(name, to_number(name, self.text), low, high)

    def concerns(self, keys: Collection[str]) -> bool:
        """Whether an error about these keys is this action's: `cut` concerns `cut.0.end`."""
        return any(name in keys for name in (self.field, *self.field.split(".")))

    def to_json(self) -> dict[str, Any]:
        """The action as the browser holds it."""
        return {"type": type(self).__name__, **vars(self)}


class ChooseModel(Action):
    """Change to a model, or with `MODEL/PRESET` to a disease."""

    spelling, starts_afresh = "choose.model", True


class UseOwnModel(Action):
    """Take over the visitor's own model from another page, whose address is `source`."""

    spelling, starts_afresh = "own.model", True
    source: str = Field(default="", max_length=4 * LARGEST_TEXT)


class ChooseData(Action):
    """Change to an outbreak."""

    spelling, starts_afresh = "choose.data", True


class UseOwnData(Action):
    """Take over the visitor's own series, whose keys the text holds as a query string."""

    spelling, starts_afresh = "own.data", True


class OpenUpload(Action):
    """Preview an uploaded file. The text is its key, a blank and its name."""

    spelling = "upload.file"


class FilterUpload(Action):
    """Keep the rows of the previewed file that have this text in a column."""

    spelling = "upload.where.{column}"
    column: str


class UseUpload(Action):
    """Leave the preview with its series."""

    spelling, starts_afresh = "upload.use", True


class CancelUpload(Action):
    """Leave the preview with the data from before."""

    spelling = "upload.cancel"


class LeaveLesson(Action):
    """Close the lesson panel."""

    spelling = "lesson.leave"


class AddEvent(Action):
    """Add a measure, a move, a capacity line, or a change of the parameter that the text names."""

    spelling = "add.{kind}"
    kind: Literal["cut", "change", "move", "capacity"]


class RemoveEvent(Action):
    """Remove one entry from a list of measures, changes, moves or phases."""

    spelling, starts_afresh = "{key}.{index}.remove", True
    key: EventKey | Literal["phases"]
    index: int = Field(ge=0)


class EditEvent(Action):
    """Set one part of a measure, a change or a move."""

    spelling = "{key}.{index}.{part}"
    key: EventKey
    index: int = Field(ge=0)
    part: Literal["start", "end", "share", "day", "value", "source", "target"]
    slides: bool = False  # It comes from a handle, which cannot stay at a refused value.


class PinRun(Action):
    """Keep the current run on the chart, for comparison."""

    spelling = "pin.run"


class LoadPin(Action):
    """Put a pinned scenario's values back into the controls."""

    spelling, starts_afresh = "pin.{place}.load", True
    place: int = Field(ge=1, le=MOST_PINS)


class RemovePin(Action):
    """Remove a pinned scenario."""

    spelling, starts_afresh = "pin.{place}.remove", True
    place: int = Field(ge=1, le=MOST_PINS)


class SetR0(Action):
    """Set the transmission rate so that the model has this R₀."""

    spelling = "as.r0"


class SetDuration(Action):
    """Set a rate by its mean time in days."""

    spelling = "as.days.{name}"
    name: str


class SetRangeEnd(Action):
    """Move one end of the range within which a parameter varies."""

    spelling = "vary.{name}.{end}"
    name: str
    end: Literal["from", "to"]


class Vary(Action):
    """Let a parameter vary in the sensitivity analysis, or hold it."""

    spelling = "vary.{name}"
    name: str


class TypeModel(Action):
    """Replace the model's equations or flows."""

    spelling = "edit.flows"


class RenameModel(Action):
    """Give the model a name."""

    spelling = "edit.name"


class LoadModel(Action):
    """Replace the model with the content of a model file."""

    spelling = "edit.file"


class RestoreModel(Action):
    """Bring back the earlier model whose file the text holds."""

    spelling, starts_afresh = "edit.restore", True


class MarkCompartments(Action):
    """Give compartments a role, or take it away. Dots stand between several names."""

    spelling = "edit.{role}.{names}"
    role: Role
    names: str


class SetSliderEnd(Action):
    """Set one end of a parameter's slider in the model file."""

    spelling = "edit.{end}.{name}"
    end: Literal["min", "max"]
    name: str


ModelEdit = TypeModel | RenameModel | LoadModel | MarkCompartments | SetSliderEnd


class SetRow(Action):
    """Set the first or the last row that a fit uses."""

    spelling = "rows.{end}"
    end: Literal["first", "last"]


class ChooseColumn(Action):
    """Fit other series of the same outbreak."""

    spelling, starts_afresh = "choose.column", True


class Observe(Action):
    """Say which of the model's outputs a series counts."""

    spelling = "observe.{column}"
    column: str


class Free(Action):
    """Fit a value, or hold it where the fit has put it."""

    spelling = "free.{name}"
    name: str


class Hold(Action):
    """Hold a value at a number."""

    spelling = "hold.{name}"
    name: str


class HoldPeriod(Action):
    """Hold a rate at one over a number of days."""

    spelling = "period.{name}"
    name: str


class FreeShare(Action):
    """Fit the share of cases that are reported, or count all."""

    spelling = "share.free"


class HoldShare(Action):
    """Hold the share reported at a percentage. Two fields can do so, each with its own name."""

    spelling = "share.{place}"
    place: Literal["held", "percent"]


class AddMeasure(Action):
    """Declare a known measure for a fit."""

    spelling = "cut.add"


class AddPhase(Action):
    """Split the longest phase in two."""

    spelling = "phases.add"


class MovePhase(Action):
    """Set the start of a later phase."""

    spelling = "phases.{index}"
    index: int = Field(ge=0)


class ChooseInterval(Action):
    """Take the serial interval of a disease, given as `MEAN:SD`."""

    spelling = "interval.preset"


class VaryCases(Action):
    """Let a crowd's cases differ in how infectious they are, or make them alike."""

    spelling = "cases.vary"


class SetKey(Action):
    """Give one key of the address a new value. It fits every name, so it comes last."""

    spelling = "{key}"
    key: str = Field(max_length=LARGEST_TEXT)


ACTIONS = {kind.__name__: kind for kind in Action.__subclasses__()}
_PATTERNS = {
    kind: re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.*?)", re.escape(kind.spelling)), re.DOTALL)
    for kind in ACTIONS.values()
}


def action_named(name: str, text: str) -> Action:
    """The action that a name stands for, as in a lesson file."""
    for kind, pattern in _PATTERNS.items():
        if kind is not SetKey and len(name) < 200 and (parts := pattern.fullmatch(name)):
            with suppress(ValidationError):
                return kind(text=text, **parts.groupdict())
    return SetKey(key=name, text=text)


def action_from_json(sent: object) -> Action:
    """The action that a browser has sent, or a pair of a name and a text. Raises `ValueError`."""
    match sent:
        case {"type": str(kind), **payload} if kind in ACTIONS:
            return ACTIONS[kind].model_validate(payload)
        case [str(name), str(text)]:
            return action_named(name, text)
    raise ValueError("This is not an action.")
