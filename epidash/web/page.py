"""What a page is: a function from an address to a screen, and rules for edits to the address."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from epidash.web.form import Address, Form
from epidash.web.markup import Nodes


@dataclass(frozen=True)
class Screen:
    """The parts of a page. The browser gets only those that have changed."""

    controls: Nodes
    view: Nodes
    details: Nodes = field(default_factory=list)
    lesson: Nodes = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Page:
    """`revise` applies one edit, a key and its new text, to an address."""

    path: str
    title: str
    screen: Callable[[Form], Screen]
    revise: Callable[[Address, str, str], Address]
    downloads: Mapping[str, Callable[[Form], str | bytes]] = field(default_factory=dict)
