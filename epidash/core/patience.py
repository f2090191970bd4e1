"""A time limit for code that cannot be asked to stop, such as SymPy on a stranger's formula.

A signal reaches only the main thread, and a process of its own would take too long to start on
Windows. So a timer has the interpreter raise in the working thread, between two instructions.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from epidash.core.errors import InputError, Problem

Result = TypeVar("Result")
_armed = threading.local()


class _Alarm:
    def __init__(self, seconds: float) -> None:
        # A class of its own: `except Exception` must not swallow it, nor another limit catch it.
        self.error = type("TimeIsUp", (BaseException,), {})
        self.thread, self.is_over = ctypes.c_ulong(threading.get_ident()), threading.Lock()
        self.timer = threading.Timer(seconds, self._ring)

    def _ring(self) -> None:
        if self.is_over.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(self.thread, ctypes.py_object(self.error))

    def disarm(self) -> None:
        self.timer.cancel()
        if not self.is_over.acquire(blocking=False) and self.timer.is_alive():
            self.timer.join()  # it is ringing, and its exception must arrive here


def within(seconds: float, work: Callable[[], Result]) -> Result:
    """The result of the work, or a refusal if it takes longer."""
    alarms: list[_Alarm] = vars(_armed).setdefault("alarms", [])
    depth, alarm = len(alarms), _Alarm(seconds)
    try:
        try:
            alarms.append(alarm)
            alarm.timer.start()
            return work()
        finally:
            while len(alarms) > depth:  # an inner one too, if this one cut its tidying short
                alarms[-1].disarm()
                alarms.pop()
    except (alarm.error, RecursionError, MemoryError):  # type: ignore[misc]
        del alarms[depth:]
        raise InputError(Problem.TOO_INVOLVED) from None
