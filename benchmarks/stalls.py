"""The longest wait for a slider on a server with one worker, while something else goes wrong."""

from collections.abc import Mapping
from contextlib import AbstractContextManager

from benchmarks.report import report
from tools import faults
from tools.harness import ONE_WORKER, Server, serving, warmed_up

SECONDS, LIMIT = 10, 1.5
SMALL_STEPS = "tab=steps&method=rk4&step=0.01"


def _measure(server: Server, cases: Mapping[str, AbstractContextManager[object]]) -> None:
    warmed_up(server)
    for title, fault in cases.items():
        faults.slider_waits(server, 3)
        with fault:
            waits = faults.slider_waits(server, SECONDS)
        worst, detail = max(waits), f"{len(waits)} answers."
        report(f"Longest wait in seconds, {title}", worst, str(LIMIT), worst <= LIMIT, detail)


def main() -> None:
    """Measure without Redis, and with it."""
    with serving(ONE_WORKER) as server:
        cases = {
            "60 uploads trickle": faults.slow_senders(server, hung=False),
            "60 uploads hang": faults.slow_senders(server, hung=True),
            "four visitors load heavy files": faults.heavy_files(server),
            "four visitors ask for heavy pages": faults.heavy_pages(server),
            "60 visitors open one slow link": faults.one_link(server),
            "four visitors download fits of 20,000 rows": faults.long_fits(server),
            "four visitors pin runs of a century": faults.long_pins(server),
            "four visitors solve a stiff model": faults.stiff_runs(server),
            "the cache on disk is locked": faults.locked_cache(server),
        }
        _measure(server, cases)
        worst = max(wait for _ in range(10) for wait in faults.class_waits(server, SMALL_STEPS))
        title = "Longest wait in seconds, 30 students move a slider on 16,000 steps"
        report(title, worst, str(LIMIT), worst <= LIMIT, "300 answers.")
    with (
        faults.redis_server() as redis,
        serving(ONE_WORKER, settings={"REDIS_URL": redis.url}) as server,
    ):
        slow = {f"Redis takes {delay} s": redis.slow(delay) for delay in (0.1, 0.28, 2)}
        _measure(server, slow | {"Redis hangs": faults.stopped(redis.process)})
