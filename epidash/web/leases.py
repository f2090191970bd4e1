"""Who has a core, a place in the queue, or a piece of work in hand.

A cancelled job is killed and cannot give anything back. So a lease ends when its holder has died
or, on another machine, when it is no longer renewed.
"""

import os
import socket
from collections.abc import Iterable

import psutil

from epidash.web.store import shared_store


def _me() -> tuple[str, int]:
    return socket.gethostname(), os.getpid()


def take_one(names: Iterable[str], seconds: float) -> str | None:
    """The first of these leases that was free, now ours."""
    store = shared_store()
    for name in names:
        holder = store.get(name)
        if holder and _has_died(*holder):
            store.delete(name)
        elif holder:
            continue
        if store.add(name, _me(), seconds):
            return name
    return None


def renew(name: str, seconds: float) -> None:
    """Keep a lease for longer."""
    shared_store().set(name, _me(), seconds)


def give_back(name: str) -> None:
    """End a lease."""
    shared_store().delete(name)


def _has_died(host: str, process: int) -> bool:
    try:
        return host == _me()[0] and psutil.Process(process).status() == psutil.STATUS_ZOMBIE
    except psutil.Error:
        return True
