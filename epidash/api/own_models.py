"""The argument `model`: a built-in name, a file, or equations or flows as text."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from epidash.api import arguments
from epidash.api.errors import EpidashError
from epidash.core.errors import InputError, one_of
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import own_spelling, settable_names
from epidash.files.access import read_text
from epidash.files.model_edits import changed
from epidash.files.model_typing import with_lines
from epidash.files.models import builtin_files, builtin_models, load_model, parse_model
from epidash.text.language import _

ModelSource = str | os.PathLike[str] | Sequence[str]


@dataclass(frozen=True)
class GivenModel:
    """A model, and those of its parameters for which its text has no value."""

    model: Model
    without_value: tuple[str, ...] = ()

    def settings(self, values: object, keywords: Mapping[str, object]) -> dict[str, float]:
        """The values that a user gives, each only once in whatever spelling."""
        try:
            given = arguments.settings(values, keywords)
        except InputError as error:  # an unknown argument is not to be asked for a number
            one_of(own_spelling(self.model, str(error.values["name"])), settable_names(self.model))
            raise
        arguments.refuse_repeats(own_spelling(self.model, name) for name in given)
        return given

    def check_values(self, given: Collection[str], needed: Iterable[str]) -> None:
        """Refuse to go on with a value that nobody has given."""
        missing = {*self.without_value} & {*needed} - {own_spelling(self.model, n) for n in given}
        if names := [name for name in self.without_value if name in missing]:
            text = _("These parameters have no value: {names}. Give each one, as in {example}.")
            example = f'values={{"{names[0]}": 0.1}}'
            raise EpidashError(text.format(names=", ".join(names), example=example))


def model_of(source: object, other_names: tuple[str, ...] = ()) -> GivenModel:
    """The model that the argument stands for. `other_names` are also offered in a refusal."""
    if isinstance(source, os.PathLike):
        path = Path(source).expanduser()
        return GivenModel(parse_model(read_text(path), path.name))
    if isinstance(source, list | tuple) and all(isinstance(line, str) for line in source):
        return _typed("\n".join(source))
    if not isinstance(source, str) or not source.strip():
        raise arguments.wrong_type("model", source, 'model="sir"')
    if re.search("\n|=|->|→", source) and not os.path.isfile(source):  # noqa: PTH113 (never raises)
        return _typed(source)
    return GivenModel(load_model(os.path.expanduser(source), other_names))  # noqa: PTH111


@lru_cache(maxsize=32)
def _typed(text: str) -> GivenModel:
    """As in the editor, with SIR's population, first case and days, but none of its rates."""
    if re.search(r"(?m)^\s*(flows|equations)\s*=\s*\[", text):
        return GivenModel(parse_model(text))
    blank = changed(builtin_files()["sir"], description="", parameters={}, labels={}, presets={})
    file = changed(with_lines(blank, builtin_models()["sir"], text), name=_("Your model"))
    # Only a new parameter comes with a slider's end, and its value is then a placeholder.
    unset = tuple(name for name, table in file.parameters.items() if table.max is not None)
    return GivenModel(file.build(), unset)
