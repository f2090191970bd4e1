"""The JavaScript modules and libraries, at addresses that change whenever their content does.

Dash dates the address of each asset that it loads, but a module imports the others by their plain
names. With the version in the folder's name, browsers may keep them all and never mix two releases.
"""

import hashlib
import re
from collections.abc import Callable
from functools import cache, partial
from importlib.resources import files

import dash
import flask
import plotly
from plotly.offline import get_plotlyjs

from epidash.files.access import bundled

YEAR = 365 * 24 * 3600
PLOTLY = f"static/plotly.{plotly.__version__}.lines-first.js"
DCC = f"static/dcc.{dash.__version__}.with-mathjax.js"
_DCC_PARTS = (
    "dash_core_components",
    "dash_core_components-shared",
    "async-markdown",
    "async-mathjax",
)
_ALL_TRACES = re.compile(r"(?<=;)[\w$]+\.register\(\[(?:[\w$]+\(\),?){20,}\]\)")
_FOLDER = bundled("assets", "js")


def add_static_routes(server: flask.Flask) -> None:
    """Serve the modules and the libraries."""
    server.add_url_rule(f"/{PLOTLY}", "plotly", partial(_library, _plotly_source))
    server.add_url_rule(f"/{DCC}", "dcc", partial(_library, _dcc_source))
    server.add_url_rule("/static/js/<_version>/<path:name>", view_func=_module)


@cache
def module_tags() -> str:
    """The HTML that starts `main.js`. It names every module, so that they load side by side."""
    modules = sorted(_FOLDER.rglob("*.js"))
    version = hashlib.sha256(b"".join(file.read_bytes() for file in modules)).hexdigest()[:12]
    paths = (f"static/js/{version}/{file.relative_to(_FOLDER).as_posix()}" for file in modules)
    preloads = "".join(f'<link rel="modulepreload" href="{path}">' for path in paths)
    return f'{preloads}<script type="module" src="static/js/{version}/main.js"></script>'


def _module(_version: str, name: str) -> flask.Response:
    return flask.send_from_directory(_FOLDER, name, mimetype="text/javascript", max_age=YEAR)


@cache
def _plotly_source() -> bytes:
    """Plotly's bundle, with two changes that let it start in a third of the time.

    The kinds of trace beyond lines and points are set up only on request, which
    `assets/js/charts/render/draw.js` makes. And the function round the whole bundle is put in
    brackets, which spares a browser one of its passes over it. A bundle of another form stays as
    it is.
    """
    source = _ALL_TRACES.sub(r"window.addPlotlyTraces=()=>\g<0>", get_plotlyjs(), count=1)
    head, arrow, body = source.partition("this, () => {")
    if arrow and len(head) < 1000 and body.endswith("}));"):
        source = f"{head}this, (function () {{{body.removesuffix(';')});"
    return source.encode()


@cache
def _dcc_source() -> bytes:
    """Dash's Markdown with all that it needs for a formula, so that one request fails or none.

    It finds links in a text by regular expressions that look behind, which Safari cannot read
    before 16.4. We give it only formulas, so they may as well look ahead.
    """
    parts = ((files("dash") / "dcc" / f"{name}.js").read_bytes() for name in _DCC_PARTS)
    source = re.sub(rb"\n//# sourceMappingURL=.*", b"", b"\n;".join(parts))
    return source.replace(b"(?<!", b"(?!").replace(b"(?<=", b"(?=")


def _library(source: Callable[[], bytes]) -> flask.Response:
    answer = flask.Response(source(), mimetype="text/javascript")
    answer.cache_control.max_age = YEAR
    return answer
