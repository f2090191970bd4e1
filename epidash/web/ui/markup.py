"""Page content as plain lists, `[name, properties, *children]`, which the browser renders.

A slider's answer holds dozens of elements. As Dash components, each would be built from a class
here and subscribe to Dash's store in the browser, which takes longer than solving the model.
"""

import base64
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import orjson
from numpy.typing import ArrayLike, DTypeLike

from epidash.text.language import _
from epidash.text.symbols import symbol_parts

Node = list[Any]
Child = Node | str | None
Nodes = Sequence[Child]


def tag(selector: str, *children: Child, **props: Any) -> Node:
    """An HTML or SVG element: `tag("p.note", "text")`. Text is always shown as text."""
    name, _dot, classes = selector.partition(".")
    if props:
        props = {key.replace("_", "-"): value for key, value in props.items()}
    if classes:
        props["className"] = classes.replace(".", " ")
    return [name, props, *children]


def widget(name: str, *children: Child, **props: Any) -> Node:
    """One of the React components in `assets/js/`, by its name."""
    return [name, props, *children]


def find(nodes: Nodes, name: str) -> Iterator[Node]:
    """The widgets with a name, or the elements with a class, at any depth."""
    for node in nodes:
        if isinstance(node, list):
            if name in (node[0], *node[1].get("className", "").split()):
                yield node
            yield from find(node[2:], name)


def symbol(name: str) -> Node:
    """A name as its symbol, with a true subscript."""
    base, index = symbol_parts(name)
    return tag("span.symbol", base, tag("sub", index) if index else None)


def formula(latex: str) -> Node:
    """Typeset mathematics. Never pass it a user's free text."""
    return widget("Formula", latex=latex)


def table(header: Sequence[Child], rows: Iterable[Sequence[Child]], caption: str = "") -> Node:
    """A table whose first column names the rows. A narrow screen stacks each row of a wide one."""

    def cell(title: Child, content: Child) -> Node:
        return tag("td", content, data_title=title if isinstance(title, str) else "")

    head = tag("tr", *(tag("th", cell, scope="col") for cell in header))
    body = [
        tag("tr", tag("th", first, scope="row"), *map(cell, header[1:], rest))
        for first, *rest in rows
    ]
    inner = tag(
        "table",
        tag("caption", caption) if caption else None,
        tag("thead", head),
        tag("tbody", *body),
    )
    return tag("div.table" + ".wide" * (len(header) > 3), inner, tabIndex="0")


def card(title: str, *children: Child, wide: bool = False, narrow: bool = False) -> Node:
    """A titled section below the chart."""
    return tag("section.card" + ".wide" * wide + ".narrow" * narrow, tag("h2", title), *children)


def note(*children: Child) -> Node:
    """A line of small print."""
    return tag("p.note", *children)


def warning_list(warnings: Iterable[str | Nodes], shown: int | None = None) -> Node | None:
    """A list of warnings. All but the first `shown` are folded away."""
    items = [tag("li", *([each] if isinstance(each, str) else each)) for each in warnings]
    if shown and items[shown:]:
        title = _("Lesser warnings: {count}").format(count=len(items) - shown)
        more = tag("details", tag("summary", title), tag("ul", *items[shown:]))
        items[shown:] = [tag("li.more", more)]
    return tag("ul.warnings", *items, aria_label=_("Warnings")) if items else None


def key_figure(label: str, value: str, remark: str = "", difference: str = "") -> Node:
    """One of the figures above a chart."""
    return tag(
        "div.key-figure",
        tag("dt", label),
        tag("dd.value", value),
        tag("dd.remark", remark),
        tag("dd.difference", difference) if difference else None,
    )


def packed(values: ArrayLike, kind: DTypeLike) -> str:
    """An array as the text of its bytes, for `decode` in the browser."""
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()


def to_bytes(value: object) -> bytes:
    """The JSON of nodes or of a whole answer, which may hold NumPy's arrays."""
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)


def checksum(nodes: Nodes) -> int:
    """A number that changes when the nodes do."""
    return zlib.crc32(to_bytes(nodes))
