"""A fit in words and tables, for every tab that shows one."""

import math
from dataclasses import replace

from epidash.core import limits
from epidash.core.fitting.estimates import Estimate, Fit
from epidash.core.fitting.problems.curve_task import CurveTask
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.models.scenario import Scenario
from epidash.files.models import builtin_models
from epidash.operations.fit import FitResult
from epidash.text.fit_names import full_name, short_name
from epidash.text.language import _
from epidash.text.numbers import interval, measured, number, percent
from epidash.web.features.outbreaks import DATA, OBSERVE, ROWS, SHARE
from epidash.web.features.own_data import OWN_KEYS
from epidash.web.features.own_model import MODEL, MODEL_FILE
from epidash.web.features.scenarios import scenario_link
from epidash.web.pages.fit.common.state import State
from epidash.web.state.keys import only
from epidash.web.ui.markup import Node, key_figure, note, table


def main_estimate(fit: Fit) -> str:
    """The name of the first key figure: R₀, or else the first fitted value."""
    return "R0" if "R0" in fit.derived else next(iter(fit.estimates))


def value_of(estimate: Estimate) -> str:
    """An estimate as text. With an open end it is only where the search stopped, so a dash."""
    return "–" if estimate.is_open else measured(estimate.value, estimate.se)


def estimate_figure(result: FitResult, name: str, label: str = "") -> Node:
    """An estimate above the chart: never without its interval, and only if it is determined."""
    estimate, task = result.estimates[name], result.task
    label = label or full_name(result.request.model, name)
    in_percent = isinstance(task, ModelTask) and name == task.share
    remark = _("95 %: {interval}").format(interval=interval(estimate, in_percent=in_percent))
    if name in result.undetermined:
        return key_figure(label, "–", remark, _("not determined"))
    value = percent(estimate.value, 2) if in_percent else value_of(estimate)
    return key_figure(label, value, remark)


def parameter_table(state: State, result: FitResult) -> list[Node]:
    """Fitted, derived and held values, and how close the fit is."""
    rows = [(full_name(state.model, n), *cells) for n, cells in result.parameter_rows().items()]
    header = ("", _("Value"), _("Standard error"), _("95 % interval"))
    quality = note(f"{result.quality()} {result.units()}")
    return [table(header, rows), quality, *_about_the_errors(state, result.fit)]


def _about_the_errors(state: State, fit: Fit) -> list[Node]:
    """A note on why the standard errors differ from those that a student gets elsewhere."""
    errors = fit.textbook_errors
    if all(fit.estimates[name].se < 1.1 * se for name, se in errors.items()):
        return []
    why = _("These intervals allow for how the counts scatter, and for the outbreak’s own chance.")
    if fit.scatter.added_up:
        why = _("These intervals allow for the errors that add up in a running total.")
    text = _("The textbook formula, as in SciPy or R, gives the standard errors {errors}.")
    listed = "; ".join(
        f"{short_name(state.model, name)}: {number(se, 3)}" for name, se in errors.items()
    )
    return [note(why, " ", text.format(errors=listed))]


def open_in_models(state: State, result: FitResult, end: float) -> Node | None:
    """A link to the fitted run over its data, if it is a run of a compartment model."""
    address, label = only(state.keys, DATA, *OWN_KEYS, ROWS, MODEL_FILE), _("Open in Models")
    task, fit = result.task, result.fit
    if isinstance(task, ModelTask):
        if "R0" in result.undetermined:
            label = _("Open one of many possible runs")
        scenario = task.scenario(fit.values, (end + task.lead) * task.unit_days)
        address |= only(state.keys, MODEL, OBSERVE)
        address |= (
            {SHARE.name: f"{fit.values[task.share]:.12g}"} if task.share in fit.values else {}
        )
    elif isinstance(task, CurveTask) and task.curve.as_sir:
        values = task.curve.as_sir(fit.values)
        scenario = Scenario(builtin_models()["sir"], values, end * task.unit_days)
        address |= {MODEL.name: "sir", OBSERVE.name: f"{state.series.name}=R"}
        label = _("Open the full SIR in Models")
    else:
        return None
    scenario = replace(scenario, days=min(math.ceil(scenario.days), limits.DAYS))
    return scenario_link("models", label, scenario, address)
