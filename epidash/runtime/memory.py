"""Caches in a process's memory that are limited in bytes, for results whose size a visitor sets."""

import gc
import sys
import threading
from collections.abc import Callable, Hashable
from functools import wraps
from operator import itemgetter
from types import FunctionType, ModuleType
from typing import Any, Generic, TypeVar, cast

import numpy as np
from cachetools import LRUCache

Value = TypeVar("Value")
Function = TypeVar("Function", bound=Callable[..., object])


class Shared:
    """A base for objects that many results refer to, and that count towards none of them."""


def bytes_in(*things: object) -> int:
    """The memory that these objects keep alive, through however many references."""
    seen, waiting, total = set(), list(things), 0
    while waiting:
        thing = waiting.pop()
        if id(thing) in seen or isinstance(thing, type | ModuleType | FunctionType | Shared):
            continue
        seen.add(id(thing))
        total += sys.getsizeof(thing)
        waiting += [thing.base] if isinstance(thing, np.ndarray) else gc.get_referents(thing)
    return total


class Memory(Generic[Value]):
    """The values that were used last, up to a total size. Threads may share it."""

    def __init__(self, megabytes: float) -> None:
        self._entries: LRUCache[Hashable, tuple[Value, int]]
        self._entries, self._lock = LRUCache(megabytes * 1e6, itemgetter(1)), threading.Lock()

    def get(self, key: Hashable) -> Value | None:
        """The value, if it is still there."""
        with self._lock:
            entry = self._entries.get(key)
        return entry[0] if entry else None

    def keep(self, key: Hashable, value: Value, size: int) -> None:
        """Keep a value of so many bytes, unless it alone is larger than the limit."""
        if size <= self._entries.maxsize:
            with self._lock:
                self._entries[key] = value, size


def cached(*, megabytes: float) -> Callable[[Function], Function]:
    """As `lru_cache`, but limited by the size of the arguments and results that it holds."""

    def decorate(function: Function) -> Function:
        memory: Memory[Any] = Memory(megabytes)

        @wraps(function)
        def remembering(*arguments: Hashable) -> object:
            if (result := memory.get(arguments)) is None:
                result = function(*arguments)
                memory.keep(arguments, result, bytes_in(arguments, result))
            return result

        return cast(Function, remembering)

    return decorate
