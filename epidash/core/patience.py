"""A time limit for SymPy, which cannot be asked to stop and may meet a stranger's formula.

A signal reaches only the main thread, and a process of its own would take too long to start on
Windows. So the interpreter's trace hook looks at the clock. It raises only as one of SymPy's own
functions begins, where no lock is held and nothing is half written.
"""

import inspect
import sys
import time
from collections.abc import Callable
from itertools import cycle
from types import FrameType
from typing import TypeVar

from epidash.core.errors import InputError, Problem

Result = TypeVar("Result")
CALLS_BETWEEN_LOOKS = 500


class _TimeIsUp(BaseException):
    """No `except Exception` on the way may swallow it."""


def within(seconds: float, work: Callable[[], Result]) -> Result:
    """The result of the work, or a refusal if it takes more of this thread's processor time."""
    deadline, turns = time.thread_time() + seconds, cycle(range(CALLS_BETWEEN_LOOKS))

    def on_call(frame: FrameType, _event: str, _argument: object) -> None:
        if next(turns) or time.thread_time() < deadline:
            return
        is_sympys = str(frame.f_globals.get("__name__")).startswith("sympy.")
        if is_sympys and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            raise _TimeIsUp

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        return work()
    except (_TimeIsUp, RecursionError, MemoryError):
        raise InputError(Problem.TOO_INVOLVED) from None
    finally:
        sys.settrace(before)
