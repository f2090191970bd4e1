"""The screen of the step: the reader's next question or else its series, beside the sheet."""

from dataclasses import replace

import numpy as np

from epidash import charts
from epidash.core.errors import InputError
from epidash.core.series import Series
from epidash.export.reading import python_call, shell_command
from epidash.files.tables.choices import Question
from epidash.operations.read.findings import try_answers
from epidash.operations.results import Message
from epidash.text.language import _
from epidash.text.numbers import calendar_day, number
from epidash.text.reading import KINDS, describe_spacing
from epidash.text.time_words import count_title
from epidash.web.features.uploads import questions
from epidash.web.features.uploads.answers import Upload
from epidash.web.features.uploads.files import from_book
from epidash.web.features.uploads.keys import FIND, POINTING, SKIP, UPLOAD_NAME, answer_key
from epidash.web.features.uploads.panel import panel
from epidash.web.features.uploads.pointing import row_in, sheet_grid
from epidash.web.features.uploads.questions import AT_ONCE, LABELS, answer_label
from epidash.web.flow.page import Screen
from epidash.web.state.actions import CancelUpload, UseUpload
from epidash.web.ui.chart_widget import chart_node
from epidash.web.ui.controls import button, control
from epidash.web.ui.markup import Node, Nodes, card, key_figure, note, tag, warning_list, widget
from epidash.web.ui.time_axes import series_axis
from epidash.web.ui.waiting import once_ready, when_ready


