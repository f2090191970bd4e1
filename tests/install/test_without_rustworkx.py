"""Where rustworkx has no wheels, networks are refused and all else works."""

import subprocess
import sys

import pytest

from epidash.core.agents import network
from epidash.core.agents.crowd import NETWORKS
from epidash.web.pages.agents.page import TABS
from tests.helpers import command, draw

WITHOUT = """
import sys
sys.modules["rustworkx"] = None
import epidash.web.app
from epidash.cli.main import main
print(main(["agents", "--steps", "2"]), main(["agents", "--network", "random"]))
"""


@pytest.fixture
def absent(monkeypatch):
    monkeypatch.setattr(network, "HAS_RUSTWORKX", False)


def test_epidash_starts():
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT], capture_output=True, text=True, check=False
    )
    assert done.stdout.startswith("t,S,I,R"), done.stderr
    (sentence,) = (line for line in done.stderr.splitlines() if not line.startswith("Assumed:"))
    assert "need the library rustworkx" in sentence


@pytest.mark.parametrize("kind", NETWORKS)
def test_the_command_refuses_each_network(absent, kind):
    status, out, err = command("agents", "--network", kind, "--seed", 4711)
    assert (bool(status), out) == (True, "")
    assert "need the library rustworkx" in err


@pytest.mark.parametrize("tab", sorted(set(TABS.kinds) - {"reach"}))
def test_the_page_refuses_a_network(absent, tab):
    page = draw(f"agents?tab={tab}&network=small-world&runs=2&seed=4711")
    assert "need the library rustworkx" in page.text
