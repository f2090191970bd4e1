"""The reader's language, and gettext catalogues in `data/locales`."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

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


class Translation(str):
    """A translated text, which knows the English that it was made from."""

    english: str


def _(english: str) -> str:
    """Translate a text. One that the catalogue does not have, such as a user's, stays as it is."""
    return _catalogue(_current.get()).get(english, english)


def N_(english: str) -> str:  # noqa: N802 (gettext's name for it)
    """Mark a text for the catalogue, to be translated when it is shown."""
    return english


@cache
def _catalogue(code: str) -> dict[str, Translation]:
    catalogue: dict[str, Translation] = {}
    if code != "en":
        with bundled("data", "locales", f"{code}.po").open("rb") as source:
            for entry in read_po(source):
                if entry.id and entry.string and not entry.fuzzy:
                    catalogue[str(entry.id)] = Translation(entry.string)
                    catalogue[str(entry.id)].english = str(entry.id)
    return catalogue