class Preview(Upload):
    """A file's preview. Once the visitor points at the grid, a question gives way to the plot."""

    def screen(self) -> Screen:
        """The choices, the sheet, the question or the series, and the command."""
        use = once_ready(lambda: [button(_("Use these data"), UseUpload())] if self.result else [])
        title = tag("h2.step.lead", _("Is this what “{name}” holds?").format(name=self.name[:80]))
        back = button(_("Back to the data before"), CancelUpload())
        confirm = tag("div.toolbar.confirm.lead", *use, back, key="confirm")
        grid = sheet_grid(self.address, self.choices, lambda: self.found)
        view = [
            widget("ScrollToTop", key=self.token),
            *(once_ready(self._question_title) or [title]),
            *once_ready(self._survey_hint),
            *when_ready(self._view),
            *once_ready(self._way_out),
            *([*grid, confirm] if self._is_pointing else [confirm, *grid]),  # as a phone needs them
        ]
        return Screen(once_ready(lambda: panel(self)), view, once_ready(self._commands))

    @property
    def _is_pointing(self) -> bool:
        return bool(self.address.get(POINTING.name))

    @property
    def _search(self) -> str:
        return self.address.get(FIND.name, "")[:200]

    def _question_title(self) -> Nodes:
        if not isinstance(question := self.found.outcome, Question):
            return []
        column = questions.column_label(self.found.options, str(question.values.get("column")))
        question = replace(question, values={**question.values, "column": column})
        title = _(questions.TITLES[question.key]).format(column=column)
        is_long = len(question.answers) > AT_ONCE and not self._is_pointing
        return [
            tag("h2.step.lead", title),
            tag("p.lead.why", questions.reason(question)),
            control(FIND, value=self._search) if is_long else None,
        ]

    def _survey_hint(self) -> Nodes:
        """Ages are a time only in a survey, which only the visitor can tell."""
        own, series = self.found.options, self.found.likeliest
        is_other = own.is_line_list or (series and series.origin) or len(own.numbers) < 2
        if self.choices.of or is_other or not own.has_ages:
            return []
        text = _("Is this a survey by age? Then choose the number tested under “Out of”.")
        return [tag("p.note.lead", text)]

    def _way_out(self) -> Nodes:
        """A refusal leads to the grid."""
        if not isinstance(self.found.outcome, InputError) or self._is_pointing:
            return []
        return [tag("div.remedy.lead", button(_("Point at the table"), POINTING.set("yes")))]

    def _view(self) -> Nodes:
        if not isinstance(question := self.found.outcome, Question):
            return self._reading()
        if not self._is_pointing:
            return self._candidates(question)
        text = _("The plot shows the likeliest answer, until you choose one or point at the table.")
        series = self.found.likeliest
        guess = [_chart(self.named(series), None, text), tag("p.note.lead", text)] if series else []
        return [questions.answer_buttons(question, self.found.options), *guess]

    def _candidates(self, question: Question) -> Nodes:
        skip = row_in(self.address, SKIP) or 0
        answers, count = questions.shown_answers(question, self._search, skip)
        cards = from_book(
            self.token,
            self.choices,
            answers,
            lambda book, progress: try_answers(book, self.choices, question, answers, progress),
        )
        return questions.candidates(question, self.found.options, cards, skip, count)

    def _reading(self) -> Nodes:
        series, result = self.series, self.result
        low, high = (
            calendar_day(day)
            if (day := series.date_at(time))
            else number(series.number_at(time), 6)
            for time in series.times[[0, -1]].tolist()
        )
        size = key_figure(_("Last value"), number(series.values[-1], 6), _(KINDS[series.kind]))
        if series.tested is not None:
            size = key_figure(_("Tested"), number(series.tested.sum(), 6))
        span = _("{low} to {high}").format(low=low, high=high)
        figures = (
            key_figure(_("Rows"), number(len(series.values), 6), span),
            None if series.is_by_age else key_figure(_("Spacing"), describe_spacing(series)),
            size,
        )
        sentence = " ".join(each.text for each in result.decisions if each.code == "reading")
        guesses: list[Message] = [each for each in result.decisions if each.code != "reading"]
        return [
            tag("dl.key-figures", *figures),
            _chart(series, self.second, sentence),
            tag("p.sentence", sentence),
            warning_list(([each.text, _remedy_buttons([each])] for each in result.warnings), 2),
            tag("p.note.lead", " ".join(each.text for each in guesses)) if guesses else None,
            _remedy_buttons(guesses, "div.remedy.lead"),
        ]

    def _commands(self) -> Nodes:
        """The same reading without the page, for each series."""
        file = self.address.get(UPLOAD_NAME.name) or "cells.txt"
        model = "catalytic" if self.series.is_by_age else "sir"
        each = [self.choices, *filter(None, [self.second_choices])]
        lines = [write(file, own, model) for write in (shell_command, python_call) for own in each]
        text = _(
            "The server forgets the file within an hour. The series that you use stays in your "
            "browser."
        )
        title = _("Read it in the same way with a command or in Python")
        return [card(title, *(tag("pre.command", line) for line in lines), note(text), wide=True)]


def _chart(series: Series, second: Series | None, summary: str) -> Node:
    times, values = series.times - series.start, series.as_shares().values
    dots = [charts.points(times, values, series.name, charts.SECOND)]
    title = series.name[:40] if series.tested is None else count_title(series, series.kind)
    if second:
        dots.append(charts.points(times, second.values, second.name, charts.MODEL, "square"))
        values, title = np.append(values, second.values), _("People")
    top, least = charts.round_up(1.05 * values.max()), min(values.min(), 0)
    top = top if series.tested is None else min(top, 1.03)
    up = charts.axis(title, 1.05 * least - 0.02 * top, top)
    return chart_node(dots, series_axis(series, margin=0.02), up, summary)


def _remedy_buttons(messages: list[Message], name: str = "div.remedy") -> Node | None:
    """A button for each remedy that gives one of the fixed answers."""
    buttons = [
        button(
            f"{_(LABELS[remedy.option][0])}: {answer_label(remedy.option, remedy.value)}",
            answer_key(remedy.option).set(remedy.value),
        )
        for message in messages
        for remedy in message.remedies
        if remedy.option in LABELS and isinstance(remedy.value, str)
    ]
    return tag(name, *buttons) if buttons else None
