"""Gets Chromium, Firefox, Redis and R for the tests: `python -m tools.install_browser`."""

import shutil
import subprocess
import sys

from tools import debian
from tools.harness import LIGHT_CHROMIUM, chromium_on_path, firefox_on_path


def has_r() -> bool:
    """Whether Rscript is on PATH and can load deSolve."""
    if not shutil.which("Rscript"):
        return False
    check = ["Rscript", "-e", "library(deSolve)"]
    return not subprocess.run(check, capture_output=True, check=False).returncode


def main() -> None:
    """Take the one on PATH; else Debian's package as root; else Playwright's own download."""
    missing = ["chromium", "fonts-dejavu-core"] * (not chromium_on_path())
    missing += ["firefox-esr"] * (not firefox_on_path())
    missing += ["redis-server"] * (not shutil.which("redis-server"))
    missing += ["r-base-core", "r-cran-desolve"] * (not has_r())
    debian.install(missing)
    debian.install([LIGHT_CHROMIUM] * (not shutil.which(LIGHT_CHROMIUM)))  # not in every Debian
    if not chromium_on_path():
        download = [sys.executable, "-m", "playwright", "install", "chromium"]
        if subprocess.run(download, check=False).returncode:
            print("WARNING: no Chromium could be installed for the browser tests.", file=sys.stderr)


if __name__ == "__main__":
    main()
