"""The editor: a model's flows as text, beside what follows from them."""

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most, in_range, one_of, to_number
from epidash.core.models.declaration import Model
from epidash.core.models.scenario import Scenario
from epidash.library.files import parse_toml
from epidash.library.model_edits import (
    changed,
    from_link,
    to_link,
    to_toml,
    with_flows,
    with_values,
)
from epidash.library.models import ModelFile
from epidash.text.language import _
from epidash.text.symbols import plain_symbol
from epidash.web.form import Address, Form, write_address
from epidash.web.markup import Nodes, note, tag, widget
from epidash.web.own_model import FILE_KEY, OWN_MODEL, file_of
from epidash.web.pages.models.state import State
from epidash.web.scenarios import model_keys, read_scenario, scenario_link
from epidash.web.widgets import file_button, text_box, tick, toolbar


def _current_file(form: Form, scenario: Scenario) -> ModelFile:
    """The model's file, with the values on the sliders."""
    return with_values(file_of(form.written), scenario.values, scenario.days)


def model_toml(form: Form) -> str:
    """The download."""
    return to_toml(_current_file(form, read_scenario(form)))


def edited(address: Address, parts: list[str], text: str) -> Address:
    """The address after an edit of the model. Its values move into the new file."""
    before, key = Form(address), ".".join(["edit", *parts])
    scenario = read_scenario(before)
    file = _current_file(before, scenario)
    try:
        link = to_link(_edited_file(file, scenario.model, parts, text))
        model = from_link(link)[1]
    except InputError as error:
        raise error.at(key) from None
    stale = {*before.written, "observe", "sweep-of", "sweep-from", "sweep-to", "vary-ranges"} - {
        "cut"
    }
    changes = ",".join(
        str(change) for change in scenario.changes if change.name in model.parameters
    )
    kept = {k: v for k, v in address.items() if k not in stale}
    return kept | {"model": OWN_MODEL, FILE_KEY: link, "change": changes}


def _edited_file(file: ModelFile, model: Model, parts: list[str], text: str) -> ModelFile:
    match parts:
        case ["flows"]:
            return changed(with_flows(file, model.flows, text), description="")
        case ["file"]:
            at_most("characters", len(text), limits.MODEL_CHARACTERS)
            return parse_toml(text.removeprefix("\ufeff"), ModelFile, "TOML")
        case ["infected", name]:
            others = [other for other in file.infected if other != name]
            return changed(file, infected=others + [name] * (text == "yes"))
        case ["min" | "max" as end, name]:
            tables, usual = (
                file.model_dump()["parameters"],
                file.parameters[one_of(name, file.parameters)].build(),
            )
            low, high = (-usual.limit, usual.high) if end == "min" else (usual.low, usual.limit)
            value = in_range(name, to_number(name, text), low, high)
            if value == (high if end == "min" else low):
                raise InputError(Problem.EMPTY_RANGE, name=name)
            inside = (max if end == "min" else min)(usual.value, value)
            tables[name] |= {end: value, "value": inside}
            return changed(file, parameters=tables)
    raise InputError(Problem.UNKNOWN_NAME, name=".".join(parts), known=[])


def editor(form: Form, state: State) -> Nodes:
    """The flows, the infected compartments, and each slider's range."""
    model = state.scenario.model
    flows = file_of(form.written).flows
    form.show("edit.flows", "\n".join(flows))
    ticks, ranges = [], []
    for name in model.compartments:
        form.show(f"edit.infected.{name}", "yes" if name in model.infected else "no")
        ticks.append(tick(f"edit.infected.{name}", plain_symbol(name)))
    for name, parameter in model.parameters.items():
        form.show(f"edit.min.{name}", parameter.low)
        form.show(f"edit.max.{name}", parameter.high)
        words = [_("{name} from"), _("{name} up to")]
        ends = [
            [f"edit.{end}.{name}", text.format(name=plain_symbol(name))]
            for end, text in zip(("min", "max"), words, strict=True)
        ]
        ranges.append(widget("Span", label=plain_symbol(name), ends=ends, key=name))
    help = _(
        "One flow a line, such as E -> I: sigma * E. A birth has no source, a death no target. A "
        "new name becomes a parameter; t is the day, and N the living population."
    )
    return [
        tag(
            "div.editor.lead",
            text_box("edit.flows", _("Flows"), help, min(max(len(flows) + 1, 4), 10)),
            tag("div.row", note(_("Infected:")), *ticks),
            tag("div.row", note(_("Ranges of the sliders:")), *ranges),
        )
    ]


def likely_slips(model: Model) -> list[str]:
    """What is allowed in a rate, but seldom meant."""
    slips = []
    for flow in model.flows:
        names, arrow = flow.rate.names, f"{flow.source or ''} → {flow.target or ''}".strip()
        missing = [
            name for name in (flow.source, *model.infected, "N") if name and name not in names
        ]
        if twin := next((name for name in missing if name.lower() in names), None):
            text = _(
                "{flow}: capitals matter. “{small}” is a parameter of its own, and not {name}."
            )
            slips.append(text.format(flow=arrow, small=twin.lower(), name=twin))
        elif flow.source in missing:
            text = _("{flow}: this flow goes on when {name} is empty. Is “* {name}” missing?")
            slips.append(text.format(flow=arrow, name=flow.source))
    return slips


def below_the_editor(form: Form, state: State) -> Nodes:
    """Load or save a file, and take the model to the other pages."""
    keys = model_keys(form)
    fit = widget(
        "PageLink",
        page="fit",
        address=write_address({k: v for k, v in keys.items() if k != "preset"}),
        label=_("Fit to data"),
        look="button",
    )
    buttons = toolbar(
        file_button("edit.file", _("Load a model file"), ""),
        fit,
        scenario_link("r0", _("Its R₀"), state.scenario, keys),
        files=["model.toml"],
    )
    text = _("A model file holds no measures and no changes on a given day. The link does.")
    return [buttons, note(text) if state.scenario.cuts or state.scenario.changes else None]
