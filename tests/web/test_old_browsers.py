"""Safari before 16.4 cannot read a script that has a lookbehind or a class's static block."""

import re

import pytest

from epidash.web.app import create_app

pytestmark = pytest.mark.slow


def test_no_script_that_a_page_loads_is_too_new_for_safari_15():
    client = create_app().server.test_client()
    addresses = set(re.findall(r'"/?([^" ]+\.js)"', client.get("/models").text))
    assert all(any(name in each for each in addresses) for name in ("plotly", "dcc", "terms.js"))
    for address in addresses:
        with client.get(f"/{address}") as answer:
            assert answer.status_code == 200
            assert not re.search(r"\(\?<[=!]|\bstatic ?\{", answer.text), address
