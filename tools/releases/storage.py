"""Records what a visitor keeps: files saved from the pages, and the browser's own storage."""

import json
import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser

from tools.harness import Server
from tools.releases.outputs import parse
from tools.releases.pages import record_download
from tools.releases.window import window_on

LONG_DAYS = 260  # too many rows for a link
LESSON, RIGHT_ANSWERS = "sir", (59, 1)  # those of its first two steps


def save_files(browser: Browser, server: Server, files: Path) -> None:
    """Save a model file from the editor, and a `data.dat` from the crowd."""
    with window_on(browser, server) as window:
        window.open("models?tab=edit").load("edit.file", files / "typed-model.toml")
        window.save("TOML", files / "saved-model.toml")
        window.open("agents?tab=runs&N=400&radius=0.035&steps=60&runs=4&seed=5")
        window.save("data.dat", files / "data.dat")


def _long_table() -> str:
    """Synthetic daily counts: one broad wave with a weekly rhythm."""
    counts = (900_000 // (900 + (day - 130) ** 2) + 3 * (day % 7) for day in range(LONG_DAYS))
    rows = (f"{date(2021, 1, 1) + timedelta(day)},{count}\n" for day, count in enumerate(counts))
    return "date,new cases\n" + "".join(rows)


def record_storage(browser: Browser, server: Server, files: Path) -> dict[str, Any]:
    """Use the pages for a while, and note what the browser holds then and what that stands for."""
    with window_on(browser, server) as window, tempfile.TemporaryDirectory() as scratch:
        for step, answer in enumerate(RIGHT_ANSWERS, 1):
            window.open(f"models?lesson-name={LESSON}&lesson-step={step}&lesson-answer={answer}")
        window.open("lessons").click("Dark theme")
        progress = window.page.locator(".progress .note").first.inner_text()

        table = Path(scratch, "synthetic-long.csv")
        table.write_text(_long_table(), encoding="utf-8")
        window.open("r0?tab=data").load("upload", table).click("Use these data")
        window.save("Save a scenario file", files / "scenario.json")
        kept_link = window.link
        if "kept" not in kept_link:
            raise SystemExit("The long table fits into a link. Raise LONG_DAYS.")
        scenario = json.loads((files / "scenario.json").read_text(encoding="utf-8"))
        whole_link = f"{scenario['page']}?{scenario['address']}"

        window.open("agents?tab=formula&curve-from=file").load("crowd-table", files / "data.dat")
        window.save("CSV", curve := Path(scratch, "curve.csv"))

        window.open("models?model=seir&beta=0.45&y-scale=log")
        window.page.get_by_role("radio", name="DE", exact=True).click()
        return {
            "last link": window.rest().link,
            "language": window.page.get_attribute("html", "lang"),
            "theme": window.page.get_attribute("html", "data-theme"),
            "steps done": int(progress.partition("/")[0]),
            "own data": {
                "title": table.name,
                "link": kept_link,
                "result.csv": record_download(server, whole_link, "result.csv", "solved"),
            },
            "curve of data.dat": parse("csv", curve.read_bytes())["u"],
            **window.storage(),
        }
