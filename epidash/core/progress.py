"""How long work says how far it is. The listener may raise to stop it."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

Progress = Callable[[float], None]


def unheard(_done: float) -> None:
    """The listener for when nobody is waiting."""


def stuck_at(progress: Progress, done: float) -> Progress:
    """A listener for a small piece of the work, which can still be stopped."""
    return lambda _: progress(done)


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """A listener for one of several equal parts of the work."""
    return lambda done: progress((index + done) / count)


# Does work that has turned out to be slow. It gets all that determines the result, and the work.
# A server puts a function here that can hand the work to a job.
SlowWork = Callable[[tuple[object, ...], Callable[[Progress], Any]], Any]
slow_work: ContextVar[SlowWork] = ContextVar("slow work", default=lambda _, work: work(unheard))
