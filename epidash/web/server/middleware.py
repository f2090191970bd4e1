"""The middleware: the path prefix, security headers, compression, a time limit, and `/draw`."""

import gzip
from collections.abc import Callable, Iterable
from functools import cache, partial
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import brotli
import flask
from dash import Dash
from flask.sessions import SessionInterface
from pydantic import ValidationError
from werkzeug.exceptions import HTTPException
from werkzeug.utils import redirect
from werkzeug.wsgi import get_content_length, get_input_stream

from epidash.runtime.memory import Memory
from epidash.web.answers import Request, answer_to
from epidash.web.jobs.compute import done_once
from epidash.web.jobs.store import close_stores
from epidash.web.server.static import YEAR
from epidash.web.server.warming import start_warming
from epidash.web.settings import settings

# Brotli is as small at this level in a third of the time, but browsers ask for it only on a
# connection that they trust.
PACKERS: dict[str, Callable[[bytes], bytes]] = {
    "br": partial(brotli.compress, quality=3),
    "gzip": partial(gzip.compress, compresslevel=6),
}
DATA_POLICY = {  # the security headers of an answer that is never a page, and may load nothing
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}
SILENT_SECONDS = 120
LARGEST_REQUEST = 12_000_000  # bytes; uploads have a limit of their own


class _NoSessions(SessionInterface):
    """No sessions. Given a secret key, Flask would prepare a signed cookie for each request."""

    def open_session(self, *_arguments: object) -> None:
        return None


def _security_headers(app: Dash) -> dict[str, str]:
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; "
        "style-src 'self' 'unsafe-inline'; "  # Plotly and MathJax write style sheets
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        f"frame-ancestors 'self' {settings().embedders}"
    )
    return {
        "Content-Security-Policy": policy.strip(),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",  # a link can hold a visitor's data
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    } | ({} if settings().embedders else {"X-Frame-Options": "SAMEORIGIN"})


def add_middleware(app: Dash) -> None:
    """Wrap the server."""
    server = app.server
    # The policy names Dash's inline scripts, and Dash Pages adds one on the first request.
    headers = cache(partial(_security_headers, app))
    packed: Memory[bytes] = Memory(10)

    def finish(answer: flask.Response) -> flask.Response:
        answer.headers.extend(headers())
        request = flask.request
        encoding = request.accept_encodings.best_match(PACKERS)
        if (answer.cache_control.max_age or 0) >= YEAR and answer.status_code == 200 and encoding:
            # Packed once: Plotly alone would cost each student of a class a fifth of a second.
            answer.direct_passthrough = False
            content = answer.get_data()
            if not (small := packed.get(key := (request.path, len(content), encoding))):
                small = done_once(key, lambda: PACKERS[encoding](content))
                packed.keep(key, small, len(small) + len(request.path) + 1000)
            answer.set_data(small)
            answer.headers.update({"Content-Encoding": encoding, "Vary": "Accept-Encoding"})
        return answer

    server.session_interface = _NoSessions()
    server.after_request(finish)
    server.wsgi_app = _under_prefix(_with_time_limit(_with_draw(server)))


def _with_draw(server: flask.Flask) -> WSGIApplication:
    """Add `/draw`, for a slider: Dash's callback allows only one request in flight.

    It is answered before Flask, whose request and response cost half as much as solving a model.
    If a host has added hooks of its own, such as a login, it goes through Flask and those.
    """
    inner, draw = server.wsgi_app, partial(_draw, server.config["COMPRESS_MIN_SIZE"])
    server.add_url_rule("/draw", "draw", lambda: draw, methods=["POST"])
    before, after = server.before_request_funcs[None], server.after_request_funcs[None]
    own_hooks = len(before) + len(after)

    def outer(environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        is_draw = (environment["REQUEST_METHOD"], environment.get("PATH_INFO")) == ("POST", "/draw")
        has_others = len(before) + len(after) > own_hooks
        return (draw if is_draw and not has_others else inner)(environment, start)

    return outer


def _draw(least_packed: int, environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
    start_warming()
    try:
        request = Request.model_validate_json(_body(environment))
    except (HTTPException, ValidationError) as error:
        status = error.code if isinstance(error, HTTPException) else 400
        return flask.Response(status=status, headers=DATA_POLICY)(environment, start)
    try:
        content = answer_to(request, environment.get("HTTP_ACCEPT_LANGUAGE", ""))
    finally:
        close_stores()
    own = {"Content-Type": "application/json", **DATA_POLICY}
    if len(content) >= least_packed and (
        encoding := flask.Request(environment).accept_encodings.best_match(PACKERS)
    ):
        content, own["Content-Encoding"] = PACKERS[encoding](content), encoding
    start("200 OK", [*own.items(), ("Content-Length", str(len(content)))])
    return [content]


def _body(environment: WSGIEnvironment) -> bytes:
    """A request's body. Werkzeug reads one of unknown length, and refuses one that is too large."""
    if 0 < (length := get_content_length(environment) or 0) <= LARGEST_REQUEST:
        return bytes(environment["wsgi.input"].read(length))
    return get_input_stream(environment, max_content_length=LARGEST_REQUEST).read()


def _under_prefix(inner: WSGIApplication) -> WSGIApplication:
    """Accept an address with or without the prefix, as a proxy may pass it on or strip it."""
    prefix = settings().prefix

    def outer(environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environment.get("PATH_INFO", "")
        if path and f"{path}/" == prefix:
            return redirect(f"{prefix}?{environment.get('QUERY_STRING', '')}")(environment, start)
        if path.startswith(prefix):
            environment["PATH_INFO"] = path[len(prefix) - 1 :]
        return inner(environment, start)

    return outer


def _with_time_limit(inner: WSGIApplication) -> WSGIApplication:
    """Time out a connection that falls silent, so that it gives its thread back."""

    def outer(environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if connection := environment.get("gunicorn.socket"):
            connection.settimeout(SILENT_SECONDS)
        return inner(environment, start)

    return outer
