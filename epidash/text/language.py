"""The reader's language, and gettext catalogues in `data/locales`."""

import gettext
import io
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

from epidash.files.access import bundled

LANGUAGES = {"en": "English", "de": "Deutsch"}
_current = ContextVar("language", default="en")


def language() -> str:
    """The language of the request being answered."""
    return _current.get()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """Use a language within a block."""
    token = _current.set(code)
    try:
        yield
    finally:
        _current.reset(token)


def _(english: str) -> str:
    """Translate a text. One that the catalogue does not have, such as a user's, stays as it is."""
    return _catalogue(_current.get()).gettext(english) if english else ""


def in_english(text: str) -> str:
    """The text that a translation was made from, or else the text itself."""
    return _originals(_current.get()).get(text, text)


@cache
def _originals(code: str) -> dict[str, str]:
    if code == "en":
        return {}
    with bundled("data", "locales", f"{code}.po").open("rb") as source:
        return {str(entry.string): str(entry.id) for entry in read_po(source) if entry.id}


def N_(english: str) -> str:  # noqa: N802 (gettext's name for it)
    """Mark a text for the catalogue, to be translated when it is shown."""
    return english


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    if code == "en":
        return gettext.NullTranslations()
    # Compiled in memory, so there is no build step and no stale binary.
    compiled = io.BytesIO()
    with bundled("data", "locales", f"{code}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)
