"""The state of each job, which the web workers and the jobs' supervisors share through the store.

A job is named after the first piece of work that its page lacks, so visitors who lack the same work
follow one job. Every entry expires unless it is renewed, so a dead or hung process leaves none.
"""

from dataclasses import dataclass

from epidash.web.jobs.compute import WAITING
from epidash.web.jobs.store import KEPT_SECONDS, key_for, shared_store

# A page asks four times a second, and once a second while its tab is hidden.
WANTED_SECONDS, AFTER_CANCEL_SECONDS = 4.0, 1.5
RUNNING_SECONDS = 10.0


@dataclass(frozen=True)
class Order:
    """A job's name, and the page that it is to draw or the download that it is to make."""

    name: str
    page: str
    address: str
    file: str = ""

    @property
    def page_key(self) -> str:
        """A key that tells apart the pages which lack the same first piece of work."""
        return key_for(self.page, self.address, self.file)


def want(name: str, seconds: float = WANTED_SECONDS) -> None:
    """Record that somebody waits for a job."""
    shared_store().set(f"wanted {name}", True, seconds)


def is_wanted(name: str, current_key: str = "") -> bool:
    """Whether somebody has lately waited for a job, or for the result that it computes now.

    If not, the job is dropped, and an entry tells a page that polls too late to start it again.
    """
    store = shared_store()
    if any(f"wanted {each}" in store for each in {name, current_key or name}):
        return True
    store.set(f"abandoned {name}", True, KEPT_SECONDS)
    return False


def was_abandoned(name: str) -> bool:
    """Whether a job has ended only because nobody seemed to wait for it."""
    return f"abandoned {name}" in shared_store()


def submit(order: Order) -> bool:
    """Ask for a job. False if it is running already; else its name must go into a queue."""
    store = shared_store()
    want(order.name)
    if f"running {order.name}" in store:
        return False
    store.delete(f"abandoned {order.name}")
    store.set(f"order {order.name}", order, KEPT_SECONDS)
    return True


def is_waiting(name: str) -> bool:
    """Whether a name in a queue still stands for a job that should be started."""
    return is_wanted(name) and f"order {name}" in shared_store()


def claim(name: str) -> Order | None:
    """The order, if it is wanted and no other supervisor has taken it."""
    store = shared_store()
    order: Order | None = store.get(f"order {name}")
    is_ours = (
        order
        and is_wanted(name)
        and store.add(f"running {name}", (order.page_key, 0), RUNNING_SECONDS)
    )
    withdraw(name)
    return order if is_ours else None


def withdraw(name: str) -> None:
    """Withdraw an order. Unless the job runs, its pages then see it as ended."""
    shared_store().delete(f"order {name}")


def report(name: str, page_key: str, done: float) -> None:
    """Record that a job runs, and the share that is done."""
    shared_store().set(f"running {name}", (page_key, done), RUNNING_SECONDS)


def end(name: str) -> None:
    """Record that a job has ended."""
    shared_store().delete(f"running {name}")


def progress_of(name: str, page_key: str) -> float | None:
    """The share done; `WAITING` in a queue; None once the job has ended in whatever way.

    A job that draws another page has ended for this one as soon as their common piece is done.
    """
    store = shared_store()
    is_queued = f"order {name}" in store  # first, as an order goes only once its job runs
    running: tuple[str, float] | None = store.get(f"running {name}")
    if not running:
        return WAITING if is_queued else None
    return None if running[0] != page_key and name in store else running[1]
