"""The outbreak that an address names, and where its figures come from."""

from functools import lru_cache

from epidash.core.errors import InputError, at_most
from epidash.core.series import KINDS, Kind, Series
from epidash.library.outbreaks import Outbreak, bundled_outbreaks
from epidash.library.tables import own_outbreak, parse_pairs
from epidash.text.language import N_, _
from epidash.text.numbers import calendar_day, number, people
from epidash.web.form import Address, Form
from epidash.web.markup import Node, note, tag
from epidash.web.widgets import select, switch, text_box

OWN = "own"
OWN_KEYS = ("data-table", "data-kind")
LONGEST_TABLE = 2000  # characters; the table travels in the link
SYNTHETIC_TABLE = "0, 2\n1, 5\n2, 9\n3, 21\n4, 36\n5, 58\n6, 75\n7, 88\n8, 93\n9, 97"


def revise_data(address: Address, key: str, text: str) -> Address | None:
    """The address after an edit that changes the data; None for any other edit."""
    if key == "choose.data":
        return {k: v for k, v in address.items() if k != "data-column"} | {"data": text}
    if key in ("data-column", "data-kind"):
        return address | {key: text}
    if key == "data-table":
        return {k: v for k, v in address.items() if k != "data-kind"} | {key: text}
    return None


def optional_outbreak(form: Form) -> Outbreak | None:
    """The outbreak, on a page that can do without one."""
    name = form.optional("data", [*bundled_outbreaks(), OWN])
    return read_outbreak(form, name) if name else None


def read_outbreak(form: Form, default: str) -> Outbreak:
    """A bundled outbreak, or the numbers that the visitor has typed."""
    if (name := form.choice("data", [*bundled_outbreaks(), OWN], default)) != OWN:
        return bundled_outbreaks()[name]
    text = form.text("data-table", SYNTHETIC_TABLE)
    try:
        at_most("characters", len(text), LONGEST_TABLE)
        likely = parse_pairs(text, "value").kind
    except InputError as error:
        raise error.at("data-table") from None
    return _own(text, form.choice("data-kind", KINDS, likely))


@lru_cache(maxsize=32)
def _own(text: str, kind: Kind) -> Outbreak:
    title = N_("Synthetic example") if text == SYNTHETIC_TABLE else N_("Your own numbers")
    return own_outbreak(title, parse_pairs(text, N_("value"), kind))


def read_column(form: Form, outbreak: Outbreak) -> Series:
    """One series of an outbreak."""
    with form.only_if(len(outbreak.series) > 1):
        return outbreak.series[
            form.choice("data-column", outbreak.series, outbreak.usual_columns[-1])
        ]


def column_select(outbreak: Outbreak) -> Node | None:
    """The list of an outbreak's series, if it has several."""
    columns = {name: _(column.label) for name, column in outbreak.about.columns.items()}
    return select("data-column", _("Series"), {"": columns}) if len(columns) > 1 else None


def outbreak_options(*, own: bool) -> dict[str, str]:
    """The outbreaks, for a list to choose from."""
    options = {name: _(outbreak.about.title) for name, outbreak in bundled_outbreaks().items()}
    return options | {OWN: _("Your own numbers")} if own else options


def data_controls(form: Form) -> list[Node]:
    """The list of outbreaks, and the box for a visitor's own numbers. It edits `choose.data`."""
    form.show("choose.data", form.shown["data"])
    nodes = [select("choose.data", _("Outbreak"), {"": outbreak_options(own=True)})]
    if form.shown["data"] == OWN:
        kinds = {"new": _("New"), "cumulative": _("Running total"), "active": _("Active")}
        help = _("On each line a day or an ISO date, and a count.")
        nodes.append(text_box("data-table", _("Time and count"), help))
        nodes.append(switch("data-kind", _("What the counts are"), kinds, "switch wide"))
    return nodes


def unit_name(series: Series) -> str:
    """Days or weeks."""
    return _("weeks") if series.unit == "week" else _("days")


def time_title(series: Series) -> str:
    """The title of an axis on which time counts from the first row."""
    if first := series.date_at(float(series.times[0])):
        text = _("Weeks since {date}") if series.unit == "week" else _("Days since {date}")
        return text.format(date=calendar_day(first))
    return (
        _("Weeks since the first row") if series.unit == "week" else _("Days since the first row")
    )


def moment(series: Series, time: float) -> str:
    """A time since the first row: as a date, if the series has dates."""
    if day := series.date_at(float(series.times[0]) + time):
        return calendar_day(day, year=False)
    text = _("week {week}") if series.unit == "week" else _("day {day}")
    return text.format(week=number(time), day=number(time))


def source_note(outbreak: Outbreak) -> Node:
    """The title, what is counted, the population, the source and the caveat."""
    about = outbreak.about
    weekly = about.unit == "week"
    kinds = {
        "new": _("new per week") if weekly else _("new per day"),
        "cumulative": _("running total"),
        "active": _("number at the time"),
    }
    facts = [
        f"{_(about.columns[name].label)}: {kinds[s.kind]}." for name, s in outbreak.series.items()
    ]
    population = people(about.population) if about.population else _("unknown")
    facts.append(_("Population: {population}.").format(population=population))
    series = next(iter(outbreak.series.values()))
    if first := series.date_at(float(series.times[0])):
        facts.append(_("The data begin on {date}.").format(date=calendar_day(first)))
    text = " ".join([*facts, _(about.source), _(about.caveat)])
    return note(tag("strong", f"{_(about.title)}. "), text)
