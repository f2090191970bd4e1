import re
from datetime import date

import pytest

from epidash.core.errors import InputError, Problem
from epidash.core.fitting.problems.diagnostics import GRAVEST_FIRST
from epidash.core.models.hints import Finding
from epidash.files.models import builtin_models
from epidash.files.tables.choices import Remark
from epidash.text import diagnostics, hints, messages, reading
from epidash.text.language import LANGUAGES, speaking
from epidash.text.numbers import calendar_day, measured, number, people
from epidash.text.symbols import latex_equations
from tools.messages import english_texts, translations


def test_german_is_complete_and_has_the_same_gaps():
    german = translations()
    assert set(german) == set(english_texts()), "Run `make messages`."
    for english, text in german.items():
        assert text, english
        assert set(re.findall(r"{\w+}", text)) == set(re.findall(r"{\w+}", english)), english


def test_every_refusal_and_every_doubt_has_words():
    assert set(messages.WORDS) == set(Problem)
    assert set(diagnostics.WORDS) == set(GRAVEST_FIRST)
    assert set(hints.WORDS) == set(Finding)
    assert set(reading.GUESSES | reading.WARNINGS) == set(Remark)


@pytest.mark.parametrize("at_field", [False, True])
@pytest.mark.parametrize("problem", Problem)
def test_every_refusal_can_be_filled_in_in_both_languages(problem, at_field):
    template = (messages.WORDS | (messages.AT_FIELD if at_field else {}))[problem]
    values = {gap: f"<{gap}>" for gap in re.findall(r"{(\w+)}", template)}
    sentences = set()
    for language in LANGUAGES:
        with speaking(language):
            sentence = messages.describe(InputError(problem, **values), at_field=at_field)
        assert set(re.findall(r"<\w+>", sentence)) == set(values.values())
        sentences.add(sentence)
    assert len(sentences) == len(LANGUAGES)


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", ["1,234.5", "−1.2×10⁻⁷", "2.88 million", "1.700", "1 Mar 2020"]),
        ("de", ["1.234,5", "−1,2×10⁻⁷", "2,88 Millionen", "1,700", "1. März 2020"]),
    ],
)
def test_numbers_and_dates(language, expected):
    with speaking(language):
        shown = [number(1234.5, 6), number(-1.2e-7), people(2.881e6), measured(1.6998, 0.0298)]
        assert [*shown, calendar_day(date(2020, 3, 1))] == expected


def test_equations_come_from_the_flows():
    expected = r"\frac{dI}{dt} &=  \frac{\beta S I}{N} - \gamma I"
    assert expected in latex_equations(builtin_models()["sir"])
