"""Half-typed models, other models and other tabs leave what the student has set."""

import pytest
from pytest import approx

from epidash.core.errors import Problem
from epidash.web.pages.models.page import TABS
from epidash.web.site import PAGES
from epidash.web.state.actions import EditEvent
from epidash.web.state.address import write_address
from tests.helpers import assert_says, columns, draw
from tests.web.pages.editing import SEIR, edited

SIR = "S -> I: beta * S * I / N\nI -> R: gamma * I"
EQUATIONS = "dS/dt = −βSI/N  # contact\n\ndI/dt = βSI/N − γI\ndR/dt = γI\n"


def typed(page, *texts):
    for text in texts:
        page = page.edit("edit.flows", text)
    return page


def settings(page):
    """All that the page shows and links, but for the packed file."""
    keys = {key: text for key, text in page.address.items() if key != "model-file"}
    return keys, page.shown, page.nodes and str(page.find("Slider")), page.download("model.toml")


def start(page):
    return {name: column[0] for name, column in columns(page.download("run.csv")).items()}


def test_a_parameter_that_is_missing_for_a_moment_keeps_its_value_and_its_change():
    page = draw("models?tab=edit&gamma=0.25&move=30:S:R:0.3&change=50:gamma=0.4,60:beta=0.1")
    half = typed(page, SIR.replace("gamma * I", "I"))
    assert (half.address["change"], "set aside" in half.text) == ("60:beta=0.1", True)
    whole = typed(half, SIR.replace("gamma * I", "I * gamma"))
    assert whole.download("run.csv") == page.download("run.csv")
    assert whole.address["change"] == page.address["change"]
    assert "Recovery rate" in str(whole.find("Slider"))
    assert "set aside" not in whole.text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("link", "edits"),
    [
        (
            "gamma=0.25&N=5000&I=7&R=300&move=30:S:R:0.3&change=50:gamma=0.4&cut=5:9:0.5"
            "&sweep-of=gamma&sweep-from=0.2&sweep-to=0.7&vary-ranges=gamma:0.1:0.2,beta:0.2:0.3",
            {"edit.max.gamma": 3, "edit.infected.R": "yes"},
        ),
        ("model=seir&E=12&I=0&sigma=0.4&move=9:E:R:0.5", {"pin.run": "", "pinned-curve": "E"}),
        ("model=sird&data=boarding-school-1978&observe=in_bed=D", {"edit.not-people.R": "yes"}),
        ("model=mosquito", {}),
        ("model=sir-age&N=777", {}),
    ],
)
def test_deleting_and_retyping_the_whole_text_costs_nothing(link, edits):
    page = draw(f"models?tab=edit&{link}", {key: str(text) for key, text in edits.items()})
    assert (page.notices, page.problems) == ([], {})
    text = page.shown["edit.flows"]
    page = typed(page, text)
    stops = [at for at in range(len(text)) if text[at] in "\n/" or at % 17 == 0]
    other = "X -> Y: k * X * Y"
    assert settings(typed(page, other, *(text[:at] for at in stops), text)) == settings(page)


def test_a_half_typed_number_costs_no_other_value():
    page = draw("models?tab=edit&I=10").edit("edit.max.gamma", 3)
    page = typed(page, *(f"{SIR}\nN = {n}\ngamma = {g}" for n, g in [(1, 0), (5, 7), (5000, 0.2)]))
    assert (start(page)["I"], page.shown["N"], page.shown["edit.max.gamma"]) == (10, 5000, 3)


@pytest.mark.parametrize(
    ("link", "lines", "sizes"),
    [
        ("", ["I(0) = 10", "I(0) = 10\nS(0) = 990"], (990, 10, 0)),
        ("", ["S(0) = 9", "S(0) = 990", "S(0) = 990\nI(0) = 10"], (990, 10, 0)),
        ("I=10", ["S(0) = 990"], (990, 10, 0)),
        ("R=50", ["S(0) = 990, I(0) = 10"], (990, 10, 50)),
        ("R=50", ["S(0) = 990, I(0) = 10, N = 1000"], (990, 10, 0)),
        ("", ["R(0) = 5, I(0) = 3", "S(0) = 990, I(0) = 10"], (990, 10, 0)),
        ("", ["S(0) = 90, I(0) = 10", ""], (90, 10, 0)),
        ("I=0&R=50", [""], (950, 0, 50)),
    ],
)
def test_starting_sizes_typed_one_after_another(link, lines, sizes):
    page = typed(draw(f"models?tab=edit&{link}"), *(EQUATIONS + line for line in lines))
    assert (tuple(start(page)[c] for c in "SIR"), page.shown["N"]) == (sizes, sum(sizes))


def test_a_typed_first_compartment_leaves_the_first_case():
    assert start(edited("X -> Y: b X Y / N\nX(0) = 99")) == {"t": 0, "X": 99, "Y": 1}


def test_a_range_from_a_file_can_be_widened_to_zero():
    file = 'name="x"\nflows=["S -> I: b S I / N"]\nparameters.b={value=0.3, min=0.1}'
    page = draw("models?tab=edit").edit("edit.file", file).edit("edit.min.b", 0)
    assert typed(page, "S -> I: b S I / N # mine").shown["edit.min.b"] == 0


def test_the_box_keeps_the_text_in_tabs_links_and_files():
    text = f"# Week 3\n{EQUATIONS}  β = 1/2 ,γ=0.2   # per day\n\n"
    page = edited(text).edit("tab", "phase").edit("tab", "edit").edit("edit.name", "Mine")
    assert draw("models?" + write_address(page.address)).shown["edit.flows"] == text
    file = page.download("model.toml")
    assert draw("models?tab=edit").edit("edit.file", file).shown["edit.flows"] == text
    by_hand = draw("models?tab=edit").edit("edit.file", file.replace("βSI/N", "2βSI/N", 2))
    assert by_hand.shown["edit.flows"].startswith("dS/dt = −2βSI/N\n")


