"""Asks pip which platforms lack a wheel: `python -m tools.platforms [--python 3.14] ...`.

It downloads the wheels for each platform and runs none of them. The whole table takes many minutes.
"""

import argparse
import json
import re
import sys
import tempfile
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tools.set_up import ROOT, WHEELS_ONLY, not_found, run

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
GLIBC, MACOS = "2.39", "15"
WAYS = ("requirements.txt", "pyproject.toml", "requirements-dev.txt")
# `--platform` chooses among wheels, but pip would still evaluate markers for this machine.
PIP_ELSEWHERE = """
import json, runpy, sys
from pip._vendor.packaging import markers
there = markers.default_environment() | json.loads(sys.argv.pop(1))
markers.default_environment = lambda: dict(there)
assert markers.Marker("python_full_version == '%s'" % there["python_full_version"]).evaluate()
runpy.run_module("pip", run_name="__main__")
"""


@dataclass(frozen=True)
class Platform:
    """A system and a processor as markers name them, and the tags of the wheels that fit."""

    system: str
    machine: str
    tags: Sequence[str]

    def markers(self, python: str) -> dict[str, str]:
        """What a late release of that Python would report there."""
        return {
            "os_name": "nt" if self.system == "Windows" else "posix",
            "sys_platform": "win32" if self.system == "Windows" else self.system.lower(),
            "platform_system": self.system,
            "platform_machine": self.machine,
            "python_version": python,
            "python_full_version": f"{python}.99",
        }


def platforms(glibc: str = GLIBC, macos: str = MACOS) -> dict[str, Platform]:
    """The platforms by name. pip adds the tags of an older macOS by itself, but not of glibc."""
    minors = range(17, int(glibc.removeprefix("2.")) + 1)
    linux = ["manylinux2014", *(f"manylinux_2_{minor}" for minor in minors)]
    mac = "macosx_" + "_".join([*macos.split("."), "0"][:2])
    return {
        "linux-x86-64": Platform("Linux", "x86_64", [f"{tag}_x86_64" for tag in linux]),
        "linux-aarch64": Platform("Linux", "aarch64", [f"{tag}_aarch64" for tag in linux]),
        "macos-intel": Platform("Darwin", "x86_64", [f"{mac}_x86_64"]),
        "macos-arm": Platform("Darwin", "arm64", [f"{mac}_arm64"]),
        "windows-x86-64": Platform("Windows", "AMD64", ["win_amd64"]),
        "windows-arm": Platform("Windows", "ARM64", ["win_arm64"]),
    }


def requirements(way: str) -> list[str]:
    """What a file asks for, with its markers."""
    text = (ROOT / way).read_text(encoding="utf-8")
    if way == "pyproject.toml":
        return list(tomllib.loads(text)["project"]["dependencies"])
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def _name(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0].lower().replace("_", "-").replace(".", "-")


def download(
    wanted: Sequence[str], platform: Platform, python: str
) -> tuple[dict[str, str], list[str]]:
    """The version of each wheel that pip chooses, and the requirements for which it finds none."""
    target = [f"--python-version={python}.99", *(f"--platform={tag}" for tag in platform.tags)]
    pip = [sys.executable, "-c", PIP_ELSEWHERE, json.dumps(platform.markers(python))]
    missing: list[str] = []
    while True:
        with tempfile.TemporaryDirectory() as folder:
            is_done, output = run(*pip, "download", "-qd", folder, *WHEELS_ONLY, *target, *wanted)
            files = [file.name.split("-") for file in Path(folder).iterdir()]
        if is_done:
            return {_name(name): version for name, version, *_ in files}, missing
        lacking = not_found(output)
        if not lacking or "Retrying" in output:
            return {}, [*missing, f"pip failed:\n{output}"]
        missing.append(lacking)
        rest = [each for each in wanted if _name(each) != _name(lacking)]
        if len(rest) == len(wanted):  # another library needs it
            return {}, missing
        wanted = rest


def verdict(way: str, platform: Platform, python: str) -> str:
    """What is missing, or else the versions that differ between platforms."""
    versions, missing = download(requirements(way), platform, python)
    if missing:
        return "NO WHEEL: " + ", ".join(missing)
    if way == "pyproject.toml":
        # Without `--only-binary`, pip would take a later version and try to compile it.
        tags = [tag for each in platforms().values() for tag in each.tags]
        anywhere = Platform(platform.system, platform.machine, tags)
        latest, _ = download(requirements(way), anywhere, python)
        if later := [f"{n} {v}" for n, v in latest.items() if versions.get(n) != v]:
            return "WOULD COMPILE: " + ", ".join(later)
    shown = [name for name in ("numba", "numpy", "scipy", "rustworkx") if name in versions]
    return ", ".join(["ok", *(f"{name} {versions[name]}" for name in shown)])


def main() -> None:
    """Print a line for each file, platform and Python."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file", nargs="+", choices=WAYS, default=WAYS)
    parser.add_argument("--platform", nargs="+", choices=platforms(), default=platforms())
    parser.add_argument("--python", nargs="+", default=PYTHONS)
    parser.add_argument("--glibc", default=GLIBC)
    parser.add_argument("--macos", default=MACOS)
    chosen = parser.parse_args()
    for way in chosen.file:
        for name in chosen.platform:
            for python in chosen.python:
                found = verdict(way, platforms(chosen.glibc, chosen.macos)[name], python)
                print(f"{way:21}{name:15}{python:6}{found}", flush=True)


if __name__ == "__main__":
    main()
