import re
from itertools import permutations

import numpy as np
import pytest
from pytest import approx

import epidash
from epidash.core.errors import Problem
from epidash.files.crowds import write_dat
from epidash.files.outbreaks import bundled_outbreaks
from epidash.web.jobs import kernels
from epidash.web.pages.agents.common.controls import EXAMPLES
from epidash.web.pages.agents.page import TABS
from tests.helpers import assert_says, columns, command, draw, words_in

ALL_ILL, FEW_SPREAD = "towns=9&N=9&I=9&market=1&travel=1", "dispersion=0.01"
NO_CHANCE, ALL_IMMUNE = "dispersion=1000000&chance=0", "change=0:vaccinated=1,900:duration=1"
PAIR_ILL = "network=random&N=2&I=2&contacts=1"
NOBODY_ILL = "network=small-world&I=0&rewired=1&vaccinated=1&hubs=1"
EDGES = ["I=0", "N=1&I=1", "radius=0", "radius=9", "steps=1", "vaccinated=1", "duration=999"]
FURTHER = [
    *(ALL_ILL, FEW_SPREAD, NO_CHANCE, ALL_IMMUNE, PAIR_ILL, NOBODY_ILL),
    "quarantine=1&isolated=1&traced=1&silent=1",
    "network=scale-free&N=2500&chance=1&isolated=1&traced=1",
]
NO_CASE_ENDS = {"I=0", "steps=1", "duration=999", NOBODY_ILL}
NO_SPREAD = {"N=1&I=1", "radius=0", "vaccinated=1", ALL_ILL, NO_CHANCE, ALL_IMMUNE, PAIR_ILL}
# The edges at which a figure has no meaning, and must show a dash.
UNDEFINED = {
    "Measured R, early on": NO_CASE_ENDS,
    "Infect nobody": NO_CASE_ENDS,
    "Infected per case": NO_CASE_ENDS,
    "Cases that cause 80 %": {*NO_CASE_ENDS, *NO_SPREAD, FEW_SPREAD},
    "Infected if it takes off": {PAIR_ILL, NOBODY_ILL},
}


@pytest.mark.parametrize(
    "edge", [*EDGES, *FURTHER, "reach-radius=0", "reach-I=0", "still=1&start=0"]
)
@pytest.mark.parametrize("tab", TABS.kinds)
def test_edge_values(tab, edge):
    page = draw(f"agents?tab={tab}&runs=3&{edge}")
    assert page.notices == []
    if (tab, edge) == ("formula", "steps=1"):
        assert_says(page.text, Problem.TOO_FEW_POINTS, needed=4)
    elif tab == "network" and "network=" not in edge:
        assert "no network" in page.text
    else:
        assert page.find("Chart")
    assert page.blanks == {label for label in page.figures if edge in UNDEFINED.get(label, ())}
    if tab in ("crowd", "runs", "network", "tree"):
        assert page.download("result.csv") and page.download("result.json")["crowd"]


def test_the_page_and_the_command_give_the_same_runs():
    page = draw("agents?speed=0.03&seed=7&runs=5")
    words = ("agents", "speed=0.03", "--seed", 7)
    assert page.download("result.csv") == command(*words)[1]
    assert page.edit("tab", "runs").download("result.csv") == command(*words, "--runs", 5)[1]
    assert page.download("data.dat") == command(*words, "--runs", 5, "--dat")[1]


def test_a_downloaded_data_dat_reads_as_the_mean_did():
    page = draw("agents?tab=formula")
    text = page.download("data.dat")
    assert text.startswith("995 5 0\n")
    loaded = page.edit("seed", 9).edit("curve-from", "file")
    loaded = loaded.edit("crowd-table", "\ufeff# S I R\r\n" + text.replace("\n", "\r\n"))
    assert loaded.figures == page.figures != {}


@pytest.mark.parametrize("line", ["1 2", "1 2 3 4", "S I R", "1 nan 3", "1 -2 3"])
def test_a_malformed_data_dat_gets_its_line_number_and_the_last_one_stays(line):
    page = draw("agents?tab=formula&curve-from=file").edit("crowd-table", "9 1 0\n" * 5)
    again = page.edit("crowd-table", f"9 1 0\n\n{line}\n")
    assert_says(again.problems["crowd-table"], Problem.BAD_DAT_ROW, line=3)
    assert again.address == page.address


