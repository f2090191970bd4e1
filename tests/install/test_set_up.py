"""`tools/set_up.py`, on a tiny project and an index of our own."""

import ast
import os
import shutil
import socket
import subprocess
import sys
import zipfile

import pytest
from packaging.requirements import Requirement

from tools import platforms, set_up

PROJECT = '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n'
BACKEND = """
import shutil

def build_editable(folder, *_, **__):
    shutil.copy("epidash-1-py3-none-any.whl", folder)
    return "epidash-1-py3-none-any.whl"

build_wheel = build_editable
"""
pytestmark = pytest.mark.xdist_group("set-up")


def write_wheel(folder, name, tag="py3-none-any"):
    with zipfile.ZipFile(folder / f"{name}-1-{tag}.whl", "w") as wheel:
        info = f"{name}-1.dist-info"
        wheel.writestr(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
        wheel.writestr(f"{info}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{info}/RECORD", "")
        wheel.writestr(f"{name}.py", "")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("with a space")
    for name in ("tools", "epidash", "index"):
        (folder / name).mkdir()
    shutil.copy(set_up.__file__, folder / "tools")
    (folder / "epidash/__init__.py").touch()
    (folder / "pyproject.toml").write_text(PROJECT)
    (folder / "backend.py").write_text(BACKEND)
    write_wheel(folder, "epidash")
    write_wheel(folder / "index", "everywhere")
    write_wheel(folder / "index", "else_where", "cp27-none-win32")
    (folder / "index/as_source-1.tar.gz").touch()
    return folder


def run_in(project, pin, **settings):
    (project / "requirements.txt").write_text(pin)
    settings = settings or {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": (project / "index").as_uri()}
    usual = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    return subprocess.run(
        [sys.executable, project / "tools/set_up.py"],
        env=usual | {"PIP_CONFIG_FILE": os.devnull} | settings,
        capture_output=True,
        text=True,
        check=False,
    )


def test_it_replaces_a_broken_environment_installs_and_compiles(project):
    shutil.rmtree(project / ".venv", ignore_errors=True)
    (project / ".venv").mkdir()
    (project / ".venv/pyvenv.cfg").touch()
    done = run_in(project, "everywhere==1")
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Installing Epidash") and "Replacing .venv" in done.stdout
    assert list(project.glob(".venv/**/everywhere.py"))
    assert list(project.glob("epidash/__pycache__/*.pyc"))
    assert "Replacing" not in run_in(project, "everywhere==1").stdout


@pytest.mark.parametrize("name", ["else-where", "as-source"])
def test_a_missing_wheel_is_one_sentence(project, name):
    done = run_in(project, f"{name}==1; python_version >= '3'")
    (sentence,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert sentence.startswith(f"{name} 1 has no ready-made package (wheel) for Python 3.")


def test_an_unknown_version_is_not_a_missing_wheel(project):
    done = run_in(project, "else-where==2")
    assert done.returncode == 1 and "ready-made" not in done.stderr


def test_no_network_is_not_a_missing_wheel(project):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        index = f"http://127.0.0.1:{closed.getsockname()[1]}"
        done = run_in(project, "else-where==1", PIP_INDEX_URL=index, PIP_RETRIES="0", no_proxy="*")
    assert done.returncode == 1
    assert "Check the connection" in done.stderr and "ready-made" not in done.stderr


def test_an_old_python_is_told_so(monkeypatch):
    source = (set_up.ROOT / "tools/set_up.py").read_text(encoding="utf-8")
    ast.parse(source, feature_version=(3, 7))
    monkeypatch.setattr(set_up, "OLDEST", (3, 99))
    with pytest.raises(SystemExit, match=r"needs Python 3\.99 or later"):
        set_up.main()


@pytest.mark.parametrize(
    ("build", "machine", "count"),
    [("win-amd64", "ARM64", 1), ("win-arm64", "ARM64", 0), ("win-amd64", "AMD64", 0)],
)
def test_an_emulated_python_gets_rustworkx(monkeypatch, build, machine, count):
    monkeypatch.setattr(set_up.sysconfig, "get_platform", lambda: build)
    monkeypatch.setattr(set_up.platform, "machine", lambda: machine)
    assert len(set_up.left_out_in_error()) == count


@pytest.mark.parametrize("name", platforms.platforms())
def test_each_platform_has_one_pin_of_each_library_and_it_is_allowed(name):
    for python in platforms.PYTHONS:
        there = platforms.platforms()[name].markers(python)
        pins, needs = (
            [
                each
                for each in map(Requirement, platforms.requirements(file))
                if not each.marker or each.marker.evaluate(there)
            ]
            for file in ("requirements.txt", "pyproject.toml")
        )
        versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
        assert len(versions) == len(pins)
        assert [need for need in needs if versions[need.name] not in need.specifier] == []
