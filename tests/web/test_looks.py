"""Looking changes nothing on `/fit` and `/r0`, and new data keep what the student chose."""

import io
import random

import pytest

from epidash.core.errors import InputError, Problem
from epidash.core.fitting.problems.diagnostics import Reason
from epidash.web.features.uploads.files import keep
from epidash.web.jobs.compute import UnfinishedError, in_request
from epidash.web.pages.fit.page import TABS as FIT_TABS
from epidash.web.pages.r0.page import TABS as R0_TABS
from epidash.web.state.address import write_address
from epidash.web.ui.markup import to_bytes
from tests.helpers import assert_says, codes, draw, words_in

NEW = [1, 3, 9, 20, 38, 52, 41, 25, 14, 6, 2, 1]
OUTBREAKS = ("boarding-school-1978", "giardia-stand-in", "eyam-1666", "flu-school-2009", "own")
EDITS = {
    "fit": {
        "choose.data": (*OUTBREAKS, "covid-germany-2020"),
        "choose.model": ("sir", "seir", "logistic", "gompertz", "kermack"),
        "tab": tuple(FIT_TABS.kinds),
        "rows.first": (2, 3),
        "rows.last": (3, 7),
        "N": (100, 900),
        "hold.gamma": (0.3,),
        "free.I": ("yes", "no"),
        "loss": ("poisson", "squares"),
        "share.held": (50,),
        "cut.add": ("",),
        "method": ("forward", "model"),
        "runs": (50,),
        "phases.add": ("",),
        "fit-until": (5,),
    },
    "r0": {
        "choose.data": OUTBREAKS,
        "choose.model": ("seir", "sis", "seqijr/toronto"),
        "tab": tuple(R0_TABS.kinds),
        "beta": (0.4,),
        "days": (60,),
        "r0-view": ("map", "elasticities"),
        "si-mean": (4,),
        "growth-to": (5,),
        "sars-view": ("map", "budget"),
        "sars-city": ("singapore",),
        "controls-begin": (70,),
        "r0-value": (4,),
    },
}


@pytest.fixture(autouse=True)
def no_jobs():
    """What is always left to a job, such as the error surface, stays undone."""
    with in_request(600):
        yield


def downloads(page):
    try:
        return [str(page.download(file)) for file in ("result.csv", "result.json")]
    except (InputError, UnfinishedError) as error:
        return type(error)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("path", EDITS)
def test_coming_back_from_other_tabs_gives_the_same_screen_and_files(path, seed):
    luck, edits, steps = random.Random(seed), EDITS[path], []
    page = draw(f"{path}?tab={luck.choice(edits['tab'])}")
    for key in luck.choices(list(edits), k=5):
        steps.append((key, luck.choice(edits[key])))
        page = page.edit(*steps[-1])
    page = away = draw(f"{path}?{write_address(page.address)}")
    for tab in (*luck.sample(edits["tab"], 3), page.address["tab"]):
        steps.append(("tab", tab))
        away = away.edit("tab", tab)
        assert (away.problems, away.notices) == ({}, []), steps
        assert away.address.items() >= (page.address | {"tab": tab}).items(), steps
    assert to_bytes(away.nodes) == to_bytes(page.nodes), steps
    assert downloads(away) == downloads(page), steps


def buttons(page):
    return {node[1]["field"]: node[1]["value"] for node in page.find("Button")}


@pytest.mark.parametrize(
    ("link", "tab", "problem", "example"),
    [
        ("fit", "steps", Problem.NEEDS_TOTAL, "giardia-stand-in"),
        ("fit?tab=noise&method=forward", "phases", Problem.PHASES_NEED_MODEL, "covid-germany-2020"),
    ],
)
def test_a_tab_that_cannot_use_the_fit_says_so_and_offers_its_example(link, tab, problem, example):
    before = draw(link)
    page = before.edit("tab", tab)
    assert_says(words_in(page.find("refusal")), problem)
    assert page.shown["choose.data"] == before.shown["choose.data"]
    opened = page.edit("own-example", buttons(page)["own-example"])
    assert (opened.address["data"], opened.text) == (example, draw(f"fit?tab={tab}").text)


def upload(page, values=NEW, title="new cases"):
    table = f"day,{title}\n" + "".join(f"{day},{n}\n" for day, n in enumerate(values))
    used = page.edit("upload.file", f"{keep(io.BytesIO(table.encode()))} mine").edit("upload.use")
    assert (used.problems, used.address["data"]) == ({}, "own")
    return used


@pytest.mark.parametrize("flows", ["", "S -> I: b*S*I/N\nI -> R: g*I"])
def test_the_model_from_the_editor_outlasts_an_upload(flows):
    editor = draw("models?tab=edit")
    editor = editor.edit("edit.flows", flows) if flows else editor
    (link,) = (node[1] for node in editor.find("PageLink") if node[1]["page"] == "fit")
    page = upload(draw(f"fit?{link['address']}"))
    assert page.shown["choose.model"] == ("own" if flows else "sir")
    assert "R0" in page.download("result.json")["derived"]


