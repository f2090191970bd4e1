"""What the actions of `/agents` do to its address."""

from dataclasses import replace

from epidash.core.agents.crowd import CHANGEABLE, Crowd
from epidash.core.errors import InputError, Problem, one_of
from epidash.core.models.events import Change
from epidash.web.features.outbreaks import with_data_chosen
from epidash.web.features.random_runs import SEED
from epidash.web.flow.page import set_key
from epidash.web.flow.tab import TAB
from epidash.web.pages.agents.common.keys import CHANGES, DISPERSION, PAUSED, SETTINGS, STEPS
from epidash.web.pages.agents.common.state import checked, read_state
from epidash.web.pages.agents.formula_source import CROWD_TABLE, CURVE_FROM
from epidash.web.state.actions import (
    Action,
    AddEvent,
    ChooseData,
    EditEvent,
    RemoveEvent,
    SetKey,
    VaryCases,
)
from epidash.web.state.address import Address, joined
from epidash.web.state.form import Form
from epidash.web.state.keys import without

FIRST_DISPERSION = "0.2"


def apply(address: Address, action: Action) -> Address:
    """The address after an action. While the run is paused, a setting changes from that step on."""
    is_playable = address.get(TAB.name, "crowd") == "crowd"
    paused = PAUSED.parse(address.get(PAUSED.name)) if is_playable else 0
    match action:
        case ChooseData():
            return with_data_chosen(address, action.text) | {CURVE_FROM.name: "outbreak"}
        case SetKey(key=CROWD_TABLE.name):
            return set_key(address, action) | {CURVE_FROM.name: "file"}
        case SetKey(key=PAUSED.name, text="0"):
            return without(address, PAUSED)
        case SetKey(key=SEED.name):  # another run, which begins at its beginning
            return without(set_key(address, action), PAUSED)
        case SetKey(key=name) if paused and name in CHANGEABLE:
            return _with_change(address, Change(paused, name, SETTINGS[name].parse(action.text)))
        case SetKey() | VaryCases() if paused and _is_fixed(action):
            raise InputError(Problem.FIXED_SETTING, name=action.field, known=list(CHANGEABLE))
        case VaryCases() if action.is_ticked:
            return address | {DISPERSION.name: FIRST_DISPERSION}
        case VaryCases():
            return without(address, DISPERSION)
        case AddEvent(kind="change"):
            return _with_added(address, one_of(action.text, CHANGEABLE), paused)
        case EditEvent(key="change") | RemoveEvent(key="change"):
            return _with_edited(address, action)
    return set_key(address, action)


def _is_fixed(action: Action) -> bool:
    """A longer or shorter run has the same past."""
    return isinstance(action, VaryCases) or action.field in SETTINGS.keys() - {STEPS.name}


def _crowd(address: Address) -> Crowd:
    return read_state(Form(address)).crowd


def _with_changes(address: Address, changes: list[Change]) -> Address:
    state = read_state(Form(address))
    checked(vars(state.crowd) | {"changes": changes})  # or a network would set a new one aside
    return address | {CHANGES.name: joined([*changes, *state.set_aside])}


def _with_change(address: Address, change: Change) -> Address:
    """It replaces one of the same setting and step. Going back to the old value leaves none."""
    crowd = _crowd(address)
    others = tuple(c for c in crowd.changes if (c.day, c.name) != (change.day, change.name))
    step, before = int(change.day), replace(crowd, changes=others)
    is_waiting = change.name in ("still", "isolated") and step < crowd.start
    is_new = change.value != getattr(before.at(step), change.name) or (is_waiting and change.value)
    return _with_changes(address, [*others, change] if is_new else list(others))


def _with_added(address: Address, name: str, paused: int) -> Address:
    """Add a change that keeps the value for now, at a step that has none of this setting."""
    crowd = _crowd(address)
    taken = [int(change.day) for change in crowd.changes if change.name == name]
    step = (
        paused if paused and paused not in taken else max([0, *taken]) + max(crowd.steps // 10, 1)
    )
    added = Change(step, name, getattr(crowd.at(step), name))
    return _with_changes(address, [*crowd.changes, added])


def _with_edited(address: Address, action: EditEvent | RemoveEvent) -> Address:
    changes = list(_crowd(address).changes)
    if action.index >= len(changes):  # it was removed while this action was on its way
        return address
    if isinstance(action, RemoveEvent):
        del changes[action.index]
    elif one_of(action.part, ("day", "value")) == "day":
        changes[action.index] = replace(changes[action.index], day=action.number("step"))
    else:
        changes[action.index] = replace(changes[action.index], value=action.number("value"))
    return _with_changes(address, changes)
