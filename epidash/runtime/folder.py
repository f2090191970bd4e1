"""The one folder that Epidash must be able to write to."""

import os
import tempfile
from pathlib import Path


def private_folder() -> Path:
    """A temporary folder. It holds pickles and machine code, so it must be this user's alone."""
    user = os.getuid() if hasattr(os, "getuid") else None
    folder = Path(tempfile.gettempdir(), f"epidash-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    facts = folder.lstat()
    if user is not None and (facts.st_uid != user or facts.st_mode & 0o077):
        raise PermissionError(f"{folder} is open to other users. Remove it, or set TMPDIR.")
    return folder
