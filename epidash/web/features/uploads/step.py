"""The step between a file and a page. The page's own keys wait until the series is used."""

from contextlib import suppress
from dataclasses import replace

from epidash.files.tables.choices import Choices
from epidash.web.features.outbreaks import DATA
from epidash.web.features.own_data import OWN, OWN_KEYS, keys_of
from epidash.web.features.uploads.files import from_book
from epidash.web.features.uploads.keys import (
    FIND,
    PREFIX,
    SKIP,
    UPLOAD_KEY,
    UPLOAD_NAME,
    UPLOAD_OPEN,
    WHERE,
    answer_key,
)
from epidash.web.features.uploads.pointing import point_at
from epidash.web.features.uploads.preview import Preview
from epidash.web.flow.page import Draw, Page, set_key
from epidash.web.jobs.compute import UnfinishedError
from epidash.web.state.actions import (
    Action,
    CancelUpload,
    ChooseData,
    FilterUpload,
    OpenUpload,
    PointAt,
    SetKey,
    StopPointing,
    UseOwnData,
    UseUpload,
)
from epidash.web.state.address import Address, parse_address, write_address
from epidash.web.state.form import Form
from epidash.web.state.keys import Text, only, without

SHEET, ENCODING, TIME, COLUMN = map(answer_key, ("sheet", "encoding", "time", "column"))
# What an edit puts out of date. Any other answers the question whose candidates were searched.
STALE: dict[str, tuple[Text, ...]] = {
    SKIP.name: (),
    FIND.name: (SKIP,),
    COLUMN.name: (FIND, SKIP, answer_key("kind")),
    answer_key("second").name: (answer_key("second-kind"),),
    answer_key("of").name: (FIND, SKIP, *map(answer_key, ("kind", "second", "second-kind"))),
    TIME.name: (FIND, SKIP, answer_key("unit")),
}


def with_uploads(page: Page, *, needs_cases: bool = False) -> Page:
    """The page, able to take a file. Its `apply` must know `ChooseData`."""

    def read(form: Form) -> Draw:
        for name, text in form.given.items():
            if form.has(UPLOAD_OPEN) or name.startswith(PREFIX):
                form.write(Text(name, keeps_empty=not name.startswith(PREFIX)), text)
        return Preview(form.given, needs_cases).screen if form.has(UPLOAD_OPEN) else page.read(form)

    def with_series(address: Address, keys: Address) -> Address:
        if address.get(DATA.name) == OWN and only(address, *OWN_KEYS) == keys:
            return address
        return without(page.apply(address, ChooseData(text=OWN)), *OWN_KEYS) | keys

    def apply(address: Address, action: Action) -> Address:
        address = without(address, *STALE.get(action.field, (FIND, SKIP)))
        own = {name: text for name, text in address.items() if name.startswith(PREFIX)}
        rest = without(address, *own)
        match action:
            case OpenUpload():
                token, _, name = action.text.partition(" ")
                _refuse_if_plainly_bad(token)
                file = {UPLOAD_KEY.name: token, UPLOAD_NAME.name: name, UPLOAD_OPEN.name: "yes"}
                return rest | file
            case UseUpload():
                preview = Preview(address, needs_cases)
                try:
                    keys = keys_of(
                        preview.series, preview.title, preview.second, preview.choices.of or ""
                    )
                except UnfinishedError:  # the cache has lost the reading, so it is shown anew
                    return address
                return with_series(rest, keys) | without(own, UPLOAD_OPEN)
            case CancelUpload():
                return rest
            case FilterUpload():
                where = Preview(address).where | {action.column: action.text}
                return address | {WHERE.name: write_address({k: v for k, v in where.items() if v})}
            case PointAt():
                return point_at(address, action)
            case StopPointing():
                return rest | only(own, UPLOAD_KEY, UPLOAD_NAME, UPLOAD_OPEN, SHEET, ENCODING)
            case SetKey(key=SHEET.name | ENCODING.name):  # no other answer applies to another table
                kept = only(own, UPLOAD_KEY, UPLOAD_NAME, UPLOAD_OPEN, SHEET, ENCODING)
                return set_key(rest | kept, action)
            case SetKey() if action.key.startswith(PREFIX):
                return set_key(address, action)
            case UseOwnData():
                return with_series(rest, only(parse_address(action.text), *OWN_KEYS))
            case ChooseData():
                return page.apply(rest, action)
        return page.apply(rest, action) | own

    return replace(page, read=read, apply=apply)


def _refuse_if_plainly_bad(token: str) -> None:
    """Refuse an unreadable file now, so that the message stands at the field and the page stays."""
    with suppress(UnfinishedError):
        from_book(token, Choices(), "is readable", lambda _book, _progress: True)
