"""A lesson as plain data, for the widgets in `assets/js/classroom/`. `types.js` describes it."""

import re
import zlib
from collections.abc import Mapping
from typing import Any

from epidash.core.errors import InputError
from epidash.files.lessons import Lesson, Step, right_among
from epidash.text.language import _
from epidash.web.features.lessons.curves import blank_chart, true_curve
from epidash.web.features.lessons.links import opening_of, step_address
from epidash.web.features.lessons.solution import Solution, rounded
from epidash.web.flow.page import Page

# What decides the right answers. A translation leaves it alone.
LOGIC: dict[str, Any] = {
    **dict.fromkeys(("link", "then", "answer", "predict_value", "sketch"), True),
    **{key: {"__all__": {"right_if"}} for key in ("options", "predict_options")},
}
# A formula gives a percentage if it has the factor 100, or a figure such as `percent_infected`.
PERCENT_FORMULA = re.compile(r"\b100 ?\*|\* ?100\b|percent")


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"


def version_of(step: Step) -> str:
    """A mark that changes with whatever decides the step's right answers."""
    return _checksum(step.model_dump_json(include=LOGIC | {"tolerance": True}))


def places_of(name: str, lesson: Lesson) -> list[tuple[str, str, str]]:
    """Each step's page, the address at which it opens, and its version."""
    steps = enumerate(lesson.steps, 1)
    return [(*step_address(name, lesson, place), version_of(step)) for place, step in steps]


def questions_of(step: Step) -> dict[str, Any]:
    """What a step asks, and how a typed percentage is to be read."""
    predicts_percent = PERCENT_FORMULA.search(step.predict_value or "")
    return step.model_dump(include={"title", "predict", "task", "question", "reflect"}) | {
        "version": version_of(step),
        "kind": step.prediction,
        "whole": step.predict_of or (100 if predicts_percent else None),
        "isInPercent": bool(step.answer) and not step.answer_kind,
        "isCount": step.answer_kind == "count",
        "guesses": [option.text for option in step.predict_options],
        "options": [option.text for option in step.options],
    }


def result_of(solution: Solution) -> dict[str, Any]:
    """What a prediction is compared with."""
    step = solution.step
    if step.predict_value:
        value = solution.value(step.predict_value)
        return {"value": value, "text": rounded(value)}
    if step.predict_options:
        right = right_among(step.predict_options, solution.figures)
        return {"right": right, "text": " ".join(step.predict_options[i].text for i in right)}
    if step.sketch:
        times = {
            "models": (_("on day {time}"), _("{time} days")),
            "agents": (_("at step {time}"), _("{time} steps")),
        }
        when, span = times.get(opening_of(step)[0], (_("at {time}"), "{time}"))
        return {"curve": true_curve(solution), "when": when, "span": span}
    return {}


def right_answer(solution: Solution) -> str:
    """The right answer to a step's question, in words."""
    step = solution.step
    if step.answer:
        return rounded(solution.value(step.answer))
    return " ".join(step.options[i].text for i in right_among(step.options, solution.figures))


def _solved(solution: Solution) -> dict[str, Any]:
    """A step's solution. A slip in one step must not keep a class from handing in the others."""
    step = solution.step
    try:
        blank = blank_chart(solution) if step.sketch else None
        return {
            "result": result_of(solution),
            "blank": blank and blank[1]["figure"],
            "ranges": step.right_ranges(solution.figures),
            "answer": right_answer(solution),
        }
    except InputError:
        unsolved: dict[str, Any] = {"result": {}, "blank": None, "ranges": [], "answer": "–"}
        return unsolved | {"kind": step.prediction and "words"}


def outline_of(name: str, lesson: Lesson, pages: Mapping[str, Page]) -> dict[str, Any]:
    """Every step with its solution."""
    steps = [
        questions_of(step) | {"page": opening_of(step)[0]} | _solved(Solution(step, pages))
        for step in lesson.steps
    ]
    version = _checksum("".join(step.model_dump_json(include=LOGIC) for step in lesson.steps))
    return {"name": name, "title": lesson.title, "version": version, "steps": steps}
