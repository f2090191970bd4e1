"""Makes `.venv` and installs Epidash in it: `python3 tools/set_up.py [MORE_REQUIREMENTS ...]`.

This runs before anything is installed, so it uses the standard library alone. It keeps to the
syntax of Python 3.6, so that an old Python gets as far as the sentence about its version.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
OLDEST = (3, 11)
EVERYWHERE = "3.13"  # it has wheels on each platform of `tools/platforms.py`
WHEELS_ONLY = ("--only-binary", ":all:", "--disable-pip-version-check")
IDENTITY = "import sys, sysconfig; print(sys.version_info[:2], sysconfig.get_platform())"


def run(*words: str) -> "tuple[bool, str]":
    """Whether a command succeeded, and all that it printed."""
    try:
        done = subprocess.run(
            words, cwd=str(ROOT), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False
        )
    except OSError as error:
        return False, f"{error}\n"
    return done.returncode == 0, done.stdout.decode(errors="replace")


def make_environment() -> None:
    """Keep a `.venv` that works and is of this Python. Any other is replaced."""
    if run(PYTHON, "-c", f"import pip; {IDENTITY}") == run(sys.executable, "-c", IDENTITY):
        return
    if (VENV / "pyvenv.cfg").exists() and not VENV.is_symlink():
        print("Replacing .venv, which is broken or belongs to another Python.", flush=True)
        shutil.rmtree(VENV)
    is_made, output = run(sys.executable, "-m", "venv", str(VENV))
    if not is_made:
        sys.exit(f"{output}Python could not make .venv, for the reason above.")


def left_out_in_error() -> "list[str]":
    """The pin of rustworkx for an x64 Python on Windows on ARM, which markers take for ARM."""
    if (sysconfig.get_platform(), platform.machine()) != ("win-amd64", "ARM64"):
        return []
    pins = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    return re.findall(r"^rustworkx==[\w.]+", pins, re.MULTILINE)


def not_found(output: str) -> str:
    """The requirement for which pip found nothing, for whatever reason, or an empty text."""
    found = re.search(r"No matching distribution found for ([^\s;]+)", output)
    return found[1] if found else ""


def has_other_files(pin: str) -> bool:
    """Whether the index lists files of this very version that pip cannot use here.

    pip ends with the same words if it cannot reach the index, but then it has seen no such file.
    """
    name, _, version = pin.partition("==")
    asking = ("install", "--dry-run", "--no-deps", "-vv", "--retries", "0")
    is_found, log = run(PYTHON, "-m", "pip", *asking, *WHEELS_ONLY, pin)
    file = "[-_.]".join(map(re.escape, re.split("[-_.]", name))) + "-" + re.escape(version)
    return not is_found and bool(re.search(rf"/{file}(-\S+\.whl|\.tar\.gz)", log, re.IGNORECASE))


def no_wheel(pin: str) -> str:
    """The sentence for a missing wheel."""
    version = ".".join(platform.python_version_tuple()[:2])
    library = " ".join(platform.libc_ver()).strip() or "no glibc"
    system = {
        "darwin": f"macOS {platform.mac_ver()[0]} ({platform.machine()})",
        "win32": f"Windows ({sysconfig.get_platform()})",
    }.get(sys.platform, f"{platform.system()} ({platform.machine()}, {library})")
    command = (
        rf"py -{EVERYWHERE} tools\set_up.py"
        if os.name == "nt"
        else f"make run PYTHON=python{EVERYWHERE}"
    )
    advice = (
        "use one of the systems that README.md lists"
        if version == EVERYWHERE
        else f"install Python {EVERYWHERE} (64-bit) and run `{command}`"
    )
    return (
        f"{pin.replace('==', ' ')} has no ready-made package (wheel) for Python {version} "
        f"on {system}, so {advice}."
    )


def install(files: "list[str]") -> None:
    """Install the pinned libraries and the project. Nothing is ever compiled from source."""
    wanted = [f"--requirement={file}" for file in files] + left_out_in_error()
    is_done, output = run(
        PYTHON, "-m", "pip", "install", "--quiet", *WHEELS_ONLY, *wanted, "--editable", "."
    )
    if is_done:
        return
    pin = not_found(output)
    if "==" in pin and has_other_files(pin):
        sys.exit(no_wheel(pin))
    hint = " Check the connection to the package index, and try again." if pin else ""
    sys.exit(f"{output}pip could not install the libraries, for the reason above.{hint}")


def main() -> None:
    """Set everything up, or stop and say why."""
    version = platform.python_version()
    if sys.version_info < OLDEST:
        sys.exit(f"Epidash needs Python {OLDEST[0]}.{OLDEST[1]} or later, and this is {version}.")
    print(f"Installing Epidash in .venv for Python {version}. This may take minutes.", flush=True)
    make_environment()
    install(["requirements.txt", *sys.argv[1:]])
    # pip compiles the libraries, but not an editable project. A failure here only costs time later.
    run(PYTHON, "-m", "compileall", "-q", "epidash")
    print("Epidash is installed.")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("The set-up was interrupted. Run it again to finish it.")
