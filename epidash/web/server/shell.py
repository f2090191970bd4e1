"""The HTML document that every page starts from. It loads first what the first chart needs."""

import re
from typing import Any

import dash
import flask

from epidash.web.server.static import PLOTLY, module_tags

# Dash adds these to every page. No browser that runs modules needs the first, and we have no table.
UNUSED = ("/deps/polyfill", "/dash_table/")
FOR_FORMULAS = "/dcc/"  # `assets/js/page/scripts.js` loads it once a formula comes into view


class PageShell(dash.Dash):
    """Dash, with Plotly at the top of the document and without the scripts that can wait."""

    def interpolate_index(self, *_places: Any, **parts: Any) -> str:
        """The document. Plotly takes longest, so it is fetched first wherever there is a chart."""
        early = f'<script id="plotly-script" async fetchpriority="high" src="{PLOTLY}"></script>'
        late = f'<meta name="plotly" content="{PLOTLY}">'
        has_chart = not (flask.has_request_context() and flask.request.path == "/lessons")
        parts["metas"] += early if has_chart else late
        parts["favicon"] = '<link rel="icon" href="assets/icon.svg">'
        parts["scripts"] = re.sub(r'<script src="([^"]+)"></script>', _sorted_out, parts["scripts"])
        parts["scripts"] += module_tags()
        return str(super().interpolate_index(**parts))  # type: ignore[no-untyped-call]


def _sorted_out(script: re.Match[str]) -> str:
    if FOR_FORMULAS in script[1]:
        return f'<meta name="dcc" content="{script[1]}">'
    return "" if any(part in script[1] for part in UNUSED) else script[0]
