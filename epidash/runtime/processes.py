"""How Epidash starts processes of its own."""

import os
import subprocess
import sys
import tempfile

NICENESS = 10  # at 19, a busy server would starve a job, even one that is writing to the store


def may_fork() -> bool:
    """Whether a process that has loaded NumPy may fork.

    Windows cannot. On macOS, NumPy loads system libraries whose threads do not survive it.
    """
    return sys.platform not in ("win32", "darwin")


def start_helper(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Run one of our modules in a new interpreter.

    In a group of its own, Ctrl+C does not reach it. It stays in our session, as Linux shares the
    cores among sessions first, and a low priority would count for nothing.
    """
    paths = {"PYTHONPATH": os.pathsep.join(sys.path), "TMPDIR": tempfile.gettempdir()}
    command = [sys.executable, "-P", "-m", module, *arguments]
    return subprocess.Popen(command, env=os.environ | paths, process_group=0)


def lower_priority() -> None:
    """Lower this process's priority below that of the web workers."""
    if sys.platform != "win32":
        os.setpriority(os.PRIO_PROCESS, 0, max(NICENESS, os.getpriority(os.PRIO_PROCESS, 0)))
