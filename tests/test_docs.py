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


IMPORTS = {  # which the page leaves out
    "operations/fit_request.py": "from dataclasses import replace",
    "cli/fit.py": "from epidash.cli.terminal import a_number",
    "web/pages/fit/common/state.py": "from epidash.web.state.keys import Number, Scale",
    "web/pages/fit/common/controls.py": "from .state import BACKGROUND",
    "web/pages/fit/apply.py": "from .common.state import BACKGROUND",
}


def with_the_diffs_applied(folder):
    """A copy of the package. A hunk begins with `--- FILE`, and must fit in just one place."""
    shutil.copytree(ROOT / "epidash", folder / "epidash", ignore=shutil.ignore_patterns("*.nb?"))
    for name in ("assets", "data", "tests", "tools"):
        (folder / name).symlink_to(ROOT / name)
    diffs = "".join(re.findall(r"```diff\n(.*?)```", TEXT, re.DOTALL))
    for hunk in re.split(r"(?m)^--- ", diffs)[1:]:
        name, *lines = hunk.splitlines(keepends=True)
        old = "".join(line[1:] for line in lines if not line.startswith("+"))
        new = "".join(line[1:] for line in lines if not line.startswith("-"))
        source = (file := folder / name.strip()).read_text(encoding="utf-8")
        assert source.count(f"\n{old}") == 1, hunk
        file.write_text(source.replace(f"\n{old}", f"\n{new}"), encoding="utf-8")
    for name, line in IMPORTS.items():
        source = (file := folder / "epidash" / name).read_text(encoding="utf-8")
        file.write_text(source.replace("\nfrom ", f"\n{line}\nfrom ", 1), encoding="utf-8")


@pytest.mark.slow
def test_the_worked_option_and_warning_reach_all_three_front_ends(tmp_path):
    with_the_diffs_applied(tmp_path)
    script = """if True:
        import json
        from tests.helpers import draw
        from tests.operations.front_ends import as_command, in_python, on_page, said_in
        page, found = draw("fit"), []
        for more in ({"background": 2}, {}):
            result, in_notebook = in_python("fit", "boarding-school-1978", "sir", **more)
            printed = as_command("fit", "boarding-school-1978", "sir", json=True, **more)[0]
            page = page.edit("fit-background", more.get("background", 0))
            reports = json.loads(printed), page.download("result.json")
            assert [report["sse"] for report in reports] == [result.sse] * 2
            for said in (in_notebook, *map(said_in, reports)):
                assert ("There is no background." in said.assumed) == (not more)
            found.append(result.held["I"])
        assert found == [1, 3] and "See “Background”." in page.text
        page, _report, shown = on_page("models", {}, days=5)
        assert shown.warnings == ["The run is shorter than a week."]
        assert "Time shown: 60 days" in str(page.find("Button"))
        for send in (in_python, as_command):
            assert send("simulate", "sir", days=5)[1].warnings == shown.warnings
    """
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
