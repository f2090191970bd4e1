"""Loops that Numba compiles. Numba itself is imported only when the first of them is called.

The loops of one module are compiled, kept and loaded together, as a `Kernel`. A caller simply waits
for that. A server cannot, and says with `loop_fallback` what to do until a kernel is loaded.
"""

import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache, update_wrapper
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from epidash.runtime.loop_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., object])
Namespace = dict[str, Any]


class InterpreterGaveUpError(Exception):
    """A loop has taken too long without Numba, or has met a number that is not finite."""


class Loop:
    """A function that runs as machine code, and may call other loops."""

    def __init__(self, function: Callable[..., object], **options: object) -> None:
        update_wrapper(self, function)
        self.py_func, self.options = cast(FunctionType, function), options
        self.kernel = kernel_of(function.__module__)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """Run the loop. Its first call loads or compiles it."""
        if not self.kernel.is_loaded and (fallback := loop_fallback.get()):
            return fallback(self, arguments, named)
        return self.kernel.machine_code[self.py_func.__name__](*arguments, **named)

    def interpreted(self, arguments: tuple[Any, ...], named: Namespace, seconds: float) -> Any:
        """Run the same source in Python. If that gives up, the arguments are as they were.

        Python and Numba round alike, and differ only at an overflow or a NaN.
        """
        deadline = time.thread_time() + seconds

        def timed(function: FunctionType, _loop: Loop) -> Callable[..., object]:
            def call(*given: object, **by_name: object) -> object:
                if time.thread_time() > deadline:
                    raise InterpreterGaveUpError
                return function(*given, **by_name)

            return call

        function = _rebound(self.py_func.__globals__, timed)[self.py_func.__name__]
        copies = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
        try:
            with np.errstate(all="raise", under="ignore"):
                result = function(*copies, **named)
        except (ArithmeticError, ValueError):
            raise InterpreterGaveUpError from None
        for argument, copy in zip(arguments, copies, strict=True):
            if copy is not argument and not np.array_equal(argument, copy):
                argument[...] = copy
        return result


class Kernel:
    """The loops of one module. Whoever has called each of them once may set `is_loaded`."""

    def __init__(self, module: str) -> None:
        self.module, self.is_loaded = module, False
        self._folder: Path | None = None
        self._machine_code: Namespace = {}

    @property
    def folder(self) -> Path:
        """Where its machine code is kept. It is made again if it has been deleted."""
        if not (self._folder and self._folder.is_dir()):
            names = vars(sys.modules[self.module]).values()
            used = {each.py_func.__code__.co_filename for each in names if isinstance(each, Loop)}
            self._folder = cache_folder(used)
        return self._folder

    @property
    def machine_code(self) -> Namespace:
        """The module's names, with Numba's function in place of each loop."""
        if not self._machine_code:
            with _numba_settings:
                self._machine_code = self._machine_code or self._jit()
        return self._machine_code

    def _jit(self) -> Namespace:
        numba: Any = import_module("numba")  # slow to load
        config = numba.core.config

        def jitted(function: FunctionType, loop: Loop) -> object:
            return numba.njit(**loop.options)(function)

        usual = config.CACHE_DIR
        config.CACHE_DIR = str(self.folder)
        try:
            return _rebound(vars(sys.modules[self.module]), jitted)
        finally:
            config.CACHE_DIR = usual  # a notebook may use Numba too


def _rebound(names: Namespace, wrap: Callable[[FunctionType, Loop], object]) -> Namespace:
    """A copy of a module's names, in which each loop is wrapped and calls wrapped loops."""
    copy = dict(names)
    for name, loop in names.items():
        if isinstance(loop, Loop):
            old = loop.py_func
            own = copy if old.__globals__ is names else _rebound(old.__globals__, wrap)
            copy[name] = wrap(FunctionType(old.__code__, own, None, old.__defaults__), loop)
    return copy


@cache
def kernel_of(module: str) -> Kernel:
    """The kernel of a module, by its name."""
    return Kernel(module)


_numba_settings = threading.Lock()
Fallback = Callable[[Loop, tuple[Any, ...], Namespace], Any]
loop_fallback: ContextVar[Fallback | None] = ContextVar("loop_fallback", default=None)


def compiled(function: Function) -> Function:
    """The compiled loop releases the interpreter, so threads run side by side.

    A division by zero gives infinity or NaN, as in NumPy.
    """
    return cast(Function, Loop(function, cache=True, nogil=True, error_model="numpy"))


def inlined(function: Function) -> Function:
    """A part of a compiled loop, written into it so that calling it costs nothing."""
    return cast(Function, Loop(function, inline="always"))
