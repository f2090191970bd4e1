"""A result's warnings and assumptions on stderr, with each remedy as the flag that sets it."""

import sys
from collections.abc import Sequence
from shlex import quote

from epidash.cli.terminal import printable
from epidash.core.errors import InputError, Problem
from epidash.operations.refusals import refusal_message, with_remedies
from epidash.operations.results import Message, Remedy, Result, labelled


def as_flag(remedy: Remedy) -> str:
    """A remedy as it is typed on the command line."""
    match remedy.value:
        case None:
            value = remedy.form
        case tuple(parts):
            value = ":".join(map(str, parts))
        case list(names):
            value = ",".join(names)
        case other:
            value = f"{other:.12g}" if isinstance(other, float) else str(other)
    name = remedy.name or ("NAME" if remedy.option == "values" else "")
    word = quote(f"{name}={value}" if name else value)
    flag = "--" + remedy.option.replace("_", "-")
    if remedy.option == "model":
        own = f"the model {word}"
    elif remedy.option == "values":
        own = word
    else:
        own = flag if remedy.value is True else f"{flag} {word}"
    return " ".join([own, *map(as_flag, remedy.also)])


def sentence(message: Message) -> str:
    """A message, with the flags that would change it."""
    return printable(with_remedies(message, as_flag))


def refusal(error: InputError) -> str:
    """A refusal, with the flags that would settle it."""
    if error.problem is Problem.FILES_ONLY:
        error = error.at(option=f"--{error.values['option']}".replace("_", "-"))
    return sentence(refusal_message(error, longest=sys.maxsize))


def lines_of(result: Result) -> list[str]:
    """All that a result has to say."""
    warnings, assumed = ([*map(sentence, each)] for each in (result.warnings, result.assumed))
    return labelled(warnings, assumed, [*map(printable, result.notes)])


def print_messages(result: Result, *, said: Sequence[str] = ()) -> None:
    """Print those lines, apart from any that have been `said` already."""
    for line in lines_of(result):
        if line not in said:
            print(line, file=sys.stderr)
