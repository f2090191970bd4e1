"""A visitor's own series, as keys of the address."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

from epidash.core.errors import InputError, Problem
from epidash.core.models.events import spell
from epidash.core.series import KINDS, UNIT_DAYS, Kind, Series, Unit
from epidash.library.outbreaks import Outbreak, own_outbreak
from epidash.library.tables import parse_pairs
from epidash.text.language import N_
from epidash.web.form import Address, Form

OWN = "own"
OWN_KEYS = ("data-table", "data-kind", "data-unit", "data-start", "data-name", "data-title")
LONGEST_NAME = 80
SYNTHETIC_TABLE = "0,2\n1,5\n2,9\n3,21\n4,36\n5,58\n6,75\n7,88\n8,93\n9,97"


def keys_of(series: Series, title: str) -> Address:
    """The keys that hold a series."""
    rows = zip(series.times.tolist(), series.values.tolist(), strict=True)
    table = "\n".join(f"{spell(time)},{spell(value)}" for time, value in rows)
    values = (
        table,
        series.kind,
        series.unit,
        str(series.origin or ""),
        series.name[:LONGEST_NAME],
        title[:LONGEST_NAME],
    )
    return {key: value for key, value in zip(OWN_KEYS, values, strict=True) if value}


def read_own(form: Form) -> Outbreak:
    """The series in the address, or else a synthetic example."""
    if "data-table" not in form.given:  # the example must not stand under a visitor's names
        form.forget(OWN_KEYS)
        form.given = {key: text for key, text in form.given.items() if key not in OWN_KEYS[2:]}
    text = form.text("data-table", SYNTHETIC_TABLE)
    kind, unit = (
        form.choice("data-kind", KINDS, _parsed(text).kind),
        form.choice("data-unit", UNIT_DAYS),
    )
    name, title = (form.text(key)[:LONGEST_NAME] for key in ("data-name", "data-title"))
    return _own(text, kind, unit, form.text("data-start"), name, title)


@lru_cache(maxsize=32)
def _parsed(text: str) -> Series:
    try:
        return parse_pairs(text, "value")
    except InputError as error:
        raise error.at("data-table") from None


@lru_cache(maxsize=32)
def _own(text: str, kind: Kind, unit: Unit, start: str, name: str, title: str) -> Outbreak:
    try:
        origin = date.fromisoformat(start) if start else None
    except ValueError:
        raise InputError(
            Problem.BAD_SPELLING, "data-start", text=start, form="2020-03-31"
        ) from None
    series = replace(_parsed(text), kind=kind, unit=unit, origin=origin)
    usual = N_("Synthetic example") if text == SYNTHETIC_TABLE else N_("Your own data")
    return own_outbreak(title or usual, series, label=name or N_("value"))
