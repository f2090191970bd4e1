"""Where compiled loops are kept from one start to the next."""

import hashlib
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from epidash.runtime.folder import private_folder

BESIDE_THE_PACKAGE = Path(__file__).with_name("__pycache__")


def cache_folder(sources: Iterable[str]) -> Path:
    """A writable folder for the machine code of these source files.

    Its name changes with any of them, as Numba itself notices a change in a loop's own file only.
    Numba does not even read a folder that it cannot write to, so such a folder is copied.
    """
    target = sys.version, version("numba"), platform.machine(), os.environ.get("NUMBA_CPU_NAME")
    digest = hashlib.sha256(repr(target).encode())
    for source in sorted(sources):
        digest.update(source.encode() + Path(source).read_bytes())
    name = f"loops-{digest.hexdigest()[:16]}"
    usual = Path(os.environ.get("NUMBA_CACHE_DIR") or BESIDE_THE_PACKAGE, name)
    with suppress(OSError):
        usual.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=usual).close()
        return usual
    copy = private_folder() / name
    with tempfile.TemporaryDirectory(dir=copy.parent) as scratch, suppress(OSError):
        # Whole or not at all, if several processes start together.
        shutil.copytree(usual, Path(scratch, name), copy_function=shutil.copyfile)
        for folder, _folders, _files in os.walk(scratch):
            Path(folder).chmod(0o700)
        Path(scratch, name).rename(copy)
    copy.mkdir(exist_ok=True)
    return copy
