"""Puts `/lessons` together."""

from epidash.library.lessons import lessons_in
from epidash.text.language import N_, _, language
from epidash.web.form import Form
from epidash.web.lesson_panel import step_address
from epidash.web.markup import card, doubts, note, tag, widget
from epidash.web.page import Page, Screen


def _screen(_form: Form) -> Screen:
    lessons, faults = lessons_in(language())
    words = {
        "start": _("Begin"),
        "on": _("Go on"),
        "again": _("Do it again"),
        "done": _("Steps done"),
    }
    cards = [
        card(
            f"{index}. {lesson.title}",
            tag("p", lesson.summary),
            note(_("About {minutes} minutes").format(minutes=lesson.minutes)),
            widget(
                "LessonProgress",
                lesson=name,
                steps=[step_address(name, lesson, place + 1) for place in range(len(lesson.steps))],
                words=words,
            ),
        )
        for index, (name, lesson) in enumerate(lessons.items(), 1)
    ]
    said = [
        (_("{file}, line {line}: {reason}") if fault.line else "{file}: {reason}").format(
            **vars(fault)
        )
        for fault in faults
    ]
    text = _(
        "In each step you predict, try it on the real page, and answer a question. Your progress "
        "stays in this browser."
    )
    return Screen(
        [], [tag("h2.title.lead", _("Lessons")), tag("p.lead", text), doubts(said)], cards
    )


LESSONS = Page("lessons", N_("Lessons"), _screen, lambda address, _key, _text: address)
