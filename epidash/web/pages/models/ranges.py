"""Ranges of several parameters, as the key `vary-ranges` spells them: `NAME:FROM:TO,…`."""

from epidash.core.errors import InputError, Problem, in_range, one_of, to_number
from epidash.core.models.events import spell
from epidash.core.models.scenario import Scenario, allowed_range
from epidash.text.language import _
from epidash.web.form import Address, Form
from epidash.web.markup import Node, note
from epidash.web.model_controls import value_label, value_slider
from epidash.web.scenarios import read_scenario
from epidash.web.widgets import tick

KEY = "vary-ranges"
Ranges = dict[str, tuple[float, float]]


def around(scenario: Scenario, name: str, share: float) -> tuple[float, float]:
    """A range round a parameter's value, or the start of its slider if that is zero."""
    value, (least, most) = scenario.values[name], allowed_range(scenario.model, name)
    half = abs(value) * share or scenario.model.parameters[name].high * share / 2
    return float(f"{max(value - half, least):.3g}"), float(f"{min(value + half, most):.3g}")


def _spelled(ranges: Ranges) -> list[str]:
    return [f"{name}:{spell(low)}:{spell(high)}" for name, (low, high) in ranges.items()]


def read_ranges(form: Form, scenario: Scenario) -> Ranges:
    """By default, a quarter either way for the first three parameters."""
    model = scenario.model
    usual = [name for name in model.parameters if scenario.values[name]][:3] or list(
        model.parameters
    )[:1]
    ranges = {}
    for entry in form.entries(
        KEY, _spelled({name: around(scenario, name, 0.25) for name in usual})
    ):
        if entry.count(":") != 2:
            raise InputError(Problem.BAD_SPELLING, KEY, text=entry, form="NAME:FROM:TO")
        name, *ends = entry.split(":")
        allowed = allowed_range(model, one_of(name, model.parameters, KEY))
        low, high = (in_range(name, to_number(name, end, KEY), *allowed, KEY) for end in ends)
        if low > high:
            raise InputError(Problem.EMPTY_RANGE, KEY, name=name)
        ranges[name] = low, high
    return ranges


def with_range_edited(address: Address, parts: list[str], text: str) -> Address:
    """The address after an edit of `vary.NAME` (a tick), `vary.NAME.from` or `vary.NAME.to`."""
    scenario = read_scenario(Form(address))
    ranges, name = read_ranges(Form(address), scenario), one_of(parts[0], scenario.model.parameters)
    low, high = ranges.get(name) or around(scenario, name, 0.25)
    if parts[1:]:
        value = to_number(name, text, ".".join(["vary", *parts]))
        low, high = (value, high) if parts[1] == "from" else (low, value)
    ranges[name] = low, high
    if text == "no" and not parts[1:]:
        del ranges[name]
    if not ranges:
        raise InputError(Problem.NOTHING_VARIES)
    return address | {KEY: ",".join(_spelled(ranges))}


def range_controls(form: Form, scenario: Scenario, ranges: Ranges) -> list[Node]:
    """A tick for each parameter, and two sliders for each that is ticked."""
    model, nodes = scenario.model, [note(_("Ticked values vary within their ranges."))]
    for name in model.parameters:
        form.show(f"vary.{name}", "yes" if name in ranges else "no")
        nodes.append(tick(f"vary.{name}", value_label(model, name)))
        for end, label, value in zip(
            ("from", "to"), (_("From"), _("To")), ranges.get(name, ()), strict=False
        ):
            form.show(f"vary.{name}.{end}", value)
            nodes.append(value_slider(model, name, f"vary.{name}.{end}", label))
    return nodes
