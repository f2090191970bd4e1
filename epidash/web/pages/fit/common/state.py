"""What the address of `/fit` says about the data and the model. Each tab reads its own keys."""

from contextlib import suppress
from dataclasses import dataclass, replace

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem, to_number
from epidash.core.fitting.estimates import Fit, fit
from epidash.core.fitting.problems.curves import CURVES, Curve
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import Loss, Task
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import settable_names
from epidash.core.series import Series
from epidash.files.fits import FitChoices, parse_cut, parse_observe, parse_reported, parse_rows
from epidash.files.outbreaks import Outbreak, SuggestedFit
from epidash.text.language import N_
from epidash.text.symbols import plain_symbol
from epidash.web.features.outbreaks import BY_HAND, OBSERVE, ROWS, SHARE, ChosenData, read_data
from epidash.web.features.own_data import OWN
from epidash.web.features.own_model import MODEL, models_of
from epidash.web.features.scenarios import CUTS
from epidash.web.jobs.compute import computed
from epidash.web.state.address import Address, joined
from epidash.web.state.form import FORMAT, Form
from epidash.web.state.keys import Choice, Text, only

SCHOOL, GIARDIA, GERMANY = "boarding-school-1978", "giardia-stand-in", "covid-germany-2020"
# A link that names no data opens on its tab's example.
_EXAMPLES = {"steps": GIARDIA, "noise": GIARDIA, "phases": GERMANY}
QUICK_ROWS = 1000
EXAMPLE = Choice("own-example", options=("yes",))  # a button; in a released link it has no effect
OF_THE_REFITS = ("method", "runs", "noise-kind")
FREE = Text("free", keeps_empty=True)
LOSS: Choice[Loss] = Choice(
    "loss",
    N_("Kind of error"),
    options={
        "squares": N_("Least squares"),
        "poisson": "Poisson",
        "negbin": N_("Negative binomial"),
    },
    help=N_(
        "Squares: errors of one size. Poisson: errors that grow with the count. Negative "
        "binomial: more spread than that."
    ),
)
# Data like these are not a wrong input. They are shown a reason in place of an estimate.
NO_SIGNAL = (
    Problem.ALL_ZERO,
    Problem.CONSTANT,
    Problem.TOO_FEW_POINTS,
    Problem.MORE_CASES,
    Problem.MORE_ILL,
)
TOO_SMALL = (Problem.MORE_THAN_POPULATION, Problem.SIZES_DISAGREE)


@dataclass(frozen=True, eq=False)
class State:
    """The data, the model and the fit's choices. `keys` is their part of the address."""

    tab: str
    data: ChosenData
    choices: FitChoices
    rows: tuple[int, int]
    suggested: SuggestedFit
    keys: Address
    task_or_reason: Task | InputError
    by_hand: list[str]

    @property
    def task(self) -> Task:
        """The task, if the data allow one."""
        if isinstance(self.task_or_reason, InputError):
            raise self.task_or_reason
        return self.task_or_reason

    @cached_property
    def outline(self) -> Task | None:
        """The task for the controls. If the data allow none, the usual one with the held values."""
        if isinstance(self.task_or_reason, Task):
            return self.task_or_reason
        choices = self.choices
        with suppress(InputError):
            usual = replace(choices, given={}, free=None, rows=None, reported=None).task()
            held = {**usual.held, **choices.given}
            held = {name: value for name, value in held.items() if name not in (choices.free or ())}
            return replace(usual, held=held, reported=choices.reported or 1.0)
        return None

    @property
    def model_name(self) -> str:
        """The name of the model or the growth curve."""
        return self.keys[MODEL.name]

    @property
    def outbreak(self) -> Outbreak:
        """The data."""
        return self.choices.outbreak

    @cached_property
    def series(self) -> Series:
        """The chosen rows of the last column that is fitted, as they are in the data."""
        return self.outbreak.series[self.choices.columns[-1]].rows(*self.rows)

    @cached_property
    def total(self) -> Series:
        """The same rows as a running total, to which the earlier rows count too."""
        return self.outbreak.series[self.series.name].running_total().rows(*self.rows)

    @property
    def span(self) -> float:
        """The time from the first row to the last."""
        return float(self.series.times[-1] - self.series.times[0])

    @property
    def settled(self) -> Task:
        """The task as it is fitted, which is with a share if the data call for one."""
        return self.fitted().of(self.task) if self.task.reported == "auto" else self.task

    def fitted(self) -> Fit:
        """The fit, from the store if anyone has asked for it before."""
        return fit_of(self.task, ("fit", self.keys))


def fit_of(task: Task, parts: tuple[object, ...]) -> Fit:
    """The fit that `parts` determine. The memory for a long one is a job's, and not a worker's."""
    is_long = isinstance(task, ModelTask) and len(task.observed) > QUICK_ROWS
    return computed(parts, lambda progress: fit(task, progress), long=is_long)


