"""Records what a release prints, writes and stores, for the tests in `tests/releases/`.

    python -m tools.record_release REVISION [--overwrite]

The revision is exported from git, and its own code is run with the libraries installed here.
"""

import argparse
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tools.harness import ROOT, launch
from tools.releases import commands, lesson_work, pages, settings, storage
from tools.releases.export import Release, exported, short_hash
from tools.releases.record import CASES, INPUTS, RECORDS, write_part


def record(release: Release, folder: Path) -> None:
    """Fill a new folder with the release's record."""
    files = Path(shutil.copytree(INPUTS, folder / "files"))
    write_part(folder, "names", release.promised_names())
    write_part(folder, "settings", settings.record_settings(release, CASES["settings"]))
    with release.serving(files / "lessons") as server, sync_playwright() as playwright:
        browser = launch(playwright)
        storage.save_files(browser, server, files)
        write_part(folder, "browser", storage.record_storage(browser, server, files))
        write_part(folder, "lesson-work", lesson_work.record_work(browser, server, files))
        write_part(folder, "links", pages.record_links(browser, server, CASES["links"], files))
        write_part(folder, "routes", pages.record_routes(server, CASES["routes"]))
    flags = commands.record_flags(release)
    commands.check_every_flag_is_used(flags, CASES["commands"])
    write_part(folder, "flags", flags)
    write_part(folder, "commands", commands.record_commands(release, CASES["commands"], files))
    write_part(folder, "notebook", commands.record_calls(release, CASES["notebook"], files))


def main() -> None:
    """Write `tests/releases/HASH/`, whole or not at all."""
    parser = argparse.ArgumentParser(description="Record a release for tests/releases.")
    parser.add_argument("revision", help="a commit or a tag")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing record")
    arguments = parser.parse_args()
    target = RECORDS / short_hash(arguments.revision)
    if target.exists() and not arguments.overwrite:
        raise SystemExit(f"{target.relative_to(ROOT)} exists. --overwrite replaces it.")
    with exported(arguments.revision) as release, tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, target.name)
        record(release, draft)
        if target.exists():
            shutil.rmtree(target)
        shutil.copytree(draft, target)
    size = sum(file.stat().st_size for file in target.rglob("*") if file.is_file())
    print(f"Recorded {target.relative_to(ROOT)}: {size / 1000:.0f} KB.")


if __name__ == "__main__":
    main()
