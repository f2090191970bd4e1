"""The comparison lets corrections and additions pass, and nothing else."""

import json

import pytest

from tests.releases.compare import RELEASES, differences
from tools.releases.outputs import parse, thin

FIT = {"beta": {"value": 0.5, "se": 0.1, "low": 0.3}, "warnings": []}
TABLE = "t,I\n" + "".join(f"{day},{100 + day}\n" for day in range(100))


def test_there_is_a_record():
    assert {"46f4497", "55e74af"} <= {release.name for release in RELEASES}


@pytest.mark.parametrize(
    ("beta", "precision", "passes"),
    [
        ({"value": 0.50004, "se": 9, "low": None, "added": 1}, "fitted", True),
        ({"value": 0.50006, "se": 0.1, "low": 0.3}, "fitted", False),
        ({"value": 0.500001, "se": 0.1, "low": 0.3}, "solved", False),
        ({"value": None, "se": 0.1, "low": 0.3}, "fitted", False),
        ({"value": None, "se": 0.1, "low": 0.3}, "shape", True),
        ({"value": 0.5, "se": 0.1}, "shape", False),
    ],
)
def test_a_report(beta, precision, passes):
    today = json.dumps({"beta": beta, "warnings": ["A new one."]}).encode()
    assert (differences(FIT, "json", today, {"as": precision}) == []) == passes


@pytest.mark.parametrize(
    ("today", "passes"),
    [
        (TABLE.replace("\n", ",0\n"), True),
        ("".join(f"0,{line}\n" for line in TABLE.splitlines()), False),
        (TABLE.replace("t,I", "t,infectious"), False),
        (TABLE.replace("\n1,101\n", "\n1,102\n"), False),
        (TABLE.removesuffix("99,199\n"), False),
    ],
    ids=["column added", "columns moved", "column renamed", "row not sampled", "row dropped"],
)
def test_a_seeded_run(today, passes):
    recorded = thin(parse("csv", TABLE.encode()), "exact")
    assert (differences(recorded, "csv", today.encode(), {"as": "exact"}) == []) == passes