def read_state(form: Form, tab: str) -> State:
    """The data, the model, and all that was chosen for the fit."""
    with form.only_if(False):
        form.read(EXAMPLE)
    before = set(form.written)
    data = read_data(form, _EXAMPLES.get(tab, SCHOOL))
    outbreak = data.outbreak
    suggested = (outbreak.about.phases or SuggestedFit()) if tab == "phases" else outbreak.about.fit
    models: dict[str, Model | Curve] = {**models_of(form), **CURVES}
    is_own = data.name == OWN and tab != "phases"
    name = form.read(
        MODEL.but(options=models, default=_suited_to(outbreak) if is_own else suggested.model)
    )
    if name != suggested.model:
        suggested = SuggestedFit(rows=suggested.rows)

    length = len(outbreak.series[outbreak.usual_columns[0]].values)
    rows = parse_rows(form.read(ROWS.but(default="{}:{}".format(*suggested.rows or (1, length)))))
    model = models[name]
    names = model.names if isinstance(model, Curve) else settable_names(model)
    given = {key: to_number(key, form.given[key]) for key in names if key in form.given}
    free = tuple(form.read_list(FREE)) if form.has(FREE) else None
    usually_held = dict(suggested.held)
    if tab == "phases" and isinstance(model, Model) and outbreak.about.population:
        usually_held["N"] = outbreak.about.population  # the phases turn the outbreak, not N
    choices = FitChoices(
        outbreak,
        model,
        given=(usually_held if free is None else {}) | given,
        free=free,
        observe=parse_observe(form.read_list(OBSERVE), outbreak),
        loss=form.read(LOSS) if form.has(LOSS) else suggested.loss,
        rows=rows,
    )
    if isinstance(model, Model):
        choices = _with_share_and_cuts(form, choices, is_phased=tab == "phases")
    else:
        form.forget([SHARE, CUTS])
    task = _spelled_out(form, choices)
    keys = {key: text for key, text in sorted(form.written.items()) if key not in before}
    fitted = keys.get(FREE.name, "").split(",")
    by_hand = _read_by_hand(form, [name for name in given if name in keys and name not in fitted])
    return State(tab, data, choices, rows, suggested, keys, task, by_hand)


def _read_by_hand(form: Form, held: list[str]) -> list[str]:
    """The keys that the visitor has set. In a link that somebody typed, those are all it has."""
    if form.has(FORMAT) and not form.has(BY_HAND):  # the list comes with the next action
        return []
    listed = form.read_list(BY_HAND) if form.has(BY_HAND) else form.given
    names = (MODEL.name, *held, LOSS.name, SHARE.name, *OF_THE_REFITS)
    by_hand = [name for name in names if name in listed and name in form.given]
    if set(by_hand) & {*held, SHARE.name}:  # a value is held for its model
        by_hand = list(dict.fromkeys([MODEL.name, *by_hand]))
    form.write(BY_HAND, joined(by_hand))
    return by_hand


def _with_share_and_cuts(form: Form, choices: FitChoices, *, is_phased: bool) -> FitChoices:
    """Add the share and the measures. A link that says what is free has its share only checked."""
    usual = "auto" if choices.free is None and choices.loss is None else "check"
    reported = parse_reported(form.read(SHARE.but(default=usual)))
    series = choices.outbreak.series[choices.columns[0]].rows(*choices.rows or (1, 1))
    cuts = tuple(parse_cut(text, series) for text in form.read_list(CUTS))
    form.write(CUTS, joined(cuts))
    # With phases it is they that turn the outbreak, also in the fit with one that stands beside.
    return replace(
        choices,
        cuts=cuts,
        reported=1.0 if is_phased and reported in ("auto", "check") else reported,
    )


def _suited_to(outbreak: Outbreak) -> str:
    return "sir" if outbreak.series[outbreak.usual_columns[0]].kind == "active" else "logistic"


def _spelled_out(form: Form, choices: FitChoices) -> Task | InputError:
    """Build the task, and put every default that it has settled on into the address."""
    try:
        task = choices.task()
    except InputError as error:
        # Values that were held for other data may not suit these. That must not refuse the data.
        misfits = TOO_SMALL if isinstance(choices.model, Model) else (Problem.OUT_OF_RANGE,)
        is_carried_over = form.has(BY_HAND) and not form.has(FREE)
        if error.problem not in NO_SIGNAL + misfits * is_carried_over:
            raise
        for name, text in only(form.given, *choices.given).items():
            form.write(name, text)
        if error.problem is Problem.OUT_OF_RANGE:
            return error.at(*error.keys, name=plain_symbol(error.keys[0]))
        return error
    form.write(OBSERVE, ",".join(f"{target.name}={target.output}" for target in task.targets))
    form.write(LOSS, task.loss)
    form.write(FREE, ",".join(task.free_names))
    values = task.given
    for key, value in values.items():
        form.write(key, value)
    form.forget(set(choices.given) - set(values))  # `S=990` has become N
    return task
