"""What every operation returns: a table, a figure, its warnings, and what it assumed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from epidash.charts import Figure
from epidash.core.progress import Progress, unheard
from epidash.text.language import N_, _

Rows = Sequence[Sequence[object]]
Value = TypeVar("Value")
RUN_COUNT = N_("There are {value} runs.")


@dataclass(frozen=True)
class Remedy:
    """Another value for an option. A page shows it as a button, and a command as a flag.

    Attributes:
        option: The name of the Python argument, such as `loss`.
        value: The value to give it. If only the user can know it, `form` describes it.
        name: The entry to set, in an option that has many, such as `values` or `where`.
        label: The words on the button, in English. Without them it shows the value.
        also: Further options that must be set together with this one.
    """

    option: str
    value: object = None
    form: str = "VALUE"
    name: str = ""
    label: str = ""
    also: tuple["Remedy", ...] = ()


@dataclass(frozen=True)
class Message:
    """A sentence in the reader's language, such as a warning, with its remedies."""

    code: str
    text: str
    remedies: Sequence[Remedy] = ()

    def as_data(self, word: "Wording") -> dict[str, Any]:
        """The message for JSON. Each remedy is a dictionary from options to their values."""
        remedies = [
            {part.option: {part.name: part.value} if part.name else part.value for part in parts}
            for parts in ((each, *each.also) for each in self.remedies)
        ]
        return {"code": self.code, "text": word(self), "remedies": remedies}


class Assumption(Message):
    """A choice that was made for the user. Its remedies are the options that change it."""


Wording = Callable[[Message], str]  # a front end's way to write a message with its remedies


def bare(message: Message) -> str:
    """The wording that leaves the remedies out."""
    return message.text


def messages_report(
    warnings: Sequence[Message], assumed: Sequence[Message], word: Wording = bare
) -> dict[str, object]:
    """Warnings and assumptions for JSON."""
    return {
        "warnings": [word(warning) for warning in warnings],
        "warning_details": [warning.as_data(word) for warning in warnings],
        "assumed": [assumption.as_data(word) for assumption in assumed],
    }


class Result(ABC):
    """The result of an operation. Its numbers are the further attributes of each subclass."""

    @property
    @abstractmethod
    def table(self) -> Rows:
        """The numbers, under a header."""

    @property
    @abstractmethod
    def figure(self) -> Figure:
        """The chart, as a plain dictionary."""

    @property
    @abstractmethod
    def warnings(self) -> list[Message]:
        """The reasons why the numbers may mislead, the gravest first."""

    @property
    @abstractmethod
    def assumed(self) -> list[Assumption]:
        """Each choice that was made for the user."""

    @property
    def notes(self) -> list[str]:
        """Remarks that help to read the numbers, and that no option changes."""
        return []

    def report(self, word: Wording = bare) -> dict[str, object]:
        """The result for JSON. A subclass adds its numbers to these messages."""
        return messages_report(self.warnings, self.assumed, word)


class Executor(Protocol):
    """Runs the slow part of an operation. A page passes one that can hand it to a job."""

    def __call__(self, work: Callable[[Progress], Value], /) -> Value:
        """The result of the work."""


def at_once(work: Callable[[Progress], Value], /) -> Value:
    """The executor that simply does the work."""
    return work(unheard)


def is_open(given: object, default: object, *, from_link: bool) -> bool:
    """Whether the user left a choice open. A link spells out its defaults, which count as open."""
    return given is None or (from_link and given == default)


def rows_of(**columns: ArrayLike) -> Rows:
    """Columns of numbers as rows, under their names."""
    return [list(columns), *np.transpose(list(map(np.asarray, columns.values()))).tolist()]


def seed_assumptions(seed: int | None, *, from_link: bool) -> list[Assumption]:
    """The default seed, if none was chosen."""
    if not is_open(seed, 1, from_link=from_link):
        return []
    return [Assumption("seed", _("The seed is 1."), [Remedy("seed")])]


def mean_notes(runs: int) -> list[str]:
    """A note if a table is the mean of several runs."""
    text = _("This is the mean of {runs} runs. A single run can look quite different.")
    return [text.format(runs=runs)] if runs > 1 else []


def labelled(warnings: Sequence[str], assumed: Sequence[str], notes: Sequence[str]) -> list[str]:
    """The lines that stand beside a printed result."""
    return [
        *(_("Warning: {text}").format(text=text) for text in warnings),
        *(_("Assumed: {text}").format(text=text) for text in assumed),
        *(_("Note: {text}").format(text=text) for text in notes),
    ]