@pytest.mark.parametrize("name", bundled_outbreaks())
@pytest.mark.slow
def test_any_outbreak_can_be_read(name):
    page = draw("agents?tab=formula&curve-from=outbreak").edit("choose.data", name)
    assert page.figures
    assert np.isfinite(columns(page.download("result.csv"))["smooth_first"]).all()


def test_the_least_squares_logistic_is_that_of_the_fit_page():
    report = draw("agents?tab=formula&curve-from=outbreak&data=h1n1-2009").download("result.json")
    assert report["logistic"]["squares"]["sse"] == approx(4356.745)


@pytest.mark.slow
def test_early_deaths_match_the_branching_process():
    """Well mixed, one case infects a Poisson number with mean 2, and dies out with chance 0.203."""
    page = draw("agents?tab=runs&I=1&radius=2&chance=0.001&duration=2&runs=2000")
    assert page.download("result.json")["died_early"] == approx(0.203, abs=0.03)


def test_a_large_crowd_says_that_a_sample_is_drawn():
    page = draw("agents?N=6000&steps=10")
    assert "sample of 5,000" in page.find("Player")[0][1]["soFar"]["words"]["whole"]
    assert len(page.download("walks.bin")) == 11 * 5000 * 4


def test_nothing_is_compiled_after_the_start():
    kernels.load(kernels.CROWD)
    loops = [loop for loop in kernels.CROWD.machine_code.values() if hasattr(loop, "signatures")]
    before = [len(loop.signatures) for loop in loops]
    assert any(before)
    for tab in TABS.kinds:
        draw(f"agents?tab={tab}&isolated=1&speed=1&radius=0&runs=2").download("walks.bin")
    for further in FURTHER:
        draw(f"agents?{further}").download("walks.bin")
    assert [len(loop.signatures) for loop in loops] == before


def test_the_early_r_of_an_outbreak_that_is_over_in_one_step():
    assert draw("agents?radius=2&chance=1").figures["Measured R, early on"][0] == "199.00"


def test_the_page_the_command_and_python_agree_on_everything_new():
    settings = {"towns": 2, "travel": 0.01, "market": 0.1, "dispersion": 0.5, "steps": 60}
    words = [f"{name}={value}" for name, value in settings.items()]
    printed = command("agents", *words, "--change", "20:market=0", "--runs", 3)[1]
    page = draw(f"agents?tab=runs&runs=3&change=20:market=0&{'&'.join(words)}")
    assert page.download("result.csv") == printed
    table = epidash.agents(runs=3, change={20: {"market": 0}}, **settings)
    assert list(table) == ["S", "I", "R", "I1", "I2"]
    assert table["I2"].to_numpy() == approx(columns(printed)["I2"])
    printed = command("agents", "--network", "small-world", "contacts=6", "chance=0.05")[1]
    assert (
        draw("agents?network=small-world&contacts=6&chance=0.05").download("result.csv") == printed
    )
    table = epidash.agents(network="small-world", contacts=6, chance=0.05)
    assert table["R"].tolist() == columns(printed)["R"].tolist()


@pytest.mark.slow
def test_while_it_is_paused_a_slider_makes_one_change_at_that_step():
    page = draw("agents").edit("paused-at", 30).edit("chance", 0.2).edit("chance", 0.1)
    assert (page.address["chance"], page.address["change"]) == ("0.3", "30:chance=0.1")
    assert (page.shown["chance"], page.edit("paused-at", 29).shown["chance"]) == (0.1, 0.3)
    assert "change" not in page.edit("chance", 0.3).address
    assert (
        page.trace("Without the changes")["y"].tolist() == draw("agents").trace("I")["y"].tolist()
    )
    assert [shape["x0"] for shape in page.chart["layout"]["shapes"]] == [30]
    for fixed in ("N", "towns", "network", "cases.vary"):
        assert_says(page.edit(fixed, 2).problems[fixed], Problem.FIXED_SETTING)
    assert "paused-at" not in page.edit("seed", 2).address
    runs = page.edit("tab", "runs").edit("chance", 0.4).edit("change.0.day", 12)
    assert (runs.shown["chance"], runs.address["change"]) == (0.4, "12:chance=0.1")
    assert "change" not in runs.edit("change.0.remove").address


def test_a_measure_that_has_not_begun_can_be_brought_forward():
    page = draw("agents?isolated=0.5&paused-at=5")
    assert page.edit("isolated", 0.5).address["change"] == "5:isolated=0.5"
    assert page.edit("isolated", 0).address["change"] == "5:isolated=0"


