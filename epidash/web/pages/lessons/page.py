"""The page `/lessons`: a card for each lesson."""

from collections.abc import Mapping
from functools import partial

from epidash.files.lessons import added_names, lessons_in
from epidash.text.language import N_, _, language
from epidash.web.features.lessons.checks import check_lesson, check_step
from epidash.web.features.lessons.links import lesson_link, step_links
from epidash.web.features.lessons.solution import Solution
from epidash.web.features.lessons.words import start_afresh
from epidash.web.flow.page import Page, Screen
from epidash.web.ui.markup import Nodes, card, note, tag, warning_list, widget
from epidash.web.ui.waiting import when_ready


def _screen(pages: Mapping[str, Page]) -> Screen:
    lessons, errors = lessons_in(language())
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
            widget("LessonProgress", lesson=name, steps=step_links(name, lesson), words=words),
            tag(
                "div.row.quiet",
                lesson_link("hand-in", name, _("Hand in")),
                lesson_link("worksheet", name, _("Worksheet")),
            ),
        )
        for index, (name, lesson) in enumerate(lessons.items(), 1)
    ]
    with_line, without_line = _("{file}, line {line}: {reason}"), "{file}: {reason}"
    warnings = [
        (with_line if error.line else without_line).format(**vars(error)) for error in errors
    ]
    added = sorted(added_names() & lessons.keys())

    def solve_all() -> Nodes:
        for step in (step for name in added for step in lessons[name].steps):
            check_step(Solution(step, pages))
        return []

    checking = when_ready(solve_all)  # some steps need a job before they can be checked
    for name in added:
        warnings += check_lesson(name, lessons[name], pages)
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
        warning_list(warnings),
    ]
    if checking:
        cards.append(card(_("Checking the added lessons"), *checking))
    return Screen([], view, cards)


def lessons_page(pages: Mapping[str, Page]) -> Page:
    """The page. The others are those on which the steps take place."""
    return Page("lessons", N_("Lessons"), lambda _form: partial(_screen, pages))
