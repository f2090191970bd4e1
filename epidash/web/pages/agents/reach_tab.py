"""Who is within reach: a count in one random crowd, against what geometry expects."""

from dataclasses import asdict

import numpy as np

from epidash import charts
from epidash.core.agents.crowd import Crowd
from epidash.core.agents.geometry import expected_in_reach, expected_without_walls, in_reach
from epidash.core.agents.kernel import People
from epidash.core.agents.run import SAMPLE, set_up
from epidash.core.caching import cached_property
from epidash.operations.results import Rows
from epidash.text.language import N_, _
from epidash.text.numbers import number, percent
from epidash.web.features.random_runs import new_seed
from epidash.web.flow.tab import Tab
from epidash.web.pages.agents.common.dots import Style
from epidash.web.pages.agents.common.state import State
from epidash.web.state.form import Form
from epidash.web.state.keys import Number, Scale, Whole
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.markup import Node, Nodes, card, formula, key_figure, note, packed, tag, widget

MOST_CASES = 500
COLUMNS = ("radius", "counted", "expected", "without_walls")
EXACT = r"S\left(1 - E\left[(1 - A(x))^I\right]\right)"
WITHOUT_WALLS = r"S\left(1 - (1 - \pi d^2)^I\right)"
SUSCEPTIBLE = Whole(
    "reach-S",
    N_("Susceptible"),
    default=990,
    low=1,
    high=SAMPLE,
    slider=Scale(10, SAMPLE, "log"),
    unit=N_("people"),
    symbol="S",
    moves_axes=True,
)
INFECTIOUS = Whole(
    "reach-I",
    N_("Infectious"),
    default=10,
    low=0,
    high=MOST_CASES,
    slider=Scale(0, MOST_CASES, "log"),
    unit=N_("people"),
    symbol="I",
)
RADIUS = Number(
    "reach-radius",
    N_("Radius"),
    default=0.1,
    low=0,
    high=2,
    slider=Scale(0, 0.6, 0.005),
    symbol="d",
    help=N_("A case reaches those who are closer."),
)


class ReachTab(Tab[State]):
    """The tab that counts who is in reach, in a small crowd of its own that stands still."""

    title = N_("Who is within reach?")

    def __init__(self, form: Form, state: State) -> None:
        super().__init__(form, state)
        self.healthy, self.ill = form.read(SUSCEPTIBLE), form.read(INFECTIOUS)
        self.radius = form.read(RADIUS)

    @cached_property
    def people(self) -> People:
        """The crowd, at random places."""
        return set_up(Crowd(self.healthy + self.ill, self.ill, seed=self.state.crowd.seed))[0]

    def _reached(self, radius: float) -> np.typing.NDArray[np.bool_]:
        return in_reach(self.people.x, self.people.y, self.people.ill_at == 0, radius)

    def _counts(self, radius: float) -> tuple[float, float, float]:
        """How many are in reach: counted, expected, and expected without walls."""
        sizes = self.healthy, self.ill, radius
        counted = float(self._reached(radius).sum())
        return counted, expected_in_reach(*sizes), expected_without_walls(*sizes)

    @cached_property
    def table(self) -> list[tuple[float, ...]]:
        """The three counts for radii up to where nearly all are reached."""
        widest = min(charts.round_up(max(1.1 / max(self.ill, 1) ** 0.5, self.radius)), 2)
        return [(radius, *self._counts(radius)) for radius in np.linspace(0, widest, 21).tolist()]

    def view(self) -> Nodes:
        """The square, and the count over the radius."""
        counted, exact, naive = self._counts(self.radius)
        text = _("Susceptibles inside a disc: {counted} of {all}, against {exact} expected.")
        if 0 < exact < naive * 0.9995:
            text += " " + _(
                "Ignoring the walls gives {excess} too many, because parts of the discs lie "
                "outside."
            )
        sentence = text.format(
            counted=number(counted),
            all=number(self.healthy),
            exact=number(exact),
            excess=percent(naive / exact - 1, 2) if exact else "",
        )
        figures = (
            key_figure(_("Counted"), number(counted), _("in this crowd")),
            key_figure(_("Expected"), number(exact, 5), _("on average, exactly")),
            key_figure(_("Ignoring the walls"), number(naive, 5), _("the simple formula")),
        )
        styles = (
            Style(_("Out of reach"), "S", hollow=True),
            Style(_("Within reach"), "S"),
            Style(_("Infectious"), "I", 1.45, infects=True),
        )
        square = widget(
            "Square",
            self._chart(counted, sentence),
            places=packed(65535 * np.column_stack([self.people.x, self.people.y]), "<u2"),
            kinds=packed(self._reached(self.radius) + 2 * (self.people.ill_at == 0), "u1"),
            styles=list(map(asdict, styles)),
            reach=self.radius,
            summary=sentence,
        )
        return [
            tag("dl.key-figures", *figures),
            square,
            tag("p.sentence", sentence),
            *self.end_of_view(new_seed(self.state.crowd.seed)),
        ]

    def _chart(self, counted: float, summary: str) -> Node:
        radii, counts, exact, naive = np.transpose(self.table)
        traces = [
            charts.line(radii, exact, _("Expected"), charts.SECOND),
            charts.line(radii, naive, _("Ignoring the walls"), charts.MUTED, "dash", 2),
            charts.points(radii, counts, _("Counted")),
            charts.mark([self.radius], [counted], charts.MODEL),
        ]
        up = charts.axis(_("Within reach"), -0.02 * self.healthy, 1.04 * self.healthy)
        return chart_node(traces, charts.axis(_("Radius"), 0, 1.02 * radii[-1]), up, summary)

    def details(self) -> Nodes:
        """The two formulas."""
        exact = _(
            "A(x) is the share of the square within d of the place x, and E the mean over all "
            "places. Near a wall it is less than a whole disc."
        )
        naive = _("One case misses a person with the chance 1 − πd², and all I of them must miss.")
        return [
            card(_("Expected"), formula(EXACT), note(exact)),
            card(_("Ignoring the walls"), formula(WITHOUT_WALLS), note(naive)),
        ]

    def rows(self) -> Rows:
        """A row for each radius."""
        return [COLUMNS, *self.table]

    def report(self) -> dict[str, object]:
        """The three figures."""
        return dict(zip(COLUMNS, (self.radius, *self._counts(self.radius)), strict=True))
