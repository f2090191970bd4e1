"""The server's memory over ten minutes of a class with jobs."""

from benchmarks.classroom import STUDENTS, lesson, megabytes, recordings
from benchmarks.report import report
from tools.harness import warm_server

ROUNDS, SECONDS = 5, 120


def main() -> None:
    """The first round fills the caches."""
    with warm_server() as server:
        move, job = recordings(server)
        sizes = []
        for _ in range(ROUNDS):
            lesson(server, move, STUDENTS, SECONDS, job)
            sizes.append(megabytes(server))
    detail = "MB every two minutes: " + ", ".join(f"{size:.0f}" for size in sizes)
    growth = sizes[-1] / sizes[0]
    report("Memory at the end, times after two minutes", growth, "1.05", growth <= 1.05, detail)
