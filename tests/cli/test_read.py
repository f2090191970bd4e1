import json

import pytest

from epidash.core.errors import Problem
from epidash.files.tables.choices import Remark
from tests.helpers import assert_says, codes, command


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "counts.csv").write_text(text, encoding="utf-8")
        return path

    return write


def test_the_series_goes_to_stdout_and_the_guesses_to_stderr(file):
    status, out, err = command("read", file("d;n\n15.03.2020;2,5\n13.03.2020;7\n14.03.2020;"))
    assert (status, out) == (0, "t,date,value\n0,2020-03-13,7\n2,2020-03-15,2.5\n")
    assert {Remark.DAY_FIRST, Remark.BLANKS_LEFT_OUT} <= codes(err)
    assert "new counts" in err and "--blanks zero" in err
    assert command("read", file(out))[1] == out


@pytest.mark.parametrize(
    ("text", "problem", "option"),
    [
        ("d,n\n01/02/2020,1\n02/02/2020,2", Problem.WHICH_DATES, "--dates day-first"),
        ("t;n\n0;1.336\n1;2.450", Problem.WHICH_DECIMAL, "--decimal comma"),
        ("t,land,n\n0,A,1\n0,\x1b[2J,2\n1,A,3", Problem.WHICH_ROWS, "--where land=A"),
    ],
)
def test_a_question_names_the_option_that_answers_it(file, text, problem, option):
    status, out, err = command("read", file(text))
    assert (status, out, err.count("\n"), "\x1b" in err) == (2, "", 1, False)
    assert_says(err, problem)
    assert option.split()[0] in err
    assert command("read", file(text), *option.split())[0] == 0


def test_fit_and_rt_use_the_same_reader(file):
    path = file("Titel\nTag;Land;Fälle\n" + "".join(f"{t};A;{2**t}\n{t};B;1\n" for t in range(9)))
    options = ("--where", "Land=A", "--kind", "new")
    report = json.loads(command("fit", path, "exponential", *options, "--json")[1])
    assert report["points"] == 9
    assert command("rt", path, "--si-mean", 2, "--si-sd", 1, *options)[1].count("\n") == 3


def test_two_columns_of_a_file_are_fitted_together(file):
    path = file(command("simulate", "sir", "--days", 60)[1])
    words = (
        "fit",
        path,
        "sir",
        "N=1000",
        "--observe",
        "S=S",
        "--observe",
        "I=I",
    )
    report = json.loads(command(*words, "--json")[1])
    assert (report["points"], report["parameters"]["beta"]["value"]) == (122, pytest.approx(0.3))


def test_rows_are_chosen_by_their_numbers(file):
    path = file("Notes\nt,x\n1,3\n2,8\n3,99\n4,20\n5,6\n6,1")
    rows = "--header", 2, "--first-row", 4, "--last-row", 7, "--skip-rows", 5
    assert command("read", path, *rows)[1] == "t,date,value\n0,,8\n2,,20\n3,,6\n"
    assert_says(command("read", path, "--skip-rows", "5-x")[2], Problem.BAD_SPELLING)
    assert_says(command("read", "eyam-1666", "--header", 0)[2], Problem.FILES_ONLY)


def test_an_abbreviation_keeps_its_flag(file):
    path = file("a,b\n1,3\n2,8\n4,5")
    whole = command("read", path, "--time", "a", "--kind", "active")
    assert command("read", path, "--ti", "a", "--k=active") == whole
