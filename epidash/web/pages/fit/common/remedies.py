"""The controls beside a warning that settle it: a field for the missing fact, or one button."""

from epidash.core.fitting.problems.diagnostics import Diagnostic, Reason
from epidash.core.fitting.problems.model_fit import ModelTask
from epidash.core.fitting.task import Task
from epidash.text.diagnostics import fact_title, is_a_period
from epidash.text.language import _
from epidash.web.features.own_data import KIND, OWN
from epidash.web.pages.fit.common.state import EXAMPLE, LOSS, State
from epidash.web.state.actions import (
    AddMeasure,
    ChooseModel,
    FreeShare,
    Hold,
    HoldPeriod,
    HoldShare,
)
from epidash.web.ui.controls import button, supply
from epidash.web.ui.markup import Node, tag


def remedy_for(state: State, task: Task, doubt: Diagnostic) -> Node | None:
    """The controls, if the page has any for this warning."""
    controls = [_field(task, doubt.supply)] if doubt.supply else []
    match doubt.reason:
        case Reason.NO_TOTAL:
            controls.append(button(_("Fit SIR"), ChooseModel(text="sir")))
        case Reason.MORE_THAN_PEOPLE | Reason.FRACTIONS | Reason.NOT_WHOLE:
            controls += as_active_counts(state)
        case Reason.NOT_ALL_COUNTED | Reason.MAY_BE_A_SHARE:
            controls.append(button(_("Fit the share"), FreeShare(text="yes")))
        case Reason.EFFECTIVE_POPULATION | Reason.SHARE_FITTED:
            controls.append(button(_("Declare a measure"), AddMeasure()))
        case Reason.EXTRA_SPREAD:
            controls.append(button(_("Use the negative binomial"), LOSS.set("negbin")))
    return tag("div.remedy", *controls) if controls else None


def as_active_counts(state: State) -> list[Node]:
    """The button that reads a visitor's own data so, unless they are read so already."""
    if state.data.name != OWN or state.series.kind == "active":
        return []
    return [button(_("Read them as active counts"), KIND.set("active"))]


def example_button() -> Node:
    """The button that leaves the data and the model for the open tab's example."""
    return button(_("Open this tab’s example"), EXAMPLE.set("yes"))


def _field(task: Task, name: str) -> Node:
    title = fact_title(task, name)
    if isinstance(task, ModelTask) and name == task.share:
        return supply(HoldShare(place="percent"), title, "%")
    if is_a_period(task, name):
        return supply(HoldPeriod(name=name), title, _("days"))
    return supply(Hold(name=name), title, _("people") * (name == "N"))
