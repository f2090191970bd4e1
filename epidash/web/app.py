"""Builds the Dash app: its pages, its callbacks and the Flask server below it."""

import logging
import sys
from functools import partial

import dash
import flask

from epidash.files.access import bundled
from epidash.text.language import _, speaking
from epidash.web.answers import language_of
from epidash.web.callbacks import LAYOUT, add_callbacks
from epidash.web.jobs.store import close_stores, signing_secret
from epidash.web.server.middleware import LARGEST_REQUEST, add_middleware
from epidash.web.server.routes import add_routes
from epidash.web.server.shell import PageShell
from epidash.web.server.static import YEAR, add_static_routes
from epidash.web.server.warming import load_files, start_warming
from epidash.web.settings import settings
from epidash.web.site import PAGES


def create_app() -> dash.Dash:
    """The Dash app. Its `server` is the WSGI application."""
    server = flask.Flask(__name__, static_folder=None)
    # A slider's answer is small, and compressing it would take longer than sending it.
    server.config.update(COMPRESS_MIN_SIZE=30_000, MAX_CONTENT_LENGTH=LARGEST_REQUEST)
    server.config["SEND_FILE_MAX_AGE_DEFAULT"] = YEAR  # Dash adds each asset's date to its address
    server.secret_key = signing_secret()
    server.debug = False  # whatever FLASK_DEBUG says
    app = PageShell(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash documents this use
        title="Epidash",
        update_title=None,
        use_pages=True,
        pages_folder="",
        assets_folder=str(bundled("assets")),
        assets_path_ignore=["^js$"],  # `PageShell` names the modules
        requests_pathname_prefix=settings().prefix,
        routes_pathname_prefix="/",
        on_error=_log_only,
        health_endpoint="healthz",
        suppress_callback_exceptions=True,
        compress=True,
    )
    _register_pages()
    app.layout = LAYOUT
    # Modules run only once the document is parsed, and Dash needs their components at its start.
    app.renderer = 'addEventListener("DOMContentLoaded", () => new DashRenderer());'
    add_callbacks(app)
    add_routes(server)
    add_static_routes(server)
    server.before_request(start_warming)
    server.teardown_request(lambda _error: close_stores())
    add_middleware(app)
    load_files()
    sys.setswitchinterval(0.0005)  # or a slider waits 5 ms for each busy thread, again and again
    return app


def _register_pages() -> None:
    """Tell Dash Pages which addresses exist, and the title for a preview of a link to each."""

    def title(english: str) -> str:
        with speaking(language_of(flask.request.args)):
            return f"{_(english)} · Epidash"

    for order, page in enumerate(PAGES.values()):
        dash.register_page(
            f"epidash.web.pages.{page.path or 'home'}",
            path=f"/{page.path}",
            name=page.title,
            title=partial(title, page.title),
            order=order,
            layout=LAYOUT,
        )


def _log_only(error: Exception) -> None:
    """Log a failed callback. The browser gets no answer, and offers to try again."""
    logging.getLogger(__name__).warning("A callback failed: %r", error)
