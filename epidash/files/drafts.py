"""The editor's text, whose values follow the sliders."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from epidash.core.errors import InputError
from epidash.core.models.scenario import Scenario, own_spelling
from epidash.core.notation.listing import Listing
from epidash.files.models import ModelFile

_listing_of = lru_cache(maxsize=32)(Listing.of_text)


def text_of(file: ModelFile, scenario: Scenario) -> str:
    """The text as it was typed, unless the file's lines have been changed by other means."""
    with suppress(InputError):
        listing = _listing_of(file.draft.text)
        if file.lines in (listing.kept, listing.lines(with_total=True)):
            return _restated(file, listing, scenario)
    return "\n".join(file.lines)


def _restated(file: ModelFile, listing: Listing, scenario: Scenario) -> str:
    """The text, with the slider's value wherever that differs from the stated one."""
    model, lines = scenario.model, file.draft.text.splitlines(keepends=True)
    start = replace(scenario, moves=()).start.tolist()
    values = {**dict(zip(model.compartments, start, strict=False)), **scenario.values}
    if file.lines != listing.kept:  # N is a constant of the equations, apart from its slider
        del values["N"]
    for word, stated in listing.values.items():
        value, statement = values.get(own_spelling(model, word), stated), listing.statements[word]
        if not math.isclose(value, stated, rel_tol=1e-13):
            lines[statement.number - 1] = statement.restated(lines[statement.number - 1], value)
    return "".join(lines)
