"""Outputs as plain data, thinned to a size that is worth storing."""

import csv
import hashlib
import json
import re
import subprocess
import sys
import tomllib
from typing import Any

KEPT_ITEMS = 9  # of a long list, evenly spread, with the first and the last
THINNED = "thinned from"  # the key that marks such a list, and holds its length


def parse(kind: str, content: bytes) -> Any:
    """An output as dictionaries and lists. A table becomes its columns, by name."""
    if kind == "bin":
        return {"bytes": len(content), "digest": digest(list(content))}
    text = content.decode()
    match kind:
        case "json":
            return json.loads(text)
        case "toml":
            return json.loads(json.dumps(tomllib.loads(text), default=str))
        case "csv":
            return _columns(*csv.reader(text.splitlines()))
        case "dat":
            return _columns(list("SIR"), *(line.split(" ") for line in text.splitlines()))
        case "py":  # a script counts by the table that it prints
            return parse("csv", subprocess.check_output([sys.executable, "-I", "-c", text]))
        case "html":  # its words may change
            return {"language": re.findall(r'^<!doctype html>\s*<html lang="(\w+)"', text)[0]}
        case "estimates":  # the table of `epidash fit`: each name with its first number
            rows = re.findall(r"^(\S+) {2,}(\S+)", text, re.MULTILINE)
            return {name: _cell(value) for name, value in rows}
        case "equations":  # `NAME = FORMULA = VALUE`, as `epidash r0` prints it
            rows = re.findall(r"^(\w+) = (?:.* = )?(\S+)$", text, re.MULTILINE)
            return {name: _cell(value) for name, value in rows}
    raise ValueError(f"There is no kind of output called {kind}.")


def _columns(header: list[str], *rows: list[str]) -> dict[str, list[float | str]]:
    columns = zip(*rows, strict=True)
    return {name: [*map(_cell, cells)] for name, cells in zip(header, columns, strict=True)}


def _cell(text: str) -> float | str:
    if re.fullmatch(r"-?\d+", text):
        return int(text)
    return float(text) if re.fullmatch(r"-?\d*\.?\d+([eE][-+]?\d+)?", text) else text


def digest(values: list[Any]) -> str:
    """A checksum of a list, in which 1 and 1.0 are the same."""
    plain = [float(value) if isinstance(value, int) else value for value in values]
    return hashlib.sha256(json.dumps(plain).encode()).hexdigest()[:12]


def sample(values: list[Any], count: int) -> list[Any]:
    """So many evenly spread items."""
    return [values[place * (len(values) - 1) // (count - 1)] for place in range(count)]


def thin(data: Any, precision: str) -> Any:
    """Keep a sample of each long list. Where values must stay exactly, a checksum covers the rest.

    Elsewhere ten digits are kept, which is more than any comparison needs.
    """
    if isinstance(data, dict):
        return {key: thin(inner, precision) for key, inner in data.items()}
    if isinstance(data, list) and len(data) > 2 * KEPT_ITEMS:
        kept = {THINNED: len(data), "sample": thin(sample(data, KEPT_ITEMS), precision)}
        return kept | ({"digest": digest(data)} if precision == "exact" else {})
    if isinstance(data, list):
        return [thin(inner, precision) for inner in data]
    return float(f"{data:.10g}") if isinstance(data, float) and precision != "exact" else data
