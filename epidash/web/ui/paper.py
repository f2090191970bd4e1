"""Markup as a document of its own, which needs neither a server nor a script."""

import html
from functools import cache

from epidash.files.access import bundled, read_text
from epidash.text.language import language
from epidash.web.ui.markup import Child


@cache
def paper_style() -> str:
    """The CSS of a worksheet and of a student's file."""
    return "".join(read_text(bundled("assets", "css", name)) for name in ("theme.css", "paper.css"))


def _as_html(node: Child) -> str:
    if not isinstance(node, list):
        return html.escape(node or "", quote=False)
    name, properties, *children = node
    attributes = "".join(
        f' {"class" if key == "className" else key}="{html.escape(str(value))}"'
        for key, value in properties.items()
    )
    closing = "" if name == "img" else f"{''.join(map(_as_html, children))}</{name}>"
    return f"<{name}{attributes}>{closing}"


def document(title: str, body: Child) -> str:
    """An HTML file with plain elements. All text stays text."""
    return (
        f'<!doctype html>\n<html lang="{language()}">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{html.escape(title)}</title>\n<style>\n{paper_style()}</style>\n"
        f"<main>{_as_html(body)}</main>\n</html>\n"
    )
