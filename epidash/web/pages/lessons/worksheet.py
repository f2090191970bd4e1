"""A lesson on paper, with room to write or with its answers: the page `/worksheet`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import segno

from epidash.core.errors import InputError, Problem
from epidash.files.lessons import Lesson, Option, right_among
from epidash.text.language import N_, _, language
from epidash.web.features.lessons.checks import check_lesson
from epidash.web.features.lessons.curves import blank_chart, gives_away, true_curve
from epidash.web.features.lessons.links import read_lesson, step_address
from epidash.web.features.lessons.outline import result_of
from epidash.web.features.lessons.solution import Solution
from epidash.web.features.lessons.words import LOCAL_ONLY
from epidash.web.flow.page import Draw, Page, Screen
from epidash.web.pages.lessons.paper_chart import paper_chart
from epidash.web.state.form import LANGUAGE, Form
from epidash.web.state.keys import Flag, Text
from epidash.web.ui.controls import control
from epidash.web.ui.markup import Child, Node, Nodes, note, tag, warning_list, widget
from epidash.web.ui.paper import document
from epidash.web.ui.waiting import when_ready

WITH_KEY = Flag("sheet-key", N_("With the answers"))
SITE = Text("sheet-site", N_("Address at which students reach Epidash"))
LONGEST_SITE = 300


def checked_site(site: str) -> str:
    """The address of a server, with a slash at its end."""
    if not (site.startswith(("http://", "https://")) and len(site) <= LONGEST_SITE):
        form = "http://HOST:PORT"
        raise InputError(Problem.BAD_SPELLING, SITE.name, text=site[:LONGEST_SITE], form=form)
    return site.strip().rstrip("/") + "/"


@dataclass(frozen=True)
class Worksheet:
    """The sheet for a lesson. Without a `site`, it has no QR code."""

    name: str
    lesson: Lesson
    pages: Mapping[str, Page]
    site: str
    with_key: bool

    def html(self) -> str:
        """The sheet as a file of its own."""
        return document(self.lesson.title, self.paper())

    def paper(self) -> Node:
        """The sheet as markup."""
        who = tag("p.who", tag("span", _("Name")), tag("span", _("Date")))
        about = tag(
            "div",
            tag("h2", self.lesson.title),
            tag("p", self.lesson.summary),
            note(f"{self.site}lessons") if self.site else None,
            tag("p.solved", _("Answer key")) if self.with_key else who,
        )
        steps = map(self._step, range(1, len(self.lesson.steps) + 1))
        return tag("article.paper", tag("header", about, self._code()), *steps, data_theme="light")

    def _code(self) -> Child:
        if not self.site:
            return None
        page, address = step_address(self.name, self.lesson, 1)
        link = f"{self.site}{page}?{address}&{LANGUAGE.name}={language()}"
        if len(link) > LONGEST_SITE:  # a dense code does not survive a photocopier
            link = f"{self.site}lessons?{LANGUAGE.name}={language()}"
        source = segno.make_qr(link).svg_data_uri(light="white", omitsize=True, border=2)
        return tag("a.qr", tag("img", src=source, alt=link), href=link)

    def _step(self, place: int) -> Node:
        step = self.lesson.steps[place - 1]
        solution = Solution(step, self.pages)
        story = (tag("p", paragraph) for paragraph in step.text.split("\n\n"))
        heading = tag("div", tag("h3", f"{place}. {step.title}"), *story)
        parts = [
            _asked(_("Predict"), step.predict, *self._prediction(place, solution)),
            _asked(_("Try it"), step.task),
            _asked(_("Answer"), step.question, *self._answer(solution)),
            _asked(_("Explain"), step.reflect, self._lines_or_key(4, solution, step.reflect_key)),
        ]
        return tag("section", heading, *parts)

    def _lines_or_key(self, lines: int, solution: Solution, key: str = "") -> Node:
        """Lines to write on, or what the key has in their place."""
        if self.with_key and key:
            return tag("p.solved", solution.filled(key))
        return tag("div.lines", *[tag("i")] * (1 if self.with_key else lines))

    def _axes(self, place: int, solution: Solution) -> Nodes:
        """The axes of a prediction. They leave out a curve that is an earlier step's result."""
        step, blank = solution.step, blank_chart(solution)
        if not blank:
            return []
        layout, traces = blank[1]["figure"]["layout"], blank[1]["figure"]["data"]
        earlier = (Solution(each, self.pages) for each in self.lesson.steps[: place - 1])
        if not self.with_key and any(gives_away(solution, each) for each in earlier):
            copy = note(_("When you reach this step, copy the dotted curve from the screen."))
            return [paper_chart(layout, [], step.predict), copy]
        if self.with_key and step.sketch:
            traces = [*traces, true_curve(solution)]
        return [paper_chart(layout, traces, step.predict)]

    def _prediction(self, place: int, solution: Solution) -> Nodes:
        step, axes = solution.step, self._axes(place, solution)
        if step.sketch:
            return axes
        if step.predict_options:
            return [*axes, self._options(step.predict_options, solution)]
        result = result_of(solution).get("text", "") if self.with_key else ""
        return [*axes, self._lines_or_key(1 if step.predict_value else 2, solution, result)]

    def _answer(self, solution: Solution) -> Nodes:
        step = solution.step
        if not self.with_key:
            return [self._options(step.options, solution) or self._lines_or_key(2, solution)]
        right: Child = tag("strong", solution.answer_text(), " · ")
        right = None if step.options or "{answer}" in step.explain else right
        explained = tag("p.solved", right, solution.filled(step.explain))
        return [self._options(step.options, solution), explained]

    def _options(self, options: Sequence[Option], solution: Solution) -> Child:
        right: Collection[int] = right_among(options, solution.figures) if self.with_key else ()
        items = [
            tag("li.solved" if i in right else "li", tag("i", "✕" * (i in right)), option.text)
            for i, option in enumerate(options)
        ]
        return tag("ul.boxes", *items) if items else None


def _asked(heading: str, text: str, *below: Child) -> Child:
    return tag("div", tag("p", tag("strong", f"{heading}. "), text), *below) if text else None


def worksheet_page(pages: Mapping[str, Page]) -> Page:
    """The page that shows a worksheet, to print or to save."""

    def sheet_of(form: Form) -> Worksheet:
        name, lesson = read_lesson(form)
        with_key, site = form.read(WITH_KEY), form.read(SITE)
        return Worksheet(name, lesson, pages, site and checked_site(site), with_key)

    def read(form: Form) -> Draw:
        sheet = sheet_of(form)
        is_local = sheet.site.partition("//")[2].startswith(("localhost", "127.", "[::1]"))
        tools = tag(
            "div.sheet-tools.lead",
            control(SITE),
            widget("OwnSite", field=SITE.name),
            control(WITH_KEY),
            widget("PrintButton", label=_("Print, or save as PDF")),
            widget("Download", file="worksheet.html"),
        )
        top = [
            tag("h2.title.lead", _("Worksheet")),
            tools,
            warning_list([_(LOCAL_ONLY)] * is_local) or note(_("The QR code opens the lesson.")),
        ]

        def draw() -> Screen:
            mistakes = warning_list(check_lesson(sheet.name, sheet.lesson, pages))
            return Screen([], [*top, mistakes, *when_ready(lambda: [sheet.paper()])])

        return draw

    downloads = {"worksheet.html": lambda form: sheet_of(form).html()}
    return Page("worksheet", N_("Worksheet"), read, downloads=downloads, is_listed=False)
