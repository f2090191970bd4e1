"""A lesson's step beside the real page. The keys that begin with `lesson-` hold it.

What a student has typed or drawn stays in the browser, which also lifts the veil over the page.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from epidash.files.lessons import Lesson
from epidash.text.language import _
from epidash.web.features.lessons.curves import blank_chart, truncated, with_sketch
from epidash.web.features.lessons.links import (
    ANSWER,
    LESSON,
    LESSON_KEYS,
    STEP,
    VERSION,
    lesson_link,
    read_lesson,
    step_address,
    step_keys,
)
from epidash.web.features.lessons.outline import questions_of, result_of
from epidash.web.features.lessons.solution import Solution
from epidash.web.features.lessons.words import start_afresh, step_words
from epidash.web.flow.page import Draw, Page, Screen, set_key
from epidash.web.state.actions import Action, LeaveLesson, SetKey
from epidash.web.state.address import Address, write_address
from epidash.web.state.form import Form
from epidash.web.state.keys import only, without
from epidash.web.ui.controls import button
from epidash.web.ui.markup import Node, Nodes, find, tag, widget
from epidash.web.ui.waiting import once_ready, when_ready


def with_lessons(page: Page, pages: Mapping[str, Page]) -> Page:
    """The page, with a step beside it if its address names one."""

    def read(form: Form) -> Draw:
        if not form.has(LESSON):
            return page.read(form)
        name, lesson = read_lesson(form)
        place, given = _read_place_and_answer(form, lesson)
        draw = page.read(form)
        solution = Solution(lesson.steps[place - 1], pages)
        return lambda: Panel(name, lesson, place, given, solution, form.written, draw()).screen()

    def apply(address: Address, action: Action) -> Address:
        own, rest = only(address, *LESSON_KEYS), without(address, *LESSON_KEYS)
        match action:
            case LeaveLesson():
                return rest
            case SetKey(key=ANSWER.name):
                return set_key(address, action) if action.text else without(address, ANSWER)
        return page.apply(rest, action) | own

    return replace(page, read=read, apply=apply)


def _read_place_and_answer(form: Form, lesson: Lesson) -> tuple[int, float | None]:
    """The step's present number, and the answer unless it was given to another version."""
    versions, version = [step.version for step in lesson.steps], form.read(VERSION)
    places = [place for place, each in enumerate(versions, 1) if each == version]
    place = form.read(STEP if places else STEP.but(high=len(versions)))
    place = min(places, key=lambda each: abs(each - place), default=place)
    form.write(STEP, place)
    form.write(VERSION, versions[place - 1])
    form.forget([ANSWER])
    return place, form.read(ANSWER) if form.has(ANSWER) and (places or not version) else None


