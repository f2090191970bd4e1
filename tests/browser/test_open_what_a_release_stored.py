"""A visitor comes back after an upgrade, with the browser and the files that a release left."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.releases.compare import RELEASES, differences, keys_of, releases_with
from tools.releases.lesson_work import EXPLANATION, NAME, class_table, work_in
from tools.releases.outputs import parse
from tools.releases.record import read_part

every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
with_lesson_work = pytest.mark.parametrize(
    "release", releases_with("lesson-work"), ids=lambda release: release.name
)

RESTORE = """stored => {
  for (const area of ["localStorage", "sessionStorage"]) {
    window[area].clear();
    for (const [key, value] of Object.entries(stored[area])) window[area].setItem(key, value);
  }
}"""


def returning(visit, stored, link):
    me = visit("lessons", color_scheme="light")
    me.page.evaluate(RESTORE, stored)
    return me.open(link)


def load(me, field, file):
    me.field(field).locator("input[type=file]").set_input_files(file)
    return me


def assert_is_whole(me, link):
    """A long table is not in the address bar, and its mark may change."""
    keys = {key: value for key, value in keys_of(link).items() if not key.endswith("-table")}
    assert keys.items() <= keys_of(me.rest().page.url).items()
    expect(me.page.locator("#notices .notice")).to_have_count(0)


def assert_shows_the_long_table(me, own):
    me.sees(own["title"]).rest()
    assert differences(own["result.csv"], "csv", me.download("CSV"), {"as": "solved"}) == []


@every_release
def test_the_theme_the_lessons_and_the_page_as_it_was_left(release, visit):
    stored = read_part(release, "browser")
    me = returning(visit, stored, "lessons").sees(f"{stored['steps done']}/")
    expect(me.page.locator("html")).to_have_attribute("data-theme", stored["theme"])
    assert_is_whole(me.click("Models", "link"), stored["last link"])
    expect(me.page.locator("html")).to_have_attribute("lang", stored["language"])


@every_release
def test_a_link_to_a_table_that_the_browser_keeps(release, visit):
    stored = read_part(release, "browser")
    me = returning(visit, stored, stored["own data"]["link"])
    assert_is_whole(me, stored["own data"]["link"])
    assert_shows_the_long_table(me, stored["own data"])


@every_release
def test_the_own_data_last_used(release, visit):
    stored = read_part(release, "browser")
    own = keys_of(stored["own data"]["link"])
    me = returning(visit, stored, "r0?tab=data").choose("choose.data", "own")
    me.type("si-mean", own["si-mean"]).type("si-sd", own["si-sd"])
    assert_shows_the_long_table(me, stored["own data"])


@every_release
def test_a_scenario_file(release, visit):
    file = release / "files" / "scenario.json"
    me = load(visit("agents?tab=formula&runs=1"), "upload", file)
    assert_shows_the_long_table(me, read_part(release, "browser")["own data"])
    assert_is_whole(me, "?" + json.loads(file.read_bytes())["address"])


@every_release
def test_a_model_file(release, visit):
    file = release / "files" / "saved-model.toml"
    recorded = parse("toml", file.read_bytes())
    me = load(visit("models?tab=edit"), "edit.file", file).sees(recorded["name"]).rest()
    assert differences(recorded, "toml", me.download("TOML"), {"as": "exact"}) == []


@every_release
def test_data_dat(release, visit):
    me = visit("agents?tab=formula&curve-from=file&runs=1")
    load(me, "crowd-table", release / "files" / "data.dat")
    expect(me.page).to_have_url(re.compile("crowd-table="))
    curve = parse("csv", me.rest().download("CSV"))["u"]
    assert curve == pytest.approx(read_part(release, "browser")["curve of data.dat"])


@with_lesson_work
def test_lesson_work_goes_on_and_is_handed_in_whole(release, visit):
    me = returning(visit, read_part(release, "lesson-work"), "lessons").sees("1/5")
    then = work_in((release / "files" / "handed-in.html").read_bytes())
    now = work_in(me.open("hand-in?lesson-name=sir").download("Save my work as a file"))
    assert (now["id"], now["name"]) == (then["id"], NAME)
    for old, new in zip(then["steps"], now["steps"], strict=True):
        assert keys_of("?" + old.pop("address")).items() <= keys_of("?" + new["address"]).items()
        assert old.items() <= new.items()
    expect(me.page.locator(".paper img")).to_have_count(
        (release / "files" / "handed-in.html").read_text(encoding="utf-8").count("<img")
    )
    me.open("models?lesson-name=sir&lesson-step=1").sees("500 · 59")
    expect(me.page.locator("#lesson textarea")).to_have_value(EXPLANATION)


@with_lesson_work
def test_a_handed_in_file(release, visit):
    me = visit("class")
    me.page.set_input_files("[type=file]", release / "files" / "handed-in.html")
    (row,) = class_table(me.sees(NAME).download("Download the table as CSV"))
    assert read_part(release, "lesson-work")["class table"].items() <= row.items()
