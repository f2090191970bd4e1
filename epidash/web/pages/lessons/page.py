"""The page `/lessons`: a card for each lesson."""

from collections.abc import Mapping
from functools import partial

from epidash.files.lessons import lessons_in, own_names
from epidash.text.language import N_, _, language
from epidash.web.features.lessons.links import lesson_link
from epidash.web.features.lessons.outline import places_of
from epidash.web.features.lessons.slips import slip_in, slips_in
from epidash.web.features.lessons.solution import Solution
from epidash.web.features.lessons.words import start_afresh
from epidash.web.flow.page import Page, Screen
from epidash.web.ui.markup import Node, Nodes, card, note, tag, warning_list, widget
from epidash.web.ui.waiting import when_ready


def _papers(name: str) -> Node:
    return tag(
        "div.row.quiet",
        lesson_link("hand-in", name, _("Hand in")),
        lesson_link("worksheet", name, _("Worksheet")),
    )


def _screen(pages: Mapping[str, Page]) -> Screen:
    lessons, faults = lessons_in(language())
    words = {
        "start": _("Begin"),
        "on": _("Go on"),
        "again": _("Do it again"),
        "done": _("Steps done"),
        "whose": _("This is the work of {name}. Anyone else should start afresh."),
        "shown": _("Right only after the explanation was shown: {count}."),
    }
    cards = [
        card(
            f"{index}. {lesson.title}",
            tag("p", lesson.summary),
            note(_("About {minutes} minutes").format(minutes=lesson.minutes)),
            widget("LessonProgress", lesson=name, steps=places_of(name, lesson), words=words),
            _papers(name),
        )
        for index, (name, lesson) in enumerate(lessons.items(), 1)
    ]
    said = [
        (_("{file}, line {line}: {reason}") if fault.line else "{file}: {reason}").format(
            **vars(fault)
        )
        for fault in faults
    ]
    own = sorted(own_names() & lessons.keys())

    def solve_all() -> Nodes:
        for step in (step for name in own for step in lessons[name].steps):
            slip_in(Solution(step, pages))
        return []

    checking = when_ready(solve_all)  # some steps need a job before they can be checked
    for name in own:
        said += slips_in(name, lessons[name], pages)
    text = _(
        "In each step you predict, try it on the real page, and answer a question. Your work stays "
        "in this browser until you save it as a file to hand in."
    )
    collect = widget(
        "PageLink", page="class", label=_("For teachers: read a class’s files"), look="button"
    )
    view = [
        tag("h2.title.lead", _("Lessons")),
        tag("p.lead", text),
        tag("div.row", start_afresh(), collect),
        warning_list(said),
    ]
    if checking:
        cards.append(card(_("Checking the added lessons"), *checking))
    return Screen([], view, cards)


def lessons_page(pages: Mapping[str, Page]) -> Page:
    """The page. The others are those on which the steps take place."""
    return Page("lessons", N_("Lessons"), lambda _form: partial(_screen, pages))
