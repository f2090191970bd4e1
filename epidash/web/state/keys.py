"""The kinds of keys in an address. One declaration says all that there is to know about a key.

`Form.read` checks the key's text against it and puts the value into the link, and
`ui.controls.control` draws it. Labels, help and units are English, marked with `N_`.
"""

import math
from abc import abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, Self, TypeVar, cast

from epidash.core.errors import InputError, Problem, in_range, one_of, to_number, whole
from epidash.web.state.actions import SetKey
from epidash.web.state.address import Address

Value = TypeVar("Value")
Option = TypeVar("Option", bound=str)
Look = Literal["select", "switch", "switch wide", "switch list", "tabs"]
KEPT = "kept:"  # marks a long value that stays in a browser: see assets/js/state/links.js


@dataclass(frozen=True)
class Scale:
    """A slider's range. A typed value may lie outside it, within the range of its key.

    `high` may name the key whose value it is. The step "log" spreads round values evenly over a
    wide range. The field shows the value times `factor`, as for a share in percent. It adds
    `shift`, as for a time that a table numbers from 1.
    """

    low: float
    high: float | str
    step: float | Literal["log"] | None = None
    factor: float = 1
    shift: float = 0


PERCENT = Scale(0, 1, 0.01, factor=100)


@dataclass(frozen=True, eq=False, kw_only=True)
class Key(Generic[Value]):
    """A key of the address.

    A tab's panel shows the control of each key that the tab has read, inside the fold with the
    title `fold` if there is one. It leaves out a key with no label, or with `in_panel` off.
    `option` names the field of a request that the key fills, so that a remedy can set it.
    """

    name: str = field(kw_only=False)
    label: str = field(default="", kw_only=False)
    help: str = ""
    fold: str = ""
    in_panel: bool = True
    option: str = ""

    @abstractmethod
    def parse(self, text: str | None) -> Value:
        """The value of a text, or the default for None. Raises `InputError` for this key."""

    def spell(self, value: Value) -> float | str:
        """The value as the link and the control hold it."""
        return value  # type: ignore[return-value]  # only `Flag` has another kind of value

    def set(self, value: object) -> SetKey:
        """The action that gives this key a value, as for a button."""
        return SetKey(key=self.name, text=str(value))

    def but(self, **changes: Any) -> Self:
        """The same key with other properties, such as a default that depends on the data."""
        if unknown := changes.keys() - vars(self).keys():
            raise TypeError(f"A key has no {unknown}.")
        key = object.__new__(type(self))  # `dataclasses.replace` takes ten times as long
        vars(key).update(vars(self), **changes)
        return key


@dataclass(frozen=True, eq=False, kw_only=True)
class Numeric(Key[Value]):
    """A key with a slider and a typed field. Values outside `low` to `high` are refused.

    Without a scale the slider spans that whole range. `symbol`, such as `beta` or `I(0)`, follows
    the label. A chart keeps its axes still during a drag, unless the key `moves_axes`.
    """

    default: float = 0
    low: float = -math.inf
    high: float = math.inf
    slider: Scale | None = None
    unit: str = ""
    symbol: str = ""
    moves_axes: bool = False

    def _number(self, text: str | None) -> float:
        if text is None:
            return self.default
        return in_range(self.name, to_number(self.name, text), self.low, self.high)


class Number(Numeric[float]):
    """A number, which may be typed as a fraction."""

    def parse(self, text: str | None) -> float:
        """The number, if it lies in the range."""
        return self._number(text)


class Whole(Numeric[int]):
    """A whole number."""

    def parse(self, text: str | None) -> int:
        """The number, if it is whole and lies in the range."""
        return whole(self.name, self._number(text))


@dataclass(frozen=True, eq=False, kw_only=True)
class Choice(Key[Option]):
    """One of several options, by default the first. A dictionary gives each option its label.

    The empty option stands for "none", and stays out of the link. `other_than` is an option that
    another key has taken, as for the second axis of a map; the first free one stands in for it.
    """

    options: Collection[Option]
    default: str | None = None
    look: Look = "select"
    other_than: str | None = None
    in_caption: bool = True  # of a saved image

    def parse(self, text: str | None) -> Option:
        """The option, if it is a known one."""
        if text is None:
            text = next(iter(self.options)) if self.default is None else self.default
            if text not in self.options:
                raise ValueError(f"The default of {self.name} is not among its options: {text}")
        if text not in self.options:
            one_of(text, [option for option in self.options if option], self.name)
        if text == self.other_than:
            return next(option for option in self.options if option != text)
        return cast(Option, text)


@dataclass(frozen=True, eq=False, kw_only=True)
class Flag(Key[bool]):
    """A check box, which the link spells as `yes` or `no`."""

    default: bool = False

    def parse(self, text: str | None) -> bool:
        """Whether it is ticked."""
        return self.default if text is None else one_of(text, ("no", "yes"), self.name) == "yes"

    def spell(self, value: bool) -> str:
        """The word in the link."""
        return "yes" if value else "no"


@dataclass(frozen=True, eq=False, kw_only=True)
class Text(Key[str]):
    """Any text. An empty one leaves the link, unless "none" differs from the default."""

    default: str = ""
    keeps_empty: bool = False

    def parse(self, text: str | None) -> str:
        """The text, unless it is only the mark of one that another browser keeps."""
        if text and text.startswith(KEPT):
            raise InputError(Problem.KEPT_ELSEWHERE, self.name)
        return self.default if text is None else text


Keys = tuple[Key[Any] | str, ...]


def name_of(key: Key[Any] | str) -> str:
    """A key's name. The values of a model have names, but no declaration of their own."""
    return key if isinstance(key, str) else key.name


def only(address: Address, *keys: Key[Any] | str) -> Address:
    """The part of an address with these keys."""
    names = set(map(name_of, keys))
    return {name: text for name, text in address.items() if name in names}


def without(address: Address, *keys: Key[Any] | str) -> Address:
    """The address without these keys, which then take their defaults."""
    rest = dict(address)
    for key in keys:
        rest.pop(name_of(key), None)
    return rest
