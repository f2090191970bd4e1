"""Requests that once got three answers, and the remedies that each front end offers."""

import dataclasses
import inspect
import json
import re
import shlex
from argparse import ArgumentParser
from importlib import import_module

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import epidash
from epidash.api.messages import as_argument
from epidash.cli.messages import as_flag
from epidash.operations.agents import AgentsRequest
from epidash.operations.fit_request import FitRequest
from epidash.operations.results import Remedy
from epidash.operations.rt import RtRequest
from epidash.operations.simulate import SimulateRequest
from tests.helpers import command, draw
from tests.operations.front_ends import as_command, codes_in, in_python, on_page


def pressed(page, label):
    (button,) = [node[1] for node in page.find("Button") if node[1]["label"] == label]
    return page.edit(button["field"], button["value"])


def test_a_column_is_compared_with_the_compartment_of_its_name(tmp_path):
    def sir(_t, y):
        return [-0.6 * y[0] * y[1] / 2000, 0.6 * y[0] * y[1] / 2000 - 0.2 * y[1], 0.2 * y[1]]

    removed = solve_ivp(sir, (0, 50), [1998, 2, 0], t_eval=np.arange(51), rtol=1e-10).y[2]
    rows = "\n".join(f"{day},{value:.6f}" for day, value in enumerate(removed))
    (path := tmp_path / "synthetic.csv").write_text(f"day,R\n{rows}\n")
    asked = {"values": {"N": 2000}, "kind": "active"}
    keys = {"data": "own", "data-table": rows, "data-kind": "active", "data-name": "R"}
    found = [
        in_python("fit", path, "sir", **asked)[0].parameters.loc["R0", "value"],
        json.loads(as_command("fit", path, "sir", json=True, **asked)[0])["derived"]["R0"]["value"],
        on_page("fit", keys, values={"N": 2000})[1]["derived"]["R0"]["value"],
    ]
    assert found == pytest.approx([3] * 3, rel=1e-3)
    released = on_page("fit", keys | {"observe": "value=I"}, values={"N": 2000})[0]
    mended = pressed(released, "Compare it with R").download("result.json")
    assert mended["derived"]["R0"]["value"] == pytest.approx(3, rel=1e-3)


def test_a_command_and_a_link_keep_their_rows_and_name_the_others():
    def growth(report):
        return report["parameters"]["r"]["value"]

    words = ["fit", "covid-germany-2020", "logistic", "--json"]
    printed = json.loads(command(*words)[1])
    page, report, shown = on_page("fit", {"data": "covid-germany-2020", "model": "logistic"})
    assert (growth(printed), growth(report)) == pytest.approx((0.016, 0.120), abs=5e-4)
    assert shown.assumed[0].startswith("Rows 16 to 107 of 321")

    rows = printed["assumed"][0]
    assert (rows["code"], rows["remedies"]) == ("rows", [{"rows": [16, 107]}])
    flags = shlex.split(re.search(r"with (--.*)\.$", rows["text"])[1])
    assert growth(json.loads(command(*words, *flags)[1])) == growth(report)
    assert growth(pressed(page, "Fit all rows").download("result.json")) == growth(printed)
    assert "rows=(16, 107)" in repr(in_python(*words[:3])[0])


def test_a_step_that_is_too_large_warns_everywhere_and_its_remedy_works():
    asked = {"values": {"beta": 3}, "method": "euler"}
    page, _report, shown = on_page("models", {"tab": "steps"}, **asked)
    for said in (
        in_python("simulate", "sir", **asked)[1],
        as_command("simulate", "sir", **asked)[1],
        shown,
    ):
        assert said.warnings == ["The step is too large: S falls below zero by day 6."]
    page = pressed(page, "Step: 0.1 days")
    assert (page.address["step"], page.download("result.json")["warnings"]) == ("0.1", [])


def test_a_run_that_explodes_names_the_first_fall_below_zero_and_a_step_that_works():
    words = ["simulate", "sir", "beta=1.5", "--method", "euler", "--step"]
    s, i, day = 999, 1, 0
    while min(s, i) >= 0:
        new = 20 * 1.5 * s * i / 1000
        s, i, day = s - new, i + new - 20 * 0.1 * i, day + 20
    said = re.search(r"by day (\d+)\. Use --step (\S+)\.", command(*words, 20)[2])
    assert int(said[1]) == day
    status, _out, err = command(*words, said[2])
    assert (status, "Warning" in err) == (0, False)
    assert "Use --step 0.2." in command(*words, 10)[2]


def test_a_loose_value_is_shown_and_marked_everywhere():
    result = in_python("fit", "flu-school-2009", "sir")[0]
    assert np.isnan(result.parameters.loc["I", "value"])
    assert re.search(r"(?m)^I +0\.970 +not determined", repr(result))
    assert re.search(
        r"(?m)^I +0\.970.* not determined", command("fit", "flu-school-2009", "sir")[1]
    )
    assert "I(0) 0.970 not determined" in draw("fit?data=flu-school-2009&model=sir").text


