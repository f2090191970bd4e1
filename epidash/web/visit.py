"""Applies a visitor's edits to an address. What is refused is set aside, and the rest is shown."""

import logging
from dataclasses import dataclass, field

from epidash.core.errors import InputError, Problem
from epidash.text.language import LANGUAGES, _
from epidash.text.messages import describe
from epidash.web.form import FORMAT, Address, Form
from epidash.web.page import Page, Screen

logger = logging.getLogger(__name__)
MOST_NOTICES = 12


@dataclass
class Complaints:
    """`problems` go beside the controls, by key. `notices` are about the link."""

    problems: dict[str, str] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def open_form(address: Address) -> Form:
    """A form with the keys that all pages share already read."""
    form = Form(address)
    form.whole("format", FORMAT, 1, FORMAT)
    form.optional("lang", LANGUAGES)
    return form


def visit(page: Page, address: Address, edits: dict[str, str]) -> tuple[Form, Screen, Complaints]:
    """Draw the page. After each refusal, try again without the edit or the key at fault."""
    address, edits, complaints = dict(address), dict(edits), Complaints()
    while True:
        try:
            form, screen = _attempt(page, address, edits)
        except InputError as error:
            if edits:
                _refuse_edit(error, edits, complaints)
            elif address:
                _refuse_key(error, address, complaints)
            else:
                raise
            continue
        if not edits and (unknown := form.unknown_keys):
            names = ", ".join(key[:40] for key in unknown[:MOST_NOTICES])
            text = _(
                "This link holds settings that are not known here, and were left out: {names}."
            )
            complaints.notices.append(text.format(names=names))
        return form, screen, complaints


def _attempt(page: Page, address: Address, edits: dict[str, str]) -> tuple[Form, Screen]:
    try:
        for key, text in edits.items():
            address = address | {key: text} if key == "lang" else page.revise(address, key, text)
        form = open_form(address)
        return form, page.screen(form)
    except InputError:
        raise
    except Exception as error:
        logger.exception("Could not draw %s", page.path)
        raise InputError(Problem.INTERNAL) from error


def _refuse_edit(error: InputError, edits: dict[str, str], complaints: Complaints) -> None:
    # `cut.0.end` is a control for a part of the key `cut`.
    named = [key for key in edits if key in error.keys or set(key.split(".")) & set(error.keys)]
    key = (named or list(edits))[-1]
    del edits[key]
    complaints.problems[key] = describe(error, at_field=True)


def _refuse_key(error: InputError, address: Address, complaints: Complaints) -> None:
    key = next((key for key in error.keys if key in address), None)
    if key and len(complaints.notices) < MOST_NOTICES:
        text = _("Left out of this link: {key}={value} – {reason}")
        complaints.notices.append(
            text.format(key=key, value=address.pop(key)[:60], reason=describe(error))
        )
    else:
        text = _("This link cannot be shown, so here is the usual example. {reason}")
        complaints.notices.append(text.format(reason=describe(error)))
        kept = {key: address[key] for key in ("lang",) if key in address and len(address) > 1}
        address.clear()
        address.update(kept)
