"""A lesson as plain data for the browser, as `assets/js/classroom/work/types.js` describes it."""

import re
from collections.abc import Mapping
from typing import Any

from epidash.core.errors import InputError
from epidash.files.lessons import Lesson, Step
from epidash.text.language import _
from epidash.web.features.lessons.curves import blank_chart, true_curve
from epidash.web.features.lessons.links import split_link
from epidash.web.features.lessons.solution import Solution
from epidash.web.flow.page import Page

# A formula gives a percentage if it has the factor 100, or a figure such as `percent_infected`.
PERCENT_FORMULA = re.compile(r"\b100 ?\*|\* ?100\b|percent")


def questions_of(step: Step) -> dict[str, Any]:
    """What a step asks, and how a typed percentage is to be read."""
    predicts_percent = PERCENT_FORMULA.search(step.predict_value or "")
    return step.model_dump(include={"title", "predict", "task", "question", "reflect"}) | {
        "version": step.version,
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
    if step.predict_value or step.predict_options:
        return solution.correct(step.predict_value, step.predict_options)
    if step.sketch:
        times = {
            "models": (_("on day {time}"), _("{time} days")),
            "agents": (_("at step {time}"), _("{time} steps")),
        }
        when, span = times.get(split_link(step)[0], (_("at {time}"), "{time}"))
        return {"curve": true_curve(solution), "when": when, "span": span}
    return {}


def _solved(solution: Solution) -> dict[str, Any]:
    """A step's solution. A mistake in one step must not keep a class from handing in the others."""
    step = solution.step
    try:
        blank = blank_chart(solution) if step.sketch else None
        return {
            "result": result_of(solution),
            "blank": blank and blank[1]["figure"],
            "ranges": step.right_ranges(solution.figures),
            "answer": solution.answer_text(),
        }
    except InputError:
        unsolved: dict[str, Any] = {"result": {}, "blank": None, "ranges": [], "answer": "–"}
        return unsolved | {"kind": step.prediction and "words"}


def outline_of(name: str, lesson: Lesson, pages: Mapping[str, Page]) -> dict[str, Any]:
    """Every step with its solution."""
    steps = [
        questions_of(step) | {"page": split_link(step)[0]} | _solved(Solution(step, pages))
        for step in lesson.steps
    ]
    return {"name": name, "title": lesson.title, "version": lesson.version, "steps": steps}
