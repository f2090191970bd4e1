"""Every table here is synthetic."""

import json
from datetime import date, timedelta

from playwright.sync_api import expect

from epidash.core.errors import Problem
from tests.browser.visitor import refusal

COUNTS = [1, 3, 9, 20, 25, 14, 6, 2, 1]
LANDS = (("A", 125), ("B", 336))
SHORT = "date,cases\n" + "".join(f"2020-03-{d + 1:02},{n}\n" for d, n in enumerate(COUNTS))


def load(me, content, name="counts.csv"):
    content = content.encode() if isinstance(content, str) else content
    me.page.set_input_files(
        ".upload input", {"name": name, "mimeType": "text/csv", "buffer": content}
    )
    return me


def answer(me, label):
    me.page.locator(".candidates").get_by_role("button", name=label).click()
    return me


def long_table(days, lands):
    rows = (
        f"{date(2020, 1, 1) + timedelta(d)},Land {n},{d % 50 + n}"
        for d in range(days)
        for n in range(lands)
    )
    return "date,land,cases\n" + "\n".join(rows)


def test_a_short_series_travels_in_the_link_and_to_other_pages(visit):
    me = load(visit("fit"), SHORT).sees("1 Mar 2020 to 9 Mar 2020").click("Use these data")
    me.sees("Final size K").sees("counts.csv")
    assert "upload" not in me.page.url
    expect(visit(me.page.url).figure("Final size")).to_have_text(
        me.figure("Final size").inner_text()
    )
    me.click("R₀", "link").tab("R from data").sees("counts.csv")
    me.choose("choose.data", "eyam-1666").page.reload()
    me.choose("choose.data", "own").sees("counts.csv")
    me.click("Agents", "link").tab("From curves to a formula").sees("counts.csv")


def test_questions_are_asked_on_the_page(visit):
    rows = "".join(f"0{d}/03/2020;{x};{d}.{n}\n" for d in range(1, 7) for x, n in LANDS)
    me = load(visit("r0?tab=data"), f"Datum;Land;Fälle\n{rows}".encode("cp1252"))
    answer(me.sees("Which part of a date comes first?"), "The day")
    answer(me.sees("Which is the decimal mark?"), "A comma")
    me.sees("“Land” tells the rows apart").rest().page.reload()
    expect(me.page.locator(".candidates svg")).to_have_count(3)
    assert me.page.get_by_role("button", name="Use these data").count() == 0
    me.choose("upload.where.Land", "B")
    expect(me.figure("Last value")).to_have_text("6,336")
    me.choose("upload-kind", "new").click("Use these data").sees("Fälle: new per day")


def test_each_of_many_candidates_can_be_reached_and_the_answer_stays(visit):
    me = load(visit("fit"), long_table(60, 40)).sees("1 to 12 of 41").click("Show others")
    me.sees("13 to 24 of 41").page.get_by_label("Search").fill("land 39")
    answer(me.sees("1 to 1 of 1"), "Land 39").sees("land = Land 39").click("Use these data")
    me.sees("Final size K").rest().page.reload()
    me.sees("Land 39, counts.csv").click("R₀", "link").tab("R from data").sees("Land 39")


def test_pasted_cells_and_a_dropped_file(visit):
    me = visit("fit", permissions=["clipboard-read", "clipboard-write"]).click("Paste cells")
    me.page.evaluate("text => navigator.clipboard.writeText(text)", SHORT.replace(",", "\t"))
    me.page.keyboard.press("ControlOrMeta+v")
    me.sees("Is this what “Pasted cells” holds?").click("Back to the data before").sees(
        "Boys in bed"
    )
    carried = me.page.evaluate_handle(
        "text => { const d = new DataTransfer(); d.items.add(new File([text], 'x.dat')); return "
        "d; }",
        SHORT,
    )
    me.page.dispatch_event("#view", "drop", {"dataTransfer": carried})
    me.sees("Is this what “x.dat” holds?")


def test_bad_files_get_a_sentence_and_the_series_stays(visit):
    me = load(visit("fit"), SHORT).sees("Is this what").click("Use these data")
    link = me.page.url
    bad = {b"": Problem.EMPTY_FILE, b"%PDF-1": Problem.A_PDF, b"a,b\nc,d": Problem.NO_NUMBERS}
    for content, problem in bad.items():
        load(me, content).sees(refusal(problem), "[data-field=upload]")
    assert me.sees("Final size K").rest().page.url == link


def test_an_upload_that_does_not_arrive_says_why(visit):
    me = visit("fit")
    me.page.route("**/upload?*", lambda route: route.fulfill(status=413, body="<h1>A proxy</h1>"))
    load(me, SHORT).sees("takes no file of that size")
    me.page.route("**/upload?*", lambda route: route.abort())
    load(me, SHORT).sees("Please try again").page.unroute("**/upload?*")
    assert all("Failed to load resource" in error for error in me.errors)
    me.errors.clear()
    load(me, SHORT).sees("Is this what")


def test_names_and_cells_stay_text(visit):
    name = "=<b>x</b> **y** $z$ %{x} <a href='/'>w</a>"
    me = load(visit("fit"), SHORT.replace("cases", name) + "<img src=x>,1", "<i>f.csv")
    me.sees("<img src=x>").sees("<b>x</b>", ".ytitle").click("Use these data").sees("<i>f.csv")
    me.page.locator(".chart.main .point").nth(4).hover(force=True)
    me.sees("<b>x</b>", ".chart.main .hoverlayer")
    assert me.page.locator("#view").locator("b, img, svg a").count() == 0
    assert b"=" not in me.download("CSV")


def test_a_large_file_is_read_in_a_job_and_a_long_series_needs_a_scenario_file(visit):
    me = load(visit("r0?tab=data"), long_table(1000, 300)).sees("tells the rows apart")
    me.choose("upload.where.land", "Land 7").click("Use these data").sees("too long for a link")
    expected = me.type("si-mean", 4).figure("From early growth").inner_text()
    me.page.reload()
    expect(me.figure("From early growth")).to_have_text(expected)
    scenario = me.download("Save a scenario file")
    assert "upload" not in json.loads(scenario)["address"]
    friend = load(visit("fit"), scenario, "scenario.json")
    expect(friend.figure("From early growth")).to_have_text(expected)
    load(friend, scenario[:200]).sees("scenario file is damaged")
