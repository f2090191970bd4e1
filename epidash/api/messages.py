"""A result's warnings and assumptions as sentences, with each remedy as the argument to give."""

import html
import json
import re
from collections.abc import Sequence
from keyword import iskeyword

from epidash.operations.refusals import with_remedies
from epidash.operations.results import Message, Remedy, Result, labelled

WORDS = ("NAME", "OUTPUT", "KIND", "UNIT", "MARK")  # the forms that stand for a text


def as_argument(remedy: Remedy) -> str:
    """A remedy as it is written in a call."""
    match remedy.value:
        case None if ":" in remedy.form:
            value = f"({re.sub('[:=]', ', ', remedy.form)})"
        case None if "," in remedy.form:
            value = "[…]"
        case None:
            value = '"…"' if remedy.form in WORDS else remedy.form
        case str() | list():
            value = json.dumps(remedy.value, ensure_ascii=False)
        case other:
            value = f"{other:.12g}" if isinstance(other, float) else str(other)
    if remedy.option == "values" and not iskeyword(remedy.name):
        own = f"{remedy.name or 'NAME'}={value}"
    elif remedy.name:
        own = f"{remedy.option}={{{json.dumps(remedy.name, ensure_ascii=False)}: {value}}}"
    else:
        own = f"{remedy.option}={value}"
    return ", ".join([own, *map(as_argument, remedy.also)])


def sentences(messages: Sequence[Message]) -> list[str]:
    """The messages, each with the arguments that would change it."""
    return [with_remedies(each, as_argument) for each in messages]


class WithMessages:
    """What the functions return has these lists of sentences, and prints them below itself.

    Attributes:
        warnings: Why the result may mislead, the gravest first.
        assumed: What was decided for you, each with the argument that changes it.
        notes: Further remarks. For data and their fits, they begin with those in `assumed`.
    """

    warnings: Sequence[str] = ()
    assumed: Sequence[str] = ()
    notes: Sequence[str] = ()

    def _take_messages(self, result: Result, warnings: Sequence[str] = ()) -> None:
        self.warnings = [*sentences(result.warnings), *warnings]
        self.assumed = sentences(result.assumed)
        self.notes = result.notes

    def _message_lines(self) -> list[str]:
        others = [note for note in self.notes if note not in (*self.assumed, *self.warnings)]
        return labelled(self.warnings, self.assumed, others)


def as_paragraphs(lines: Sequence[str]) -> str:
    """Lines as HTML. The classes keep a notebook from taking dollar signs for LaTeX."""
    return "".join(
        f'<p class="tex2jax_ignore mathjax_ignore">{html.escape(line)}</p>' for line in lines
    )
