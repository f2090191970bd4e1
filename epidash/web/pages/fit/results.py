"""A fit in words and tables, for every tab that shows one."""

import math
from dataclasses import replace

from epidash.core import limits
from epidash.core.fitting.bands import curve_band
from epidash.core.fitting.curve_task import CurveTask
from epidash.core.fitting.doubts import doubts_about, undetermined
from epidash.core.fitting.estimates import Fit
from epidash.core.fitting.model_task import ModelTask
from epidash.core.fitting.task import Task
from epidash.core.models.scenario import Scenario
from epidash.library.models import builtin_models
from epidash.library.reports import fit_report
from epidash.text.doubts import describe_doubt
from epidash.text.language import _
from epidash.text.numbers import interval, measured, number
from epidash.web.markup import Node, doubts, key_figure, note, table
from epidash.web.own_data import OWN_KEYS
from epidash.web.own_model import FILE_KEY
from epidash.web.pages.fit.names import full_name, short_name
from epidash.web.pages.fit.state import State
from epidash.web.scenarios import scenario_link
from epidash.web.sources import per_unit, unit_name
from epidash.web.tabs import Rows


def warnings(state: State, task: Task, fit: Fit) -> list[str]:
    """Every reason not to trust the fit."""
    found = doubts_about(task, fit)
    return [describe_doubt(doubt, lambda name: short_name(state, name)) for doubt in found]


def doubt_list(state: State, task: Task, fit: Fit) -> Node | None:
    """The warnings, where they cannot be missed."""
    return doubts(warnings(state, task, fit))


def estimate_figure(label: str, name: str, task: Task, fit: Fit) -> Node:
    """An estimate above the chart. It never stands there without its interval."""
    estimate = (fit.estimates | fit.derived)[name]
    remark = _("95 %: {interval}").format(interval=interval(estimate))
    if name in undetermined(task, fit):
        remark = _("not determined")
    return key_figure(label, measured(estimate.value, estimate.se), remark)


def parameter_table(state: State, task: Task, fit: Fit) -> list[Node]:
    """Fitted, derived and held values, and how close the fit is."""
    # What follows from loose values is not linear in them, so its interval would mislead.
    unknown = set(undetermined(task, fit)) - set(fit.estimates)
    rows = [
        (
            full_name(state, name),
            measured(e.value, e.se, extra=2),
            number(e.se, 3),
            _("not determined") if name in unknown else interval(e),
        )
        for name, e in (fit.estimates | fit.derived).items()
    ]
    rows += [(full_name(state, name), number(v, 6), _("held"), "") for name, v in task.held.items()]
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
    return [table(header, rows), note(quality)]


def open_in_models(state: State, task: Task, fit: Fit, end: float) -> Node | None:
    """A link to the fitted run over its data, if it is a run of a compartment model."""
    address = {
        key: state.keys[key] for key in ("data", *OWN_KEYS, "rows", FILE_KEY) if key in state.keys
    }
    if isinstance(task, ModelTask):
        scenario = task.scenario(fit.values, (end + task.lead) * task.unit_days)
        address |= {key: state.keys[key] for key in ("model", "observe")}
    elif isinstance(task, CurveTask) and task.curve.as_sir:
        values = task.curve.as_sir(fit.values)
        scenario = Scenario(builtin_models()["sir"], values, end * task.unit_days)
        address |= {"model": "sir", "observe": f"{state.series.name}=R"}
    else:
        return None
    scenario = replace(scenario, days=min(math.ceil(scenario.days), limits.DAYS))
    return scenario_link("models", _("Open in Models"), scenario, address)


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
    return fit_report(task, fit, warnings(state, task, fit))
