"""Changes to a model's file, as an editor makes them, and the file as TOML and in a link."""

import base64
import zlib
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import tomli_w

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most
from epidash.core.models.checks import check_spelling
from epidash.core.models.declaration import Flow, Model
from epidash.core.models.rates import parse_rate
from epidash.core.patience import within
from epidash.library.files import parse_toml
from epidash.library.models import ModelFile, parse_flows

NEW_PARAMETER = {"value": 0.1, "max": 1.0}


def to_toml(file: ModelFile) -> str:
    """The text that the command line takes."""
    return tomli_w.dumps({"format": 1} | file.model_dump(exclude_defaults=True))


def to_link(file: ModelFile) -> str:
    """The TOML, compressed, in the letters that a link can hold."""
    packed = zlib.compress(to_toml(file).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


@lru_cache(maxsize=32)
def from_link(text: str) -> tuple[ModelFile, Model]:
    """The file in a link, and its model."""
    unpacker = zlib.decompressobj()
    try:
        toml = unpacker.decompress(
            base64.urlsafe_b64decode(text + "=="), limits.MODEL_CHARACTERS + 1
        ).decode()
    except (ValueError, zlib.error):
        raise InputError(Problem.DAMAGED_MODEL) from None
    at_most("characters", len(toml), limits.MODEL_CHARACTERS)
    if not unpacker.eof:
        raise InputError(Problem.DAMAGED_MODEL)
    file = parse_toml(toml, ModelFile, "model")
    return file, file.build()


def changed(file: ModelFile, **fields: Any) -> ModelFile:
    """The file with other fields."""
    return ModelFile.model_validate(file.model_dump() | fields)


def with_values(file: ModelFile, values: Mapping[str, float], days: float) -> ModelFile:
    """The file with a scenario's numbers as its own. Its presets may no longer fit, and go."""
    data = file.model_dump()
    for name, table in data["parameters"].items():
        usual = file.parameters[name].build()
        table |= {"value": values[name], "min": usual.low or None, "max": usual.high}
    for name, table in data["groups"].items():
        table["size"] = values.get(f"N_{name}")
    sizes = {
        k: v
        for k, v in values.items()
        if v and k not in ("N", *data["parameters"], *(f"N_{g}" for g in data["groups"]))
    }
    return ModelFile.model_validate(
        data | {"population": values["N"], "initial": sizes, "days": days, "presets": {}}
    )


def with_flows(file: ModelFile, before: Sequence[Flow], text: str) -> ModelFile:
    """A new name becomes a parameter, and whatever belonged to a name that has gone goes too."""
    at_most("characters", len(text), limits.MODEL_CHARACTERS)
    lines = {n: line.partition("#")[0].strip() for n, line in enumerate(text.splitlines(), 1)}
    lines = {number: line for number, line in lines.items() if line}
    flows = within(limits.MODEL_SECONDS, lambda: parse_flows(lines))
    compartments = _compartments(flows)
    old = _compartments(before)
    groups = _groups(file, flows, compartments, old)
    known = [*compartments, "N", "t", *(f"N_{name}" for name in groups)]
    used = list(
        dict.fromkeys(name for flow in flows for name in flow.rate.names if name not in known)
    )
    for number, flow in zip(lines, flows, strict=True):
        for name in flow.rate.names:
            if name in used and name not in file.parameters:
                check_spelling(name, [*file.parameters, *used[: used.index(name)], *known], number)
    guessed = _likely_infected(flows, compartments)
    fresh = {*guessed} - {*_likely_infected(before, old)}  # earlier ticks stand
    infected = [c for c in compartments if c in file.infected or c in fresh] or guessed
    initial = {c: size for c, size in file.initial.items() if c in compartments[1:]}
    if infected and not any(initial.get(name) for name in infected) and file.initial:
        initial["I" if "I" in infected else infected[0]] = 1
    outputs = {
        k: v
        for k, v in file.outputs.items()
        if {*parse_rate(v).names} <= {*known} and k not in (*known, *used)
    }
    tables = file.model_dump()["parameters"]
    return changed(
        file,
        flows=list(lines.values()),
        infected=infected,
        dead=[name for name in file.dead if name in compartments],
        initial=initial,
        parameters={
            name: tables.get(name, NEW_PARAMETER)
            for name in sorted(used, key=lambda n: [*tables, n].index(n))
        },
        groups=groups,
        outputs=outputs,
        labels={k: v for k, v in file.labels.items() if k in (*compartments, *outputs)},
        active=file.active if file.active in (*compartments, *outputs) else None,
    )


def _compartments(flows: Sequence[Flow]) -> list[str]:
    return list(dict.fromkeys(end for flow in flows for end in (flow.source, flow.target) if end))


def _groups(
    file: ModelFile, flows: Sequence[Flow], compartments: list[str], old: list[str]
) -> dict[str, Any]:
    """A new compartment joins the group of the one that feeds it."""
    groups = {}
    for name, table in file.groups.items():
        members = [c for c in table.compartments if c in compartments]
        for flow in flows:
            if flow.source in members and flow.target and flow.target not in (*old, *members):
                members.append(flow.target)
        if members:
            groups[name] = table.model_dump() | {"compartments": members}
    return groups


def _likely_infected(flows: Sequence[Flow], compartments: list[str]) -> list[str]:
    """Those on the way from a flow of contact to a compartment that drives one."""
    contacts = [
        f for f in flows if f.source and f.target and {*f.rate.names} & {*compartments} - {f.source}
    ]
    healthy = {flow.source for flow in contacts}
    after = {flow.target for flow in contacts}
    before = {
        name for flow in contacts for name in flow.rate.names if name in compartments
    } - healthy
    for _ in compartments:
        after |= {flow.target for flow in flows if flow.source in after} - healthy
        before |= {
            f.source for f in flows if f.target in before and f.source and f.source not in healthy
        }
    return [name for name in compartments if name in after and name in before]
