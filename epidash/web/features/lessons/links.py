"""The keys that name a lesson and its step, and the links to a step."""

from epidash.files.lessons import Lesson, Step, lessons_in
from epidash.text.language import language
from epidash.web.state.address import parse_address, write_address
from epidash.web.state.form import LANGUAGE, Form
from epidash.web.state.keys import Choice, Number, Text, Whole, without
from epidash.web.ui.markup import Node, widget

LESSON: Choice[str] = Choice("lesson-name", options=())
STEP, ANSWER = Whole("lesson-step", default=1, low=1), Number("lesson-answer")
VERSION = Text("lesson-version")  # of the step, which an address follows if the teacher moves it
LESSON_KEYS = (LESSON, STEP, ANSWER, VERSION)


def read_lesson(form: Form) -> tuple[str, Lesson]:
    """The lesson that an address names, or else the first."""
    lessons = lessons_in(language())[0]
    name = form.read(LESSON.but(options=lessons))
    return name, lessons[name]


def split_link(step: Step) -> tuple[str, str]:
    """The page and the query of a step's own link."""
    page, _mark, query = step.link.partition("?")
    # A copied address may hold its author's language, and a step of another lesson.
    return page, write_address(without(parse_address(query), LANGUAGE, *LESSON_KEYS))


def step_keys(name: str, place: int) -> dict[str, str]:
    """The keys that put a step beside a page. Steps count from 1."""
    return {LESSON.name: name, STEP.name: str(place)}


def step_address(name: str, lesson: Lesson, place: int) -> tuple[str, str]:
    """The page and the address at which a step opens."""
    page, query = split_link(lesson.steps[place - 1])
    return page, write_address(parse_address(query) | step_keys(name, place))


def step_links(name: str, lesson: Lesson) -> list[tuple[str, str, str]]:
    """Each step's page, the address at which it opens, and its version."""
    steps = enumerate(lesson.steps, 1)
    return [(*step_address(name, lesson, place), step.version) for place, step in steps]


def lesson_link(page: str, name: str, label: str, look: str = "") -> Node:
    """A link to a page about a whole lesson, such as its worksheet."""
    address = write_address({LESSON.name: name})
    return widget("PageLink", page=page, address=address, label=label, look=look)
