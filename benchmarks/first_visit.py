"""Bytes and time to the first chart, in a browser with an empty cache."""

from statistics import median

from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import report
from benchmarks.sliders import TEXTBOOK
from tools.harness import launch, serving, until, warm_server

WATCH = """new MutationObserver((_, observer) => {
  if (!document.querySelector(".js-line")) return;
  observer.disconnect();
  const bytes = performance.getEntries().reduce((sum, each) => sum + (each.transferSize ?? 0), 0);
  window.firstChart = [performance.now(), bytes];
}).observe(document, { subtree: true, childList: true })"""


def first_chart(browser: Browser, url: str) -> list[float]:
    """Milliseconds, and bytes."""
    with browser.new_context() as context:
        page = context.new_page()
        page.add_init_script(WATCH)
        page.goto(url)
        page.wait_for_timeout(2000)  # asking any sooner would take a core away from the browser
        return list(until(page, "window.firstChart"))


def main() -> None:
    """Measure both in turns."""
    with warm_server() as ours, serving(TEXTBOOK) as theirs, sync_playwright() as playwright:
        browser = launch(playwright)
        rounds = [
            [first_chart(browser, url) for url in (f"{ours.url}/models", theirs.url)]
            for _ in range(7)
        ]
    (own, sent), (usual, whole) = (
        map(median, zip(*app, strict=True)) for app in zip(*rounds, strict=True)
    )
    detail = (
        f"{own:.0f} ms and {sent / 1e6:.1f} MB, against {usual:.0f} ms and {whole / 1e6:.1f} MB."
    )
    report(
        "First chart, times the textbook app's time", own / usual, "0.7", own <= 0.7 * usual, detail
    )