@pytest.mark.parametrize(
    ("line", "key", "value", "after"),
    [
        ("β = 1/2, γ = 1/2 per day # γ = 1/2", "gamma", 0.3, "β = 1/2, γ = 0.3 per day # γ = 1/2"),
        ("1/γ = 7 days", "gamma", 0.25, "1/γ = 4 days"),
        ("1/γ = 7 days", "gamma", 0, "γ = 0"),
        ("β = 0,5", "beta", 0.000002, "β = 2e-06"),
        (r"$\beta = 0.5$ \\", "beta", 0.7, r"$\beta = 0.7$ \\"),
        ("S(0) = 990; I(0) = 10", "I", 20, "S(0) = 980; I(0) = 20"),
        ("S₀ = 990, I₀ = 10", "N", 2000, "S₀ = 1990, I₀ = 10"),
        ("S + I + R = 1000", "N", 2000, "S + I + R = 2000"),
        ("N = 1000", "N", 2000, "N = 2000"),
        ("I(0) = 10", "N", 2000, "I(0) = 10"),
    ],
)
def test_a_stated_value_follows_its_slider(line, key, value, after):
    page = edited(EQUATIONS + line).edit(key, value)
    assert page.shown["edit.flows"] == EQUATIONS + after
    again = typed(page, f"{EQUATIONS}{after}\n# a note")
    assert again.download("run.csv") == page.download("run.csv")
    assert str(again.find("Slider")) == str(page.find("Slider"))


def test_typing_the_old_value_again_moves_the_slider_back():
    text = EQUATIONS + "γ = 0.2"
    assert typed(edited(text).edit("gamma", 0.4), text).shown["gamma"] == 0.2


def earlier(page):
    return [node[1]["value"] for node in page.find("Button") if node[1]["field"] == "edit.restore"]


def test_an_own_model_that_gives_way_can_be_brought_back():
    own = edited(SEIR).edit("sigma", 0.4).edit("move", "9:E:R:0.5")
    assert earlier(own) == []
    sir = own.edit("choose.model", "sir")
    assert sir.edit("choose.model", "own").download("run.csv") == own.download("run.csv")
    second = typed(sir, SIR + " ")
    third = second.edit("edit.file", draw("models?model=sis").download("model.toml"))
    assert earlier(third) == [second.address["model-file"], own.address["model-file"]]
    back = third.edit("edit.restore", earlier(third)[1])
    assert (back.shown["edit.flows"], back.download("run.csv")) == (SEIR, own.download("run.csv"))
    assert earlier(back) == [third.address["model-file"], second.address["model-file"]]


def test_other_ways_to_replace_an_own_model_keep_it_too():
    file = edited(SEIR).address["model-file"]
    assert earlier(edited(SIR + " ", f"models?tab=edit&model-file={file}")) == [file]
    later = typed(edited(SIR).edit("pin.run"), EQUATIONS)
    assert earlier(later.edit("pin.1.load")) == [later.address["model-file"]]
    assert earlier(later.edit("own.model", file)) == [later.address["model-file"]]
    damaged = draw("models?tab=edit&earlier-models=model-file=x")
    assert_says(damaged.notices, Problem.DAMAGED_MODEL)


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        "preset=influenza&beta=2&cut=5:9:0.5&capacity=50&y-scale=log&run-name=Mine&set-by=r0",
        "model=seir&step=3&method=rk4&diffusion=2&sweep-of=sigma&sweep-to=0.9&move=5:S:R:0.1",
        "model=sis&data=boarding-school-1978&pinned-run=beta=0.2&pinned-curve=S&seed=7",
        "N=1&I=0.01&chance-population=500&vary-mode=ranges&vary-runs=20&vary-ranges=beta:0.2:0.4",
    ],
)
def test_clicking_through_the_tabs_changes_nothing(link):
    plain = draw(f"models?runs=5&space-shape=line&days=30&{link}")
    for first in (plain, typed(plain, SEIR + " # mine")):
        page = first
        for tab in [*TABS.kinds, "compartments"]:
            page = page.edit("tab", tab)
            assert (page.problems, page.notices) == ({}, [])
        assert first.address.items() <= page.address.items()
        assert (page.text, page.download("run.csv")) == (first.text, first.download("run.csv"))


@pytest.mark.parametrize(
    ("edit", "value", "cut"), [("start", 114, "114:115:0.5"), ("end", 3, "2:3:0.5")]
)
def test_the_other_end_of_a_measure_gives_way_to_a_drag_and_not_to_typing(edit, value, cut):
    page = draw("models?cut=20:55:0.5")
    drag = EditEvent(key="cut", index=0, part=edit, text=str(value), slides=True)
    assert PAGES["models"].apply(page.address, drag)["cut"] == cut
    assert_says(page.edit(drag.field, value).problems[drag.field], Problem.PERIOD_BACKWARDS)


def test_the_other_end_of_a_range_gives_way():
    page = draw("models?tab=sensitivity&vary-mode=ranges&vary-runs=20&vary-ranges=beta:0.2:0.4")
    assert page.edit("vary.beta.from", 0.6).address["vary-ranges"] == "beta:0.6:0.6"
    page = draw("models?tab=edit").edit("edit.min.gamma", 2)
    assert (page.shown["gamma"], page.shown["edit.max.gamma"]) == (2, 3)
    page = page.edit("edit.max.gamma", 0.5)
    assert (page.shown["gamma"], page.shown["edit.min.gamma"]) == (approx(0.5), 0)
