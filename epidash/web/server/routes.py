"""The routes beside Dash's own: downloads, uploads and QR codes. The middleware has `/draw`."""

import html
import selectors
import socket
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import dash
import flask
from werkzeug.wrappers import Response

from epidash.core.errors import InputError
from epidash.core.limits import UPLOAD_BYTES
from epidash.files.csv_text import for_german_spreadsheets
from epidash.files.tables.formats.unpack import check_size
from epidash.text.language import _, language, speaking
from epidash.text.messages import describe
from epidash.web.answers import language_of
from epidash.web.features.uploads.files import keep
from epidash.web.jobs.compute import UnfinishedError, deferring, done_once, in_request
from epidash.web.jobs.manager import wait_for_job
from epidash.web.jobs.registry import Order
from epidash.web.jobs.store import STORE_ERRORS
from epidash.web.server.qr import qr_svg
from epidash.web.settings import settings
from epidash.web.site import PAGES
from epidash.web.state.address import parse_address
from epidash.web.state.form import open_form
from epidash.web.ui.waiting import JOB_FAILED

JOB_TRIES = 2  # the first job may be one that another visitor has just given up
FILE_TYPES = {
    "csv": "text/csv",
    "json": "application/json",
    "bin": "application/octet-stream",
    "html": "text/html",
}
PLAIN_PAGE = '<!doctype html><meta name="viewport" content="width=device-width"><title>404</title>'


def add_routes(server: flask.Flask) -> None:
    """Register the routes."""
    server.before_request(_known_pages_only)
    server.add_url_rule("/upload", view_func=_upload, methods=["POST"])
    server.add_url_rule("/<page>/<file>", view_func=_download, methods=["GET", "POST"])
    server.add_url_rule("/qr.svg", view_func=_qr_code, methods=["POST"])


def _known_pages_only() -> None:
    """Refuse an address that is no page. Dash would answer it with an empty frame."""
    request = flask.request
    path = (request.view_args or {}).get("path")
    if path and not any(page["path"] == f"/{path}" for page in dash.page_registry.values()):
        with speaking(language_of(request.args)):
            text, home = _("There is no page at this address."), _("Go to the start page")
        link = f'<a href="{html.escape(settings().prefix)}">{home}</a>'
        flask.abort(Response(f"{PLAIN_PAGE}<p>{text} {link}", status=404, mimetype="text/html"))


def _download(page: str, file: str) -> Response:
    if page not in PAGES or file not in PAGES[page].downloads:
        flask.abort(404)
    # An address that holds a table is too long for a request line, so it may come as the body.
    query = flask.request.get_data() or flask.request.query_string
    order = Order("", page, query.decode(errors="replace"), file)
    with speaking(language_of(parse_address(order.address))):
        try:
            content = _made(order)
        except InputError as error:
            return Response(describe(error), status=400, mimetype="text/plain")
        except (UnfinishedError, *STORE_ERRORS):
            return Response(_(JOB_FAILED), status=409, mimetype="text/plain")
    if file.endswith(".csv") and flask.request.args.get("csv-style") == "de":
        content = for_german_spreadsheets(str(content))
    kind = FILE_TYPES.get(file.partition(".")[2], "text/plain")
    saved_as = {"Content-Disposition": f"attachment; filename={file}"}
    return Response(content, mimetype=kind, headers=saved_as)


def _made(order: Order) -> str | bytes:
    """A download's content. The request waits for a job to do each slow piece of its work."""

    def make() -> str | bytes:
        with in_request(), deferring(waits_for_loops=True):
            return PAGES[order.page].downloads[order.file](open_form(parse_address(order.address)))

    tries: Counter[str] = Counter()
    while True:
        try:
            return done_once((order, language()), make)
        except UnfinishedError as unfinished:
            tries[name := str(unfinished)] += 1
            if tries[name] > JOB_TRIES or not _is_connected():
                raise
            wait_for_job(replace(order, name=name), _is_connected)


def _is_connected() -> bool:
    """Whether the visitor still waits. Only gunicorn tells."""
    connection = flask.request.environ.get("gunicorn.socket")
    if connection is None:
        return True
    with selectors.DefaultSelector() as selector, suppress(OSError):
        selector.register(connection, selectors.EVENT_READ)
        return not selector.select(0) or bool(connection.recv(1, socket.MSG_PEEK))
    return False


def _upload() -> dict[str, str]:
    request = flask.request
    request.max_content_length = UPLOAD_BYTES + 1
    with speaking(language_of(request.args)):
        try:
            check_size(request.content_length or 0)
            return {"key": keep(request.stream)}
        except InputError as error:
            return {"refusal": describe(error)}


def _qr_code() -> Response:
    link = flask.request.get_data()
    image = done_once(link, lambda: qr_svg(link))
    return Response(image, status=200 if image else 204, mimetype="image/svg+xml")
