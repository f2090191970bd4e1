"""A question of the reader's on the page: a card with a small plot for each candidate."""

import numpy as np

from epidash.core.errors import Problem
from epidash.core.series import Series
from epidash.files.tables import names
from epidash.files.tables.choices import ANSWERS, EVERY, ROW_ORDER, Question
from epidash.operations.read.findings import Options, Trial
from epidash.text.language import N_, _
from epidash.text.messages import describe, fill
from epidash.text.numbers import number
from epidash.text.reading import UNIT_NAMES, describe_span
from epidash.web.features.uploads.keys import POINTING, SKIP, answer_key
from epidash.web.state.actions import Action, FilterUpload
from epidash.web.ui.controls import button, sends
from epidash.web.ui.markup import Node, Nodes, note, tag, widget

AT_ONCE, PLOT_POINTS, PLOT_WIDTH, PLOT_HEIGHT = 12, 120, 200, 56
FEW = 4  # candidates, which are all shown at once
# For each choice with fixed answers: its label, and those of the answers.
LABELS = {
    "kind": (N_("What the counts are"), N_("New"), N_("Running total"), N_("Active")),
    "blanks": (N_("A blank value is"), N_("Missing"), N_("Zero")),
    "gaps": (N_("A time with no row is"), N_("Missing"), N_("Zero")),
    "unit": (N_("Plain numbers for the time count"), *UNIT_NAMES.values()),
    "dates": (N_("In a date, first comes"), N_("The day"), N_("The month"), N_("The year")),
    "decimal": (
        N_("The decimal mark is"),
        N_("A point: 1.5 and 1,336"),
        N_("A comma: 1,5 and 1.336"),
    ),
    "weeks": (N_("Calendar weeks"), N_("ISO, from Monday"), N_("US, from Sunday")),
    "repeats": (N_("Several rows for one time"), N_("Add them up"), N_("Keep the last")),
    "encoding": (N_("The text is encoded as"), *ANSWERS["encoding"]),
}
TITLES = {
    "sheet": N_("Which table do you want?"),
    "header": N_("Which table do you want?"),
    "encoding": N_("Which of these words are right?"),
    "weeks": N_("Whose calendar weeks are these?"),
    "time": N_("What tells the time?"),
    "column": N_("Which counts do you want?"),
    "where": N_("Which “{column}” do you want?"),
    "kind": N_("What do these numbers count?"),
    "unit": N_("What is the unit of time?"),
    "dates": N_("Which part of a date comes first?"),
    "decimal": N_("Which is the decimal mark?"),
    "repeats": N_("What do several rows for one time mean?"),
}
MADE_UP = {  # the columns that the reader makes of a header
    "value": N_("Values"),
    "date": N_("Date"),
    "year": N_("Year"),
    "month": N_("Month"),
    "week": N_("Week"),
    "heading": N_("Heading"),
    "title": N_("Title"),
    "subtitle": N_("Title below the time"),
}
# These refusals go on to list the answers, which the page shows as cards.
REASONS = {
    Problem.WHICH_SHEET: N_("This file holds several tables."),
    Problem.TWO_TABLES: N_("Several tables stand below one another."),
    Problem.WHICH_ENCODING: N_("The text is not UTF-8, and its words may have been misread."),
    Problem.WHICH_TIME: N_("More than one column may tell the time."),
    Problem.WHICH_VALUES: N_("More than one column may hold the counts that you want."),
    Problem.WHICH_ROWS: N_("Times are repeated, and “{column}” tells the rows apart."),
    Problem.TOTAL_AMONG_PARTS: N_(
        "In “{column}”, “{total}” seems to be the total of the others, so adding them would count "
        "cases twice."
    ),
}


def answer_label(key: str, answer: str) -> str:
    """An answer in words."""
    if key in LABELS:
        return _(LABELS[key][1 + ANSWERS[key].index(answer)])
    special = {
        ("time", ROW_ORDER): _("The order of the rows"),
        ("where", EVERY): _("All, added up"),
        ("column", EVERY): _("All, added up"),
    }
    return special.get((key, answer)) or answer.strip()[:80] or _("(blank)")


