"""A visitor's own series, as keys of the address.

Each line of the table has a time and a value. A third number is the second series if that has a
name, or else the number tested.
"""

from dataclasses import replace
from datetime import date

import numpy as np

from epidash.core.errors import InputError, Problem, to_number
from epidash.core.models.events import spell
from epidash.core.series import DATED, KINDS, UNIT_DAYS, Dated, Kind, Numbers, Series, Unit
from epidash.files.csv_text import parse_columns, parse_pairs
from epidash.files.outbreaks import Outbreak, own_outbreak
from epidash.files.tables.values.surveys import check_counts
from epidash.runtime.memory import cached
from epidash.text.language import N_
from epidash.web.state.address import Address
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Flag, Text, without

OWN = "own"
LONGEST_NAME = 80
SYNTHETIC_TABLE = "0,2\n1,5\n2,9\n3,21\n4,36\n5,58\n6,75\n7,88\n8,93\n9,97"


TABLE = Text("data-table", default=SYNTHETIC_TABLE)
KIND: Choice[Kind] = Choice(
    "data-kind",
    N_("What the counts are"),
    options=dict(zip(KINDS, (N_("New"), N_("Running total"), N_("Active")), strict=True)),
    look="switch wide",
    in_panel=False,
)
UNIT = Choice("data-unit", options=UNIT_DAYS, option="unit")
START, NAME, TITLE = Text("data-start"), Text("data-name"), Text("data-title")
SECOND, OF, BY_AGE = Text("data-second"), Text("data-of"), Flag("data-ages")
SECOND_KIND = KIND.but(name="data-second-kind", label=N_("What the second counts are"))
DATED_BY: Choice[Dated] = Choice("data-dated", options=DATED)
NUMBERS = Text("data-numbers")  # the table's own, as TIME:NUMBER and once more for each new year
ABOUT_THE_TABLE = (UNIT, START, NAME, TITLE, DATED_BY, SECOND, SECOND_KIND, OF, BY_AGE, NUMBERS)
OWN_KEYS = tuple(key.name for key in (TABLE, KIND, *ABOUT_THE_TABLE))


def keys_of(series: Series, title: str, second: Series | None = None, of: str = "") -> Address:
    """The keys that hold a series, with a second one or with the column `of` those tested."""
    third = second.values if second else series.tested
    columns = [series.times, series.values] + ([] if third is None else [third])
    values = (
        "\n".join(",".join(map(spell, row)) for row in np.transpose(columns).tolist()),
        series.kind,
        series.unit,
        str(series.origin or ""),
        series.name[:LONGEST_NAME],
        title[:LONGEST_NAME],
        series.dated,
        second.name[:LONGEST_NAME] if second else "",
        second.kind if second else "",
        of[:LONGEST_NAME],
        "yes" * series.is_by_age,
        ",".join(":".join(map(spell, pair)) for pair in series.numbers),
    )
    return {key: value for key, value in zip(OWN_KEYS, values, strict=True) if value}


def read_own(form: Form) -> Outbreak:
    """The series in the address, or else a synthetic example."""
    if not form.has(TABLE):  # the example must not stand under a visitor's names
        form.forget(OWN_KEYS)
        form.given = without(form.given, *ABOUT_THE_TABLE)
    text = form.read(TABLE)
    second, of = (form.read(key)[:LONGEST_NAME] for key in (SECOND, OF))
    parsed = _parsed(text, bool(second or of))
    kind, unit = form.read(KIND.but(default=parsed[0].kind)), form.read(UNIT)
    name, title = (form.read(key)[:LONGEST_NAME] for key in (NAME, TITLE))
    with form.only_if(bool(second)):
        kinds = kind, form.read(SECOND_KIND.but(default=kind))
    with form.only_if(False):
        by_age = form.read(BY_AGE)
    start, dated = form.read(START), form.read(DATED_BY) if form.has(DATED_BY) else None
    numbers = _numbers(form.read(NUMBERS))
    return _own(text, kinds, unit, start, title, (name, second, of), by_age, dated, numbers)


def _numbers(text: str) -> Numbers:
    pairs = (entry.partition(":")[::2] for entry in text.split(",") if text)
    return tuple(sorted((to_number(NUMBERS.name, t), to_number(NUMBERS.name, n)) for t, n in pairs))


@cached(megabytes=10)
def _parsed(text: str, has_third: bool) -> list[Series]:
    try:
        if not has_third:
            return [parse_pairs(text, "value")]
        times, values, third = parse_columns(text, 3)
    except InputError as error:
        raise error.at(TABLE.name) from None
    return [Series("value", times, values, "new"), Series("second", times, third, "new")]


@cached(megabytes=10)
def _own(
    text: str,
    kinds: tuple[Kind, Kind],
    unit: Unit,
    start: str,
    title: str,
    names: tuple[str, str, str],
    by_age: bool,
    dated: Dated | None,
    numbers: Numbers,
) -> Outbreak:
    try:
        origin = date.fromisoformat(start) if start else None
    except ValueError:
        raise InputError(Problem.BAD_SPELLING, START.name, text=start, form="2020-03-31") from None
    name, second, of = names
    parsed = zip(_parsed(text, bool(second or of)), kinds, strict=False)
    found = [
        replace(each, kind=kind, unit=unit, origin=origin, dated=dated, numbers=numbers)
        for each, kind in parsed
    ]
    if of:
        positive, tested = found
        lines = np.arange(len(tested.values)) + 1
        check_counts(positive.values, tested.values, lines, TABLE.name, column=name, of=of)
        found = [replace(positive, kind="active", tested=tested.values, is_by_age=by_age)]
    usual = N_("Synthetic example") if text == SYNTHETIC_TABLE else N_("Your own data")
    labels = {"value": name or N_("value"), "second": second}
    return own_outbreak(title or usual, *found, labels=labels)
