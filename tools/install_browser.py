"""Gets Chromium and Redis for the tests: `python -m tools.install_browser`."""

import os
import shutil
import subprocess
import sys

from tools.harness import chromium_on_path


def main() -> None:
    """Take the one on PATH; else Debian's package as root; else Playwright's own download."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    missing = ["chromium", "fonts-dejavu-core"] * (not chromium_on_path())
    missing += ["redis-server"] * (not shutil.which("redis-server"))
    if missing and is_root and shutil.which("apt-get"):
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for words in (["update"], ["install", "-y", "--no-install-recommends", *missing]):
            subprocess.run(["apt-get", "-qq", *words], env=quiet, check=False)
    if not chromium_on_path():
        download = [sys.executable, "-m", "playwright", "install", "chromium"]
        if subprocess.run(download, check=False).returncode:
            print("WARNING: no Chromium could be installed for the browser tests.", file=sys.stderr)


if __name__ == "__main__":
    main()