def test_a_choice_is_no_longer_assumed_once_it_is_made():
    page = draw("fit")
    assert codes_in(page.download("result.json"), "assumed") == [
        "rows",
        "observe",
        "free",
        "values",
        "loss",
        "chance",
    ]
    chosen = page.edit("loss", "poisson").edit("rows.last", 12)
    assert codes_in(chosen.download("result.json"), "assumed") == [
        "observe",
        "free",
        "values",
        "chance",
        "extra_spread",
    ]
    assert (
        "β" not in draw("models").edit("beta", 0.41).download("result.json")["assumed"][0]["text"]
    )


def test_a_late_measure_gets_a_button_that_lengthens_the_run():
    page = pressed(draw("models?cut=200:260:0.5"), "Time shown: 400 days")
    assert (page.address["days"], page.download("result.json")["warnings"]) == ("400", [])


@pytest.mark.parametrize(
    ("remedy", "flag", "argument"),
    [
        (Remedy("si_mean", 2.5), "--si-mean 2.5", "si_mean=2.5"),
        (Remedy("poisson", True), "--poisson", "poisson=True"),
        (Remedy("rows", (2, 9)), "--rows 2:9", "rows=(2, 9)"),
        (Remedy("free", ["beta", "N"]), "--free beta,N", 'free=["beta", "N"]'),
        (Remedy("cut", form="FROM:TO:SHARE"), "--cut FROM:TO:SHARE", "cut=(FROM, TO, SHARE)"),
        (Remedy("values", 83166711.0, name="N"), "N=83166711", "N=83166711"),
        (Remedy("values", name="lambda"), "lambda=VALUE", 'values={"lambda": VALUE}'),
        (Remedy("where", "a b", name="$x"), "--where '$x=a b'", 'where={"$x": "a b"}'),
        (
            Remedy("kind", "active", also=(Remedy("values", 1, name="N"),)),
            "--kind active N=1",
            'kind="active", N=1',
        ),
    ],
)
def test_a_remedy_as_a_flag_and_as_an_argument(remedy, flag, argument):
    assert (as_flag(remedy), as_argument(remedy)) == (flag, argument)


@pytest.mark.parametrize(
    ("name", "request_type", "not_flags"),
    [
        ("simulate", SimulateRequest, {"setup", "outputs"}),
        ("fit", FitRequest, {"values", "suggested", "chosen", "losses"}),  # `loss` fills the last
        ("rt", RtRequest, {"from_link"}),
        ("agents", AgentsRequest, {"values", "changes", "from_link"}),
    ],
)
def test_each_field_of_a_request_is_a_flag_and_an_argument(name, request_type, not_flags):
    import_module(f"epidash.cli.{name}").add_arguments(parser := ArgumentParser())
    fields = {field.name for field in dataclasses.fields(request_type)} - not_flags
    assert fields <= {action.dest for action in parser._actions}
    assert fields <= set(inspect.signature(getattr(epidash, name)).parameters)


def test_a_default_that_a_link_spells_out_is_still_assumed():
    _page, _report, shown = on_page("fit", {"free": "beta", "loss": "poisson"}, values={"N": 800})
    assert "It holds γ = 0.1; I(0) = 3." in shown.assumed


def test_a_window_that_is_shorter_than_a_row_is_said_to_be_longer():
    said = in_python("rt", "bombay-1906", si_mean=10, si_sd=4, window=3)[1]
    assert said.assumed[1] == "Each window has 7 days, as it cannot be shorter than a row."


def test_rt_offers_another_kind_only_if_the_kind_was_a_guess(tmp_path):
    (path := tmp_path / "a.csv").write_text("day,active cases\n1,3\n2,8\n3,20\n4,14\n5,6\n")
    interval = "--si-mean", 3, "--si-sd", 2
    assert "Use --kind new or --kind cumulative" in command("rt", path, *interval)[2]
    assert "--kind" not in command("rt", "boarding-school-1978", *interval)[2]


def test_a_long_run_names_the_step_of_the_other_front_end():
    page, _report, shown = on_page("models", {"tab": "steps"}, days=3000)
    assert shown.assumed[-1] == "The step in days is 6."
    assert pressed(page, "Take steps of one day").address["step"] == "1"
    err = command("simulate", "sir", "--method", "euler", "--days", 3000)[2]
    assert "is 1, where the page takes 6. You can change that with --step 6." in err


def test_the_changes_of_a_preset_and_an_approximate_method_are_stated():
    said = in_python("simulate", "seqijr", preset="toronto")[1]
    assert any("γ₂ = 0.5 from day 35" in text for text in said.assumed)
    for size, is_approximate in ((1000, False), (10**6, True)):
        table = in_python("simulate", "sir", method="stochastic", values={"N": size})[0]
        assert ("tau-leaping" in repr(table)) == is_approximate
