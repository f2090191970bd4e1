"""A server that was set up for a release starts as it did. Settings are read once in a process."""

import json
import subprocess
import sys
import urllib.request

import pytest

from tests.releases.compare import RELEASES
from tools.harness import ROOT, serving
from tools.releases.record import read_part
from tools.releases.settings import documented_settings

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)

# Without a Redis a worker never starts, so this ends even if a setting is no longer read.
TRY_EACH = """
import json, os, sys
from tests.helpers import command

os.environ.pop("REDIS_URL", None)
said = {}
for name, value in json.loads(sys.argv[1]).items():
    os.environ[name] = value
    said[name] = command("worker")
    del os.environ[name]
print(json.dumps([said, command("worker")]))
"""


def values(release, kind):
    settings = read_part(release, "settings")
    return {name: case[kind] for name, case in settings.items() if kind in case}


def test_each_setting_is_still_documented(release):
    today = documented_settings((ROOT / "docs/hosting.md").read_text(encoding="utf-8"))
    assert read_part(release, "settings").keys() <= set(today)


@pytest.mark.slow
def test_each_setting_is_still_read(release):
    words = [sys.executable, "-c", TRY_EACH, json.dumps(values(release, "wrong"))]
    done = subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, check=True, timeout=90)
    said, with_none_set = json.loads(done.stdout)
    for name, (status, _, message) in said.items():
        assert (status, name in message) == (2, True), name
        assert message != with_none_set[2], name


@pytest.mark.slow
def test_a_server_starts_with_the_settings_and_follows_them(release):
    good = values(release, "good")
    flags = ("--host", "127.0.0.1", "--port", "0", "--workers", "1")
    with serving((sys.executable, "-m", "epidash", "serve", *flags), settings=good) as server:
        home = server.url + good["EPIDASH_PREFIX"]
        with urllib.request.urlopen(f"{home}/models") as page:
            assert good["EPIDASH_EMBED"] in page.headers["Content-Security-Policy"]
            assert f'"{good["EPIDASH_PREFIX"]}/' in page.read().decode()
        with urllib.request.urlopen(f"{home}/models/run.csv") as table:
            assert table.readline().startswith(b"t,S,I,R")
