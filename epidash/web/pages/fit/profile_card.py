"""The card that shows what the data pin down: an error surface, or a profile likelihood."""

import numpy as np

from epidash import charts
from epidash.charts import Part
from epidash.core.arrays import Array
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.profiles import profile, surface
from epidash.core.fitting.task import Task
from epidash.text.fit_names import full_name
from epidash.text.language import N_, _
from epidash.text.numbers import measured
from epidash.web.jobs.compute import computed
from epidash.web.pages.fit.common.state import State
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.controls import control
from epidash.web.ui.markup import Node, Nodes, card, note, tag
from epidash.web.ui.waiting import when_ready

PROFILE_VIEW = Choice(
    "pin-view",
    N_("View"),
    options={"surface": N_("Error surface"), "profile": N_("Profile likelihood")},
    look="switch wide",
)
PROFILE_ACROSS: Choice[str] = Choice("pin-across", N_("Across"), options=())
PROFILE_UP: Choice[str] = Choice("pin-up", N_("Up"), options=())


class ProfileCard:
    """The card. Its work is always left to a job, so that it never holds up the main chart."""

    def __init__(self, form: Form, state: State) -> None:
        task = state.task_or_reason
        self.state = state
        self.names = [unknown.name for unknown in task.unknowns] if isinstance(task, Task) else []
        self.view = self.across = self.up = ""
        with form.only_if(False):
            if self.names:
                views = ("profile", "surface")[: len(self.names)]
                usual = views[len(self.names) == 2]
                self.view = form.read(PROFILE_VIEW.but(options=views, default=usual))
                self.across = form.read(PROFILE_ACROSS.but(options=self.names))
            if len(self.names) > 1:
                self.up = form.read(PROFILE_UP.but(options=self.names, other_than=self.across))

    def card(self, fit: Fit) -> Node:
        """The choices, and the chart once it is ready."""
        options = {name: full_name(self.state.model, name) for name in self.names}
        up = PROFILE_UP.but(options=options, other_than=self.across)
        is_surface = self.view == "surface"
        return card(
            _("What the data pin down"),
            control(PROFILE_VIEW) if self.up else None,
            tag(
                "div.row",
                control(PROFILE_ACROSS.but(options=options)),
                control(up) if is_surface else None,
            ),
            *when_ready(lambda: self._surface(fit) if is_surface else self._profile(fit)),
        )

    def _axis(self, name: str, values: Array) -> Part:
        low, high = float(values.min()), float(values.max())
        return charts.axis(full_name(self.state.model, name), low, high, log=0 < 20 * low < high)

    def _profile(self, fit: Fit) -> Nodes:
        task, name = self.state.task, self.across
        parts = ("profile", self.state.keys, name)
        found = computed(parts, lambda progress: profile(task, fit, name, progress), long=True)
        top = 3 * found.limit
        text = _(
            "The curve stays below the line on at least one side: the data set no limit there."
        )
        if found.low is not None and found.high is not None:
            low, high = (
                measured(end, (found.high - found.low) / 4) for end in (found.low, found.high)
            )
            text = _("The data allow the values below the line: {low} to {high}.")
            text = text.format(low=low, high=high)
        if fit.if_a_share:
            text += " " + _("The fit assumes that every case was counted.")
        chart = chart_node(
            [charts.line(found.values, np.minimum(found.rise, 10 * top), "", charts.MODEL)],
            self._axis(name, found.values),
            charts.axis(_("Loss of fit, 2·Δlog L"), -0.03 * top, top),
            text,
            "small",
            shapes=[charts.rule("y", found.limit, "95 %")],
        )
        return [chart, note(text, " ", _("At each value, all other parameters are fitted again."))]

    def _surface(self, fit: Fit) -> Nodes:
        task, names = self.state.task, (self.across, self.up)
        parts = ("surface", self.state.keys, names)
        found = computed(parts, lambda progress: surface(task, fit, names, progress), long=True)
        text = _(
            "Deeper colour is a better fit. The data allow the pairs inside the line, at "
            "95\N{NO-BREAK SPACE}%; a long, slanted valley means that one parameter can make up "
            "for the other."
        )
        if len(self.names) > 2:
            text += " " + _("The other parameters are held here, so the true region is wider.")
        depth = np.sqrt(np.minimum(found.rise / found.limit, 25))
        best = [[fit.values[name]] for name in names]
        traces = [
            charts.contours(found.x, found.y, -depth, -4, 0, charts.SECOND),
            charts.level_line(found.x, found.y, depth, 1)
            if found.outline is None
            else charts.line(found.outline[0], found.outline[1], "", charts.INK, width=1.5),
            charts.points(best[0], best[1], _("Best fit"), charts.MODEL),
        ]
        axes = self._axis(self.across, found.x), self._axis(self.up, found.y)
        return [chart_node(traces, *axes, text, "small", hovermode="closest"), note(text)]