@dataclass(frozen=True)
class Panel:
    """One step, the answer that was `given` last, and the page's own address and screen."""

    name: str
    lesson: Lesson
    place: int
    given: float | None
    solution: Solution
    address: Address
    page: Screen

    def screen(self) -> Screen:
        """The page with the step beside it. A link that holds an answer has no veil."""
        step, view = self.solution.step, self.page.view
        if step.sketch:
            view = once_ready(self._view_with_sketch) or view
        if step.until:
            view = once_ready(lambda: truncated(view, self.solution)) or view
        veil = when_ready(self._veil) if step.predict and self.given is None else []
        details, lesson = self.page.details if step.details else [], [self._step(veil)]
        return replace(
            self.page, view=view, details=details, lesson=lesson, veil=veil, may_be_kept=False
        )

    def _is_reached(self) -> bool:
        return self.given is not None or self.solution.is_reached(self.address, self.page.view)

    def _view_with_sketch(self) -> Nodes:
        own = {"lesson": self.name, "place": self.place, "label": _("Your sketch")}
        return with_sketch(self.page.view, self.solution, self._is_reached(), **own)

    def _veil(self) -> Nodes:
        chart = blank_chart(self.solution)
        if not (chart and self.solution.step.sketch):
            text = _("Predict first. The result appears once you have answered or skipped.")
            return [tag("p.veil.lead", text), chart]
        words = step_words() | {
            "help": _("Draw the curve that you expect. Draw over a part to change it."),
            "keys": _(
                "The arrow keys move the cross, and further with Shift. Enter sets a point, and "
                "Delete removes one."
            ),
            "points": _("Points: {count}"),
            "clear": _("Clear"),
        }
        key = f"{self.name}/{self.place}"
        return [
            widget("SketchPad", chart, key=key, lesson=self.name, place=self.place, words=words)
        ]

    def _step(self, veil: Nodes) -> Node:
        step, count = self.solution.step, len(self.lesson.steps)
        where = _("Step {step} of {count}").format(step=self.place, count=count)
        asks = questions_of(step)
        if step.sketch and any(find(veil, "refusal")):  # there are no axes to draw on
            asks["kind"] = "words"
        is_checked = step.prediction not in ("", "words")
        page, opening = step_address(self.name, self.lesson, self.place)
        hand_in = lesson_link("hand-in", self.name, _("Hand in"))
        onward = lesson_link("hand-in", self.name, _("Finish"), "button")
        if self.place < count:
            onward = self._link_to(self.place + 1, _("Next step"))
        return widget(
            "Step",
            tag("p.note", tag("span.course", self.lesson.title, " · "), where),
            tag("h2", step.title),
            tag("div.story", *(tag("p", paragraph) for paragraph in step.text.split("\n\n"))),
            widget("Prediction", *(when_ready(self._result) if is_checked else ())),
            widget(
                "Question",
                *once_ready(self._warning),
                *(() if self.given is None else when_ready(self._verdict)),
                field=ANSWER.name,
            ),
            tag(
                "div.row.onward",
                self._link_to(self.place - 1, _("Back")) if self.place > 1 else None,
                onward,
            ),
            tag(
                "div.row.quiet",
                hand_in,
                widget("PageLink", page=page, address=opening, label=_("Reset this step")),
                button(_("Leave the lesson"), LeaveLesson()),
                start_afresh(),
            ),
            key=f"{self.name}/{self.place}",
            lesson=self.name,
            place=self.place,
            asks=asks,
            versions=[each.version for each in self.lesson.steps],
            opening=opening,
            controls=list(step.then) if step.controls is None else step.controls,
            words=step_words(),
        )

    def _link_to(self, place: int, label: str) -> Node:
        step = *step_address(self.name, self.lesson, place), self.lesson.steps[place - 1].version
        return widget("StepLink", lesson=self.name, place=place, step=step, label=label)

    def _result(self) -> Nodes:
        """The result beside the prediction. It stays hidden until the task is done."""
        if not self._is_reached():
            return [self._offer(_("The result appears once you have done the task."))]
        return [widget("Result", result=result_of(self.solution))]

    def _offer(self, text: str) -> Node:
        """A sentence, and the link to the page as it is after the task."""
        after = self.solution.after
        address = write_address(after.address | step_keys(self.name, self.place))
        link = widget("PageLink", page=after.page.path, address=address, label=_("Do it for me"))
        return tag("p.note", text, " ", link)

    def _warning(self) -> Nodes:
        """A note if other values have been moved, so that the page misleads about the question."""
        solution = self.solution
        is_due = self._is_reached() and solution.step.controls is None
        text = _("The question is about other settings than your page has.")
        return (
            [self._offer(text)] if is_due and solution.shows_something_else(self.page.view) else []
        )

    def _verdict(self) -> Nodes:
        step, solution, given = self.solution.step, self.solution, float(self.given or 0)
        explained = solution.filled(step.explain)
        if step.is_right(given, solution.figures):
            said = tag("p.verdict.right", tag("strong", _("Right.")), " ", explained)
            return [widget("Verdict", said, widget("StepDone"), value=given, isRight=True)]
        verdict = _("Not quite.")
        if step.answer:
            verdict = _("Too high.") if given > solution.value(step.answer) else _("Too low.")
        hint = step.hint
        if step.answer and step.is_right(given / 1000, solution.figures):  # 1,742 for 1.742
            hint = _("That was read as {number}. Write decimals with a point, as in 0.5.")
            hint = hint.format(number=f"{given:.0f}")
        shown = tag("details", tag("summary", _("Show the explanation")), tag("p", explained))
        said = tag("p.verdict", tag("strong", verdict), " ", hint)
        return [widget("Verdict", said, shown, value=given, isRight=False)]
