"""The slips in a teacher's lesson that show only on its pages, such as a misspelt key."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from epidash.core.errors import InputError, one_of
from epidash.files.lessons import Lesson, right_among
from epidash.text.language import _
from epidash.text.messages import describe
from epidash.web.features.lessons.curves import blank_chart
from epidash.web.features.lessons.outline import result_of, right_answer
from epidash.web.features.lessons.solution import GAP, Solution
from epidash.web.flow.page import Page
from epidash.web.jobs.compute import UnfinishedError


def slips_in(name: str, lesson: Lesson, pages: Mapping[str, Page]) -> Iterator[str]:
    """A sentence for the first slip in each step. A step that waits for a job is passed over."""
    for place, step in enumerate(lesson.steps, 1):
        with suppress(UnfinishedError):
            if reason := slip_in(Solution(step, pages)):
                text = _("Lesson {name}, step {step}: {reason}")
                yield text.format(name=name, step=place, reason=reason)


def slip_in(solution: Solution) -> str:
    """The first slip in a step, if it has one. It may raise `UnfinishedError`."""
    step = solution.step
    try:
        for key in solution.after.unknown_keys:
            one_of(key, solution.after.address)
        blank_chart(solution)
        result_of(solution)
        right_answer(solution)
        for gap in GAP.findall(step.explain + step.reflect_key):
            one_of(gap, ["answer", *solution.figures])
        for key in step.controls or ():
            one_of(key, solution.before.fields | solution.after.fields)
    except InputError as error:
        return describe(error)
    for field, options in (("predict_options", step.predict_options), ("options", step.options)):
        if options and not right_among(options, solution.figures):
            return _("None of the {field} is right: no right_if is above zero.").format(field=field)
    return ""
