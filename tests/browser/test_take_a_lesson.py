"""A student takes a lesson and hands it in, and a teacher reads the class's files."""

import csv
import io
import json
import re

import pytest
from playwright.sync_api import expect

from epidash.core.errors import Problem
from tests.browser.visitor import PHONE, refusal

FIRST = "models?model=sir&beta=0.3&gamma=0.1&N=1000&I=1&days=150&lesson-name=sir"
COMMIT = "This is my prediction"
AWKWARD = '=1+1 <img src=x onerror="alert(1)"></script> "ü"'


def places(me, *points):
    """Where days and people lie on the axes of the first step."""
    me.page.locator(".pad").scroll_into_view_if_needed()
    box = me.page.locator(".pad svg").bounding_box()
    return [
        {"x": box["x"] + box["width"] * day / 150, "y": box["y"] + box["height"] * (1 - ill / 1050)}
        for day, ill in points
    ]


def draw_by_mouse(me, *points):
    first, *rest = places(me, *points)
    me.page.mouse.move(**first)
    me.page.mouse.down()
    for place in rest:
        me.page.mouse.move(**place, steps=4)
    me.page.mouse.up()
    return me


def box(me, label):
    return me.page.get_by_label(label)


def test_nothing_gives_the_result_away_until_a_sketch_is_made(visit):
    me = visit("").type("r0-value", 2).sees("up to 154 are ill at once")
    me.page.locator("#details").get_by_role("link", name="Lessons").click()
    me.page.get_by_role("link", name="Begin").first.click()
    me.sees("Step 1 of 5").type("beta", 0.31).type("beta", 0.3)
    expect(me.page.locator(".xtitle")).to_have_text("Day")
    told = me.page.locator("main").aria_snapshot() + me.page.locator("main").text_content()
    assert not re.search(r"94\.1|941|301|38\.4|Download", told)
    expect(me.page.locator(".js-line")).to_have_count(0)
    me.click(COMMIT).sees("Draw a curve on the axes")
    draw_by_mouse(me, (0, 0), (90, 900), (150, 0))
    draw_by_mouse(me, (0, 0), (60, 500), (150, 0)).page.reload()
    me.click(COMMIT).sees("The true peak is 301 on day 38. Yours, 500 on day 60, is 199 too high")
    me.sees("22 days too late").sees("94.1")
    assert len(me.curves()) == 4


def test_a_sketch_by_keyboard(visit):
    me = visit(FIRST)
    me.page.get_by_role("button", name="Go to the axes").press("Enter")
    keys = ["Enter", *["Shift+ArrowRight", "Shift+ArrowUp"] * 2, "ArrowLeft", "Enter"]
    keys += ["Shift+ArrowUp", "ArrowRight", "Enter", "Delete"]
    for key in keys:
        me.page.keyboard.press(key)
    me.sees("Day 50 · People 300 · Points: 2")
    for key in ("Tab", "Tab", "Enter"):
        me.page.keyboard.press(key)
    me.sees("Yours, 200 on day 45, is 101 too low and 7 days too late.")
    expect(me.page.locator(".made")).to_be_focused()


def test_a_sketch_by_finger(visit):
    me = visit(FIRST, has_touch=True, is_mobile=True, **PHONE)
    screen = me.page.context.new_cdp_session(me.page)
    first, *rest = places(me, (5, 0), (20, 100), (38, 300), (90, 10))
    touches = [("touchStart", [first]), *(("touchMove", [each]) for each in rest), ("touchEnd", [])]
    for kind, points in touches:
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    me.click(COMMIT).sees("is about as high and about on time")
    assert not me.scrolls_sideways()


def test_nothing_typed_is_lost_until_the_student_starts_afresh(visit):
    me = visit(FIRST).click("Skip")
    answer = box(me, "never infected")
    answer.fill("500")
    me.click("Check").sees("Too high.")
    answer.fill("59 thousand")
    expect(
        me.click("Check").sees(refusal(Problem.NOT_A_NUMBER)).page.locator(".verdict")
    ).to_have_count(0)
    answer.fill("59 people")
    me.click("Check").sees("Right.").sees("Your tries: 500 · 59")
    box(me, "fall again").fill("Because the")
    me.type("days", 170).click("Next step", "link").tab("They fall from the first day.")
    me.click("Next step", "link").sees("Step 3 of 5")
    box(me, "still susceptible").fill("4 %")
    box(me.click(COMMIT).sees("Type a number alone"), "still susceptible").fill("4")
    me.click("Hand in", "link").sees("4 (not confirmed)").click("Back to the lesson", "link")
    me.click("Fit to data", "link").sees("Boys in bed").click("Models", "link").tab("DE")
    me.page.reload()
    expect(box(me, "noch anfällig")).to_have_value("4")
    me.tab("EN").click(COMMIT).sees("Your prediction: 4").sees("once you have done the task")
    me.click("Go to the control (Escape leads back)")
    expect(me.typed("beta")).to_be_focused()
    me.page.keyboard.press("Escape")
    expect(me.page.locator(".jump")).to_be_focused()
    me.type("beta", 0.4).sees("Result: 250").click("Back", "link")
    expect(box(me, "They fall from the first day.")).to_be_checked()
    me.click("Back", "link").sees("Right.").sees("Your tries: 500 · 59")
    expect(box(me, "fall again")).to_have_value("Because the")
    expect(me.typed("days")).to_have_value("170")
    me.open("lessons").sees("1/5").click("Go on", "link").sees("Step 2 of 5")

    me.click("Start afresh").click("Keep it").click("Start afresh").click("Delete my work")
    me.sees("About 30 minutes")
    assert me.page.evaluate("Object.keys(localStorage)") == []
    me.click("Models", "link").sees("Peak of cases")
    expect(me.page.locator("#lesson")).to_be_hidden()


