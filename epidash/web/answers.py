"""A browser's request for a page, and the answer with the parts that have changed.

`assets/js/state/gate.js` is the other end. The request comes through a Dash callback, or from a
slider through the route `/draw`.
"""

import time
import zlib
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Annotated, Any

import flask
import orjson
from pydantic import AfterValidator, BaseModel, Field, PlainValidator
from werkzeug.datastructures import LanguageAccept
from werkzeug.http import parse_accept_header

from epidash.text.language import LANGUAGES, N_, _, language, speaking
from epidash.text.terms import terms
from epidash.web.flow.drawing import Drawing, Refusals, draw_page
from epidash.web.jobs.compute import done_once, in_request
from epidash.web.site import PAGES, header
from epidash.web.state.actions import Action, action_from_json
from epidash.web.state.address import LARGEST_TEXT, Address, parse_address, write_address
from epidash.web.state.form import LANGUAGE
from epidash.web.ui.markup import to_bytes

STILL_LOADING = N_("A part of the page could not be loaded. Check your connection; trying again.")


def _known_page(path: str) -> str:
    if path not in PAGES:
        raise ValueError("There is no such page.")
    return path


class Request(BaseModel):
    """What the browser sends: the last good address, the edits since, and the parts it has."""

    number: int
    page: Annotated[str, AfterValidator(_known_page)]
    address: str = Field(max_length=4 * LARGEST_TEXT)
    edits: list[Annotated[Action, PlainValidator(action_from_json)]] = Field(
        default=[], max_length=50
    )
    has: dict[str, int] = {}


def language_of(address: Mapping[str, str], accepted: str | None = None) -> str:
    """The link's language, or else the best of `accepted`, by default Flask's Accept-Language."""
    if address.get(LANGUAGE.name) in LANGUAGES:
        return address[LANGUAGE.name]
    if accepted is None:
        accepted = flask.request.headers.get("Accept-Language", "")
    return _preferred(accepted[:200])


@lru_cache(maxsize=64)
def _preferred(header: str) -> str:
    return parse_accept_header(header, LanguageAccept).best_match(LANGUAGES, "en")


def answer_to(request: Request, accepted: str | None = None) -> bytes:
    """The answer as JSON. `work` tells the browser whether it may send overlapping requests."""
    start, address = time.perf_counter(), parse_address(request.address)
    chosen = {edit.field: edit.text for edit in request.edits}
    with speaking(language_of(address | chosen, accepted)):
        answer = _answer(request, address)
    work = 1000 * (time.perf_counter() - start)
    return to_bytes(answer | {"number": request.number, "work": work})


def _shared_drawing(request: Request, address: Address) -> tuple[Drawing, Refusals]:
    """The drawing, which all who ask for the very same at the same moment share."""
    own = []

    def draw() -> tuple[tuple[Drawing, Refusals], bool]:
        own.append(True)
        with in_request() as work:
            drawn = draw_page(PAGES[request.page], address, request.edits)
        return drawn, not (work.missing or work.lacks_loops)

    drawing, is_whole = done_once((request.page, request.address, *request.edits, language()), draw)
    return drawing if is_whole or own else draw()[0]  # a job may have ended since the other began


def _answer(request: Request, address: Address) -> dict[str, Any]:
    drawing, refusals = _shared_drawing(request, address)
    top, checksum = _header(request.page, language())
    parts, has = {"header": top, **drawing.json}, {"header": checksum, **drawing.checksums}
    changed = {n: orjson.Fragment(parts[n]) for n in parts if request.has.get(n) != has[n]}
    return {
        "parts": changed,
        "has": has,
        "address": write_address(drawing.address),
        "values": drawing.values | {LANGUAGE.name: language()},
        **vars(refusals),
        **({"frame": _frame(request.page)} if "header" in changed else {}),
    }


@cache
def _header(path: str, code: str) -> tuple[bytes, int]:
    json = to_bytes(header(path, code))
    return json, zlib.crc32(json)


def _frame(path: str) -> dict[str, Any]:
    return {
        "title": f"{_(PAGES[path].title)} · Epidash",
        "pages": list(PAGES),
        "terms": terms(),
        "words": {
            "offline": _("The server does not answer. Your settings are kept; trying again."),
            "noAnswer": _("The server did not answer. Please try again."),
            "stillLoading": _(STILL_LOADING),
            "outdated": _("This result is old: it leaves out an entry that was not accepted."),
            "unchecked": _("This was not accepted on another tab. Enter it again to check it."),
            "discard": _("Discard the entry"),
            "notSaved": _("An entry was not accepted"),
            "mendFirst": _(
                "Nothing was saved or copied, as it would lack that entry. "
                "Correct it or discard it first."
            ),
            "overtaken": _("Nothing was saved or copied, as you went back before the answer came."),
            "noChart": _("No image was saved, as there is no chart yet. Try again once it shows."),
            "dismiss": _("Dismiss"),
            "numbers": _("Table"),
            "lookClosely": _("Zoom, and read values"),
            "zoomIn": _("Zoom in"),
            "zoomOut": _("Zoom out"),
            "earlier": _("Earlier"),
            "later": _("Later"),
            "showAll": _("Show all"),
            "valuesAt": _("Values at t ="),
            "zoomHelp": _("Drag across the chart or pinch to zoom. Click on it to read values."),
            "zoomKeys": _("Plus and minus zoom, the arrow keys move, and Escape shows all."),
            "outside": _("The chart has no values at this time."),
            "saveAs": _("Save this chart as {format}"),
            "undo": _("Undo"),
            "redo": _("Redo"),
        },
    }
