"""A script prints what `simulate` prints."""

import math
import random

import pytest

from epidash.files.models import builtin_models
from tests.export.running import LANGUAGES, assert_all_agree, model_file, printed, run_all
from tests.helpers import columns

pytestmark = pytest.mark.parametrize("to", LANGUAGES)
METHODS = [[], ["--method", "euler", "--step", "0.3"], ["--method", "rk4", "--step", "1.5"]]
SIR = "S -> I: 0.4 * S * I / N; I -> R: 0.1 * I"


def by_each_method(*words):
    return [[*words, *method] for method in METHODS]


@pytest.mark.slow
def test_every_built_in_model_and_preset(to, tmp_path):
    runs = []
    for name, model in builtin_models().items():
        runs += [[name], *([name, "--preset", preset] for preset in model.presets)]
        runs += [[name, "--days", "40", *method] for method in METHODS[1:]]
    assert_all_agree(to, runs, tmp_path)


EVENTS = {
    "overlapping measures": "--cut 10:40:0.5 --cut 25.5:70:1/3 --cut 0:5:1",
    "changes": "--change 30:beta=0.6 --change 0:gamma=1/7 --change 30:beta=0.9 --change 9.9:beta=0",
    "moves": "--move 0:S:R:0.1 --move 50:R:S:1 --move 7.25:S:I:0.2 --move 7.25:I:R:0.5",
    "without effect": "--cut 3.1:8.2:0.5 --cut 8.2:9:0.5 --change 4.4:beta=0.3 --move 5.5:S:R:0",
    "after the end": "--move 51:S:R:0.5 --change 50:beta=1 --cut 60:70:0.5",
    "a fractional last day": "--days 20.7 --move 20:S:R:0.5 --move 20.7:R:S:1",
    "a fractional last day alone": "--days 1.5",
    "close times": "--move 2.9999999999999996:S:R:0.5 --cut 7.1:7.100000000000001:0.5",
    "everyone at the start": "N=0.3 I=0.1 R=0.2",
}


@pytest.mark.parametrize("events", EVENTS.values(), ids=EVENTS)
def test_events(to, events, tmp_path):
    assert_all_agree(to, by_each_method("sir", "--days", "50", *events.split()), tmp_path)


RATES = {
    "smooth": "0.01 * (2 + sin(t) * cos(2 * pi * t / 7) + tanh(I / 50) + log(1 + R) / sqrt(N))",
    "signs": "0.01 * (-(-2)^2 + 2^-1 - (1 - 6) + 2^1^2 / (3 / 2) / 2 - -1 + sqrt(10^30) / 1e15)",
    "kinks": "0.002 * (abs(t - 9) + min(t, 5, I) + max(R / 100, 1))",
    "comparisons": "0.02 * ((t > 0) + (t >= 4) - (5 < t <= 7.5) + (t < 12) + step(t - T))",
    "periodic": "0.01 * (2 * mod(t - 3, 7) / 7 + floor(t / 4) + sign(sin(t)) + 1)",
    "on the state": "0.1 * (I > 50) + 0.05 * step(R - 100)",
    "a short box": "70 * (T < t < T + 0.01)",
    "a narrow bell": "exp(-((t - T) / 0.0001)^2) / 0.0002",
    "a wider bell": "3 * exp(-((t - T) / 0.12)^2)",
    "a pulse each week": "5 * exp(-((mod(t, 7) - 3.3) / 0.01)^2)",
    "a sudden start": "1e4 * step(t - T) * 1e4 * max(t - T, 0) * exp(-1e4 * max(t - T, 0))",
    "undefined on day 0": "0.05 / (1 + (T / t)^2)",
}


@pytest.mark.parametrize("rate", RATES.values(), ids=RATES)
@pytest.mark.slow
def test_rates(to, rate, tmp_path):
    file = model_file(tmp_path, f"{SIR}; S -> V: ({rate}) * S", {"T": 10.4}, days=30)
    runs = [*by_each_method(file), [file, "--change", "5:T=15.2", "--cut", "8:20:0.5"]]
    assert_all_agree(to, runs, tmp_path)


def test_a_pulse_has_the_effect_that_calculus_gives(to, tmp_path):
    """The area under the triangle is 0.8."""
    file = model_file(tmp_path, f"{SIR}; S -> V: 20 * max(0, 1 - abs(t - 10.4) / 0.04) * S")
    [output] = run_all(to, [printed("export", file, "I=0", "--days", 12, "--to", to)], tmp_path)
    assert columns(output)["S"][-1] == pytest.approx(1000 * math.exp(-0.8), rel=1e-6)


