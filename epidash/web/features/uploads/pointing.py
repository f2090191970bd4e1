"""The sheet as a grid with the reader's marks, and what a click in it changes."""

from collections.abc import Callable

import numpy as np

from epidash.core.errors import InputError
from epidash.files.tables.choices import LETTERS, ROWS, Choices, Question, Role, letters_of
from epidash.operations.read.findings import Findings
from epidash.operations.read.marks import cells_of
from epidash.text.language import N_, _
from epidash.text.numbers import number
from epidash.web.features.uploads.files import from_book
from epidash.web.features.uploads.keys import LEFT, POINTING, TOP, UPLOAD_KEY, WHERE, answer_key
from epidash.web.jobs.compute import UnfinishedError
from epidash.web.state.actions import PointAt, StopPointing
from epidash.web.state.address import Address
from epidash.web.state.keys import Text, without
from epidash.web.ui.controls import button, control
from epidash.web.ui.markup import Node, Nodes, note, tag, widget

WINDOW_ROWS, WINDOW_COLUMNS, ALSO_SHOWN = 100, 30, 5
ROLES = {
    Role.HEADER: N_("Header"),
    Role.TIMES: N_("Times"),
    Role.ABOVE: N_("above header"),
    Role.BEFORE: N_("before first"),
    Role.AFTER: N_("after last"),
    Role.OTHER_TABLE: N_("another table"),
    Role.SKIPPED: N_("left out by you"),
    Role.NO_TIME: N_("no time"),
    Role.BLANK: N_("blank value"),
    Role.NO_NUMBER: N_("no number"),
    Role.OTHER_GROUP: N_("another group"),
    Role.TOTAL_ROW: N_("a total"),
    Role.TOTAL: N_("counted twice"),
    Role.REPEAT: N_("time repeated"),
}
USES = {"time": N_("Times"), "value": N_("Values"), "group": N_("Group"), "of": N_("Out of")}
# What a click can choose: each tool's label, and what it asks for.
TOOLS = {
    "header": (N_("Header row"), N_("Click the row with the titles of the columns.")),
    "time": (N_("Time column"), N_("Click the column with the dates, days or weeks.")),
    "time_row": (N_("Time row"), N_("If the times run from left to right, click their row.")),
    "column": (N_("Value column"), N_("Click the counts. A column of dates counts its rows.")),
    "add": (N_("Add a column"), N_("Click a column to add it to the values, or to take it off.")),
    "value_row": (N_("Value row"), N_("Click the row with the counts.")),
    "group": (N_("Group"), N_("Click a cell such as a region, to take only its rows.")),
    "first_row": (N_("First row"), N_("Click the first row that you want.")),
    "last_row": (N_("Last row"), N_("Click the last row that you want.")),
    "skip": (N_("Leave out or bring back"), N_("Click a row to leave it out or to bring it back.")),
}
FIRST_TOOLS = {  # for each question or refusal, the tool that is most likely to help
    **dict.fromkeys(("time", "dates", "weeks", "unit"), "time"),
    **dict.fromkeys(("column", "kind", "decimal", "encoding"), "column"),
    "where": "group",
    "repeats": "last_row",
}
SHEET, TIME, COLUMN, KIND, UNIT = map(answer_key, ("sheet", "time", "column", "kind", "unit"))
HEADER, TIME_ROW, FIRST, LAST = map(answer_key, ROWS)
SKIPPED, KEPT = answer_key("skip_rows"), answer_key("keep_rows")
BY_NAME = (TIME, COLUMN, WHERE, *map(answer_key, ("of", "second", "second-kind")))
POINTED = (HEADER, TIME_ROW, FIRST, LAST, SKIPPED, KEPT)


def row_in(address: Address, key: Text) -> int | None:
    """The number of a row or a column that a key holds."""
    text = address.get(key.name, "").strip().replace(",", "").replace(".", "")
    return int(text[:9]) if text.isdecimal() else None


def rows_in(address: Address, key: Text) -> set[int]:
    """The rows that a key lists."""
    return {int(row[:9]) for row in address.get(key.name, "").split(",") if row.isdecimal()}


def point_at(address: Address, action: PointAt) -> Address:
    """The address after a click in the grid, without the choices that it puts out of date."""
    address = address | {POINTING.name: "yes"} | ({SHEET.name: action.text} if action.text else {})
    if action.what == "time":
        return without(address, UNIT, TIME_ROW) | {TIME.name: action.place}
    if action.what == "column":
        return without(address, KIND) | {COLUMN.name: action.place}
    row = int(action.place) if action.place.isdecimal() else 0
    if action.what in ("skip", "keep"):
        own, other = (SKIPPED, KEPT) if action.what == "skip" else (KEPT, SKIPPED)
        rows = rows_in(address, other)
        key, rows = (other, rows - {row}) if row in rows else (own, rows_in(address, own) | {row})
        return address | {key.name: ",".join(map(str, sorted(rows)))}
    if action.what == "value_row":
        return _in_order(without(address, WHERE, COLUMN, KIND), {FIRST: row, LAST: row})
    if action.what in ("header", "time_row"):  # titles change, but a column's letter does not
        is_by_place = action.what == "header" and not address.get(TIME_ROW.name)
        stale = [
            k for k in BY_NAME if not (is_by_place and LETTERS.search(address.get(k.name, "")))
        ]
        address = without(address, HEADER, TIME_ROW, *stale)
    return _in_order(address, {POINTED[ROWS.index(action.what)]: row})


