"""The curve that the third tab reads: the mean of the runs, a `data.dat`, or an outbreak."""

import numpy as np

from epidash.charts import Part, time_axis
from epidash.core.agents.crowd import OF_THE_SQUARE
from epidash.core.arrays import Array
from epidash.core.caching import cached_property
from epidash.core.errors import InputError
from epidash.core.series import Series
from epidash.files.crowds import parse_dat, vaccinated_in
from epidash.operations.agents import AgentsResult
from epidash.operations.fit_diagnostics import gap_warnings
from epidash.operations.results import Message
from epidash.operations.time_axis import elapsed_axis
from epidash.text.language import N_, _
from epidash.text.numbers import number
from epidash.web.features.outbreaks import (
    read_data,
    save_scenario,
    source_note,
    upload_field,
)
from epidash.web.features.random_runs import RUNS
from epidash.web.pages.agents.common.controls import disease_controls, folded_controls
from epidash.web.pages.agents.common.curves import changes_text
from epidash.web.pages.agents.common.keys import SETTINGS, USUAL, as_shown
from epidash.web.pages.agents.common.state import State, address_of
from epidash.web.state.address import LARGEST_TEXT
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Text
from epidash.web.ui.controls import control, fold
from epidash.web.ui.markup import Nodes, find, note

CURVE_FROM = Choice(
    "curve-from",
    N_("Read the curve of"),
    options={
        "runs": N_("The mean of many runs"),
        "file": N_("A file data.dat"),
        "outbreak": N_("An outbreak"),
    },
    in_panel=False,
)
CURVES = {
    "ever": N_("Ever infected"),
    "S": N_("Susceptible"),
    "I": N_("Infectious"),
    "R": N_("Recovered"),
}
CURVE_OF = Choice("curve-of", N_("Curve"), options=CURVES, in_panel=False)
CROWD_TABLE = Text("crowd-table")


class Source:
    """The source of the curve. A loaded `data.dat` is in the address, as an outbreak's name is."""

    def __init__(self, form: Form, state: State) -> None:
        self.state, self.kind = state, form.read(CURVE_FROM)
        with form.only_if(self.kind == "outbreak"):
            self.data = read_data(form, "h1n1-2009")
        with form.only_if(self.kind != "outbreak"):
            self.column = form.read(CURVE_OF)
        self.outbreak, text = self.data.outbreak, form.read(CROWD_TABLE)
        try:
            self.loaded = parse_dat(text) if form.has(CROWD_TABLE) else None
        except InputError as error:
            raise error.at(CROWD_TABLE.name) from None

    @property
    def is_waiting(self) -> bool:
        """Whether a file is yet to be loaded. Until then, the mean stands in for it."""
        return self.kind == "file" and self.loaded is None

    @property
    def result(self) -> AgentsResult | None:
        """The runs, if the curve is their mean."""
        return self.state.result if self.kind == "runs" or self.is_waiting else None

    @cached_property
    def counts(self) -> tuple[Array, Array | None]:
        """S, I and R (rows), and the vaccinated among R if they are known."""
        if self.kind == "file" and self.loaded is not None:
            return self.loaded, vaccinated_in(self.loaded)
        runs = self.state.result.ensemble
        return runs.mean, np.round(runs.mean[1] + runs.mean[2] - runs.ever, 6)

    @cached_property
    def series(self) -> Series:
        """The values to read. New counts are added up first."""
        if self.kind == "outbreak":
            return self.outbreak.series[self.outbreak.usual_columns[-1]].running_total()
        (s, i, r), vaccinated = self.counts
        ever = i + r - (r[0] if vaccinated is None else vaccinated)
        if self.kind == "runs":
            ever = self.state.result.ensemble.ever  # with no error of rounding
        values = {"ever": ever, "S": s, "I": i, "R": r}[self.column]
        return Series(self.column, np.arange(len(values), dtype=float), values, "cumulative")

    @property
    def has_vaccinated(self) -> bool:
        """Whether the curve is R, and that is known to include vaccinated people."""
        return self.kind != "outbreak" and self.column == "R" and bool(np.any(self.counts[1]))

    @property
    def is_over(self) -> bool:
        """Whether a crowd's infectious round to nobody at the end. Of an outbreak it is assumed."""
        return self.kind == "outbreak" or bool(self.counts[0][1, -1] < 0.5)

    def warnings(self) -> list[Message]:
        """Why the curve may not end at its final size."""
        going = _("The outbreak is not over at the last step, so this curve has no final size yet.")
        unknown = _(
            "This file does not tell the vaccinated from the recovered. If anyone was vaccinated "
            "after step 0, they count as infected here."
        )
        is_unknown = self.kind == "file" and self.column in ("ever", "R") and self.counts[1] is None
        found = [] if self.is_over else [Message("not_over", going)]
        found += [Message("vaccinated_unknown", unknown)] if is_unknown else []
        return found + gap_warnings(self.series)

    @property
    def label(self) -> str:
        """What is counted."""
        if self.kind == "outbreak":
            return _(self.outbreak.about.columns[self.series.name].label)
        return _("Recovered or vaccinated") if self.has_vaccinated else _(CURVES[self.column])

    def time_axis(self, end: float) -> Part:
        """The axis of the time since the first row."""
        if self.kind == "outbreak":
            return elapsed_axis(self.series, 0, end)
        return time_axis(_("Step"), 0, end)

    def settings(self) -> list[tuple[str, str]]:
        """The values that the mean came from."""
        if self.kind != "runs":
            return []
        crowd = self.state.crowd
        used = {key.name for key in USUAL} - set(OF_THE_SQUARE if crowd.network else ())
        rows = [
            (_(key.label), as_shown(name, getattr(crowd, name)))
            for name, key in SETTINGS.items()
            if name in used or name in address_of(crowd)
        ]
        rows += [(_("Changes during the run"), changes_text([each])) for each in crowd.timeline]
        return [*rows, (_("Runs"), number(self.state.runs, 10))]

    def controls(self) -> Nodes:
        """The controls that say where the curve comes from."""
        nodes = [save_scenario(), upload_field(), control(CURVE_OF)]
        nodes = self.data.controls() if self.kind == "outbreak" else nodes
        next(find(nodes, "Upload"))[1]["dat"] = {
            "field": CROWD_TABLE.name,
            "isExpected": self.kind == "file",
            "help": _("Each line holds S, I and R, with blanks between."),
            "largest": LARGEST_TEXT,
            "tooLarge": _("This file is larger than {size} MB.").format(size=LARGEST_TEXT // 10**6),
        }
        return [control(CURVE_FROM), *nodes]

    def crowd_controls(self) -> Nodes:
        """The crowd, if it is the source."""
        inner = (control(RUNS), *disease_controls(self.state.crowd))
        folds = [fold(_("Crowd"), *inner), *folded_controls(self.state.crowd)]
        return folds if self.kind == "runs" else []

    def footnote(self) -> Nodes:
        """Where the figures come from."""
        if self.is_waiting:
            return [note(_("No file is loaded yet, so this is the mean of the runs."))]
        if self.kind == "file" and (vaccinated := self.counts[1]) is not None and vaccinated[-1]:
            text = _("This file’s R includes the vaccinated, {count} in all. They are no cases.")
            return [note(text.format(count=number(vaccinated[-1])))]
        return [source_note(self.outbreak)] if self.kind == "outbreak" else []
