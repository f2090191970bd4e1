"""The long walk: `make walk`. Each seed opens one of the pages, and does some errands there."""

import argparse
import contextlib
import sys
import tempfile

from playwright.sync_api import sync_playwright

from tests.browser.walk.errands import STARTS, report_of
from tools.harness import launch, serving
from tools.releases.export import exported

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seeds", default=f"0:{3 * len(STARTS)}", help="FROM:TO, without TO")
parser.add_argument("--errands", type=int, default=12)
parser.add_argument("--release", help="a commit to walk through, in place of this folder")
asked = parser.parse_args()

with contextlib.ExitStack() as stack:
    if asked.release:
        no_lessons = stack.enter_context(tempfile.TemporaryDirectory())
        server = stack.enter_context(
            stack.enter_context(exported(asked.release)).serving(no_lessons)
        )
    else:
        server = stack.enter_context(serving())
    browser = launch(stack.enter_context(sync_playwright()), is_light=True)
    has_failed = False
    for seed in range(*map(int, asked.seeds.split(":"))):
        report = report_of(browser, server.url, seed, asked.errands)
        print(report or f"Seed {seed}: no fault.", flush=True)
        has_failed |= bool(report)
sys.exit(has_failed)
