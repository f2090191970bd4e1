import io
import time

import pytest

from epidash.core.errors import Problem
from epidash.core.fitting.problems.diagnostics import Reason
from epidash.web.features.uploads.files import QUICK_BYTES, keep
from epidash.web.jobs.compute import in_request
from epidash.web.jobs.store import KEPT_SECONDS, key_for, shared_store
from epidash.web.state.address import write_address
from tests.files.tables.files import packed, workbook
from tests.helpers import assert_says, codes, draw

TABLE = "week;cases\n" + "".join(f"{t};{n}\n" for t, n in enumerate([1, 3, 9, 20, 25, 14, 6, 2]))


def uploaded(page, content):
    content = content.encode() if isinstance(content, str) else content
    return page.edit("upload.file", f"{keep(io.BytesIO(content))} my file")


def test_the_page_waits_until_the_series_is_used_and_cancel_loses_nothing():
    before = draw("r0?tab=data&rt-window=5")
    preview = uploaded(before, TABLE)
    assert preview.figures["Spacing"][0] == "weekly"
    assert preview.edit("upload.cancel").address == before.address
    used = preview.edit("upload.use")
    assert (used.address["data-unit"], used.address["rt-window"]) == ("week", "5")
    assert "Each row of 7 days was shared out" in used.text


def test_a_file_can_be_read_again_in_another_way():
    sheets = {"A": [[1], [2], [3]], "B": [[4], [5], [9]]}
    used = uploaded(draw("agents"), workbook("xlsx", sheets))
    assert "Which table do you want?" in used.text
    used = used.edit("upload-sheet", "A").edit("upload.use")
    again = used.edit("upload-open", "yes").edit("upload-sheet", "B").edit("upload.use")
    assert (used.address["data-table"], again.address["data-table"]) == (
        "0,1\n1,2\n2,3",
        "0,4\n1,5\n2,9",
    )


def test_the_file_and_its_table_are_gone_within_the_hour(monkeypatch):
    used = uploaded(draw("fit"), TABLE).edit("upload.use")
    now = time.time()
    monkeypatch.setattr(time, "time", lambda: now + KEPT_SECONDS - 5)
    assert "Rows" in used.edit("upload-open", "yes").figures
    monkeypatch.setattr(time, "time", lambda: now + 3500)
    stored = {
        key_for("file", token := used.address["upload-key"]),
        key_for("book", token, None, None),
    }
    assert stored <= set(shared_store())
    shared_store().expire()
    assert stored.isdisjoint(shared_store())
    assert_says(used.edit("upload-open", "yes").text, Problem.UPLOAD_GONE)
    assert used.edit("look-ahead", 1).figures == used.figures != {}


def test_a_link_without_its_long_series_shows_the_example_as_an_example():
    page = draw("fit?data=own&data-table=kept:abc&data-title=big.csv&data-start=2020-01-01")
    assert_says(page.notices[0], Problem.KEPT_ELSEWHERE)
    assert "Synthetic example" in page.text
    assert "big.csv" not in page.text + str(page.address)


def test_a_line_list_counts_cases_and_not_dates():
    rows = "".join(f"2020-03-{day:02}\n" * n for day, n in enumerate([1, 3, 9, 14, 6, 2], 1))
    preview = uploaded(draw("r0?tab=data"), f"Onset\n{rows}")
    assert preview.chart["layout"]["yaxis"]["title"]["text"] == "Cases"
    assert preview.edit("upload.use").address["data-name"] == "Cases"


@pytest.mark.parametrize("way", ["plain", "zip", "gzip"])
def test_a_file_that_is_large_once_unpacked_is_read_in_a_job_alone(way):
    content = packed(TABLE.encode() + b"\n" * QUICK_BYTES, way)
    with in_request(60):
        waiting = uploaded(draw("fit"), content)
    assert waiting.find("Job")
    draw(link := f"fit?{write_address(waiting.address)}")  # as the job does
    with in_request(0):
        shown = draw(link)
        assert shown.figures["Rows"][0] == "8"
        changed = shown.edit("upload-kind", "active")
    assert changed.find("Job")
    assert len(changed.find("Select")) == len(shown.find("Select")) > 0
    assert changed.shown["upload-kind"] == "active"


def test_the_search_field_stays_while_a_job_draws_the_candidates():
    rows = "".join(f"{day},Land {n},{day + n}\n" for day in range(9) for n in range(20))
    content = f"day,land,cases\n{rows}".encode() + b"\n" * QUICK_BYTES
    link = f"fit?{write_address(uploaded(draw('fit'), content).address)}"
    with in_request(60):
        searched = draw(link).edit("upload-find", "land 1")
    assert searched.find("Job")
    assert searched.shown["upload-find"] == "land 1"


def test_the_list_of_sheets_stays_when_one_cannot_be_read():
    sheets = {"A": [[1], [2], [3]], "B": [["a"], ["b"]], "C": [[4], [5], [9]]}
    page = uploaded(draw("fit"), workbook("xlsx", sheets))
    for key, value in (("upload-sheet", "B"), ("upload-sheet", "gone")):
        refused = page.edit(key, value)
        assert refused.find("refusal")
        assert key in refused.shown


def test_a_running_total_over_a_gap_says_so_wherever_it_is_shown():
    with_gap = TABLE.replace("5;14", "5;")
    for link in ("fit?model=logistic", "r0?tab=data", "agents?tab=formula"):
        whole, lacking = (uploaded(draw(link), t).edit("upload.use") for t in (TABLE, with_gap))
        if link.startswith("r0"):
            whole, lacking = (page.edit("final-population", 200) for page in (whole, lacking))
        assert Reason.GAPS_IN_TOTAL in codes(lacking.text) - codes(whole.text), link
    page = uploaded(draw("fit?model=logistic"), with_gap).edit("upload.use")
    assert Reason.GAPS_IN_TOTAL in codes(page.edit("tab", "steps").text)
    assert Reason.GAPS_IN_TOTAL in codes(page.edit("tab", "noise").edit("runs", 20).text)
    assert Reason.GAPS_IN_TOTAL in codes(page.edit("rows.first", 2).text)
    assert Reason.GAPS_IN_TOTAL not in codes(page.edit("rows.last", 5).text)
    assert Reason.GAPS_IN_TOTAL not in codes(page.edit("choose.model", "sech2").text)


@pytest.mark.parametrize(
    ("content", "label", "figure", "before", "after"),
    [
        (TABLE.replace("5;14", "5;"), "A blank value is: Zero", 0, "7", "8"),
        (
            "week;cases\n2020-W10;3\n2020-W11;9\n2020-W12;4\n",
            "Calendar weeks: US, from Sunday",
            1,
            "2 Mar 2020 to 16 Mar 2020",
            "1 Mar 2020 to 15 Mar 2020",
        ),
    ],
)
def test_a_remedy_is_a_button(content, label, figure, before, after):
    preview = uploaded(draw("fit"), content)
    (button,) = (node[1] for node in preview.find("Button") if node[1]["label"] == label)
    changed = preview.edit(button["field"], button["value"])
    assert (preview.figures["Rows"][figure], changed.figures["Rows"][figure]) == (before, after)
    assert not changed.find("remedy")
