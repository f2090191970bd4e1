import base64
import subprocess
import sys
import zlib
from contextlib import suppress

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from epidash.core.errors import InputError, Problem
from epidash.core.models.hints import Finding
from epidash.core.notation.advice import hints_for
from epidash.core.patience import within
from epidash.files.model_edits import from_link, to_link, to_toml
from epidash.files.models import builtin_files, builtin_models
from epidash.web.jobs.compute import in_request
from epidash.web.state.address import write_address
from tests.helpers import assert_says, codes, columns, command, draw, refused
from tests.web.pages.editing import SEIR, edited
from tools.harness import ROOT


def link_of(toml):
    return base64.urlsafe_b64encode(zlib.compress(toml.encode())).decode()


def test_sir_becomes_seir_and_keeps_its_values():
    page = edited(SEIR, "models?tab=edit&beta=0.5&gamma=0.2&N=10000&I=10").edit("sigma", 0.2)
    assert [page.shown[f"edit.infected.{c}"] for c in "SEIR"] == ["no", "yes", "yes", "no"]
    assert columns(page.download("run.csv"))["E"][60] == approx(1158.974595)
    assert page.figures["Reproduction number R₀"][0] == "2.50"
    assert page.edit("edit.max.sigma", 3).shown["edit.max.sigma"] == 3
    assert_says(page.edit("edit.max.sigma", 0).problems["edit.max.sigma"], Problem.EMPTY_RANGE)


@pytest.mark.parametrize("name", builtin_files())
@pytest.mark.slow
def test_an_unchanged_model_and_its_file_give_the_same_run(name, tmp_path):
    page = draw(f"models?tab=edit&model={name}")
    own = page.edit("edit.flows", page.shown["edit.flows"] + "\n")
    (file := tmp_path / "model.toml").write_text(own.download("model.toml"), encoding="utf-8")
    loaded = draw("models?tab=edit").edit("edit.file", file.read_text(encoding="utf-8"))
    assert (own.address["model"], loaded.problems) == ("own", {})
    assert page.download("run.csv") == own.download("run.csv") == loaded.download("run.csv")
    assert command("simulate", file)[1] == page.download("run.csv")


def test_the_model_works_on_the_other_pages():
    file = edited("X -> Y: b * X * Y / N\nY -> Z: g * Y").address["model-file"]
    fit = draw("fit").edit("own.model", file)
    assert fit.download("result.json")["sse"] == approx(3874.357)
    assert draw("models?" + fit.find("PageLink")[0][1]["address"]).notices == []
    assert fit.edit("choose.data", "h1n1-2009").edit("choose.model", "own").problems == {}
    assert draw("r0?tab=model").edit("own.model", file).download("result.json")["formula"] == "b/g"


@pytest.mark.parametrize(
    ("line", "problem", "values"),
    [
        ("R -> S: 1 000 R", Problem.RATE_NO_SIGN, {"one": "1", "other": "000"}),
        ("R -> S: beta * (R + 1", Problem.RATE_BRACKETS, {"opened": 1, "closed": 0}),
        ("R S: gamma", Problem.FLOW_SYNTAX, {}),
        ("R -> S: R.real", Problem.RATE_FORBIDDEN, {"part": "."}),
    ],
)
def test_a_mistake_gets_its_line_and_a_hint(line, problem, values):
    assert_says(edited(f"{SEIR}\n{line}").problems["edit.flows"], problem, flow_line=6, **values)


def test_names_that_are_only_related_are_new_parameters():
    page = edited(f"{SEIR}\nR -> S: (gamma2 + gamma_R + zeta + lambda) * R")
    assert {"gamma2", "gamma_R", "zeta", "lambda"} <= set(page.address)


def test_a_compartment_driven_negative_is_named():
    assert "R falls below zero by day" in edited(f"{SEIR}\nR -> V: 5").text


def test_the_page_and_the_command_give_the_same_chance_runs():
    words = ("simulate", "sir", "--method", "stochastic", "--runs", 30, "--seed", 4)
    assert draw("models?tab=chance&runs=30&seed=4").download("result.csv") == command(*words)[1]


@pytest.mark.slow
def test_a_model_at_the_limits_runs():
    flows = ["S -> I0: beta * S * I0 / N"]
    flows += [f"I{k % 49} -> I{(k + 1 + k // 49) % 49}: 0.01 * I{k % 49}" for k in range(199)]
    assert len(columns(edited("\n".join(flows)).download("run.csv"))) == 51


