"""Declared keys, and the actions that both languages share."""

import pytest

from epidash.core.errors import Problem
from epidash.text.language import speaking
from epidash.web.flow.drawing import draw_page
from epidash.web.site import PAGES
from epidash.web.state import actions
from epidash.web.state.actions import UseOwnModel
from epidash.web.state.address import write_address
from epidash.web.state.form import Form
from epidash.web.state.keys import Choice, Flag, Number, Text, Whole
from epidash.web.ui.controls import control
from tests.helpers import draw, refused
from tools.actions import MODULE, module_text

FULL_PAGES = (
    "models?cut=20:60:0.5&change=30:beta=0.1&move=10:S:R:0.2&capacity=50&set-by=r0",
    "models?tab=edit",
    "models?tab=sensitivity&vary-mode=ranges&vary-runs=20",
    "fit?model=sir&cut=3:9:0.2",
    "fit?tab=phases&data=boarding-school-1978&model=sir&phases=6",
    "r0?tab=data",
    "agents?change=30:market=0,9:speed=0&market=0.1&dispersion=1&paused-at=40",
    "agents?network=small-world&tab=runs&runs=2",
    *PAGES,
)


def test_the_browser_has_todays_actions():
    assert MODULE.read_text(encoding="utf-8") == module_text(), "Run `make actions`."


@pytest.mark.parametrize("link", FULL_PAGES)
def test_a_controls_name_and_its_typed_action_mean_the_same(link):
    kinds = ("Slider", "Select", "Switch", "Tick", "TextBox", "FileButton", "Button", "Supply")
    page = draw(link)
    for _kind, props, *_children in (node for kind in kinds for node in page.find(kind)):
        sent = props.get("action", {"type": "SetKey", "key": props["field"]}) | {"text": "1"}
        assert actions.action_from_json(sent) == actions.action_named(props["field"], "1")


@pytest.mark.parametrize("link", FULL_PAGES)
def test_each_control_has_a_value_and_a_link_opens_as_itself(link):
    page = draw(link)
    fields = [node[1]["field"] for kind in ("Slider", "Select", "Tick") for node in page.find(kind)]
    assert [field for field in fields if field not in page.shown] == []
    again = page.edit("lang", "")
    assert list(again.address.items()) == list(page.address.items())


@pytest.mark.parametrize(
    ("name", "action"),
    [
        ("cut.0.share", actions.EditEvent(key="cut", index=0, part="share")),
        ("phases.1.remove", actions.RemoveEvent(key="phases", index=1)),
        ("phases.1", actions.MovePhase(index=1)),
        ("vary.beta.to", actions.SetRangeEnd(name="beta", end="to")),
        ("edit.infected.E.I", actions.MarkCompartments(role="infected", names="E.I")),
        ("upload.where.a.b", actions.FilterUpload(column="a.b")),
        ("cut.-1.share", actions.SetKey(key="cut.-1.share")),
    ],
)
def test_the_names_that_lessons_store(name, action):
    assert actions.action_named(name, "") == action


def test_a_form_spells_out_the_defaults_that_are_in_use():
    form = Form({"a-number": "1/4", "a-text": "", "other": "1"})
    assert form.read(Number("a-number")) == 0.25
    assert (form.read(Flag("a-flag")), form.read(Text("a-text"))) == (False, "")
    with form.only_if(False):
        assert form.read(Choice("a-choice", options=("x", "y"), other_than="x")) == "y"
    assert (form.written, form.unknown_keys) == ({"a-number": "0.25", "a-flag": "no"}, ["other"])


@pytest.mark.parametrize(
    ("key", "text", "problem"),
    [
        (Number("k", low=0, high=5), "6", Problem.OUT_OF_RANGE),
        (Whole("k"), "1.5", Problem.NOT_WHOLE),
        (Choice("k", options=("x",)), "y", Problem.UNKNOWN_NAME),
        (Flag("k"), "1", Problem.UNKNOWN_NAME),
        (Text("k"), "kept:abc", Problem.KEPT_ELSEWHERE),
    ],
)
def test_a_key_refuses_what_its_declaration_rules_out(key, text, problem):
    with refused(problem):
        Form({"k": text}).read(key)


def test_a_slider_without_a_range_tells_its_author():
    with pytest.raises(ValueError, match="needs `low` and `high`"):
        control(Number("k", "Label"))


def test_a_kept_drawing_is_not_shown_in_another_language_or_for_another_value():
    draw("models?beta=0.37")  # A drawing is kept once it has been asked for twice.
    first = draw("models?beta=0.37")
    assert draw("models?beta=0.37").chart is first.chart
    assert draw("models?beta=0.38").figures != first.figures
    with speaking("de"):
        assert "Tag" in draw("models?beta=0.37").text


def test_an_own_model_reaches_another_page_with_the_values_of_its_sliders():
    typed = draw("models?tab=edit").edit("edit.flows", "S -> I: b*S*I/N\nI -> R: g*I\ng = 0.25")
    here = typed.edit("tab", "compartments").edit("b", 0.8).address
    carried = UseOwnModel(text=here["model-file"], source=write_address(here))
    there, refusals = draw_page(PAGES["r0"], draw("r0").address, [carried])
    assert not refusals.problems
    page = draw(f"r0?{write_address(there.address)}").edit("tab", "model")
    assert page.download("result.json")["r0"] == pytest.approx(3.2)
