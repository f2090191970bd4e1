"""The lists beside a preview, one for each of the reader's choices."""

from dataclasses import replace

from epidash.core.errors import InputError
from epidash.files.tables.choices import ANSWERS, Choices, Question
from epidash.operations.read import ReadResult
from epidash.operations.read.findings import Options
from epidash.text.language import _
from epidash.text.reading import KINDS
from epidash.web.features.uploads.answers import Upload
from epidash.web.features.uploads.keys import answer_key
from epidash.web.features.uploads.questions import LABELS, answer_label, column_label
from epidash.web.jobs.compute import UnfinishedError
from epidash.web.state.actions import FilterUpload
from epidash.web.ui.controls import fold, select, text_box
from epidash.web.ui.markup import Node, Nodes

Outcome = ReadResult | Question | InputError


def panel(upload: Upload) -> Nodes:
    """The sheet, the columns and the groups; then what is in doubt; and the rest in a fold."""
    given = upload.given
    try:
        found = upload.found
        own = found.options
    except (UnfinishedError, InputError):  # the control that caused either must stay
        found = upload.examined(Choices())
        time, column = given("time") or found.options.time, given("column") or found.options.column
        own = replace(found.options, time=time, column=column)
    outcome = found.outcome
    is_asked = isinstance(outcome, Question)
    offered = [name for name in LABELS if name != "kind" or not upload.choices.of]
    first = [name for name in offered if name in _in_doubt(outcome) or given(name)]
    lists = {
        "sheet": (_("Sheet"), list(found.sheets), given("sheet") or found.sheet),
        "time": (_("Time"), own.times, own.time),
        "column": (_("Values"), list(own.values), own.column),
    }
    hidden = {"sheet": len(found.sheets) < 2, "time": own.is_line_list and not is_asked}
    nodes = []
    for key, (label, answers, taken) in lists.items():
        # While a question is open, the reader's own guesses are not shown as if they were made.
        value = taken if given(key) or not is_asked else ""
        names = Options() if key == "sheet" else own
        options = {each: column_label(names, each, key) for each in answers if each}
        options = options if value in options else {"": _("Not chosen")} | options
        if not hidden.get(key):
            nodes.append(select(answer_key(key).set(""), value, label, {"": options}))
    return [
        *nodes,
        *(_filter(upload, own, name) for name in own.filters),
        *(_choice(upload, name, outcome) for name in first),
        *_further_columns(upload, own),
        fold(
            _("More ways to read it"),
            *(_choice(upload, name, outcome) for name in offered if name not in first),
        ),
    ]


def _further_columns(upload: Upload, own: Options) -> Nodes:
    """The lists for the column of those tested, and for a second series with its kind."""
    of, second, kind = (upload.given(name) or "" for name in ("of", "second", "second-kind"))
    if len(own.numbers) < 2 and not (of or second):
        return []

    def column_list(key: str, value: str, label: str, help: str) -> Node:
        others = [name for name in own.numbers if name != own.column or not upload.given("column")]
        options = {"": _("Not chosen")} | {name: column_label(own, name) for name in others}
        return select(answer_key(key).set(""), value, label, {"": options}, help)

    why = _("The number tested, if the values are the positives among them.")
    nodes = [column_list("of", of, _("Out of"), why)]
    if not of:
        why = _("Such as deaths beside cases. A fit then meets both.")
        nodes.append(column_list("second", second, _("Second series"), why))
    if second and not of:
        kinds = {"": _("As the table shows")} | {k: answer_label("kind", k) for k in KINDS}
        label = _("What the second counts are")
        nodes.append(select(answer_key("second-kind").set(""), kind, label, {"": kinds}))
    return nodes


def _choice(upload: Upload, name: str, outcome: Outcome) -> Node:
    options, value = {a: answer_label(name, a) for a in ANSWERS[name]}, upload.given(name) or ""
    if name in ("kind", "unit") and isinstance(outcome, ReadResult):
        value = (name == "kind" and value) or getattr(outcome.series, name)
    if name in ("blanks", "gaps"):
        value = value or "missing"
    elif name not in ("kind", "unit") or not value:
        options = {"": _("As the table shows")} | options
    return select(answer_key(name).set(""), value, _(LABELS[name][0]), {"": options})


def _filter(upload: Upload, own: Options, name: str) -> Node:
    cells, label = own.filters[name], column_label(own, name)
    action, value = FilterUpload(column=name), upload.where.get(name, "")
    if cells is None:
        return text_box(action, value, label, _("Type one of its values."))
    options = {"": _("Not chosen")} | {cell or " ": answer_label("where", cell) for cell in cells}
    return select(action, value, label, {"": options})


def _in_doubt(outcome: Outcome) -> list[str]:
    """The choices whose controls are not folded away: those that an outcome puts in doubt."""
    if not isinstance(outcome, ReadResult):
        return [outcome.key] if isinstance(outcome, Question) else list(outcome.keys[:1])
    doubted = [remedy for each in outcome.warnings for remedy in each.remedies]
    # An assumption whose remedy has a value is changed by its button.
    doubted += [r for each in outcome.assumed for r in each.remedies if r.value is None]
    return [remedy.option for remedy in doubted]
