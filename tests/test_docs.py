"""What the manual shows must work."""

import math
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from epidash.core.errors import Problem
from epidash.files.models import parse_model
from epidash.web.pages.r0.page import TABS as R0_TABS
from tests.helpers import assert_says, columns, command, draw
from tools.harness import ROOT

FILES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TEXT = "\n".join(file.read_text(encoding="utf-8") for file in FILES)
COMMANDS = re.findall(r"^epidash (.+)", TEXT, re.MULTILINE)
LINKS = re.findall(r"^    /(\w+\?\S+)", TEXT, re.MULTILINE)


def test_the_examples_are_found():
    assert COMMANDS and LINKS


@pytest.mark.parametrize("line", COMMANDS)
def test_commands(line):
    status, out, _ = command(*shlex.split(line))
    assert (status, bool(out)) == (0, True)


@pytest.mark.parametrize("link", LINKS)
def test_links(link):
    assert draw(link).notices == []


def test_the_worked_example_of_a_tab(monkeypatch):
    example = {}
    exec(re.search(r'```python\n("""Vaccination.*?)```', TEXT, re.DOTALL)[1], example)
    monkeypatch.setitem(R0_TABS.kinds, "vaccine", example["VaccineTab"])
    page = draw("r0?tab=vaccine").edit("vaccine-r0", 5)
    assert [node[1]["field"] for node in page.find("Slider")] == ["vaccine-r0"]
    assert page.figures["Herd immunity"][0] == "80 %"
    unvaccinated = columns(page.download("result.csv"))["infected"][0]
    assert unvaccinated == pytest.approx(1 - math.exp(-5 * unvaccinated), rel=1e-5)
    said = page.edit("vaccine-r0", 21).problems["vaccine-r0"]
    assert_says(said, Problem.OUT_OF_RANGE, low=1, high=20)


def test_the_model_file():
    assert parse_model(re.search(r"```toml\n(name.*?)```", TEXT, re.DOTALL)[1]).name == "SIR"


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.name)
def test_references_to_other_files(file):
    targets = re.findall(r"\]\(([^)#]+)", file.read_text(encoding="utf-8"))
    assert [target for target in targets if not (file.parent / target).exists()] == []


def test_the_table_of_settings_is_complete():
    code = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("epidash/**/*.py"))
    pattern = r"EPIDASH_[A-Z_]+|REDIS_URL"
    assert set(re.findall(rf"^\| `({pattern})`", TEXT, re.MULTILINE)) == set(
        re.findall(pattern, code)
    )


def with_the_diffs_applied(folder):
    """A copy of the package. A hunk begins with `--- FILE`, and must fit in just one place."""
    shutil.copytree(ROOT / "epidash", folder / "epidash", ignore=shutil.ignore_patterns("*.nb?"))
    for name in ("assets", "data", "tests", "tools"):
        (folder / name).symlink_to(ROOT / name)
    diffs = "".join(re.findall(r"```diff\n(.*?)```", TEXT, re.DOTALL))
    for hunk in re.split(r"(?m)^--- ", diffs)[1:]:
        name, *lines = hunk.splitlines(keepends=True)
        old = "".join(line[1:] for line in lines if not line.startswith("+"))
        source = (file := folder / name.strip()).read_text(encoding="utf-8")
        assert source.count(f"\n{old}") == 1, hunk
        new = "".join(line[1:] for line in lines)
        file.write_text(source.replace(f"\n{old}", f"\n{new}"), encoding="utf-8")


@pytest.mark.slow
def test_the_worked_example_of_an_option_reaches_all_three_front_ends(tmp_path):
    with_the_diffs_applied(tmp_path)
    script = """if True:
        from tests.operations.front_ends import KEYS, as_command, frame, in_python, on_page
        KEYS["drop_last"] = "drop-last"
        name, asked = "flu-school-2009", {"si_mean": 2.5, "si_sd": 1.4}
        for more, last in (({}, 31), ({"drop_last": 3}, 28)):
            table, in_notebook = in_python("rt", name, **asked, **more)
            printed, on_stderr = as_command("rt", name, **asked, **more)
            page, _, shown = on_page("r0", {"tab": "data", "data": name}, **asked, **more)
            tables = table, frame(printed), frame(page.download("result.csv"))
            assert [each.index[-1] for each in tables] == [last] * 3
            for said in (in_notebook, on_stderr, shown):
                assert ("The last rows are complete." in said.assumed) == (not more)
            assert ("Leave out three rows" in str(page.find("Button"))) == (not more)
    """
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
