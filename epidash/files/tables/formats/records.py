"""The tables in a JSON file: lists of records, columns, or values by date, however nested."""

import csv
import io
import json
from collections import defaultdict
from typing import Any

from epidash.core import limits
from epidash.core.errors import InputError, Problem, at_most
from epidash.files.tables.formats.cells import moment_of

Record = dict[str, Any]
Tables = dict[str, list[Record]]  # by their path in the file
DEEPEST = 12


def json_tables(content: bytes) -> dict[str, bytes]:
    """Each table as text with tabs. A nested field is titled with its path, as in `cases.total`."""
    try:
        try:
            tree = json.loads(content, parse_float=_exactly)
        except json.JSONDecodeError:  # perhaps a record on each line
            lines = [line for line in content.splitlines() if line.strip()]
            tree = [json.loads(line, parse_float=_exactly) for line in lines]
    except (ValueError, RecursionError):
        raise InputError(Problem.BAD_JSON) from None
    tables = {path: rows for path, rows in _tables(tree, DEEPEST).items() if len(rows) > 1}
    if not tables:
        raise InputError(Problem.NO_RECORDS)
    titles = {
        path: dict.fromkeys(key for row in rows for key in row) for path, rows in tables.items()
    }
    at_most("cells", sum(len(titles[path]) * len(tables[path]) for path in tables), limits.CELLS)
    return {path or ".": _as_text(list(titles[path]), rows) for path, rows in tables.items()}


def _exactly(number: str) -> str:
    """JSON's 1.336 must not be mistaken for the thousand."""
    return number + "0" * (len(number.partition(".")[2]) == 3 and "e" not in number.lower())


def _as_text(titles: list[str], rows: list[Record]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, titles, delimiter="\t", lineterminator="\n")
    if not all(title.isdecimal() and int(title[:9]) == at for at, title in enumerate(titles)):
        writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode(errors="replace")


def _joined(*path: str) -> str:
    return ".".join(filter(None, path))


def _is_plain(node: object) -> bool:
    return not isinstance(node, dict | list)


def _is_by_date(node: dict[str, Any]) -> bool:
    keys = list(node)[:5]
    return len(keys) > 1 and all(moment_of(k) or (len(k) == 4 and k.isdecimal()) for k in keys)


def _fields(node: object, depth: int, path: str = "") -> Record:
    """The plain values in a record. Lists and values by date are tables of their own."""
    if _is_plain(node):
        return {path or "value": node}
    if isinstance(node, list):
        return {} if path else {str(at): cell for at, cell in enumerate(node) if _is_plain(cell)}
    fields: Record = {}
    if isinstance(node, dict) and depth and not _is_by_date(node):
        for key, child in node.items():
            fields |= _fields(child, depth - 1, _joined(path, key))
    return fields


def _tables(node: Any, depth: int) -> Tables:
    if _is_plain(node) or not depth:
        return {}
    if isinstance(node, list):
        return _of_records([({}, each) for each in node], depth)
    if _is_by_date(node):
        return _of_records([({"date": key}, each) for key, each in node.items()], depth)
    if columns := _as_columns(node):
        return {
            "": [
                dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)
            ]
        }
    # Tables with the same fields under different keys, such as countries, are one table.
    alike: defaultdict[tuple[str, str], dict[str, list[Record]]] = defaultdict(dict)
    for key, child in node.items():
        for path, rows in _tables(child, depth - 1).items():
            if rows:
                alike[path, " ".join(list(rows[0])[:2])][key] = rows
    found: Tables = {}
    for (path, _), parts in alike.items():
        first, *others = parts
        title = "group" if "group" not in parts[first][0] else f"group {depth}"
        joined = [{title: key} | row for key, rows in parts.items() for row in rows]
        name = _joined("*" if others and _joined("*", path) not in found else first, path)
        found[name] = joined if others else parts[first]
    return found


def _of_records(records: list[tuple[Record, Any]], depth: int) -> Tables:
    """The records' own table; and the tables inside them, with the words of their record."""
    found: defaultdict[str, list[Record]] = defaultdict(list)
    for known, node in records:
        fields = known | _fields(node, depth)
        found[""].append(fields)
        if isinstance(node, dict) or (known and isinstance(node, list)):
            inner = _tables(node, depth - 1)
            words = {k: v for k, v in fields.items() if isinstance(v, str)} if inner else {}
            for path, rows in inner.items():
                found[path or "*"] += [words | row for row in rows]
    return found


def _as_columns(node: dict[str, Any]) -> dict[str, list[Any]]:
    """Lists of one length, or values by row number as pandas writes them."""
    lists = {
        key: list(child.values()) if isinstance(child, dict) else child
        for key, child in node.items()
        if isinstance(child, list) or (isinstance(child, dict) and "0" in child and "1" in child)
    }
    for each in (
        r for records in list(lists.values()) for r in records[:50] if isinstance(r, dict)
    ):
        title = each.get("label") or each.get("name")  # a chart's series
        if isinstance(title, str) and isinstance(each.get("data"), list):
            lists[title] = each["data"]
    plain = {key: cells for key, cells in lists.items() if cells and all(map(_is_plain, cells))}
    longest = max(map(len, plain.values()), default=0)
    columns = {key: cells for key, cells in plain.items() if len(cells) == longest}
    return columns if len(columns) > 1 else {}
