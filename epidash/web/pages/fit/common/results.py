"""A fit in words and tables, for every tab that shows one."""

import math
from dataclasses import replace

from epidash.core import limits
from epidash.core.fitting.bands import curve_band
from epidash.core.fitting.estimates import Estimate, Fit
from epidash.core.fitting.problems.curve_task import CurveTask
from epidash.core.fitting.problems.diagnostics import Diagnostic, diagnose, undetermined
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import Task
from epidash.core.models.scenario import Scenario
from epidash.files.models import builtin_models
from epidash.files.reports import fit_report
from epidash.text.diagnostics import MOST_SHOWN, describe_diagnostic
from epidash.text.language import _
from epidash.text.numbers import interval, measured, number, percent
from epidash.text.time_words import per_unit, unit_name
from epidash.web.features.outbreaks import DATA, OBSERVE, ROWS, SHARE
from epidash.web.features.own_data import OWN_KEYS
from epidash.web.features.own_model import MODEL, MODEL_FILE
from epidash.web.features.scenarios import scenario_link
from epidash.web.flow.tab import Rows
from epidash.web.pages.fit.common.names import full_name, short_name
from epidash.web.pages.fit.common.remedies import remedy_for
from epidash.web.pages.fit.common.state import State
from epidash.web.state.keys import only
from epidash.web.ui.markup import Node, key_figure, note, table, warning_list


def _described(state: State, task: Task, doubt: Diagnostic) -> str:
    return describe_diagnostic(doubt, task, lambda name: short_name(state, name))


def fit_warnings(state: State, task: Task, fit: Fit) -> Node | None:
    """The gravest warnings, each with the controls that settle it."""
    found = diagnose(task, fit)
    return warning_list(
        ([_described(state, task, d), remedy_for(state, task, d)] for d in found), MOST_SHOWN
    )


def value_of(estimate: Estimate, extra: int = 0) -> str:
    """An estimate as text. With an open end it is only where the search stopped, so a dash."""
    return "–" if estimate.is_open else measured(estimate.value, estimate.se, extra)


def estimate_figure(label: str, name: str, task: Task, fit: Fit) -> Node:
    """An estimate above the chart: never without its interval, and only if it is determined."""
    estimate = (fit.estimates | fit.derived)[name]
    in_percent = isinstance(task, ModelTask) and name == task.share
    remark = _("95 %: {interval}").format(interval=interval(estimate, in_percent=in_percent))
    if name in undetermined(task, fit):
        return key_figure(label, "–", remark, _("not determined"))
    return key_figure(
        label, percent(estimate.value, 2) if in_percent else value_of(estimate), remark
    )


def parameter_table(state: State, task: Task, fit: Fit) -> list[Node]:
    """Fitted, derived and held values, and how close the fit is."""
    hidden = {*undetermined(task, fit)} - {n for n, e in fit.estimates.items() if not e.is_open}
    rows = [
        (
            full_name(state, name),
            _("not determined") if name in hidden else value_of(e, extra=2),
            "" if name in hidden else number(e.se, 3),
            interval(e),
        )
        for name, e in (fit.estimates | fit.derived).items()
    ]
    held = fit.of(task).held
    rows += [(full_name(state, name), number(v, 6), _("held"), "") for name, v in held.items()]
    text = _("{points} values. Sum of squares {sse}; −log L = {cost}; AICc = {aicc}.")
    quality = text.format(
        points=len(task.observed),
        sse=number(fit.sse, 7),
        cost=number(-fit.optimum.log_likelihood, 7),
        aicc=number(fit.aicc, 5),
    )
    if isinstance(task, CurveTask) and not task.curve.counts_days and task.unit_days != 1:
        quality += " " + _("Times count {units}, and rates are {per}.").format(
            units=unit_name(state.series), per=per_unit(state.series)
        )
    else:
        quality += " " + _("Times are in days, and rates per day.")
    header = ("", _("Value"), _("Standard error"), _("95 % interval"))
    return [table(header, rows), note(quality), *_about_the_errors(state, fit)]


def _about_the_errors(state: State, fit: Fit) -> list[Node]:
    """A note on why the standard errors differ from those that a student gets elsewhere."""
    errors = fit.textbook_errors
    if all(fit.estimates[name].se < 1.1 * se for name, se in errors.items()):
        return []
    why = _("These intervals allow for how the counts scatter, and for the outbreak’s own chance.")
    if fit.scatter.added_up:
        why = _("These intervals allow for the errors that add up in a running total.")
    text = _("The textbook formula, as in SciPy or R, gives the smaller standard errors {errors}.")
    listed = "; ".join(f"{short_name(state, name)}: {number(se, 3)}" for name, se in errors.items())
    return [note(why, " ", text.format(errors=listed))]


def open_in_models(state: State, task: Task, fit: Fit, end: float) -> Node | None:
    """A link to the fitted run over its data, if it is a run of a compartment model."""
    address, label = only(state.keys, DATA, *OWN_KEYS, ROWS, MODEL_FILE), _("Open in Models")
    if isinstance(task, ModelTask):
        if "R0" in undetermined(task, fit):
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


def fitted_rows(task: Task, fit: Fit) -> Rows:
    """Each value beside the curve and its 95 % band."""
    rows: list[tuple[object, ...]] = [("series", "t", "observed", "fitted", "low", "high")]
    for target in task.targets:
        band = curve_band(task, fit, target)
        columns = (target.times, target.values, band.middle, band.low, band.high)
        rows += [(target.name, *row) for row in zip(*columns, strict=True)]
    return rows


def report(state: State, task: Task, fit: Fit) -> dict[str, object]:
    """The fit as `epidash fit --json` prints it."""
    warnings = [_described(state, task, doubt) for doubt in diagnose(task, fit)]
    return fit_report(task, fit, warnings, MOST_SHOWN)