CHAIN = "; ".join(f"I{i} -> I{i + 1}: 4 * I{i}" for i in range(1, 49))
CASES = " + ".join(f"I{i}" for i in range(1, 49))
MODELS = {
    "stiff": ("S -> I: 0.001 * S * I; I -> R: 0.1 * I", {"population": 1.4e9}, "--cut 5:9:0.5"),
    "a steep logistic": (f"{SIR}; S -> V: 0.05 * S / (1 + exp(-200 * (t - T))); T = 10.4", {}, ""),
    "in fractions": (
        "S -> I: 0.5 * S * I; I -> R: 0.2 * I",
        {"population": 1, "initial": {"I": 1e-9}, "outputs": {"y": "1000 * I", "one": "1"}},
        "",
    ),
    "a wave out of a trace": (
        "S -> E: 3 * S * I / N; E -> I: E; I -> R: I",
        {"days": 400},
        "--cut 3:150:1",
    ),
    "a root of almost nobody": ("S -> I: S * sqrt(I) / N * (t < 9); I -> R: I", {}, ""),
    "water, births and the dead": (
        "S -> I: 0.4 * S * W / N; I -> R: 0.1 * I; I -> D: 0.05 * I; -> W: I; W ->: 2 * W; "
        "-> S: 0.01 * N; R ->: 0.01 * R",
        {"dead": ["D"], "not_people": ["W"], "infected": ["I", "W"]},
        "W=5 D=20",
    ),
    "a group and the rest": (
        f"{SIR}; A -> B: 0.3 * A * (I + B) / N_g; B -> R: 0.2 * B",
        {"groups": {"g": {"compartments": ["A", "B"], "share": 0.7}}},
        "B=3 --move 30:A:S:1 --move 30:B:I:1 --move 30.5:S:A:0.5",
    ),
    "nobody is left": (
        "S -> I: 0.4 * S * I / N; I -> D: 0.1 * I",
        {"dead": ["D"]},
        "--move 9:S:D:1 --move 9:I:D:1",
    ),
    "equations with definitions": (
        "dS/dt = Λ − λS − μS; dI/dt = λS − (γ + μ)I; dR/dt = γI − μR; λ = β(t)I/N; "
        "β(t) = b(1 + 0.3 cos(2πt/365)); b = 0.3, γ = 1/7, μ = 0.01, Λ = 10",
        {},
        "",
    ),
    "50 compartments": (
        f"S -> I1: 0.3 * S * ({CASES}) / N; {CHAIN}",
        {"initial": {"I1": 1}, "days": 60},
        "",
    ),
}


@pytest.mark.parametrize(("lines", "fields", "words"), MODELS.values(), ids=MODELS)
@pytest.mark.slow
def test_unusual_models(to, lines, fields, words, tmp_path):
    assert_all_agree(to, [[model_file(tmp_path, lines, **fields), *words.split()]], tmp_path)


def random_formula(chance, depth):
    """A formula that is finite whatever its parts are."""
    if not depth:
        return chance.choice(["a", "b", "t / 9", "I / N", "R / N", "0.7", "2", "pi"])
    forms = [
        *("{} + {}", "{} - {}", "{} * {}", "({}) * ({})", "-({}) - ({})", "({})^2 * {}"),
        *("({}) / (1 + abs({}))", "min({}, {})", "max({}, {})", "sin({}) * cos({})"),
        *("exp(-abs({})) + tanh({})", "({}) * (t > 4.3) - ({}) * mod(t, 3)"),
    ]
    return chance.choice(forms).format(*(random_formula(chance, depth - 1) for _ in range(2)))


def random_run(chance, folder):
    one, other = (f"(1.1 + sin({random_formula(chance, 2)}))" for _ in range(2))
    lines = f"S -> I: 0.4 * {one} * S * I / N; I -> R: 0.1 * {other} * I; R -> S: b * R"
    words = [model_file(folder, lines, {"a": 1.3, "b": 0.05}, {"I": 20})]
    words += ["--days", chance.choice(["12", "15.5"]), *chance.choice(METHODS)]
    for _ in range(chance.randrange(5)):
        day, share = chance.choice([0, 2, 4.3, 6, 6.25, 12, 15.5]), chance.choice([0, 0.3, 1])
        source, target = chance.sample("SIR", 2)
        events = [f"--cut={day}:{day + 4}:{share}", f"--change={day}:{chance.choice('ab')}={share}"]
        words.append(chance.choice([*events, f"--move={day}:{source}:{target}:{share}"]))
    return words


@pytest.mark.slow
def test_random_models_with_random_events(to, tmp_path):
    chance = random.Random(1)
    assert_all_agree(to, [random_run(chance, tmp_path) for _ in range(20)], tmp_path)


@pytest.mark.parametrize("more", [(), ("--move", "2:S:R:0.5", "--cut", "0.3:1:0.2")])
def test_a_short_run_is_drawn_between_its_days_and_printed_on_them(to, more, tmp_path):
    words = ("sir", "beta=9", "gamma=1.3", "I=200", "--days", 4, *more)
    count = {"python": "\nprint(len(times))\n", "r": '\ncat(length(times), "\\n")\n'}[to]
    [output] = run_all(to, [printed("export", *words, "--to", to) + count], tmp_path)
    table, _, points = output.strip().rpartition("\n")
    assert int(points) > 100
    assert columns(table)["I"] == pytest.approx(columns(printed("simulate", *words))["I"], rel=1e-6)