def test_settings_that_make_no_sense_together_get_a_sentence():
    for link, key, value in (("market=0.1", "network", "random"), ("network=random", "towns", 2)):
        assert_says(draw(f"agents?{link}").edit(key, value).problems[key], Problem.NEEDS_SQUARE)
    assert "only one town" in draw("agents?travel=0.01").text
    assert "no cases are isolated" in command("agents", "traced=1")[2]
    assert "the run ends at step 200" in command("agents", "--change", "300:speed=0")[2]
    assert "does not hold in a small world" in draw("agents?network=small-world").text
    there_and_back = draw("agents?speed=0.05").edit("network", "random").edit("network", "")
    assert there_and_back.shown["speed"] == 0.05


@pytest.mark.parametrize(
    ("name", "factor"), [("silent", 0.2), ("traced", 2), ("market", 3), ("network", 0.2)]
)
@pytest.mark.slow
def test_an_example_shows_its_point_over_many_runs(name, factor):
    report = draw(f"agents?{EXAMPLES[name][1]}").edit("tab", "runs").download("result.json")
    ratio = report["reference_cases"] / report["cases"]
    assert ratio > factor if factor > 1 else ratio < factor


@pytest.mark.slow
def test_the_tree_and_its_table_agree_with_the_run():
    page = draw(f"agents?{EXAMPLES['dispersion'][1]}")
    table = columns(page.download("result.csv"))
    assert len(table["person"]) == page.edit("tab", "crowd").download("result.json")["cases"]
    assert table["infected"][0] == np.sum(table["infected_by"] == table["person"][0]) > 5
    edges, dots = page.chart["data"][:2]
    assert (len(dots["x"]), np.isnan(edges["y"]).sum()) == (200, 199)
    assert page.figures["Died early"][1] == "in theory 75.7 %"


def test_the_first_screen_has_three_closed_folds_and_the_same_tabs():
    page = draw("agents")
    folds = [node[1] for node in page.nodes if node and node[0] == "Fold"]
    assert [fold["startOpen"] for fold in folds] == [False] * 3
    assert len(page.find("Switch")[0][1]["options"]) == 4


@pytest.mark.parametrize("tab", ["runs", "network", "tree"])
def test_runs_that_are_not_over_are_not_passed_off_as_a_final_size(tab):
    page = draw(f"agents?tab={tab}&network=random&contacts=4&chance=0.03&steps=30&runs=20")
    assert "are not over at step 30" in page.text
    assert "are not over" not in page.edit("steps", 900).text


@pytest.mark.parametrize("tab", ["crowd", "runs", "formula"])
def test_only_a_crowd_that_is_over_has_a_peak_and_a_final_size(tab):
    def claims(page):
        said = " ".join([*page.figures, page.find("Chart")[0][1]["summary"], str(page.chart)])
        return re.findall("Peak|Final size|wave is", said)

    page = draw(f"agents?tab={tab}&runs=5&speed=0.05&steps={45 if tab == 'formula' else 12}")
    assert claims(page) == []
    assert "not over" in page.text + page.find("Chart")[0][1]["summary"]
    over = page.edit("steps", 200)
    assert claims(over)
    assert "not over" not in over.text


@pytest.mark.parametrize(
    "crowd", ["towns=9", "towns=9&travel=0.0001&I=1", "chance=0.01&change=5:chance=0.5"]
)
def test_no_run_that_infects_half_of_its_town_has_died_early(crowd):
    page = draw(f"agents?tab=runs&runs=30&steps=400&{crowd}")
    report, town = page.download("result.json"), 1000 / page.shown["towns"]
    later = np.array(report["final_sizes"]) - page.shown["I"]
    assert np.mean(later < 0.05 * town) <= report["died_early"] <= np.mean(later < 0.1 * town)
    assert np.mean(later > 0.5 * town) > 0.5
    assert ("Nobody travels" in page.text) == (crowd == "towns=9")


@pytest.mark.parametrize(
    "crowd",
    [
        "change=30:vaccinated=0.5",
        "change=40:vaccinated=0.02&runs=1&duration=9",
        "vaccinated=0.1&change=3:vaccinated=0.2,14:vaccinated=0.3&isolated=0.3&I=40&steps=40",
        "change=20:duration=7",
    ],
)
def test_a_data_dat_gives_the_true_cases_or_a_warning(crowd):
    page = draw(f"agents?tab=formula&runs=7&{crowd}")
    loaded = draw("agents?tab=formula&runs=1").edit("crowd-table", page.download("data.dat"))
    true, read = (columns(each.download("result.csv"))["u"] for each in (page, loaded))
    assert read == approx(true)
    assert ("does not tell the vaccinated" in loaded.text) == ("vaccinated" not in crowd)


