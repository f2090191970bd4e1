"""Writes the actions of `epidash/web/state/actions.py` as a JavaScript module: `make actions`."""

import json
from typing import Any

from epidash.files.access import bundled
from epidash.web.state.actions import ACTIONS, Action

MODULE = bundled("assets", "js", "state", "actions.js")


def _js_type(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return " | ".join(map(_js_type, schema["anyOf"]))
    if values := schema.get("enum") or ("const" in schema and [schema["const"]]):
        return " | ".join(map(json.dumps, values))
    return {"string": "string", "integer": "number", "boolean": "boolean"}[schema["type"]]


def _shape(name: str, kind: type[Action]) -> str:
    properties = kind.model_json_schema()["properties"]
    parts = "".join(f", {key}: {_js_type(schema)}" for key, schema in properties.items())
    return f' *   | {{type: "{name}"{parts}}}\n'


def module_text() -> str:
    """A JSDoc type for the actions, and a table of what the browser must know about each."""
    shapes = "".join(_shape(name, kind) for name, kind in ACTIONS.items())
    rows = "".join(
        f'  {name}: {{ spelling: "{kind.spelling}", '
        f"startsAfresh: {json.dumps(kind.starts_afresh)} }},\n"
        for name, kind in ACTIONS.items()
    )
    return (
        "// Written by `make actions` from epidash/web/state/actions.py, which explains each.\n\n"
        f"/**\n * @typedef {{(\n{shapes} * )}} Action\n */\n\n"
        f"export const ACTIONS = {{\n{rows}}};\n"
    )


if __name__ == "__main__":
    MODULE.write_text(module_text(), encoding="utf-8")
