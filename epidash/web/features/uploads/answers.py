"""The visitor's answers on a previewed file, and what the reader makes of it with them."""

from dataclasses import replace
from typing import Any

from epidash.core.caching import cached_property
from epidash.core.series import Series
from epidash.files.tables.choices import ANSWERS, EVERY, ROW_LISTS, ROWS, Choices, Question
from epidash.operations.read import ReadResult
from epidash.operations.read.findings import Findings, examine
from epidash.text.language import _
from epidash.web.features.uploads.files import from_book
from epidash.web.features.uploads.keys import UPLOAD_KEY, UPLOAD_NAME, WHERE, answer_key
from epidash.web.features.uploads.pointing import row_in, rows_in
from epidash.web.state.address import Address, parse_address


class Upload:
    """A file, as the address says to read it."""

    def __init__(self, address: Address, needs_cases: bool = False) -> None:
        self.address, self.token = address, address.get(UPLOAD_KEY.name, "")
        self.name = address.get(UPLOAD_NAME.name) or _("Pasted cells")
        self.where = parse_address(address.get(WHERE.name, ""), lists=())
        self.needs_cases = needs_cases

    @property
    def title(self) -> str:
        """The chosen region, and the file."""
        chosen = [value for value in self.where.values() if value.strip() not in ("", EVERY)]
        return ", ".join([*chosen, self.name])

    def given(self, name: str) -> Any:
        """One of the answers, or None."""
        value = self.address.get(answer_key(name).name)
        known = ANSWERS.get(name.removeprefix("second-"), (value,))
        return value if value and value in known else None

    @cached_property
    def choices(self) -> Choices:
        """The answers so far."""
        answers = {name: self.given(name) for name in ("sheet", "time", "column", "of", *ANSWERS)}
        answers |= {name: row_in(self.address, answer_key(name)) for name in ROWS}
        for name in ROW_LISTS:
            answers[name] = tuple((n, n) for n in sorted(rows_in(self.address, answer_key(name))))
        return Choices(where=self.where, needs_cases=self.needs_cases, **answers)

    @cached_property
    def second_choices(self) -> Choices | None:
        """The answers for a second series, if one is chosen."""
        if self.choices.of or (column := self.given("second")) in (None, self.found.options.column):
            return None
        return replace(self.choices, column=column, kind=self.given("second-kind"))

    @cached_property
    def found(self) -> Findings:
        """What the reader makes of the file, with the visitor's choices."""
        return self.examined(self.choices)

    def examined(self, choices: Choices) -> Findings:
        """What it makes of the file with any choices."""
        return from_book(self.token, choices, "findings", lambda book, _: examine(book, choices))

    @cached_property
    def result(self) -> ReadResult:
        """The series, and the second one if that is chosen, once nothing is left to ask."""
        result, second = _result_of(self.found), self.second_choices
        return result.together_with(_result_of(self.examined(second))) if second else result

    def named(self, series: Series) -> Series:
        """A line list counts cases, whatever its column of dates is called."""
        return replace(series, name=_("Cases")) if self.found.options.is_line_list else series

    @property
    def series(self) -> Series:
        """What was read."""
        return self.named(next(iter(self.result.outbreak.series.values())))

    @property
    def second(self) -> Series | None:
        """The series that is to be fitted together with the first, if one is chosen."""
        return self.result.series if len(self.result.readings) > 1 else None


def _result_of(found: Findings) -> ReadResult:
    if not isinstance(outcome := found.outcome, ReadResult):
        raise outcome.refusal() if isinstance(outcome, Question) else outcome
    return outcome
