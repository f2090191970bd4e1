"""A revision of Epidash in a temporary folder, and the ways to run it."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools.harness import ROOT, Server, serving

# With -P, the working folder cannot put another Epidash before the exported one.
PYTHON = (sys.executable, "-P")


@dataclass(frozen=True)
class Release:
    """The exported source of a revision."""

    source: Path

    @property
    def environment(self) -> dict[str, str]:
        """Variables that select this source, and blank out the developer's own settings."""
        own = [name for name in os.environ if name.startswith(("EPIDASH_", "REDIS_URL"))]
        return dict.fromkeys(own, "") | {"PYTHONPATH": str(self.source)}

    def python(
        self, *words: str | Path, folder: Path | None = None, check: bool = True
    ) -> subprocess.CompletedProcess[bytes]:
        """Run Python on this source."""
        done = subprocess.run(
            [*PYTHON, *words],
            cwd=folder or self.source,
            env=os.environ | self.environment,
            capture_output=True,
            check=False,
        )
        if check and done.returncode:
            raise SystemExit(f"{' '.join(map(str, words))} failed:\n{done.stderr.decode()}")
        return done

    def serving(self, lessons: Path) -> AbstractContextManager[Server]:
        """This source's server, with a teacher's folder of lessons."""
        command = (*PYTHON, "-m", "epidash", "serve", "--port", "0", "--workers", "2")
        return serving(command, self.source, self.environment | {"EPIDASH_LESSONS": str(lessons)})

    def promised_names(self) -> dict[str, Any]:
        """What `names.py` finds when it runs on this source."""
        script = Path(__file__).with_name("names.py")
        return dict(json.loads(self.python(script, self.source / "docs/notebook.md").stdout))

    def results_of(self, calls: list[str], folder: Path) -> list[Any]:
        """What `notebook.py` gets from this source for each piece of code."""
        script = Path(__file__).with_name("notebook.py")
        return list(json.loads(self.python(script, *calls, folder=folder).stdout))


def _git(*words: str) -> bytes:
    done = subprocess.run(["git", *words], cwd=ROOT, capture_output=True, check=False)
    if done.returncode:
        raise SystemExit(f"git {' '.join(words)}: {done.stderr.decode().strip()}")
    return done.stdout


def short_hash(revision: str) -> str:
    """The first seven digits of the commit that a revision names."""
    return _git("rev-parse", "--verify", f"{revision}^{{commit}}").decode()[:7]


@contextmanager
def exported(revision: str) -> Iterator[Release]:
    """Export a revision, and make sure that Python imports it and not the installed Epidash."""
    with tempfile.TemporaryDirectory() as scratch:
        release = Release(Path(scratch).resolve())
        subprocess.run(["tar", "-x"], cwd=scratch, input=_git("archive", revision), check=True)
        found = release.python("-c", "import epidash; print(epidash.__file__)", folder=ROOT)
        imported = Path(found.stdout.decode().strip()).resolve()
        if not imported.is_relative_to(release.source):
            raise SystemExit(f"Python imports {imported} in place of the exported revision.")
        yield release
