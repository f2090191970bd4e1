"""What the address of `/agents` says about the crowd, and the sliders that set it."""

from dataclasses import dataclass

from epidash.core.agents.crowd import Crowd, make_crowd
from epidash.core.agents.ensemble import Ensemble, run_many, well_mixed_twin
from epidash.core.limits import AGENTS, RUNS, SEED
from epidash.core.models.outcome import Outcome, outcome_of
from epidash.library.models import builtin_models
from epidash.text.language import N_, _
from epidash.web.form import Form
from epidash.web.jobs import computed
from epidash.web.markup import Node
from epidash.web.widgets import PERCENT, Scale, action, fold, slider

QUICK = 30_000_000  # agent-steps that are worth trying within a request
# For each setting: its name, its slider, its unit, its help and its symbol.
SETTINGS = {
    "N": (N_("People"), Scale(10, AGENTS, "log"), "", N_("They start at random places."), "N"),
    "I": (N_("First cases"), Scale(0, "N", "log"), "", N_("Infectious at step 0."), "I(0)"),
    "speed": (
        N_("Speed"),
        Scale(0, 0.1, 0.001),
        N_("/step"),
        N_("The square has a side of 1."),
        "",
    ),
    "radius": (
        N_("Radius"),
        Scale(0, 0.1, 0.001),
        "",
        N_("A case reaches those who are closer."),
        "",
    ),
    "chance": (N_("Chance"), PERCENT, "%", N_("Of infection, for each contact and step."), ""),
    "duration": (
        N_("Duration"),
        Scale(1, 60, 1),
        N_("steps"),
        N_("How long a case is infectious."),
        "",
    ),
    "start": (N_("Measures begin at step"), Scale(0, "steps", 1), "", "", ""),
    "still": (N_("Stand still"), PERCENT, "%", N_("They can still infect and be infected."), ""),
    "isolated": (N_("Cases isolated"), PERCENT, "%", N_("They stop, and infect nobody."), ""),
    "delay": (N_("Delay until isolation"), Scale(0, 20, 1), N_("steps"), "", ""),
    "vaccinated": (N_("Vaccinated"), PERCENT, "%", N_("Immune from step 0, and counted as R."), ""),
    "steps": (N_("Steps"), Scale(10, 2000, "log"), "", N_("How long the run lasts."), ""),
    "seed": (N_("Seed"), Scale(0, 100, 1), "", N_("The same seed gives the same run."), ""),
}


@dataclass(frozen=True)
class State:
    """The crowd, and how many runs an ensemble has."""

    crowd: Crowd
    runs: int

    def ensemble(self) -> Ensemble:
        """The runs, from the store if anyone has asked for them before."""
        crowd, runs = make_crowd(vars(self.crowd), self.runs), self.runs
        long = crowd.N * crowd.steps * runs > QUICK
        return computed(
            ("runs", crowd, runs), lambda heard: run_many(crowd, runs, heard), long=long
        )

    def twin(self) -> Outcome:
        """The well-mixed SIR model."""
        return outcome_of(well_mixed_twin(self.crowd, builtin_models()["sir"]))


def read_state(form: Form) -> State:
    """The crowd's keys are those of the command line."""
    crowd = make_crowd({name: form.number(name, value) for name, value in vars(Crowd()).items()})
    return State(crowd, form.whole("runs", 100, 1, RUNS))


def _sliders(*names: str) -> list[Node]:
    rows = ((name, *SETTINGS[name]) for name in names)
    return [
        slider(name, _(label), scale, _(unit), _(help), symbol)
        for name, label, scale, unit, help, symbol in rows
    ]


def disease_controls() -> list[Node]:
    """The people and their disease."""
    return _sliders("N", "I", "speed", "radius", "chance", "duration")


def folded_controls(crowd: Crowd) -> list[Node]:
    """The measures, the length and the seed."""
    measures = _sliders("start", "still", "isolated", "delay", "vaccinated")
    is_on = bool(crowd.still or crowd.isolated or crowd.vaccinated)
    return [
        fold(_("Measures"), *measures, is_open=is_on),
        fold(_("More values"), *_sliders("steps", "seed")),
    ]


def runs_slider() -> Node:
    """The size of an ensemble."""
    return slider("runs", _("Runs"), Scale(1, RUNS, "log"), "", _("Each has luck of its own."))


def new_seed(crowd: Crowd) -> Node:
    """The button for other luck."""
    return action(_("New seed"), "seed", str((crowd.seed + 1) % SEED))
