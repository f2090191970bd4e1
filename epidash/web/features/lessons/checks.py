"""Finds the mistakes in a lesson that show only on its pages, such as a misspelt key."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from epidash.core.errors import InputError, one_of
from epidash.files.lessons import Lesson, right_among
from epidash.text.language import _
from epidash.text.messages import describe
from epidash.web.features.lessons.curves import blank_chart
from epidash.web.features.lessons.outline import result_of
from epidash.web.features.lessons.solution import PLACEHOLDER, Solution
from epidash.web.flow.page import Page
from epidash.web.jobs.compute import UnfinishedError


def check_lesson(name: str, lesson: Lesson, pages: Mapping[str, Page]) -> Iterator[str]:
    """A sentence for the first mistake in each step. A step that waits for a job is skipped."""
    for place, step in enumerate(lesson.steps, 1):
        with suppress(UnfinishedError):
            if reason := check_step(Solution(step, pages)):
                text = _("Lesson {name}, step {step}: {reason}")
                yield text.format(name=name, step=place, reason=reason)


def check_step(solution: Solution) -> str:
    """The first mistake in a step, if it has one. It may raise `UnfinishedError`."""
    step = solution.step
    try:
        for key in solution.after.unknown_keys:
            one_of(key, solution.after.address)
        blank_chart(solution)
        result_of(solution)
        solution.answer_text()
        for name in PLACEHOLDER.findall(step.explain + step.reflect_key):
            one_of(name, ["answer", *solution.figures])
        for key in step.controls or ():
            one_of(key, solution.before.fields | solution.after.fields)
    except InputError as error:
        return describe(error)
    for field, options in (("predict_options", step.predict_options), ("options", step.options)):
        if options and not right_among(options, solution.figures):
            return _("None of the {field} is right: no right_if is above zero.").format(field=field)
    return ""
