"""Lesson files: `NAME.LANGUAGE.toml`. `docs/teaching.md` describes the format."""

import math
import os
import re
import tomllib
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, one_of
from epidash.core.models.rates import parse_rate, symbol
from epidash.files.access import Strict, bundled, read_text

FILE_NAME = re.compile(r"([\w-]+)\.([a-z]{2})\.toml")
REASONS = {"extra_forbidden": "there is no such field", "missing": "this field is missing"}
# The fields that decide the right answers. They are the same in each language of a lesson.
LOGIC: dict[str, Any] = {
    **dict.fromkeys(("link", "then", "answer", "predict_value", "sketch"), True),
    **{key: {"__all__": {"right_if"}} for key in ("options", "predict_options")},
}


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"


def _formula(text: str) -> str:
    """A formula in which each product has its `*`, so that two names in a row are refused."""
    with suppress(InputError):
        if parse_rate(text).text.count("*") == text.count("*"):
            return text
    raise ValueError("not a formula of the page's figures")


def _link(text: str) -> str:
    """A link from the page's name on. It may have been copied with its server."""
    if not (
        found := re.fullmatch(r"(?:https?://[^?]*/|/)?((?:models|agents|fit|r0)(\?.*)?)", text)
    ):
        raise ValueError("it must begin with models, agents, fit or r0, as in models?model=sir")
    return found[1]


def _flat(edits: object) -> object:
    """TOML reads `then.cut.0.share` as tables within tables, and the link has it as one key."""
    if not isinstance(edits, dict):
        return edits
    flat: dict[str, object] = {}
    for key, value in edits.items():
        inner = _flat(value)
        flat |= (
            {f"{key}.{k}": v for k, v in inner.items()} if isinstance(inner, dict) else {key: value}
        )
    return flat


Formula = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_formula)]


def value_of(formula: str, figures: Mapping[str, float]) -> float:
    """A formula of a page's figures, worked out."""
    rate = parse_rate(formula)
    values = {symbol(name): figures[one_of(name, figures)] for name in rate.names}
    try:
        return float(rate.expression.subs(values))
    except (TypeError, ValueError):  # as after a division by zero
        return math.nan


class Option(Strict):
    """An answer to choose. It is the right one if its formula is above zero."""

    text: str
    right_if: Formula


def right_among(options: Sequence[Option], figures: Mapping[str, float]) -> list[int]:
    """The indices of the right options."""
    return [i for i, option in enumerate(options) if value_of(option.right_if, figures) > 0]


class Step(Strict):
    """`link` is the state that the step opens on, and `then` the edits that its task asks for."""

    model_config = ConfigDict(ignored_types=(cached_property,))

    title: str
    link: Annotated[str, AfterValidator(_link)]
    text: str
    predict: str = ""
    predict_value: Formula | None = None
    predict_of: float | None = Field(None, gt=0)
    predict_options: list[Option] = []
    sketch: str = ""
    shows: list[str] = []
    task: str
    then: Annotated[dict[str, str | float], BeforeValidator(_flat)] = {}
    controls: list[str] | None = None
    until: float | None = Field(None, gt=0)
    details: bool = True
    question: str
    answer: Formula | None = None
    answer_kind: Literal["count", "decimal"] | None = None
    tolerance: float = Field(0.03, gt=0, lt=1)
    options: list[Option] = []
    hint: str = ""
    explain: str
    reflect: str = ""
    reflect_key: str = ""

    @model_validator(mode="after")
    def _asks_one_way(self) -> Self:
        if (self.answer is None) == (len(self.options) < 2):
            raise ValueError("a step needs either an answer or at least two options")
        ways = [way for way in (self.predict_value, self.predict_options, self.sketch) if way]
        if len(ways) > 1:
            raise ValueError("a step takes only one of predict_value, predict_options and sketch")
        if len(self.predict_options) == 1:
            raise ValueError("predict_options needs at least two options")
        if (ways or self.shows) and not self.predict:
            raise ValueError("this step needs predict, the question that the student is asked")
        return self

    @cached_property
    def version(self) -> str:
        """A checksum of all that decides the right answers. Stored work refers to it."""
        return _checksum(self.model_dump_json(include=LOGIC | {"tolerance": True}))

    @property
    def prediction(self) -> Literal["", "words", "number", "choice", "sketch"]:
        """The kind of prediction that the step asks for, if any."""
        if self.predict_value:
            return "number"
        if self.predict_options:
            return "choice"
        return "sketch" if self.sketch else "words" if self.predict else ""

    def right_ranges(self, figures: Mapping[str, float]) -> list[tuple[float, float]]:
        """The answers that count as right: numbers within the tolerance, or options' indices."""
        if not self.answer:
            return [(place, place) for place in right_among(self.options, figures)]
        right = value_of(self.answer, figures)
        margin = self.tolerance * abs(right) + 1e-9
        return [(right - margin, right + margin)]

    def is_right(self, given: float, figures: Mapping[str, float]) -> bool:
        """Whether an answer counts as right."""
        return any(low <= given <= high for low, high in self.right_ranges(figures))


