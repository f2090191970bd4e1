"""Records a student's work on a lesson: as the browser stores it, and as it is handed in."""

import csv
import json
import re
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser

from tools.harness import Server
from tools.releases.window import Window, window_on

NAME, EXPLANATION = "Zoë <Test>", "Fewer & fewer are left to infect.\nSo it falls."
COMMIT = "This is my prediction"


def work_in(file: bytes) -> dict[str, Any]:
    """The data in a handed-in file."""
    return dict(json.loads(re.findall(rb'id="epidash-work">(.*?)</script>', file)[0]))


def class_table(content: bytes) -> list[dict[str, str]]:
    """The rows of the teacher's CSV."""
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines(keepends=True)))


def _take_the_lesson(window: Window) -> None:
    """Leave each step of `sir` in another state, with each kind of prediction and of answer."""
    page = window.open("models?lesson-name=sir&lesson-step=1").page
    page.get_by_role("button", name="Go to the axes").press("Enter")
    for key in ["Enter", *["Shift+ArrowRight", "Shift+ArrowUp", "Enter"] * 2]:
        page.keyboard.press(key)
    window.click(COMMIT)
    for answer in ("500", "59"):
        page.get_by_label("never infected").fill(answer)
        window.click("Check")
    page.get_by_label("fall again").fill(EXPLANATION)

    window.click("Next step")
    page.get_by_label("They fall from the first day.").check()
    window.click(COMMIT)
    page.get_by_label("About 9 days.").check()
    window.click("Check").click("Next step")

    page.get_by_label("still susceptible").fill("400")
    window.click(COMMIT)
    page.get_by_label("after the wave").fill("12")
    window.click("Next step").click("Skip").click("Hand in")
    page.get_by_label("Your name").fill(NAME)


def record_work(browser: Browser, server: Server, files: Path) -> dict[str, Any]:
    """Take a lesson and hand it in. Note what the browser holds, and what the teacher gets."""
    with window_on(browser, server) as window, tempfile.TemporaryDirectory() as scratch:
        _take_the_lesson(window)
        window.save("Save my work as a file", file := files / "handed-in.html")
        stored = window.storage()
        window.open("class").page.set_input_files("[type=file]", file)
        window.save("Download the table as CSV", table := Path(scratch, "class.csv"))
        return {"class table": class_table(table.read_bytes())[0], **stored}
