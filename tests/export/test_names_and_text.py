"""No name and no text in a model can change what its script does."""

import keyword
import re

import pytest

from epidash.core.models.formulas import PROSE
from epidash.core.notation.checks import RESERVED
from epidash.export.r import KEYWORDS
from tests.export.running import (
    LANGUAGES,
    assert_agrees,
    assert_all_agree,
    model_file,
    needs_r,
    printed,
    run_alone,
)

SIR = "S -> I: beta * S * I / N; I -> R: 0.1 * I"
EVENTS = ["--days", "6", "--cut", "1:3:0.5", "--change", "2:beta=0.6", "--move", "4:S:R:0.5"]
AWKWARD = "lambda lambda_ lambda__ np gamma T F c pi_ tt y i s r recursive beta_now S_start dS_dt"
TEXTS = [
    'a "b" \'c\' \\" """ \\N{x} \\',
    "coding: utf-16\nprint(1)\rprint(2)\u2028print(3)\x85\x0c\x00\u202e",
    "_$\\frac{$ 5 % {0} `x` β 病 🦠",
]


def words_in_scripts(to, folder):
    """Every word in scripts that have all the machinery, apart from those in comments."""
    lines = f"{SIR}; S -> R: 0.1 * abs(t - 1) * (t > 2.5) * S / (1 + exp(t))"
    file = model_file(folder, lines, {"beta": 0.4}, outputs={"o": "I"})
    runs = [[file, *EVENTS, "--method", method] for method in ("adaptive", "euler", "rk4")]
    code = "".join(printed("export", *words, "--to", to) for words in runs)
    return set(re.findall(r"\b[A-Za-z]\w*", re.sub("#.*", "", code)))


@pytest.mark.slow
@pytest.mark.parametrize("to", LANGUAGES)
def test_any_name_as_a_parameter_and_as_a_compartment(to, tmp_path):
    names = {*words_in_scripts(to, tmp_path), *keyword.kwlist, *KEYWORDS, *AWKWARD.split()}
    names = sorted(names - {*RESERVED, *PROSE, "S", "I", "R", "beta", "o", "abs"})
    runs, base = [], f"{SIR}; S -> R: 0.01 * abs(t - 1) * (t > 2.5) * S"
    for first in range(0, len(names), 40):
        some = names[first : first + 40]
        values = {name: 0.001 * place for place, name in enumerate(some, 1)}
        lines = "; ".join([base, *(f"S -> R: {name} * S" for name in some)])
        files = [model_file(tmp_path, lines, {"beta": 0.4} | values, outputs={"o": "I"})]
        lines = "; ".join([base, *(f"S -> {name}: {value} * S" for name, value in values.items())])
        files.append(model_file(tmp_path, lines, {"beta": 0.4}, outputs={"o": "I"}))
        runs += [[file, *EVENTS, *more] for file in files for more in ([], ["--method", "rk4"])]
    # These may be names too, as long as no formula has them.
    lines = f"{SIR}; S -> if: 0.1 * S; S -> else: 0.2 * S"
    runs.append([model_file(tmp_path, lines, {"beta": 0.4, "for": 1, "and": 2}), *EVENTS])
    assert_all_agree(to, runs, tmp_path)


def test_a_name_is_kept_where_it_is_safe(tmp_path):
    values = {
        "λ": 0.1,
        "lambda_": 0.2,
        "np": 0.3,
        "T": 0.4,
        "c": 0.5,
        "moves": 0.6,
        "function": 0.7,
    }
    file = model_file(tmp_path, SIR, {"beta": 0.4} | values)
    found = {
        to: re.findall(r"^(\w+) (?:=|<-) 0\.\d", printed("export", file, "--to", to), re.MULTILINE)
        for to in ("python", "r")
    }
    assert found["python"] == ["beta", "lambda__", "lambda_", "np_", "T", "c", "moves", "function"]
    assert found["r"] == ["beta", "lambda", "lambda_", "np", "T", "c", "moves", "function_"]


@pytest.fixture
def wordy(tmp_path):
    text = " ".join(TEXTS)
    beta = {"value": 0.4, "label": text, "help": text * 9, "unit": text}
    labels = dict(zip("SIR", TEXTS, strict=True))
    return model_file(tmp_path, SIR, {"beta": beta}, name=text, description=text, labels=labels)


@pytest.mark.slow
def test_text_stays_text_in_python(wordy, tmp_path):
    script = printed("export", wordy, "--to", "python")
    script += 'plt.rcParams["svg.fonttype"] = "none"\nplt.savefig("chart.svg")\n'
    assert_agrees(run_alone("python", script, tmp_path, LC_ALL="C").stdout, [wordy])
    chart = (tmp_path / "chart.svg").read_text("utf-8")
    assert f">S: {TEXTS[0]}<" in chart
    assert f">R: {TEXTS[2]}<" in chart
    assert script.replace("\n", "").isprintable()


@pytest.mark.slow
@needs_r
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_text_stays_text_in_r(wordy, locale, tmp_path):
    script = printed("export", wordy, "--to", "r", "--lang", "de")
    script += 'writeLines(labels, "legend.txt", useBytes = TRUE)\n'
    done = run_alone("r", script, tmp_path, LC_ALL=locale)
    assert_agrees(done.stdout, [wordy])
    assert "Error" not in done.stderr
    assert (tmp_path / "Rplots.pdf").exists()
    legend = (tmp_path / "legend.txt").read_text("utf-8").splitlines()
    assert legend[::2] == [f"S: {TEXTS[0]}", f"R: {TEXTS[2]}"]
