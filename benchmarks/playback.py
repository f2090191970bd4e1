"""The frame rate of the largest scenes, beside an empty animation loop in the same browser."""

from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.report import report
from tools.harness import launch, until, warm_server

DOTS = "N=5000&I=25&speed=0.009&radius=0.009"
SCENES = {
    "5,000 dots": DOTS,
    "The same in towns": f"{DOTS}&towns=9&travel=0.01&market=0.05&isolated=0.3&quarantine=1",
    "A network of 2,000": "N=2000&network=random&chance=0.02",
}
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
    """Measure each scene and the empty loop in turns, through the middle of the outbreak."""
    with warm_server() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        for title, address in SCENES.items():
            playing, empty = [], []
            for _ in range(3):
                page.goto(f"{server.url}/agents?{address}")
                until(page, "document.querySelector('.transport input')?.value >= 25")
                playing.append(page.evaluate(FRAME_RATE))
                page.get_by_role("button", name="Pause").click()  # fails if it has stopped playing
                page.goto("about:blank")
                empty.append(page.evaluate(FRAME_RATE))
            share = 100 * median(playing) / median(empty)
            detail = f"{median(playing):.1f} against {median(empty):.1f} frames a second."
            report(f"{title}, % of an empty loop's frame rate", share, "80", share >= 80, detail)
