"""How long work says how far it is. The listener may raise to stop it."""

from collections.abc import Callable

Progress = Callable[[float], None]


def unheard(_done: float) -> None:
    """The listener for when nobody is waiting."""


def stuck_at(progress: Progress, done: float) -> Progress:
    """A listener for a small piece of the work, which can still be stopped."""
    return lambda _: progress(done)


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """A listener for one of several equal parts of the work."""
    return lambda done: progress((index + done) / count)
