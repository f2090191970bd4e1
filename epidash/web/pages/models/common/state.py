"""What the address of `/models` says for all of its tabs."""

from dataclasses import dataclass

from epidash.core import limits
from epidash.core.analysis.outcome import Outcome
from epidash.core.models.declaration import Preset
from epidash.core.models.scenario import Scenario
from epidash.operations.scenarios import ScenarioRequest
from epidash.text.language import N_
from epidash.web.features.scenarios import PRESET, read_setup
from epidash.web.features.y_scale import Y_SCALE
from epidash.web.pages.models.common.earlier import EARLIER
from epidash.web.pages.models.common.overlay import Overlay, read_overlay
from epidash.web.pages.models.common.pins import RUN_NAME, Pin, read_compared, read_name, read_pins
from epidash.web.state.address import Address
from epidash.web.state.chart_view import ChartView, chart_view
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Number, Scale, without

SET_BY = Choice(
    "set-by",
    N_("Set the disease by"),
    options={"rates": N_("Rates (β, γ)"), "r0": N_("R₀ and days")},
    look="switch wide",
    in_caption=False,
)
LAYOUT = Choice(
    "chart-layout",
    N_("Layout"),
    options={"together": N_("Together"), "stacked": N_("Stacked"), "panels": N_("Panels")},
    look="switch",
)
Y_UNIT = Choice(
    "y-unit", N_("Unit"), options={"people": N_("People"), "percent": "%"}, look="switch"
)
CAPACITY = Number(
    "capacity",
    N_("Hospital capacity"),
    low=0,
    high=limits.POPULATION,
    slider=Scale(1, "N", "log"),
    unit=N_("people"),
    help=N_("How many cases at once the hospitals can cope with."),
)


@dataclass(frozen=True, eq=False)
class State:
    """The scenario, and how it is shown."""

    setup: ScenarioRequest
    keys: Address  # those that determine the scenario
    preset: Preset | None
    by_r0: bool
    layout: str
    in_percent: bool
    log: bool
    capacity: float
    pins: tuple[Pin, ...]
    name: str  # of the run in the controls
    earlier: str
    compared: str
    view: ChartView
    overlay: Overlay | None

    @property
    def scenario(self) -> Scenario:
        """The model with its numbers."""
        return self.setup.scenario

    @property
    def outcome(self) -> Outcome:
        """The solved scenario, with its key figures."""
        return self.setup.outcome


def read_state(form: Form) -> State:
    """The state that all tabs share."""
    before = set(form.written)
    setup = read_setup(form)
    model, keys = setup.model, without(form.written, *before)
    with form.only_if(False):
        capacity = form.read(CAPACITY)
    pins = read_pins(form)
    return State(
        setup,
        keys,
        preset=model.presets.get(keys.get(PRESET.name, "")),
        by_r0=form.read(SET_BY) == "r0" and bool(model.transmission),
        layout=form.read(LAYOUT),
        in_percent=form.read(Y_UNIT) == "percent",
        log=form.read(Y_SCALE) == "log",
        capacity=capacity,
        pins=pins,
        name=read_name(form, RUN_NAME),
        earlier=form.read(EARLIER),
        compared=read_compared(form, model, pins),
        view=chart_view(form.given),
        overlay=read_overlay(form, model),
    )
