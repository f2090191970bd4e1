"""Model files. `docs/models.md` describes the format."""

from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most
from epidash.core.models.checks import check_model
from epidash.core.models.declaration import Flow, Group, Model, Parameter, Preset, parse_flow
from epidash.core.models.events import Change
from epidash.core.models.rates import parse_rate
from epidash.core.patience import within
from epidash.core.reproduction.next_generation import prepared
from epidash.library.files import Strict, bundled, parse_toml, read_text

SHARE = "share"


class _ParameterTable(Strict):
    value: float
    min: float | None = None
    max: float | None = None
    unit: str = ""
    label: str = ""
    help: str = ""
    duration: str = ""
    control: bool = False
    free: bool = True

    def build(self) -> Parameter:
        low = min(self.value * 5, 0.0) if self.min is None else self.min
        high = abs(self.value) * 5 or 1.0 if self.max is None else self.max
        limit = 1.0 if self.unit == SHARE else max(limits.PARAMETER, high)
        rest = self.model_dump(exclude={"min", "max"})
        if not low < min(high, limit):
            raise InputError(Problem.EMPTY_RANGE, name=self.label or "min … max")
        return Parameter(low=low, high=min(high, limit), limit=limit, **rest)


class _GroupTable(Strict):
    compartments: tuple[str, ...]
    share: float | None = Field(None, gt=0, le=1)
    size: float | None = None


class _PresetTable(Strict):
    label: str
    note: str = ""
    values: dict[str, float] = {}
    days: float | None = None
    start_date: date | None = None
    changes: list[str] = []

    def build(self) -> Preset:
        changes = tuple(map(Change.parse, self.changes))
        return Preset(changes=changes, **self.model_dump(exclude={"changes"}))


def _as_table(parameter: object) -> object:
    return parameter if isinstance(parameter, dict) else {"value": parameter}


class ModelFile(Strict):
    """The fields of a model file."""

    format: Literal[1] = 1
    name: str
    description: str = ""
    order: float = 100  # the place in the list of built-in models
    flows: list[str]
    infected: tuple[str, ...]
    dead: tuple[str, ...] = ()
    population: float = 1000
    days: float = 160
    active: str | None = None
    initial: dict[str, float] = {}
    parameters: dict[str, Annotated[_ParameterTable, BeforeValidator(_as_table)]] = {}
    groups: dict[str, _GroupTable] = {}
    outputs: dict[str, str] = {}
    labels: dict[str, str] = {}
    presets: dict[str, _PresetTable] = {}

    def build(self) -> Model:
        """The model that the file declares. It may be anyone's, so this has a time limit."""
        return within(limits.MODEL_SECONDS, lambda: prepared(self.declare()))

    def declare(self) -> Model:
        """The model, checked but not yet compiled."""
        infected = tuple(dict.fromkeys(self.infected))
        if not infected:
            raise InputError(Problem.NO_INFECTION)
        model = Model(
            flows=parse_flows(dict(enumerate(self.flows, 1))),
            infected=infected,
            active=self.active or ("I" if "I" in infected else infected[-1]),
            parameters={name: table.build() for name, table in self.parameters.items()},
            groups={
                f"N_{name}": Group(**table.model_dump()) for name, table in self.groups.items()
            },
            outputs={name: parse_rate(text) for name, text in self.outputs.items()},
            presets={name: table.build() for name, table in self.presets.items()},
            **self.model_dump(
                include={"name", "description", "dead", "population", "days", "initial", "labels"}
            ),
        )
        return check_model(model)


def parse_flows(lines: Mapping[int, str]) -> tuple[Flow, ...]:
    """Read flows by their line numbers, which a refusal names."""
    at_most("flows", len(lines), limits.FLOWS)
    flows = []
    for number, line in lines.items():
        try:
            flows.append(parse_flow(line))
        except InputError as error:
            raise error.at(flow_line=number) from None
    return tuple(flows)


def parse_model(text: str, file: str = "model") -> Model:
    """Read a model from the text of its file."""
    at_most("characters", len(text), limits.MODEL_CHARACTERS)
    return parse_toml(text, ModelFile, file).build()


@cache
def builtin_files() -> dict[str, ModelFile]:
    """The bundled models' files by name, simplest first."""
    paths = sorted(bundled("data", "models").glob("*.toml"))
    files = {path.stem: parse_toml(read_text(path), ModelFile, path.name) for path in paths}
    return dict(sorted(files.items(), key=lambda item: item[1].order))


@cache
def builtin_models() -> dict[str, Model]:
    """The bundled models by name."""
    return {name: file.declare() for name, file in builtin_files().items()}


def load_model(name_or_path: str, other_names: tuple[str, ...] = ()) -> Model:
    """A built-in model, or the one in a file. `other_names` are also offered in a refusal."""
    if model := builtin_models().get(name_or_path):
        return model
    path = Path(name_or_path)
    if not path.exists():
        known = [*builtin_models(), *other_names]
        raise InputError(Problem.NO_SUCH_FILE, name=name_or_path, known=known)
    return parse_model(read_text(path), path.name)
