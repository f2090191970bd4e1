"""Runs code that uses `import epidash`, and turns its result into plain data.

Run as a script, it prints the results of its arguments as JSON. It then has to import a release,
so it needs nothing from `tools`.
"""

import ast
import json
import math
import sys
import warnings
from typing import Any

import epidash  # isort: skip (before NumPy, which it sets to one thread)
import pandas as pd
import plotly.graph_objects as go

OF_A_FIT = (
    *("undetermined", "held", "best_values", "textbook_se"),
    *("sse", "log_likelihood", "aicc", "loss", "points"),
)


def result_of(code: str) -> dict[str, Any]:
    """The value of the code's last line, or its refusal. `warns` stands there if it has warned."""
    *before, last = map(ast.unparse, ast.parse(code).body)
    names = {"epidash": epidash, "pd": pd}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", epidash.EpidashWarning)
        try:
            exec("\n".join(before), names)
            found = {"result": _plain(eval(last, names))}
        except epidash.EpidashError as error:
            return {"refused with a ValueError": isinstance(error, ValueError)}
    warns = any(issubclass(each.category, epidash.EpidashWarning) for each in caught)
    return found | ({"warns": True} if warns else {})


def _plain(value: Any) -> Any:
    """What `docs/notebook.md` promises of a value. Sentences and a figure's looks may change."""
    if isinstance(value, go.Figure):
        return {"a figure with data": len(value.data) > 0}
    if isinstance(value, pd.Series):
        return _plain(dict(value.items()))
    if isinstance(value, pd.DataFrame):
        columns = {str(name): _plain(column.tolist()) for name, column in value.items()}
        index = {"name": value.index.name, "values": _plain(value.index.tolist())}
        return {"index": index, "columns": columns} | _remarks(value)
    if hasattr(value, "parameters"):
        figures = {name: getattr(value, name) for name in OF_A_FIT}
        parameters = value.parameters.to_dict("index")
        return dict(_plain(figures | {"parameters": parameters})) | _remarks(value)
    if hasattr(value, "formula"):
        parts = {name: getattr(value, name) for name in ("formula", "rc", "rc_formula")}
        return {"r0": float(value), **_plain(parts)} | _remarks(value)
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [*map(_plain, value)]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(float(value))
    return value if isinstance(value, int | str | None) else str(value)


def _remarks(value: object) -> dict[str, bool]:
    lists = (name for name in ("warnings", "notes") if hasattr(value, name))
    return {f"has {name}": isinstance(getattr(value, name), list | tuple) for name in lists}


if __name__ == "__main__":
    print(json.dumps([result_of(code) for code in sys.argv[1:]]))
