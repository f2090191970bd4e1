"""How long work says how far it is. The listener may raise to stop it."""

from collections.abc import Callable

Progress = Callable[[float], None]


def unheard(_done: float) -> None:
    """The listener for when nobody is waiting."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """A listener for one of several equal parts of the work."""
    return lambda done: progress((index + done) / count)
