"""The JavaScript modules and Plotly, at addresses that change whenever their content does.

Dash dates the address of each asset that it loads, but a module imports the others by their plain
names. With the version in the folder's name, browsers may keep them all and never mix two releases.
"""

import hashlib
import re
from functools import cache

import flask
import plotly
from plotly.offline import get_plotlyjs

from epidash.library.files import bundled

YEAR = 365 * 24 * 3600
PLOTLY = f"static/plotly.{plotly.__version__}.lines-first.js"
_ALL_TRACES = re.compile(r"(?<=;)[\w$]+\.register\(\[(?:[\w$]+\(\),?){20,}\]\)")
_FOLDER = bundled("assets", "js")


def add_static_routes(server: flask.Flask) -> None:
    """Serve the modules and Plotly."""
    server.add_url_rule(f"/{PLOTLY}", view_func=_plotly)
    server.add_url_rule("/static/js/<_version>/<path:name>", view_func=_module)


@cache
def module_tags() -> str:
    """The HTML that starts `main.js`. It names every module, so that they load side by side."""
    files = sorted(_FOLDER.rglob("*.js"))
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]
    paths = (f"static/js/{version}/{file.relative_to(_FOLDER).as_posix()}" for file in files)
    preloads = "".join(f'<link rel="modulepreload" href="{path}">' for path in paths)
    return f'{preloads}<script type="module" src="static/js/{version}/main.js"></script>'


def _module(_version: str, name: str) -> flask.Response:
    return flask.send_from_directory(_FOLDER, name, mimetype="text/javascript", max_age=YEAR)


@cache
def _plotly_source() -> bytes:
    """Plotly's bundle, with two changes that let it start in a third of the time.

    The kinds of trace beyond lines and points are set up only on request, which
    `assets/js/charts/draw.js` makes. And the function round the whole bundle is put in brackets,
    which spares a browser one of its passes over it. A bundle of another form stays as it is.
    """
    source = _ALL_TRACES.sub(r"window.addPlotlyTraces=()=>\g<0>", get_plotlyjs(), count=1)
    head, arrow, body = source.partition("this, () => {")
    if arrow and len(head) < 1000 and body.endswith("}));"):
        source = f"{head}this, (function () {{{body.removesuffix(';')});"
    return source.encode()


def _plotly() -> flask.Response:
    answer = flask.Response(_plotly_source(), mimetype="text/javascript")
    answer.cache_control.max_age = YEAR
    return answer
