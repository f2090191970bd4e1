"""A remedy as the button that sets a key."""

from collections.abc import Mapping
from typing import Any

from epidash.core.models.events import spell
from epidash.operations.results import Remedy
from epidash.text.language import _
from epidash.text.numbers import number
from epidash.text.symbols import plain_symbol
from epidash.web.state.actions import SetKey
from epidash.web.state.keys import Choice, Key
from epidash.web.ui.controls import button
from epidash.web.ui.markup import Node


def remedy_button(remedy: Remedy, key: Key[Any] | None) -> Node | None:
    """The button, if the remedy has a value that the key of its option can take."""
    value = remedy.value
    if remedy.option == "values" and isinstance(value, int | float):
        label = f"{plain_symbol(remedy.name)} = {number(value)}"
        return button(_(remedy.label) or label, SetKey(key=remedy.name, text=spell(value)))
    if key is None or value is None or (isinstance(key, Choice) and value not in key.options):
        return None
    label = _(key.label)
    if isinstance(key, Choice) and isinstance(key.options, Mapping):
        label += f": {_(key.options[value])}"
    elif isinstance(value, int | float) and not isinstance(value, bool):
        label += f": {number(value, 6)} {_(getattr(key, 'unit', ''))}".rstrip()
    return button(_(remedy.label) or label, key.set(key.spell(value)))