NESTED = "sin(I*" * 40 + "I" + ")" * 40
HOSTILE = {
    "attribute": ["I -> R: I.__class__"],
    "call": ["I -> R: exec(I)"],
    "nesting": ["I -> R: " + "(" * 240 + "I" + ")" * 240],
    "tower": ["I -> R: 9**9**9 * I"],
    "tower of names": ["I -> R: ((((2*I)^99)^99)^99)^99"],
    "blow-up": ["-> I: I^2"],
    "endless wiggles": [f"I -> R: I * sin(1e6 * t + {k})" for k in range(150)],
    "slow algebra": [f"I -> R: {k} * {NESTED}" for k in range(150)],
}
UNDER_A_CAP = """import resource, sys
from tests.helpers import draw
resource.setrlimit(resource.RLIMIT_AS, (3 * 10**9,) * 2)
for link in sys.stdin.read().split():
    print(draw("models?model=own&model-file=" + link).notices[0][:900].replace("\\n", " "))
print(draw("models").figures["Reproduction number R₀"][0])"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="caps memory with setrlimit")
def test_hostile_models_end_in_a_message_under_a_cap_on_memory():
    start = 'name="x"\ninfected=["I"]\ninitial.I=1\nflows='
    links = [link_of(f"{start}{['S -> I: S*I/N', *flows]}") for flows in HOSTILE.values()]
    done = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP],
        input="\n".join([*links, link_of("#" * 10**8)]),
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    *messages, still_serving = done.stdout.splitlines()
    assert (len(messages), still_serving) == (len(HOSTILE) + 1, "3.00")


def test_a_time_limit_stops_algebra_that_would_take_hours():
    with refused(Problem.TOO_INVOLVED):
        within(
            0.05,
            lambda: sympy.expand(sum(sympy.symbols("a:z")) ** 4 * sum(sympy.symbols("A:Z")) ** 4),
        )
    assert within(0.05, lambda: sympy.S(2) + 2) == 4


@pytest.mark.slow
@settings(max_examples=300)
@given(st.data())
def test_a_damaged_link_is_a_model_or_is_refused(data):
    file = builtin_files()[data.draw(st.sampled_from(["sir", "mosquito", "sir-age"]))]
    in_link = data.draw(st.booleans())
    text = to_link(file) if in_link else to_toml(file)
    at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 12))
    text = text[:at] + data.draw(st.text('aSI09-.="[]\nä%', max_size=3)) + text[at + cut :]
    with in_request():
        page = draw(
            "models?"
            + write_address({"model": "own", "model-file": text if in_link else link_of(text)})
        )
    assert page.notices or page.address["model"] == "own"


def test_the_cache_of_models_is_bounded():
    for k in range(from_link.cache_info().maxsize + 5):
        with suppress(InputError):
            from_link(link_of(f'name="{k}"\nflows=["S -> I: S*I"]\ninfected=["I"]'))
    assert from_link.cache_info().currsize == from_link.cache_info().maxsize


@pytest.mark.parametrize(
    ("flows", "finding", "values"),
    [
        ("S -> I: beta*s*i/N\nI -> R: gamma*I", Finding.CAPITALS, {"small": "s", "name": "S"}),
        ("S -> I: beta*S*I/n\nI -> R: gamma*I", Finding.CAPITALS, {"small": "n", "name": "N"}),
        ("S -> I: beta*S*I/N\nI -> R: gamma", Finding.GOES_ON_WHEN_EMPTY, {"name": "I"}),
    ],
)
def test_a_rate_that_is_allowed_but_hardly_meant_gets_a_hint(flows, finding, values):
    assert_says(edited(flows).text, finding, **values)


def test_sound_models_get_no_such_hint():
    assert [hint for model in builtin_models().values() for hint in hints_for(model)] == []
    page = edited("S → I: beta*S*I/N\nI --> R: r*I")
    assert (page.problems, page.figures["Reproduction number R₀"][0]) == ({}, "3.00")
    assert Finding.CAPITALS not in codes(page.text)


def test_no_new_parameter_hides_in_a_fold():
    page = edited(f"{SEIR}\nS -> V: nu * S")
    assert "nu" in [node[1].get("field") for node in page.nodes if node]


def test_mending_a_slip_ticks_the_stage_that_it_had_cut_off():
    page = edited(SEIR.replace("S * I", "S * i")).edit("edit.flows", SEIR)
    assert page.figures["Reproduction number R₀"][0] == "3.00"
    assert page.shown["edit.infected.E"] == "yes"