class Lesson(Strict):
    """The fields of a lesson's file."""

    format: Literal[1] = 1
    title: str
    summary: str
    minutes: int = 20
    order: float = 100
    steps: list[Step] = Field(min_length=1)

    @property
    def version(self) -> str:
        """A checksum of all steps, which a handed-in file holds. It leaves out the tolerances."""
        return _checksum("".join(step.model_dump_json(include=LOGIC) for step in self.steps))


@dataclass(frozen=True)
class InvalidFile:
    """Why a file did not load."""

    file: str
    line: int
    reason: str


def lessons_in(language: str) -> tuple[dict[str, Lesson], list[InvalidFile]]:
    """The lessons by name, each in this language or else in another; and the faulty files."""
    paths, errors = sorted(bundled("data", "lessons").glob("*.toml")), []
    if folder := os.environ.get("EPIDASH_LESSONS"):
        paths += sorted([*Path(folder).glob("*.toml"), *Path(folder).glob("*.toml.txt")])
        if not Path(folder).is_dir():
            errors.append(InvalidFile("EPIDASH_LESSONS", 0, "no such folder"))
    found: dict[str, dict[str, Lesson]] = {}
    for path in paths:
        read = _read(path, path.stat().st_mtime_ns if path.exists() else 0)
        if isinstance(read, InvalidFile):
            errors.append(read)
        else:
            name, own, _ = path.name.split(".")
            found.setdefault(name, {})[own] = read
    chosen = {name: own.get(language) or next(iter(own.values())) for name, own in found.items()}
    return dict(sorted(chosen.items(), key=lambda item: item[1].order)), errors


def added_names() -> set[str]:
    """The names of the lessons in a teacher's folder."""
    folder = os.environ.get("EPIDASH_LESSONS")
    return {path.name.split(".")[0] for path in Path(folder).glob("*.toml")} if folder else set()


@lru_cache(maxsize=512)
def _read(path: Path, _changed_at: int) -> Lesson | InvalidFile:
    if not FILE_NAME.fullmatch(path.name):
        return InvalidFile(path.name, 0, "the name must have the form NAME.en.toml or NAME.de.toml")
    try:
        text = read_text(path)
        return Lesson.model_validate(tomllib.loads(text))
    except InputError as error:
        return InvalidFile(path.name, 0, str(error.values["reason"]))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        return InvalidFile(path.name, int(line[1]) if line else text.count("\n") + 1, str(error))
    except ValidationError as error:
        first = min(error.errors(), key=lambda each: each["type"] == "missing")
        names = [part for part in first["loc"] if isinstance(part, str)]
        field = names[-1] if names else ""
        reason = REASONS.get(first["type"], first["msg"].removeprefix("Value error, "))
        if names[1:2] == ["then"] and names[2:]:
            field, reason = f"then.{names[2]}", "it must be a number or a text"
        return InvalidFile(path.name, _line_of(text, first["loc"]), f"{field}: {reason}")


def _line_of(text: str, place: tuple[int | str, ...]) -> int:
    """The line of a field, or else that of the step that lacks it."""
    lines = text.splitlines()
    edges = [
        0,
        *(n for n, line in enumerate(lines) if line.strip().startswith("[[steps]]")),
        len(lines),
    ]
    part, key = (
        (place[1] + 1, place[2:]) if place[1:] and isinstance(place[1], int) else (0, place[:1])
    )
    part = min(part, len(edges) - 2)
    own = range(edges[part], edges[part + 1])
    keys = {n: re.sub(r"""^\W*steps\.|["'\s\]]""", "", lines[n].partition("=")[0]) for n in own}
    for name in (".".join(map(str, key[:2])), *key[:1]):  # as `then.beta`, or else as `options`
        for n in own:
            if name and name in (keys[n], keys[n].partition(".")[0]):
                return n + 1
    return edges[part] + 1
