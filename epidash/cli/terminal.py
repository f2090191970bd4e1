"""What the commands read from the terminal, and where they print."""

import io
from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

from epidash.core.errors import InputError, Problem, to_number


def printable(text: str) -> str:
    """One line, in which a file's cells cannot steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def a_number(text: str) -> float:
    """The type of an option that takes a number or a fraction such as 1/3."""
    try:
        return to_number("", text)
    except InputError:
        raise ArgumentTypeError(f"{text!r} is not a number") from None


@contextmanager
def printing_to(file: str | None) -> Iterator[None]:
    """Write what is printed to a file, if one is named. A refusal leaves that file as it was."""
    if file in (None, "-"):
        yield
        return
    with redirect_stdout(io.StringIO()) as printed:
        yield
    try:
        Path(str(file)).write_bytes(printed.getvalue().encode(errors="backslashreplace"))
    except OSError as error:
        raise InputError(Problem.UNWRITABLE_FILE, file=file, reason=error.strerror) from None
