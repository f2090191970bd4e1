"""What the reader has understood of a file, with a control to change each part of it."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from epidash.core.errors import InputError
from epidash.core.series import Series
from epidash.library.reading.choices import ANSWERS, EVERY, Choices, Remark
from epidash.library.reading.layout import Table
from epidash.library.reading.reader import Reader, Reading
from epidash.library.reading.times import ROW_ORDER
from epidash.text.language import N_, _
from epidash.text.numbers import calendar_day, number
from epidash.text.reading import GUESSES, KINDS, UNIT_NAMES, describe_note, describe_spacing
from epidash.web import charts
from epidash.web.dates import series_axis
from epidash.web.form import Form, parse_address
from epidash.web.jobs import once_ready, when_ready
from epidash.web.markup import Node, Nodes, card, doubts, key_figure, note, table, tag
from epidash.web.page import Screen
from epidash.web.uploads.files import table_of
from epidash.web.widgets import action, fold, select, text_box

MOST_OPTIONS, MOST_FILTERS, SHOWN_ROWS, SHOWN_COLUMNS = 1000, 8, 8, 12
# For each choice with fixed answers: its label, and those of the answers.
QUESTIONS = {
    "kind": (N_("What the counts are"), N_("New"), N_("Running total"), N_("Active")),
    "blanks": (N_("A blank value is"), N_("Missing"), N_("Zero")),
    "unit": (N_("Plain numbers for the time count"), *UNIT_NAMES.values()),
    "dates": (N_("01/02/2020 is"), N_("1 February"), N_("2 January")),
    "decimal": (
        N_("The decimal mark is"),
        N_("A point: 1.5 and 1,336"),
        N_("A comma: 1,5 and 1.336"),
    ),
    "weeks": (N_("Calendar weeks"), N_("ISO, from Monday"), N_("US, from Sunday")),
    "repeats": (N_("Several rows for one time"), N_("Add them up"), N_("Keep the last")),
}


class Preview:
    """A refusal of the reader's is a question here: its control is shown first."""

    def __init__(self, form: Form) -> None:
        self.form, self.name = form, form.given.get("upload-name") or _("Pasted cells")
        self.where = parse_address(form.given.get("upload-where", ""), lists=())

    @property
    def title(self) -> str:
        """The chosen region, and the file."""
        chosen = [value for value in self.where.values() if value.strip() not in ("", EVERY)]
        return ", ".join([*chosen, self.name])

    def _given(self, name: str) -> Any:
        value = self.form.given.get(f"upload-{name}")
        return value if value and value in ANSWERS.get(name, (value,)) else None

    @cached_property
    def table(self) -> Table:
        """The file's table."""
        return table_of(self._given("key") or "", self._given("sheet") or "")

    @cached_property
    def reader(self) -> Reader:
        """The reader, with the visitor's choices."""
        answers = {name: self._given(name) for name in ("time", "column", *ANSWERS)}
        return Reader(self.table, Choices(where=self.where, **answers))

    @cached_property
    def _outcome(self) -> Reading | InputError:
        try:
            return self.reader.read()
        except InputError as error:
            return error

    @property
    def reading(self) -> Reading:
        """The series, if nothing is left to ask."""
        if isinstance(self._outcome, InputError):
            raise self._outcome
        return self._outcome

    def screen(self) -> Screen:
        """The choices, the series, and the file's first rows."""
        use = once_ready(
            lambda: [action(_("Use these data"), "upload.use")] if self.reading else []
        )
        view = [
            tag("h2.step.lead", _("Is this what “{name}” holds?").format(name=self.name[:80])),
            *when_ready(self._view),
            tag(
                "div.toolbar.confirm.lead",
                *use,
                action(_("Back to the data before"), "upload.cancel"),
            ),
        ]
        return Screen(once_ready(self._controls), view, once_ready(self._rows))

    @property
    def series(self) -> Series:
        """What was read. A line list counts cases, whatever its column of dates is called."""
        series = self.reading.series
        return replace(series, name=_("Cases")) if self.reader.is_line_list else series

    def _view(self) -> Nodes:
        series, notes = self.series, self.reading.notes
        ends = [series.date_at(time) for time in series.times[[0, -1]].tolist()]
        low, high = (
            calendar_day(d) if d else number(t)
            for d, t in zip(ends, series.times[[0, -1]], strict=True)
        )
        figures = (
            key_figure(
                _("Rows"),
                number(len(series.values)),
                _("{low} to {high}").format(low=low, high=high),
            ),
            key_figure(_("Spacing"), describe_spacing(series)),
            key_figure(_("Last value"), number(series.values[-1], 6), _(KINDS[series.kind])),
        )
        text = " ".join(describe_note(each) for each in notes if each.remark in GUESSES)
        sentence = text or _("Nothing had to be guessed but the columns and what the counts are.")
        top, least = charts.round_up(1.05 * series.values.max()), min(series.values.min(), 0)
        dots = charts.points(series.times, series.values, series.name, charts.SECOND)
        up = charts.axis(series.name[:40], 1.05 * least - 0.02 * top, top)
        return [
            tag("dl.key-figures", *figures),
            charts.chart([dots], series_axis(series), up, sentence),
            tag("p.sentence", sentence),
            doubts(describe_note(each) for each in notes if each.remark not in GUESSES),
        ]

    def _select(self, key: str, label: str, options: dict[str, str], value: str) -> Node:
        self.form.show(key, value)
        return select(key, label, {"": options})

    def _controls(self) -> Nodes:
        reader, grid, outcome = self.reader, self.table.grid, self._outcome
        times = {
            key: _("The order of the rows") if key == ROW_ORDER else key
            for key in reader.time_options
        }
        counted = _("Count the rows by “{column}”")
        values = {
            name: counted.format(column=name)
            if self.table.sorts.get(name) == "date" or name == reader.time
            else name or "…"
            for name in dict.fromkeys([*reader.value_options, reader.column])
        }
        asked = list(outcome.keys[:1]) if isinstance(outcome, InputError) else ["kind"]
        if isinstance(outcome, Reading):
            remarks = {each.remark for each in outcome.notes}
            asked += ["blanks"] * (Remark.BLANKS_LEFT_OUT in remarks) + ["unit"] * (
                not outcome.series.origin
            )
        first = [name for name in QUESTIONS if name in asked or self._given(name)]
        sheets = self._select(
            "upload-sheet", _("Sheet"), {name: name for name in grid.sheets}, grid.sheet
        )
        return [
            sheets if len(grid.sheets) > 1 else None,
            None
            if reader.is_line_list
            else self._select("upload-time", _("Time"), times, reader.time),
            self._select("upload-column", _("Values"), values, reader.column),
            *self._filters(),
            *map(self._question, first),
            fold(
                _("More ways to read it"), *(self._question(n) for n in QUESTIONS if n not in first)
            ),
        ]

    def _question(self, name: str) -> Node:
        label, *answers = map(_, QUESTIONS[name])
        options, value = dict(zip(ANSWERS[name], answers, strict=True)), self._given(name) or ""
        if name in ("kind", "unit") and isinstance(self._outcome, Reading):
            value = getattr(self._outcome.series, name)
        if name == "blanks":
            value = value or "missing"
        elif name not in ("kind", "unit") or not value:
            options = {"": _("As the table shows")} | options
        return self._select(f"upload-{name}", label, options, value)

    def _filters(self) -> list[Node]:
        """A list for each column of words that varies, and for one that the reader asks about."""
        outcome = self._outcome
        is_asked = isinstance(outcome, InputError) and outcome.keys == ("where",)
        asked = (
            [str(outcome.values.get("column"))]
            if isinstance(outcome, InputError) and is_asked
            else []
        )
        varying = [name for name in self.table.of_sort("text") if np.ptp(self.table.columns[name])]
        nodes = []
        for name in self.table.columns:
            if name in (*asked, *self.where, *varying[:MOST_FILTERS]):
                cells, key = sorted(self.table.distinct(name)[0]), f"upload.where.{name}"
                options = {"": _("Not chosen"), EVERY: _("All, added up")}
                options |= {cell or " ": cell[:80] or _("(blank)") for cell in cells[:MOST_OPTIONS]}
                node = self._select(key, name, options, self.where.get(name, ""))
                nodes.append(
                    node
                    if len(cells) <= MOST_OPTIONS
                    else text_box(key, name, _("Type one of its values."), 1)
                )
        return nodes

    def _rows(self) -> Nodes:
        found, texts = self.table, self.table.grid.texts
        names = list(found.columns)[:SHOWN_COLUMNS]
        rows = [
            (str(line), *(texts[found.columns[name][row]][:40] for name in names))
            for row, line in enumerate(found.lines[:SHOWN_ROWS].tolist())
        ]
        text = _(
            "The server forgets the file within an hour. The series that you use stays in your "
            "browser."
        )
        return [card(_("The first rows"), table((_("Row"), *names), rows), note(text), wide=True)]
