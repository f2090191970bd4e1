"""The HTML document that every page starts from. It loads first what the first chart needs."""

import base64
import hashlib
import html
import re
from typing import Any

import dash
import flask

from epidash.files.access import bundled
from epidash.text.language import _, speaking
from epidash.web.answers import STILL_LOADING, language_of
from epidash.web.server.static import DCC, PLOTLY, module_tags

# Dash adds these to every page. No browser that runs modules needs the first, we have no table, and
# `assets/js/ui/scripts.js` loads the core components once a formula comes into view.
LEFT_OUT = ("/deps/polyfill", "/dash_table/", "/dcc/")
BOOT = bundled("assets", "js", "page", "boot.js").read_text(encoding="utf-8")


class PageShell(dash.Dash):
    """Dash, with Plotly at the top of the document and without the scripts that can wait."""

    def interpolate_index(self, *_places: Any, **parts: Any) -> str:
        """The document. Plotly takes longest, so it is fetched first wherever there is a chart."""
        parts["metas"] += f'<meta name="plotly" content="{PLOTLY}">'
        parts["metas"] += f'<meta name="dcc" content="{DCC}">'
        if flask.has_request_context():
            early = f'id="plotly-script" class="library" async fetchpriority="high" src="{PLOTLY}"'
            parts["metas"] += _boot_script()
            parts["metas"] += f"<script {early}></script>" * (flask.request.path != "/lessons")
        parts["favicon"] = '<link rel="icon" href="assets/icon.svg">'
        parts["scripts"] = re.sub(r'<script src="([^"]+)"></script>', _if_needed, parts["scripts"])
        parts["scripts"] += module_tags()
        return str(super().interpolate_index(**parts))  # type: ignore[no-untyped-call]

    def csp_hashes(self, hash_algorithm: str = "sha256") -> list[str]:
        """The hashes by which the content security policy allows Dash's inline scripts and ours."""
        digest = base64.b64encode(hashlib.new(hash_algorithm, BOOT.encode()).digest()).decode()
        return [*super().csp_hashes(hash_algorithm), f"'{hash_algorithm}-{digest}'"]


def _boot_script() -> str:
    with speaking(language_of(flask.request.args)):
        loading = html.escape(_(STILL_LOADING))
        old = html.escape(
            _(
                "This browser is too old for Epidash. Please use Safari 15.4, Chrome or Edge 105, "
                "Firefox 121, or a newer one."
            )
        )
    return f'<script data-loading="{loading}" data-old="{old}">{BOOT}</script>'


def _if_needed(script: re.Match[str]) -> str:
    return "" if any(part in script[1] for part in LEFT_OUT) else script[0]