def test_only_what_epidash_chose_is_chosen_anew():
    assert upload(draw("fit")).address["model"] == "logistic"
    assert upload(draw("fit?gamma=0.4")).address["model"] == "sir"
    looked = draw("fit?tab=phases").edit("tab", "fit").edit("choose.data", "boarding-school-1978")
    assert looked.address.items() >= draw("fit").address.items()

    page = draw("fit").edit("hold.gamma", 0.4).edit("loss", "squares")
    for name in ("flu-school-2009", "boarding-school-1978", "eyam-1666"):
        page = page.edit("choose.data", name)
        assert [page.address[key] for key in ("model", "gamma", "loss")] == [
            "sir",
            "0.4",
            "squares",
        ]
    assert (page.address["N"], page.address["free"]) == ("261", "beta")
    assert upload(page).edit("data-kind", "active").address["gamma"] == "0.4"
    assert page.edit("chosen-keys", "").figures == draw("fit?data=eyam-1666").figures


def test_a_released_link_keeps_what_differs_from_its_defaults():
    link = (
        "fit?format=1&tab=fit&own-example=yes&data=boarding-school-1978&model=sir&rows=1:14"
        "&reported-share=auto&observe=in_bed=I&loss=squares&N=763&I=3&R=0&free="
    )
    assert upload(draw(f"{link}beta,gamma")).address["model"] == "logistic"
    held = upload(draw(f"{link}beta&gamma=0.5")).address
    assert (held["model"], held["gamma"], held["free"]) == ("sir", "0.5", "beta,N,I")


@pytest.mark.parametrize(
    ("link", "name", "problem"),
    [
        ("fit?data=flu-school-2009&model=sir&N=110", "giardia-stand-in", Problem.MORE_CASES),
        ("fit?model=sir&I=300", "eyam-1666", Problem.MORE_THAN_POPULATION),
        ("fit?data=h1n1-2009&model=kermack&delta=1e6", "flu-school-2009", Problem.OUT_OF_RANGE),
    ],
)
def test_held_values_that_do_not_suit_new_data_stay_with_the_reason(link, name, problem):
    before = draw(link)
    page = before.edit("choose.data", name)
    assert (page.problems, page.address["data"]) == ({}, name)
    assert page.address["chosen-keys"] == before.address["chosen-keys"]
    assert problem in codes(words_in(page.find("refusal")))
    assert draw(f"fit?{write_address(page.address)}").text == page.text
    assert page.edit("chosen-keys", buttons(page)["chosen-keys"]).figures


def test_a_chosen_curve_or_method_stays_for_active_counts_with_its_remedy():
    page = draw("fit?tab=noise").edit("method", "forward").edit("runs", 300)
    page = page.edit("choose.data", "boarding-school-1978")
    assert (page.shown["method"], page.shown["runs"]) == ("forward", 300)
    assert (buttons(page)["method"], codes(page.text)) == ("model", {Problem.NEEDS_TOTAL})
    page = draw("fit?data=h1n1-2009").edit("choose.model", "gompertz")
    page = page.edit("choose.data", "boarding-school-1978")
    assert (page.address["model"], buttons(page)["choose.model"]) == ("gompertz", "sir")
    assert Reason.NO_TOTAL in codes(page.text)


def test_a_chosen_serial_interval_and_population_outlast_new_data():
    usual = draw("r0?tab=data").edit("choose.data", "covid-germany-2020").address
    assert (usual["si-mean"], usual["final-population"]) == ("5", "83000000")
    page = draw("r0?tab=data").edit("interval.preset", "5:3").edit("final-population", 900)
    kept = (
        upload(page.edit("choose.data", "covid-germany-2020")).edit("data-kind", "active").address
    )
    assert [kept[key] for key in ("si-mean", "si-sd", "final-population")] == ["5", "3", "900"]


def fields(page):
    kinds = ("Slider", "Select", "Switch", "Tick")
    nodes = [node[1] for kind in kinds for node in page.find(kind)]
    held = {node["held"]["field"] for node in nodes if node.get("held")}
    in_results = {"y-scale", "pin-view", "pin-across", "pin-up"}
    return {node["field"] for node in nodes} - in_results | held


@pytest.mark.parametrize("tab", ["fit", "noise", "forecast", "phases"])
@pytest.mark.parametrize(
    ("key", "value", "problem"),
    [
        ("N", 100, Problem.MORE_ILL),
        ("share.held", 5, Problem.MORE_ILL),
        ("rows.last", 1, Problem.TOO_FEW_POINTS),
    ],
)
def test_no_control_vanishes_with_the_error_that_it_caused(key, value, problem, tab):
    before = draw(f"fit?data=boarding-school-1978&tab={tab}&phases=")
    page = before.edit(key, value)
    assert_says(words_in(page.find("refusal")), problem)
    assert fields(page) == fields(before) <= set(page.shown)
    assert page.shown[key] == value


def test_too_small_a_population_can_be_mended_in_three_ways():
    page = draw("fit").edit("N", 100)
    for edit in (("N", 763), ("hold.N", 763), ("free.N", "yes")):
        mended = page.edit(*edit)
        assert mended.problems == {}
        assert mended.download("result.json")["sse"] < 3874.36


def test_a_held_value_outlasts_a_change_to_a_model_in_which_it_means_the_same():
    page = draw("fit").edit("hold.gamma", 0.4).edit("hold.N", 900).edit("choose.model", "seir")
    assert (page.address["gamma"], page.address["N"]) == ("0.4", "900")
    assert "gamma" not in page.address["free"].split(",")