def _in_order(address: Address, rows: dict[Text, int]) -> Address:
    """The address with these rows, and without those that would be on the wrong side of them."""
    rank = {HEADER: 0, TIME_ROW: 0, FIRST: 1, LAST: 2}

    def is_wrong(key: Text, own: int) -> bool:
        pairs = (sorted([(rank[key], own), (rank[k], row)]) for k, row in rows.items())
        return any(above + (not first) > below for (first, above), (_second, below) in pairs)

    wrong = [key for key in rank if (own := row_in(address, key)) and is_wrong(key, own)]
    return without(address, *wrong) | {key.name: str(row) for key, row in rows.items()}


def sheet_grid(address: Address, choices: Choices, findings: Callable[[], Findings]) -> Nodes:
    """The grid. While a job works on the next one, the browser keeps the last."""
    token = address.get(UPLOAD_KEY.name, "")
    words = {
        "title": _("Your table"),
        "tools": _("A click in the table chooses"),
        "cannot": _("Row {row} cannot be brought back: {reason}."),
        "noGroup": _("This cell names no group."),
        "row": _("Row"),
    }
    tools = {name: [_(label), _(prompt)] for name, (label, prompt) in TOOLS.items()}
    shared = {"key": f"sheet {token}", "words": words, "tools": tools}
    shared |= {"request": address.get(POINTING.name, "")}
    try:
        found = findings()
        rows, columns = _window(address, found)
        cells = from_book(
            token,
            Choices(sheet=choices.sheet and found.sheet, encoding=choices.encoding),
            (found.sheet, rows, columns),
            lambda book, _progress: cells_of(book, found.sheet, rows, columns),
        )
    except UnfinishedError:
        return [widget("Sheet", window=None, **shared)]
    except InputError:
        return []
    marks, outcome = found.marks, found.outcome
    asked = outcome.key if isinstance(outcome, Question) else "column"
    asked = next(iter(outcome.keys), "") if isinstance(outcome, InputError) else asked
    window = {
        "sheet": found.sheet if len(found.sheets) > 1 else "",
        "isWide": marks.is_wide,
        "tool": "column"
        if marks.is_wide and asked == "where"
        else FIRST_TOOLS.get(asked, "header"),
        "values": [letters_of(at) for at, use in marks.uses.items() if use == "value"]
        * (not marks.is_wide),
        "columns": [_column(found, choices, at) for at in columns],
        "rows": [
            [at + 1, role.name.lower(), _(ROLES.get(role, "")), own]
            for at, own in zip(rows, cells, strict=True)
            for role in [Role(marks.roles[at] * any(own))]
        ],
    }
    return [widget("Sheet", _navigation(address, found), window=window, **shared)]


def _column(found: Findings, choices: Choices, at: int) -> dict[str, object]:
    letters, use = letters_of(at), found.marks.uses.get(at, "")
    name = found.marks.titles.get(at, f"@{letters}")
    return {
        "place": at,
        "letters": letters,
        "use": use,
        "label": _(USES.get(use, "")),
        "time": found.marks.times.get(at, f"@{letters}"),
        "name": name,
        "group": choices.where.get(name),
    }


def _start(address: Address, key: Text, count: int, size: int) -> int:
    """Where a window begins, from 0. It always is full."""
    return max(min((row_in(address, key) or 1) - 1, count - size), 0)


def _window(address: Address, found: Findings) -> tuple[list[int], list[int]]:
    """The rows and columns to show: a window, the sheet's edges, and the first that were taken."""
    marks, height = found.marks, len(found.marks.roles)
    top = _start(address, TOP, height, WINDOW_ROWS)
    left = _start(address, LEFT, marks.width, WINDOW_COLUMNS)
    rows = {*range(top, min(top + WINDOW_ROWS, height)), *range(height)[-ALSO_SHOWN:]}
    for role in (Role.HEADER, Role.TIMES, Role.TAKEN)[: 2 if address.get(TOP.name) else 3]:
        rows.update(np.flatnonzero(marks.roles == role)[:ALSO_SHOWN].tolist())
    used = [at for at, use in marks.uses.items() if use != "value" or not marks.is_wide]
    columns = {0, *used[:ALSO_SHOWN], *range(left, min(left + WINDOW_COLUMNS, marks.width))}
    return sorted(rows), sorted(columns)


def _navigation(address: Address, found: Findings) -> Node:
    """The ways to the rest of a large sheet, and back to the reader's own choices."""
    height, width, nodes = len(found.marks.roles), found.marks.width, []
    for key, count, size, back, on in (
        (TOP, height, WINDOW_ROWS, _("Earlier rows"), _("Later rows")),
        (LEFT, width, WINDOW_COLUMNS, _("Earlier columns"), _("Later columns")),
    ):
        start = _start(address, key, count, size)
        nodes += [
            button(back, key.set(max(start + 1 - size, 1))) if start else None,
            button(on, key.set(start + 1 + size)) if start + size < count else None,
        ]
    if height > WINDOW_ROWS + ALSO_SHOWN:
        size_text = _("of {count}").format(count=number(height, 9))
        nodes += [control(TOP, value=address.get(TOP.name, "")), note(size_text)]
    is_changed = any(address.get(key.name) for key in (*POINTED, *BY_NAME))
    return tag(
        "div.toolbar", *nodes, button(_("Start again"), StopPointing()) if is_changed else None
    )
