"""Every table here is synthetic."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_bring_own_data import answer, load
from tests.browser.visitor import PHONE
from tests.files.tables.test_pointing import SCHOOL

WEEKS = "week,cases\n" + "".join(
    f"{w},{n}\n" for w, n in enumerate([1, 4, 12, 30, 45, 22, 9, 3], 1)
)


def cell(me, row, column=1):
    rows = me.page.locator(".sheet tbody tr")
    return rows.filter(has=me.page.locator("th", has_text=str(row))).first.locator("td").nth(column)


@pytest.mark.parametrize("device", [{}, PHONE])
def test_a_table_is_pointed_out_in_five_clicks(visit, device):
    me = load(visit("fit", **device), SCHOOL).click("None of these")
    expect(me.page.locator(".sheet .cells")).to_be_in_viewport()
    me.click("Time column", "radio")
    cell(me, 5, 4).click()
    cell(me.rest(), 5, 5).click()
    me.sees("“absent (2)”").click("Active")
    expect(me.figure("Last value")).to_have_text("42")
    assert not me.scrolls_sideways()
    assert not me.serious_faults()


def test_rows_are_left_out_and_brought_back_by_keyboard(visit):
    me = load(visit("fit"), WEEKS + "Total,126").click("Leave out or bring back", "radio")
    keys = me.page.keyboard
    for key in ("Tab", "ArrowDown", "ArrowDown", "Enter", "ArrowDown", "Space"):
        keys.press(key)
    expect(me.figure("Rows")).to_have_text("6")
    keys.press("Enter")
    expect(me.figure("Rows")).to_have_text("7")
    me.sees("epidash read counts.csv --skip-rows 2")
    keys.press("PageDown")
    keys.press("Enter")
    me.sees("Row 10 cannot be brought back: a total.")


def test_undo_does_not_lead_to_the_file_of_an_earlier_visit(visit):
    me = load(visit("fit"), SCHOOL, "first.csv").click("None of these").rest().open("fit").rest()
    load(me, WEEKS, "second.csv").sees("second.csv").click("Leave out or bring back", "radio")
    for row, count in ((3, "7"), (4, "6")):
        cell(me.rest(), row).click()
        expect(me.figure("Rows")).to_have_text(count)
    me.rest().click("Undo")
    expect(me.figure("Rows")).to_have_text("7")


def test_two_columns_are_added_with_a_click(visit):
    text = "day,passengers,crew\n1,2,0\n2,19,1\n3,13,6\n4,5,3"
    me = answer(load(visit("fit"), text), "passengers").rest().click("Add a column", "radio")
    cell(me, 2, 2).click()
    expect(me.figure("Last value")).to_have_text("8")


def test_a_slider_shows_and_takes_the_table_s_own_weeks(visit):
    me = load(visit("fit"), WEEKS).click("Use these data").tab("Forecast check")
    me.type("fit-until", 6).sees("Known by week 6").rest()
    assert "fit-until=5" in me.page.url
    expect(me.typed("fit-until")).to_have_value("6")
    me.click("Agents", "link").tab("From curves to a formula")
    expect(me.page.locator(".xtitle")).to_have_text("Week")