def column_label(options: Options, name: str, key: str = "") -> str:
    """A column, or another answer for the time or the values. One with no title has its letter."""
    counts_rows = key == "column" and options.values.get(name, False)
    if letters := options.letters.get(name):
        name = _("Column {letters}").format(letters=letters)
    elif letters is not None:
        name = _(MADE_UP.get(name, name))
    if counts_rows:
        return _("Count the rows by “{column}”").format(column=name)
    return answer_label(key, name)


def reason(question: Question) -> str:
    """Why a question is asked."""
    if question.problem in REASONS:
        return fill(REASONS[question.problem], question.values)
    return describe(question.refusal())


def shown_answers(question: Question, search: str, skip: int) -> tuple[list[str], int]:
    """The answers on one page, and how many there are. The first page has the close ones alone."""
    found = [each for each in question.answers if names.loosely(search) in names.loosely(each)]
    count = AT_ONCE if search or skip or len(found) <= FEW else min(question.close, AT_ONCE)
    return found[skip : skip + count], len(found)


def candidates(
    question: Question, options: Options, shown: list[Trial], skip: int, count: int
) -> Nodes:
    """The cards, the way to the grid, and the ways to the candidates that the cards leave out."""
    end, is_all = skip + len(shown), len(shown) == len(question.answers)
    place = _("{first} to {last} of {count}").format(first=skip + 1, last=end, count=number(count))
    return [
        tag("div.candidates.lead", *(_card(question, options, card) for card in shown)),
        tag(
            "div.toolbar.lead",
            button(_("None of these"), POINTING.set("yes")),
            button(_("Previous"), SKIP.set(max(skip - AT_ONCE, 0))) if skip else None,
            button(_("Show others"), SKIP.set(end)) if end < count else None,
            None if is_all else note(place if shown else _("Nothing has this in its name.")),
        ),
    ]


def answer_buttons(question: Question, options: Options) -> Node:
    """The likeliest answers without their plots, beside a grid that is in use."""
    answers = question.answers[: max(min(question.close, AT_ONCE // 2), FEW)]
    buttons = [button(_label(question, options, n), _action(question, n)) for n in answers]
    return tag("div.remedy.lead", *buttons, button(_("Show all answers"), POINTING.set("")))


def _action(question: Question, answer: str) -> Action:
    if question.key == "where":
        return FilterUpload(column=str(question.values["column"]), text=answer)
    return answer_key(question.key).set(answer)


def _label(question: Question, options: Options, answer: str) -> str:
    if question.key == "header":
        return _("Row {row}: {title}").format(row=answer, title=question.labels[answer])
    if question.labels:
        return f"{question.labels[answer]} ({answer})"
    if question.key in ("time", "column"):
        return column_label(options, answer, question.key)
    return answer_label(question.key, answer)


def _card(question: Question, options: Options, card: Trial) -> Node:
    label = tag("strong", _label(question, options, card.answer))
    if question.key == "encoding":
        parts: list[Node | None] = []
    elif not (series := card.series):
        parts = [tag("span.note", _("This gives no series by itself."))]
    else:
        sizes = {
            "new": _("{count} in all").format(count=number(series.values.sum(), 6)),
            "cumulative": _("rises to {count}").format(count=number(series.values[-1], 6)),
            "active": _("at most {count} at once").format(count=number(series.values.max(), 6)),
        }
        parts = [
            _plot(series) if len(series.times) > 1 else None,
            tag("span.note", sizes[series.kind]),
            tag("span.note", describe_span(series)),
        ]
    return widget("Candidate", label, *parts, **sends(_action(question, "")), value=card.answer)


def _plot(series: Series) -> Node:
    keep = np.unique(np.linspace(0, len(series.times) - 1, PLOT_POINTS).round().astype(int))
    low, high = min(series.values.min(), 0), series.values.max()
    x = PLOT_WIDTH * series.times[keep] / (series.times[-1] or 1)
    y = PLOT_HEIGHT * (1 - (series.values[keep] - low) / (high - low or 1))
    points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
    return tag(
        "svg",
        tag("polygon", points=f"0,{PLOT_HEIGHT} {points} {PLOT_WIDTH},{PLOT_HEIGHT}"),
        tag("polyline", points=points),
        viewBox=f"0 0 {PLOT_WIDTH} {PLOT_HEIGHT}",
        preserveAspectRatio="none",
        aria_hidden=True,
    )
