"""What happens to every request and answer: the path prefix, turns, headers and compression."""

import gzip
import shutil
from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import flask
from dash import Dash
from flask.sessions import SessionInterface
from werkzeug.utils import redirect
from werkzeug.wsgi import get_content_length, get_input_stream

from epidash.core.limits import UPLOAD_BYTES
from epidash.web.settings import settings
from epidash.web.store import turn

FIXED_FILES = ("/assets/", "/_dash-component-suites/")
MOST_PACKED = 200
LARGEST_REQUEST = 12_000_000  # bytes; uploads have a limit of their own


class _NoSessions(SessionInterface):
    """Given a secret key, Flask would prepare a signed cookie for each request."""

    def open_session(self, *_arguments: object) -> None:
        return None


def harden(app: Dash) -> None:
    """Call it last, as the policy names Dash's inline scripts."""
    server = app.server
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; "
        "style-src 'self' 'unsafe-inline'; "  # Plotly and MathJax write style sheets
        "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
        f"frame-ancestors 'self' {settings().embedders}"
    )
    headers = {
        "Content-Security-Policy": policy.strip(),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",  # a link can hold a visitor's data
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
    } | ({} if settings().embedders else {"X-Frame-Options": "SAMEORIGIN"})
    packed: dict[tuple[str, int], bytes] = {}

    def finish(answer: flask.Response) -> flask.Response:
        answer.headers.extend(headers)
        request = flask.request
        if (
            request.path.startswith(FIXED_FILES)
            and answer.status_code == 200
            and request.accept_encodings["gzip"]
        ):
            # Packed once: Plotly alone would cost each student of a class a fifth of a second.
            answer.direct_passthrough = False
            content = answer.get_data()
            if len(packed) > MOST_PACKED:
                packed.clear()
            if (key := (request.path, len(content))) not in packed:
                packed[key] = gzip.compress(content, 6)
            answer.set_data(packed[key])
            answer.headers.update({"Content-Encoding": "gzip", "Vary": "Accept-Encoding"})
        return answer

    server.session_interface = _NoSessions()
    server.after_request(finish)
    server.wsgi_app = _under_prefix(_in_turns(server.wsgi_app))


def _under_prefix(inner: WSGIApplication) -> WSGIApplication:
    """A proxy may pass the prefix on, or strip it."""
    prefix = settings().prefix

    def outer(environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        path = environment.get("PATH_INFO", "")
        if path and f"{path}/" == prefix:
            return redirect(f"{prefix}?{environment.get('QUERY_STRING', '')}")(environment, start)
        if path.startswith(prefix):
            environment["PATH_INFO"] = path[len(prefix) - 1 :]
        return inner(environment, start)

    return outer


def _in_turns(inner: WSGIApplication) -> WSGIApplication:
    """Threads receive and send together, so a slow line holds nobody up. They work in turns."""

    def outer(environment: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        largest = UPLOAD_BYTES if environment.get("PATH_INFO") == "/upload" else LARGEST_REQUEST
        with SpooledTemporaryFile(2**20) as body:
            if 0 < (get_content_length(environment) or 0) <= largest:
                shutil.copyfileobj(get_input_stream(environment), body)
                body.seek(0)
                environment["wsgi.input"] = body
            with turn:
                return inner(environment, start)

    return outer