def test_a_data_dat_with_steady_recovery_has_no_vaccinated():
    counts = epidash.simulate("sir", N=1000, I=5, days=15)[["S", "I", "R"]].to_numpy().T
    page = draw("agents?tab=formula&runs=1").edit("crowd-table", write_dat(counts))
    assert columns(page.download("result.csv"))["u"] == approx(1000 - counts[0])


def test_a_logistic_that_misses_its_curve_says_by_how_much():
    page = draw("agents?tab=formula")
    table, fits = columns(page.download("result.csv")), page.download("result.json")["logistic"]
    read, best = (
        fit["K"] / (1 + (fit["K"] / fit["u0"] - 1) * np.exp(-fit["r"] * table["t"])) - table["u"]
        for fit in (fits["features"], fits["squares"])
    )
    said = words_in(page.find("warnings"))
    assert f"up to {abs(read).max():.0f}," in said
    assert f"{(read @ read) / (best @ best):.0f} times" in said
    removed = 900 / (1 + np.exp(-0.2 * (np.arange(101) - 50)))
    exact = page.edit("crowd-table", write_dat(np.array([900 - removed, 0 * removed, removed])))
    assert "misses" not in words_in(exact.find("warnings"))


def test_a_network_sets_aside_what_it_has_no_control_for():
    page = draw("agents?still=0.3&change=30:radius=0.05,40:chance=0.1")
    linked = page.edit("network", "random")
    assert linked.problems == {}
    plain = draw("agents?network=random&change=40:chance=0.1")
    assert linked.download("result.csv") == plain.download("result.csv")
    back = linked.edit("change.0.value", 0.1).edit("network", "")
    assert back.download("result.csv") == page.download("result.csv")


@pytest.mark.parametrize(
    ("link", "field", "value", "code", "label"),
    [
        ("market=0.1", "network", "random", Problem.NEEDS_SQUARE, "Visits to the market"),
        ("network=random&paused-at=5", "travel", 0.01, Problem.NEEDS_SQUARE, "Travel"),
        ("change=5:still=1,6:still=0", "change.1.day", 5, Problem.CHANGED_TWICE, "Stand still"),
        ("N=5", "towns", 9, Problem.TOO_FEW_PEOPLE, "Towns"),
    ],
)
def test_a_refusal_names_the_label_on_the_screen(link, field, value, code, label):
    assert_says(draw(f"agents?{link}").edit(field, value).problems[field], code, name=f"“{label}”")


@pytest.mark.parametrize("crowd", ["market=0.1", "network=random&dispersion=0.5"])
@pytest.mark.slow
def test_a_tour_of_the_tabs_changes_nothing(crowd):
    first = draw(f"agents?N=200&runs=3&steps=60&change=9:chance=0.1&paused-at=12&{crowd}")
    for one, other in permutations(TABS.kinds, 2):
        back = first.edit("tab", one).edit("tab", other).edit("tab", "crowd")
        assert first.address.items() <= back.address.items()
        assert (back.notices, back.problems) == ([], {})
        assert back.shown["chance"] == 0.1
        assert back.download("result.csv") == first.download("result.csv")


def test_a_measure_that_a_change_replaces_is_named_and_not_marked():
    page = draw("agents?isolated=0.9&start=20&change=10:isolated=0.1,14:speed=0")
    assert "replaces a measure that was to begin at step 20" in page.text
    marks = [(shape["x0"], shape["label"]["text"]) for shape in page.chart["layout"]["shapes"]]
    assert marks == [(10, "1"), (14, "2")]
    assert page.shown["isolated.changes"] == "From step 10: Cases isolated 10\xa0%."


@pytest.mark.parametrize("tab", ["crowd", "runs", "network", "tree", "formula"])
def test_every_tab_with_runs_warns_of_a_setting_that_does_nothing(tab):
    page = draw(f"agents?tab={tab}&N=100&steps=40&runs=3&network=random&hubs=1")
    warnings = {each["code"]: each for each in page.download("result.json")["warning_details"]}
    assert warnings["idle_hubs"]["text"] in words_in(page.find("warnings"))
