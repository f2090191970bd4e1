"""The frame rate while 5,000 dots play, beside an empty animation loop in the same browser."""

from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.report import report
from tools.harness import launch, serving, until

FRAME_RATE = """() => new Promise((done) => {
  let [frames, start] = [0, null];
  requestAnimationFrame(function count(now) {
    start ??= now;
    if (now - start < 4000) requestAnimationFrame(count);
    else done((1000 * frames) / (now - start));
    frames++;
  });
})"""


def main() -> None:
    """Measure both in turns, through the middle of the outbreak."""
    playing, empty = [], []
    with serving() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        for _ in range(3):
            page.goto(f"{server.url}/agents?N=5000&I=25&speed=0.009&radius=0.009")
            until(page, "document.querySelector('.transport input')?.value >= 25")
            playing.append(page.evaluate(FRAME_RATE))
            page.get_by_role("button", name="Pause").click()  # fails if it has stopped playing
            page.goto("about:blank")
            empty.append(page.evaluate(FRAME_RATE))
    share = 100 * median(playing) / median(empty)
    detail = f"{median(playing):.1f} against {median(empty):.1f} frames a second."
    report("5,000 dots, % of an empty loop's frame rate", share, "80", share >= 80, detail)
