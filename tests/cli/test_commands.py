import errno
import json
import os
import socket

import pytest
from pytest import approx

import epidash
from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from epidash.text.messages import describe
from epidash.web.settings import settings
from tests.helpers import assert_says, columns, command, refused

CASE_A = ("simulate", "sir", "N=5001", "I=1", "beta=0.5001", "gamma=0.2", "--days", 100)


@pytest.mark.parametrize(("method", "left"), [("adaptive", 536.445053), ("euler", 469.825263)])
def test_simulate_prints_every_day(method, left):
    status, out, _ = command(*CASE_A, "--method", method)
    table = columns(out)
    assert (status, list(table), table["t"].tolist()) == (0, ["t", *"SIR"], list(range(101)))
    assert table["S"][-1] == approx(left, rel=1e-8)


def test_a_full_cut_and_a_change_to_zero_are_the_same():
    cut = columns(command(*CASE_A, "--cut", "10:100:1")[1])
    changed = columns(command(*CASE_A, "--change", "10:beta=0")[1])
    assert cut["I"] == approx(changed["I"])
    assert cut["S"][10] == cut["S"][-1] < 5000


def test_fit_as_json_and_as_a_table():
    report = json.loads(command("fit", "boarding-school-1978", "sir", "--json")[1])
    assert set(report["parameters"]["beta"]) == {
        "value",
        "se",
        "low",
        "high",
        "noise_low",
        "noise_high",
    }
    assert (report["sse"], report["warnings"]) == (approx(3874.357), [])
    assert "SSE 3874.35" in command("fit", "boarding-school-1978", "sir")[1]


def test_a_given_value_is_held_unless_it_is_named_free():
    words = ("fit", "boarding-school-1978", "sir", "gamma=0.5", "--json")
    assert list(json.loads(command(*words)[1])["parameters"]) == ["beta"]
    freed = json.loads(command(*words, "--free", "beta,gamma")[1])
    assert freed["parameters"]["gamma"]["value"] == approx(0.446866, rel=1e-4)


def test_fit_reads_a_file(tmp_path):
    file = tmp_path / "counts.csv"
    file.write_text("\n".join(f"{day},{3 * 2**day}" for day in range(8)))
    _, out, err = command("fit", file, "exponential", "--json")
    assert json.loads(out)["derived"]["doubling_time"]["value"] == approx(1)
    assert_says(err, Remark.NEVER_FALLS)


def complaint(line):
    status, out, err = command(*line.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    return err


@pytest.mark.parametrize(
    ("line", "problem", "values"),
    [
        ("simulate nothing", Problem.NO_SUCH_FILE, {"known": {"sir"}}),
        ("simulate sir beta=abc", Problem.NOT_A_NUMBER, {"text": "abc"}),
        ("simulate sir beta", Problem.BAD_SPELLING, {"form": "NAME=VALUE"}),
        ("simulate sir I=2000", Problem.MORE_THAN_POPULATION, {"population": 1000}),
        ("simulate sir --cut 30:10:0.5", Problem.PERIOD_BACKWARDS, {}),
        ("simulate sir --method rk4 --step 0", Problem.OUT_OF_RANGE, {"name": "step"}),
        ("simulate .", Problem.UNREADABLE_FILE, {}),
        ("fit h1n1-2009 logistic --rows 1:3", Problem.ALL_ZERO, {}),
        ("fit h1n1-2009 logistic --rows 50:99", Problem.OUT_OF_RANGE, {"high": 57}),
        ("fit h1n1-2009 sir --observe X", Problem.UNKNOWN_NAME, {"known": {"infections"}}),
        ("fit nowhere.csv sir", Problem.NO_SUCH_FILE, {"name": "nowhere.csv"}),
        ("agents N=200001", Problem.OUT_OF_RANGE, {"high": 200_000}),
        ("agents --runs 0", Problem.OUT_OF_RANGE, {"name": "runs"}),
        ("agents beta=1", Problem.UNKNOWN_NAME, {"known": {"radius"}}),
        ("r0 sir gama=1", Problem.UNKNOWN_NAME, {"known": {"gamma"}}),
        ("rt boarding-school-1978 --si-mean 3 --si-sd 1", Problem.NOT_NEW_CASES, {}),
        ("rt flu-school-2009 --si-mean 1 --si-sd 1", Problem.OUT_OF_RANGE, {"name": "si-mean"}),
        ("serve --workers 0", Problem.OUT_OF_RANGE, {"name": "--workers"}),
    ],
)
def test_bad_input_is_one_line_and_status_2(line, problem, values):
    assert_says(complaint(line), problem, **values)


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("simulate sir --days nan", "--days"),
        ("simulate sir --method magic", "magic"),
        ("dance", "dance"),
    ],
)
def test_what_the_parser_refuses_is_one_line_too(line, named):
    assert named in complaint(line)


def test_a_worker_asks_for_its_setting():
    assert_says(said := complaint("worker"), Problem.NEEDS_REDIS)
    assert "REDIS_URL" in said


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = command("serve", "--port", taken.getsockname()[1])
    assert status == 2
    assert_says(err, Problem.CANNOT_LISTEN)
    assert os.strerror(errno.EADDRINUSE) in err


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("EPIDASH_JOBS", Problem.NOT_A_NUMBER),
        ("EPIDASH_EMBED", Problem.BAD_SPELLING),
        ("EPIDASH_PREFIX", Problem.BAD_SPELLING),
        ("REDIS_URL", Problem.BAD_SPELLING),
    ],
)
def test_a_wrong_setting_is_named(name, problem, monkeypatch):
    monkeypatch.setenv(name, "a; b")
    with refused(problem) as refusal:
        settings.__wrapped__()
    assert name in describe(refusal.value)


def test_the_version_is_that_of_the_package():
    assert command("--version") == (0, f"epidash {epidash.__version__}\n", "")


@pytest.mark.parametrize(
    "words",
    [
        "simulate sir",
        "export sir --to r --lang de",
        "read eyam-1666 --column infectious",
        "fit h1n1-2009 logistic",
        "agents --dat",
        "r0 sir",
        "rt flu-school-2009 --si-mean 2.6 --si-sd 1.5",
        "lesson sir --lang de",
    ],
)
def test_a_command_writes_its_result_to_a_file_in_utf_8(words, tmp_path):
    status, printed, remarks = command(*words.split())
    assert command(*words.split(), "--output", tmp_path / "ä.txt") == (status, "", remarks)
    assert (status, (tmp_path / "ä.txt").read_bytes()) == (0, printed.encode())


def test_a_refusal_leaves_the_file_as_it_was(tmp_path):
    (file := tmp_path / "run.csv").write_text("mine")
    assert command("simulate", "sir", "beta=x", "-o", file)[0] == 2
    assert file.read_text() == "mine"
    status, _, said = command("simulate", "sir", "-o", tmp_path / "nowhere" / "run.csv")
    assert status == 2
    assert_says(said, Problem.UNWRITABLE_FILE)
