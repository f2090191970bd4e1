"""A step's solution. It is read off the real page, before and after the edits of the task."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from epidash.core.caching import cached_property
from epidash.core.errors import InputError, Problem
from epidash.core.models.events import spell
from epidash.files.lessons import Step, value_of
from epidash.text.language import language
from epidash.text.numbers import number, people
from epidash.web.features.lessons.links import opening_of
from epidash.web.flow.page import Page
from epidash.web.state.actions import Action, action_named
from epidash.web.state.address import Address, parse_address
from epidash.web.state.form import Form, open_form
from epidash.web.ui.controls import values_in
from epidash.web.ui.markup import Nodes, find
from epidash.web.ui.waiting import require_whole

OPEN_END = 1e100
GAP = re.compile(r"{(\w+)}")


def rounded(value: float) -> str:
    """A figure in a lesson's text. Most large ones are people, who are whole."""
    return people(value) if abs(value) >= 20 else number(value)


@dataclass(frozen=True)
class Stage:
    """A page at a step's link, after some edits. Equal stages share their results."""

    page: Page
    query: str
    edits: tuple[Action, ...] = ()

    @property
    def address(self) -> Address:
        """The address, spelled out as opening the page does."""
        return _form(self).written

    @property
    def unknown_keys(self) -> list[str]:
        """The keys of the link and of the edits that the page has ignored."""
        stages = (Stage(self.page, self.query, self.edits[:n]) for n in range(len(self.edits) + 1))
        return [key for stage in stages for key in _form(stage).unknown_keys]

    @property
    def fields(self) -> dict[str, object]:
        """The page's keys and controls, with their values."""
        screen = self.page.read(open_form(self.address))()
        return _form(self).values | values_in([*screen.controls, *screen.view, *screen.details])

    @property
    def figures(self) -> dict[str, float]:
        """The numbers in the page's JSON."""
        return _figures(self)

    @property
    def view(self) -> Nodes:
        """What the page shows."""
        return _view(self, language())


@lru_cache(maxsize=256)
def _form(stage: Stage) -> Form:
    address = parse_address(stage.query)
    if stage.edits:
        earlier = Stage(stage.page, stage.query, stage.edits[:-1])
        address = stage.page.apply(dict(earlier.address), stage.edits[-1])
    form = open_form(address)
    stage.page.read(form)
    return form


@lru_cache(maxsize=256)
def _figures(stage: Stage) -> dict[str, float]:
    report = stage.page.downloads["result.json"](open_form(stage.address))
    return dict(_numbers(json.loads(report)))


@lru_cache(maxsize=256)
def _view(stage: Stage, _language: str) -> Nodes:
    stage.figures  # noqa: B018 (it raises what the view would only show)
    return require_whole(stage.page.read(open_form(stage.address))().view)


def _numbers(part: object, name: str = "") -> Iterator[tuple[str, float]]:
    if part is None and name.endswith(("_low", "_high")):  # an open end
        yield re.sub(r"\W", "_", name), OPEN_END if name.endswith("_high") else -OPEN_END
    elif isinstance(part, int | float):
        yield re.sub(r"\W", "_", name), float(part)
    elif isinstance(part, dict) or (isinstance(part, list) and len(part) <= 4):
        for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _numbers(inner, f"{name}_{key}".lstrip("_"))


class Solution:
    """The right answers of a step. Whatever needs a result may raise `UnfinishedError`."""

    def __init__(self, step: Step, pages: Mapping[str, Page]) -> None:
        page, query = opening_of(step)
        edits = tuple(
            action_named(name, value if isinstance(value, str) else spell(value))
            for name, value in step.then.items()
        )
        self.step = step
        self.before, self.after = Stage(pages[page], query), Stage(pages[page], query, edits)

    @cached_property
    def figures(self) -> dict[str, float]:
        """The page's numbers after the task, and with `before_` those before it."""
        before = {f"before_{name}": value for name, value in self.before.figures.items()}
        return before | self.after.figures

    def value(self, formula: str) -> float:
        """One of the step's formulas, worked out."""
        if math.isnan(value := value_of(formula, self.figures)):
            raise InputError(Problem.RATE_UNDEFINED, rate=formula)
        return value

    def filled(self, text: str) -> str:
        """A text of the step, with the figure in place of each `{name}`."""
        known = self.figures | {"answer": self.value(self.step.answer or "0")}
        return GAP.sub(lambda gap: rounded(known[gap[1]]) if gap[1] in known else gap[0], text)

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
