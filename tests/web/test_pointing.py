"""The grid of a previewed file. Every table here is synthetic."""

import shlex

import pytest

import epidash
from epidash.core.errors import Problem
from epidash.web.features.uploads import files
from epidash.web.jobs.compute import in_request
from epidash.web.state.address import write_address
from tests.files.tables.files import workbook
from tests.files.tables.test_pointing import SCHOOL, STACKED
from tests.helpers import assert_says, command, draw, words_in
from tests.web.test_uploads import uploaded

REGIONS = "Report\nday,region,n\n1,N,5\n1,S,7\n2,N,\n2,S,3\n3,N,many\n4,N,2\n5,N,9\nTotal,,26"


def window(page):
    return page.find("Sheet")[0][1]["window"]


def roles(page):
    return {line: role for line, role, _label, _cells in window(page)["rows"]}


def pointed(page, *clicks):
    for click in clicks:
        page = page.edit(f"upload.point.{click}")
    return page


def values(page):
    return page.chart["data"][0]["y"].tolist()


def test_each_row_says_what_became_of_it():
    page = uploaded(draw("fit"), REGIONS).edit("upload.where.region", "N")
    assert list(roles(pointed(page, "skip.9")).values()) == [
        *("above", "header", "taken", "other_group", "blank", "other_group", "no_number"),
        *("taken", "skipped", "other_group"),
    ]
    assert [column["use"] for column in window(page)["columns"]] == ["time", "group", "value"]


def test_the_plot_follows_each_click_and_a_second_click_takes_it_back():
    page = pointed(uploaded(draw("fit"), SCHOOL), "header.4", "time.@A", "column.@B")
    assert values(page) == [2, 5, 9, 4, 1]
    assert values(skipped := pointed(page, "skip.6", "skip.7")) == [2, 4, 1]
    assert values(pointed(skipped, "keep.7")) == [2, 9, 4, 1]
    assert values(pointed(page, "keep.8", "last_row.9")) == [2, 5, 9, 0, 4]
    assert values(pointed(page, "keep.8", "skip.8")) == values(page)
    assert values(pointed(page, "last_row.6", "first_row.7")) == [9, 4, 1]
    assert values(pointed(page, "column.@F", "header.4")) == [40, 41, 44, 47, 43, 42]
    assert not {"upload-header", "upload-time"} & set(pointed(page, "reset").address)


def test_a_click_on_a_row_of_a_wide_table_settles_the_table_and_the_group():
    page = pointed(uploaded(draw("fit"), STACKED), "value_row.12")
    assert values(page.edit("upload.where.subtitle", "Cases")) == [3, 8, 0]


def test_a_week_is_taken_with_its_year():
    rows = "".join(f"\n{2020 + (w < 9)},{w},{n}" for w, n in ((52, 4), (53, 9), (1, 3), (2, 7)))
    columns = window(uploaded(draw("fit"), f"Year,Week,n{rows}"))["columns"]
    assert [column["time"] for column in columns] == ["@A+@B", "@A+@B", "@C"]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        (STACKED, "None of these"),
        (REGIONS, "None of these"),
        ("d,n\n02/01/2020,1\n01/02/2020,2", "None of these"),
        ("day,n\n1,3\n2,8\n" + "a note,in two cells\n" * 20, "Point at the table"),
    ],
)
def test_each_question_and_refusal_leads_to_the_grid(text, label):
    page = uploaded(draw("fit"), text)
    (button,) = (node[1] for node in page.find("Button") if node[1]["label"] == label)
    page = page.edit(button["field"], button["value"])
    assert page.find("Sheet")[0][1]["request"]
    assert not page.find("Candidate")


def test_the_command_and_the_call_repeat_the_choices(tmp_path, monkeypatch):
    text = SCHOOL.replace("trip", "-it's $HOME").replace("1,2,,", "1,2,-it's $HOME,")
    (tmp_path / "my file").write_text(text)
    monkeypatch.chdir(tmp_path)
    page = pointed(uploaded(draw("fit"), text), "header.4", "time.@A", "column.@F", "skip.9")
    page = page.edit("upload.where.remark", "-it's $HOME").edit("upload-kind", "new")
    shell, python = (words_in([node]) for node in page.find("command"))
    assert command(*shlex.split(shell)[1:])[1] == "t,date,value\n0,,40\n1,,41\n"
    assert eval(python, {"epidash": epidash}).value.tolist() == values(page) == [40, 41]


@pytest.mark.slow
def test_a_large_file_has_a_window_and_is_read_once(monkeypatch):
    opened, open_book = [], files.open_book
    monkeypatch.setattr(files, "open_book", lambda *given: opened.append(1) or open_book(*given))
    rows = "".join(
        f"\n{n},{n % 7},a remark that makes the file larger than a megabyte" for n in range(20_000)
    )
    page = uploaded(draw("fit"), f"day,cases,remark{rows}")
    with in_request(60):
        page = pointed(draw(f"fit?{write_address(page.address)}"), "skip.5", "last_row.19000")
        assert page.figures["Rows"][0] == "18,998"
        assert len(roles(page)) < 120
        assert {1, 12_345, 20_001} <= set(roles(page.edit("upload-top", "12345")))
    assert len(opened) == 1


def test_a_click_stays_in_the_sheet_that_is_shown():
    sheets = {"A": [["t", "n"], [1, 5], [2, 9], [3, 4]], "B": [["t", "n"], [1, 1], [2, 7], [3, 2]]}
    page = uploaded(draw("fit"), workbook("xlsx", sheets))
    assert values(page.edit("upload.point.skip.2", window(page)["sheet"])) == [9, 4]


def test_only_the_page_for_r_asks_about_a_title_that_means_active():
    text = "day,I\n1,5\n2,1\n3,16\n4,4"
    assert_says(uploaded(draw("r0?tab=data"), text).text, Problem.KIND_AGAINST_TASK)
    assert uploaded(draw("fit"), text).figures["Rows"][0] == "4"


COUNTS = [1, 4, 12, 30, 45, 30, 12, 4, 1]  # symmetric about the fifth row


@pytest.mark.parametrize("first", [1, 23])
def test_a_table_s_own_weeks_stand_on_the_page_and_not_in_its_downloads(first):
    text = "week,new cases" + "".join(f"\n{first + n},{count}" for n, count in enumerate(COUNTS))
    page = uploaded(draw("fit?model=sech2"), text).edit("upload.use").edit("choose.model", "sech2")
    assert page.trace("new cases")["x"].tolist() == list(range(first, first + 9))
    assert page.chart["layout"]["xaxis"]["title"]["text"] == "Week"
    assert float(page.figures["Turning point t* (Week)"][0]) == pytest.approx(first + 4, abs=0.01)
    assert page.download("result.csv").splitlines()[1].startswith("value,0,")
    later = page.edit("rows.first", 3)
    assert later.trace("new cases")["x"][0] == first + 2
    forecast = page.edit("tab", "forecast")
    assert forecast.figures["What really came"][1] == f"week {first + 8}"


def test_weeks_after_a_new_year_keep_their_numbers():
    numbers = [49, 50, 51, 52, 1, 2, 3, 4, 5]
    text = "week,new cases" + "".join(f"\n{w},{n}" for w, n in zip(numbers, COUNTS, strict=True))
    page = uploaded(draw("r0?tab=data"), text).edit("upload.use")
    aliases = page.chart["layout"]["xaxis"]["labelalias"]
    shown = [f"{x:g}" for x in page.trace("new cases")["x"].tolist()]
    assert [int(aliases.get(x, x)) for x in shown] == numbers
