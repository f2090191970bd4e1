"""What the container's loops are worth: they are compiled for any processor, and only read."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.report import paired_seconds, report
from tools.harness import ROOT

CROWD = ("agents", "--runs", "1000")  # a few seconds in the compiled loops


def _run(settings: dict[str, str], *words: str) -> bytes:
    command = [sys.executable, "-m", "epidash", *words]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | settings)


def main() -> None:
    """Compile as the Dockerfile does, and compare with loops for this very processor."""
    with tempfile.TemporaryDirectory() as scratch:
        native = {"NUMBA_CACHE_DIR": str(Path(scratch, "native"))}
        generic = {"NUMBA_CACHE_DIR": str(Path(scratch, "image")), "NUMBA_CPU_NAME": "generic"}
        for settings in (native, generic):
            _run(settings, "compile")
        is_same = _run(native, *CROWD) == _run(generic, *CROWD)
        own, any_ = paired_seconds(*(partial(_run, s, *CROWD) for s in (native, generic)), rounds=5)
        size = sum(file.stat().st_size for file in Path(scratch, "image").rglob("*.nb?")) / 1e6
    detail = f"{any_:.2f} s against {own:.2f} s; {size:.1f} MB; the same output: {is_same}."
    is_met = is_same and any_ <= 1.2 * own
    report(
        "1,000 crowds with the image's loops, times native ones", any_ / own, "1.2", is_met, detail
    )