def test_the_way_back_shows_the_next_student_no_answer(visit):
    me = visit(FIRST).click("Skip")
    box(me, "never infected").fill("59")
    me.click("Check").sees("Right.").click("Start afresh").click("Delete my work")
    me.sees("About 30 minutes").page.go_back()
    me.sees("Draw the curve").rest().page.reload()
    assert "lesson-answer" not in me.sees("Draw the curve").page.url


def test_a_lesson_works_and_warns_without_storage(visit):
    me = visit("lessons")
    me.page.add_init_script(
        "Object.defineProperty(window, 'localStorage', {get() { throw new Error('off'); }})"
    )
    me.open(FIRST).click("Skip").sees("does not let Epidash store")
    box(me, "fall again").fill("In memory")
    me.click("Hand in", "link").sees("In memory")


def handed_in(me, name):
    me.click("Hand in", "link")
    box(me, "Your name").fill(name)
    return me.download("Save my work as a file")


def as_file(name, content):
    return {"name": name, "mimeType": "text/html", "buffer": content}


@pytest.fixture
def work(visit):
    """A file with a sketch, a wrong and a right try, an explanation and a guessed number."""
    me = draw_by_mouse(visit(FIRST), (0, 0), (60, 500), (150, 0)).click(COMMIT)
    for answer in ("500", "59"):
        box(me, "never infected").fill(answer)
        me.click("Check")
    box(me, "fall again").fill(AWKWARD)
    me.open("models?lesson-name=sir&lesson-step=3")
    box(me, "still susceptible").fill("400")
    box(me.click(COMMIT), "after the wave").fill("12")
    return handed_in(me, AWKWARD)


def test_the_file_stands_alone(visit, work):
    me = visit("lessons")
    me.page.goto("about:blank")
    me.page.context.set_offline(True)
    me.page.set_content(work.decode())
    me.sees(AWKWARD).sees("500 ✗ wrong").sees("12 … not checked").sees("400 · Result: 250")
    widths = me.page.locator("img").evaluate_all("all => all.map(image => image.naturalWidth)")
    assert widths == [640] * 3
    expect(me.page.get_by_role("link").first).to_have_attribute("href", re.compile("beta=0.3"))
    assert me.serious_faults() == []


def test_a_class_of_300_with_files_that_do_not_belong(visit, work):
    block = re.search(rb'id="epidash-work">(.*?)</script>', work)[1]

    def other(number):
        data = json.loads(block) | {"id": str(number), "name": f"Student {number}"}
        data["steps"][2]["value"] = number
        data["steps"][0]["tries"] = [60] if number % 2 else [1]
        text = json.dumps(data).replace("<", "\\u003c").encode()
        return as_file(f"{number}.html", work.partition(block)[0] + text + b"</script>")

    me, sent = visit("class"), []
    me.page.on("request", lambda request: sent.append(request.post_data or ""))
    files = [as_file("ada.html", work), *map(other, range(1, 300))]
    files += [as_file("cut.html", work[:400]), as_file("essay.html", b"<p>Hello")]
    files += [as_file("again.html", work), as_file("x.html", work.replace(b'"sir"', b'"zoo"'))]
    me.page.set_input_files("[type=file]", files)
    me.sees("Files read: 300 · Left out: 4").sees("cut.html: It is damaged")
    me.sees("essay.html: It was not saved").sees("again.html: The same work").sees("x.html: It be")
    me.sees("Right at the first try: 150; later: 1; not yet: 149.").sees("Median 150.5; from 1 to")
    expect(me.page.locator("tbody tr")).to_have_count(300)
    expect(me.page.get_by_role("rowheader").first).to_have_text(AWKWARD)
    expect(me.page.locator(".class-step .js-line")).to_have_count(301)

    rows = list(
        csv.DictReader(io.StringIO(me.download("Download the table as CSV").decode("utf-8-sig")))
    )
    assert (len(rows), rows[0]["Name"], rows[0]["Step 1: Explanation"]) == (
        300,
        *[f"'{AWKWARD}"] * 2,
    )
    titles = ("height of the sketched peak", "time of the sketched peak", "first try", "last try")
    assert [rows[0][f"Step 1: {title}"] for title in titles] == ["500", "60", "500", "59"]
    assert [row["Step 3: Prediction"] for row in rows[1:]] == [str(n) for n in range(1, 300)]
    assert not any("Student" in body for body in sent)

    me.page.set_input_files("[type=file]", list(map(other, range(300, 501))))
    me.sees("That would be 501 files, and the limit is 500.").sees("Files read: 300")
    me.click("Remove all files").page.set_input_files("[type=file]", files[:3])
    me.tab("DE").sees("Gelesene Dateien: 3").sees("Richtige Antwort")
    assert me.serious_faults() == []
