"""A step's solution. It is read off the real page, before and after the edits of the task."""

import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.models.events import spell
from epidash.files.lessons import Option, Step, right_among, value_of
from epidash.text.language import language
from epidash.text.numbers import number, people
from epidash.web.features.lessons.links import split_link
from epidash.web.flow.page import Page
from epidash.web.state.actions import Action, action_named
from epidash.web.state.address import Address, parse_address
from epidash.web.state.form import Form, open_form
from epidash.web.ui.controls import values_in
from epidash.web.ui.markup import Nodes, find
from epidash.web.ui.waiting import require_whole

UNBOUNDED = 1e100
PLACEHOLDER = re.compile(r"{(\w+)}")


def rounded(value: float) -> str:
    """A figure in a lesson's text. Most large ones are people, who are whole."""
    return people(value) if abs(value) >= 20 else number(value)


@dataclass(frozen=True)
class PageState:
    """A page at a step's link, after some edits. Equal states share their cached results."""

    page: Page
    query: str
    edits: tuple[Action, ...] = ()

    @property
    def address(self) -> Address:
        """The address, spelled out as opening the page does."""
        return self._form().written

    @property
    def unknown_keys(self) -> list[str]:
        """The keys of the link and of the edits that the page has ignored."""
        states = (replace(self, edits=self.edits[:n]) for n in range(len(self.edits) + 1))
        return [key for state in states for key in state._form().unknown_keys]

    @property
    def fields(self) -> dict[str, object]:
        """The page's keys and controls, with their values."""
        screen = self.page.read(open_form(self.address))()
        return self._form().values | values_in([*screen.controls, *screen.view, *screen.details])

    @property
    def view(self) -> Nodes:
        """What the page shows."""
        return self._view(language())

    @lru_cache(maxsize=256)  # noqa: B019 (it is meant to outlive the instance)
    def figures(self) -> dict[str, float]:
        """The numbers in the page's JSON."""
        report = self.page.downloads["result.json"](open_form(self.address))
        return {re.sub(r"\W", "_", name): value for name, value in _numbers(json.loads(report))}

    @lru_cache(maxsize=256)  # noqa: B019
    def _view(self, _language: str) -> Nodes:
        self.figures()  # it raises the errors that the view would only show
        return require_whole(self.page.read(open_form(self.address))().view)

    @lru_cache(maxsize=256)  # noqa: B019
    def _form(self) -> Form:
        address = parse_address(self.query)
        if self.edits:
            earlier = replace(self, edits=self.edits[:-1])
            address = self.page.apply(dict(earlier.address), self.edits[-1])
        form = open_form(address)
        self.page.read(form)
        return form


def _numbers(part: object, name: str = "") -> Iterator[tuple[str, float]]:
    if part is None and name.endswith(("_low", "_high")):  # an unbounded interval
        yield name, UNBOUNDED if name.endswith("_high") else -UNBOUNDED
    elif isinstance(part, int | float):
        yield name, float(part)
    elif isinstance(part, dict) or (isinstance(part, list) and len(part) <= 4):
        for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _numbers(inner, f"{name}_{key}".lstrip("_"))


class Solution:
    """The right answers of a step. Whatever needs a result may raise `UnfinishedError`."""

    def __init__(self, step: Step, pages: Mapping[str, Page]) -> None:
        page, query = split_link(step)
        edits = tuple(
            action_named(name, value if isinstance(value, str) else spell(value))
            for name, value in step.then.items()
        )
        self.step = step
        self.before = PageState(pages[page], query)
        self.after = PageState(pages[page], query, edits)

    @cached_property
    def figures(self) -> dict[str, float]:
        """The page's numbers after the task, and with `before_` those before it."""
        before = {f"before_{name}": value for name, value in self.before.figures().items()}
        return before | self.after.figures()

    def value(self, formula: str) -> float:
        """The value of one of the step's formulas."""
        if math.isnan(value := value_of(formula, self.figures)):
            raise InputError(Problem.RATE_UNDEFINED, rate=formula)
        return value

    def correct(self, formula: str | None, options: Sequence[Option]) -> dict[str, Any]:
        """The `value` of a formula, or else the `right` options; and either as a `text`."""
        if formula:
            value = self.value(formula)
            return {"value": value, "text": rounded(value)}
        right = right_among(options, self.figures)
        return {"right": right, "text": " ".join(options[i].text for i in right)}

    def answer_text(self) -> str:
        """The right answer to the step's question."""
        return str(self.correct(self.step.answer, self.step.options)["text"])

    def filled(self, text: str) -> str:
        """A text of the step, with the figure in place of each `{name}`."""
        known = self.figures | {"answer": self.value(self.step.answer or "0")}
        return PLACEHOLDER.sub(lambda m: rounded(known[m[1]]) if m[1] in known else m[0], text)

    def shows_something_else(self, view: Nodes) -> bool:
        """Whether a page has other key figures than it should have after the task."""
        own, after = (list(find(nodes, "key-figure")) for nodes in (view, self.after.view))
        return bool(own) and own != after

    def is_reached(self, address: Address, view: Nodes) -> bool:
        """Whether a page shows the task as done.

        A model can be typed in many ways, so the same key figures count as well as the same keys.
        """
        if self.after.address.items() - self.before.address.items() <= address.items():
            return True
        own, before, after = (
            list(find(nodes, "key-figure")) for nodes in (view, self.before.view, self.after.view)
        )
        return own == after != before
