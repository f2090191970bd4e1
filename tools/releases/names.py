"""The Python names that a release promises, and the outline of each.

Run as a script with a release's `docs/notebook.md`, it prints them as JSON. It then has to import
that release, so it needs nothing from `tools`.
"""

import ast
import dataclasses
import enum
import inspect
import json
import re
import sys
import typing
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

ENTRY_POINTS = ("epidash.web.app:create_app", "epidash.cli.main:main")


def find(name: str) -> Any:
    """What `from MODULE import NAME` gives, for `MODULE:NAME`."""
    module, _, attribute = name.partition(":")
    return getattr(__import__(module, fromlist=[attribute]), attribute)


def outline(thing: Any) -> dict[str, Any]:
    """All about an object that a program may rely on, apart from its results."""
    if isinstance(thing, ModuleType):
        return {"attributes": {name: outline(getattr(thing, name)) for name in _defined_in(thing)}}
    if isinstance(thing, enum.EnumMeta):
        return {"members": list(thing.__members__)}
    if inspect.isclass(thing) and issubclass(thing, ValueError | Warning) and _is_public(thing):
        return {"keys": [base.__name__ for base in thing.__mro__]}  # what catches it
    if inspect.isclass(thing):
        attributes = {name: _attribute(thing, name) for name in _attributes_of(thing)}
        return {
            "parameters": _parameters(thing),
            "fields": _fields(thing),
            "attributes": attributes,
        }
    if callable(thing):
        return {"parameters": _parameters(thing), "result has": _result_attributes(thing)}
    return {"keys": list(thing)} if isinstance(thing, dict) else {}


def _defined_in(module: ModuleType) -> list[str]:
    """The public names of a module, without those that it imports for its own use."""
    tree = ast.parse(inspect.getsource(module))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.Import | ast.ImportFrom)]
    imported = {alias.asname or alias.name for node in imports for alias in node.names}
    return [name for name in vars(module) if not name.startswith("_") and name not in imported]


def _is_ours(kind: object) -> bool:
    return inspect.isclass(kind) and kind.__module__.startswith("epidash.")


def _is_public(kind: type) -> bool:
    return kind.__module__ == "epidash"


def _fields(kind: type) -> list[str]:
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", None) or getattr(kind, "model_fields", ()))


def _attributes_of(kind: type) -> list[str]:
    """Public methods, properties and constants, with those of our own base classes."""
    names = {name for base in filter(_is_ours, kind.__mro__) for name in vars(base)}
    return sorted(name for name in names - set(_fields(kind)) if not name.startswith("_"))


def _attribute(kind: type, name: str) -> dict[str, Any]:
    found = getattr(kind, name)
    return outline(found) if inspect.isfunction(found) or inspect.ismethod(found) else {}


def _parameters(function: Any) -> list[str]:
    """As in a `def`, with `/` and `*`. An optional parameter ends in `=`."""
    signature = inspect.signature(getattr(function, "py_func", function))
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in signature.parameters.values()
    ]
    text = str(inspect.Signature(bare))[1:-1].replace("=0", "=")
    return text.split(", ") if text else []


def _result_attributes(function: Any) -> list[str]:
    """The fields and methods of those of our classes that a function says it returns."""
    returned = typing.get_type_hints(getattr(function, "py_func", function)).get("return")
    kinds = [kind for kind in _types_in(returned) if _is_ours(kind)]
    return sorted({name for kind in kinds for name in (*_fields(kind), *_attributes_of(kind))})


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    for inner in typing.get_args(annotation):
        yield from _types_in(inner)


def promised_names(manual: str) -> dict[str, Any]:
    """The outline of the entry points, and of each name that `import epidash` gives."""
    package = import_module("epidash")
    names = [*ENTRY_POINTS, *(f"epidash:{name}" for name in package.__all__)]
    return {name: _tidy(outline(find(name)), set(re.findall(r"\w+", manual))) for name in names}


def _tidy(found: dict[str, Any], used: set[str]) -> dict[str, Any]:
    """A result's class is not imported, so only what the manual says of it is promised."""
    found["result has"] = [name for name in found.get("result has", ()) if name in used]
    inner = found.get("attributes", {})
    found["attributes"] = {name: _tidy(attribute, used) for name, attribute in inner.items()}
    return {key: value for key, value in found.items() if value or key == "parameters"}


if __name__ == "__main__":
    print(json.dumps(promised_names(Path(sys.argv[1]).read_text(encoding="utf-8"))))
