"""What goes on paper, read back from real PDFs, and what a projector shows."""

import numpy as np
import pypdfium2
import pytest
from playwright.sync_api import expect

from epidash.files.lessons import lessons_in
from epidash.web.features.lessons.links import step_address
from epidash.web.features.lessons.solution import Solution
from epidash.web.site import TOOLS
from tests.browser.visitor import NEXT_FRAMES, PHONE, STILL
from tests.helpers import command
from tools.harness import until

IS_DRAWN_TO_SIZE = """[...document.querySelectorAll(".js-plotly-plot")].every(
  (plot) => plot.querySelector(".main-svg").getAttribute("width") == plot.clientWidth)"""
MARGIN = 30  # points: a little less than the 12 mm of the style sheet


def inked(sheet, text):
    """How often a text stands on a sheet and can be seen there. Clipped text is in a PDF too."""
    letters, pixels, count = sheet.get_textpage(), sheet.render().to_numpy(), 0
    search = letters.search(text, match_case=True)
    while found := search.get_next():
        left, bottom, right, top = np.round(letters.get_charbox(sum(found) - 1)).astype(int)
        height = len(pixels)
        count += (
            pixels[height - top - 1 : height - bottom + 1, left : right + 1].min(initial=255) < 160
        )
    return count


def assert_is_whole(pdf):
    for sheet in pdf:
        letters = sheet.get_textpage()
        boxes = [letters.get_rect(index) for index in range(letters.count_rects())]
        assert boxes, "an empty sheet"
        assert max(box[2] for box in boxes) < sheet.get_width() - MARGIN


def pdf_of(me, paper):
    return pypdfium2.PdfDocument(me.page.pdf(format=paper))


PRINTED = [
    *("", "models", "models?tab=edit", "models?model=seqijr&chart-layout=panels"),
    *("models?tab=sensitivity", "models?tab=space", "agents", "agents?tab=runs"),
    *("agents?tab=formula", "agents?tab=network&network=random", "agents?towns=9&market=0.1"),
    *("fit", "fit?tab=phases", "r0?tab=data", "r0?tab=sars"),
    "models?lesson-name=sir&lesson-step=1&lesson-answer=59&lang=de",
]


@pytest.mark.parametrize("link", PRINTED)
def test_a_page_prints_whole_with_its_chart_on_the_first_sheet(tour, link):
    me = tour(link, color_scheme="dark", **STILL)
    chart = me.page.locator(".chart.main")
    title = chart.locator(".xtitle").text_content()
    straight = pdf_of(me, "Letter")  # as with Ctrl+P
    expect(me.page.locator("html")).to_have_attribute("data-theme", "dark")
    me.page.locator("#header .menu summary").click()
    me.page.locator("#header .menu button").nth(2).click()
    me.page.set_viewport_size(PHONE["viewport"])
    me.page.evaluate(NEXT_FRAMES)
    until(me.page, IS_DRAWN_TO_SIZE)
    last_tick = chart.locator(".xtick text").last.text_content()
    for pdf in (straight, pdf_of(me, "A4")):
        assert_is_whole(pdf)
        assert inked(pdf[0], title) and inked(pdf[0], last_tick)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_commands_worksheet_prints_like_the_pages(visit, tmp_path, paper):
    me = visit("lessons")
    me.page.get_by_role("link", name="Worksheet").first.click()
    me.type("sheet-site", "http://lab.example:8050").sees("1. Three groups")
    printed = command("lesson", "sir", "--url", "http://lab.example:8050")[1]
    assert me.download("HTML").decode() == printed
    on_page = pdf_of(me, paper)
    me.page.goto("about:blank")
    me.page.set_content(printed)
    for pdf in (on_page, pdf_of(me, paper)):
        assert_is_whole(pdf)
        assert inked(pdf[0], "Day") and inked(pdf[0], "Three groups")
        assert inked(pdf[len(pdf) - 1], "What would you advise")
        assert not any(inked(sheet, "Print, or save") for sheet in pdf)


NO_SLIDER = ("edit.flows", "v", "w", "paused-at")  # in the view, or not there before the task
FITS = """() => {
  const isInside = (box) => box.top >= 0 && box.bottom <= innerHeight && box.right <= innerWidth;
  const parts = [...document.querySelectorAll("#lesson, #view, #controls > *")];
  const cut = parts.filter((part) => !isInside(part.getBoundingClientRect())
    || part.scrollHeight > part.clientHeight + 2 || part.scrollWidth > part.clientWidth + 2);
  const small = [...document.querySelectorAll("#lesson :is(p, label, button)")]
    .filter((text) => text.offsetParent && parseFloat(getComputedStyle(text).fontSize) < 18);
  const low = [...document.querySelectorAll(".chart.main .plot")]
    .filter((plot) => plot.clientHeight < 220);
  return [...cut, ...small, ...low].map((part) => part.id || part.className || part.textContent);
}"""


@pytest.mark.parametrize("name", lessons_in("en")[0])
def test_every_step_fits_a_small_projector_in_the_longer_language(tour, name):
    lesson, faults = lessons_in("de")[0][name], []
    page, address = step_address(name, lesson, 1)
    me = tour(f"{page}?{address}&lang=de", viewport={"width": 1024, "height": 768}, **STILL)
    me.page.locator("#header .menu summary").click()
    me.page.locator("#header .menu button").first.click()

    me.page.reload()

    def look(stage):
        expect(me.rest().page.locator(".job")).to_have_count(0)
        faults.extend(f"{place} {stage}: {fault}" for fault in me.page.evaluate(FITS))

    for place, step in enumerate(lesson.steps, 1):
        me.sees(f"Schritt {place} von")
        look("predict")
        me.click("Überspringen")
        look("try")
        needed = [key for key in step.controls or step.then if key not in NO_SLIDER]
        shown = me.page.locator("#controls [data-field]")
        assert [each.get_attribute("data-field") for each in shown.all()] == needed
        if step.then:
            me.click("Mach es für mich", "link")
        low, high = step.right_ranges(Solution(step, TOOLS).figures)[0]
        me.answer(step, (low + high) / 2).sees("Richtig.")
        look("explain")
        if place < len(lesson.steps):
            me.click("Nächster Schritt", "link")
    assert faults == []
