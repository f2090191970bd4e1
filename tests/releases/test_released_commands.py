"""Each released command keeps its flags and its results, and so does each call from Python."""

import json
import shlex

from tests.helpers import command
from tests.releases.compare import differences, each
from tools.releases.commands import flags_in
from tools.releases.notebook import result_of


@each("commands")
def test_a_command_prints_what_it_did(release, name, case, monkeypatch):
    monkeypatch.chdir(release / "files")
    status, out, err = command(*shlex.split(name))
    assert status == case["status"], err
    if status:
        assert (out, len(err.splitlines())) == ("", 1)
    else:
        assert differences(case["output"], case["kind"], out.encode(), case) == []


@each("flags")
def test_a_command_keeps_its_flags_and_their_choices(release, name, case):
    status, out, _ = command(*name.split(), "--help")
    today = flags_in(out)
    assert (status, case.keys() - today.keys()) == (0, set())
    for flag, choices in case.items():
        assert set(choices) <= set(today[flag]), flag


@each("notebook")
def test_a_call_from_python_returns_what_it_did(release, name, case, monkeypatch):
    monkeypatch.chdir(release / "files")
    assert differences(case["output"], "json", json.dumps(result_of(name)).encode(), case) == []
