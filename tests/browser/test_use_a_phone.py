import pytest
from playwright.sync_api import expect

from tests.browser.visitor import PHONE


def test_the_chart_stays_in_view_on_a_phone(visit):
    me = visit("models", **PHONE)
    me.field("days").scroll_into_view_if_needed()
    expect(me.page.locator(".chart.main")).to_be_in_viewport(ratio=0.99)
    assert not me.scrolls_sideways()


@pytest.mark.parametrize(("page", "count"), [("models", 7), ("agents", 4), ("fit", 5), ("r0", 4)])
def test_each_tab_fits_in_german(visit, page, count):
    me = visit(f"{page}?lang=de", reduced_motion="reduce", **PHONE)
    tabs = me.field("tab").get_by_role("radio")
    expect(tabs).to_have_count(count)
    for tab in tabs.all():
        tab.click()
        expect(me.rest().page.locator(".job")).to_have_count(0)
        assert me.curves(), me.page.url
        assert not me.scrolls_sideways(), me.page.url
