"""Errands, which are a few moves with an outcome to check, and the walk that strings them up."""

import contextlib
import json
import re
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import Error

from tests.browser.walk.moves import (
    FIELD,
    change_tab,
    choose,
    click,
    drag,
    hurry,
    reload,
    resize,
    type_a_number,
)
from tests.browser.walk.student import Student, differences

STARTS = [
    "",
    "models?cut=20:60:0.5&pinned-run=beta=0.2&pinned-run-2=beta=0.5&pinned-run-3=gamma=0.2",
    "models?tab=edit&gamma=0.25&move=30:S:R:0.3&change=50:gamma=0.4",
    "models?model=seir&cut=20:60:0.5",
    "agents",
    "agents?tab=runs&runs=20",
    "agents?tab=formula&runs=20",
    "fit",
    "fit?tab=noise",
    "r0",
    "r0?tab=model",
    "r0?tab=data",
    "models?model=sir&beta=0.3&gamma=0.1&N=1000&I=1&days=150&lesson-name=sir",
]
ERRANDS_PER_VISIT = 3  # or the student would stray from the start for good


def _leave_the_field(me):
    me.page.evaluate("document.activeElement.blur()")


def work(me):
    hurry(me)
    _leave_the_field(me)
    me.check_link(me.check())


def save_at_once(me):
    hurry(me, [me.random.choice([type_a_number, drag])])
    button, file = me.page.get_by_role("button", name="CSV", exact=True), None
    saves = []
    me.page.once("download", saves.append)
    with contextlib.suppress(Error):
        button.click()
        me.did("click CSV")
    _leave_the_field(me)
    screen = me.check()
    me.page.wait_for_timeout(me.latency + 100)
    if saves:
        file = saves[0].path().read_bytes()
    me.close_dialog()
    if file and screen["refused"]:
        me.fault("download", f"it lacks the refused {screen['refused']}, and does not say so")
    me.check_link(screen, file=file)


def copy_at_once(me):
    me.page.evaluate("navigator.clipboard.writeText('')")
    hurry(me, [type_a_number])
    with contextlib.suppress(Error):
        me.page.get_by_role("button", name="Copy link").click()
        me.did("click Copy link")
    _leave_the_field(me)
    screen = me.check()
    me.close_dialog()
    me.check_link(screen, link=me.page.evaluate("navigator.clipboard.readText()"))


def look_around(me):
    """Other tabs, another size and a reload change nothing."""
    hurry(me, [me.random.choice([type_a_number, choose, click])])
    _leave_the_field(me)
    before, (_page, tab) = me.check(), me.place
    hurry(me, [change_tab, change_tab, me.random.choice([resize, reload, change_tab])])
    if tab:
        me.did(f"open the tab {tab!r} again")
        me.check()
        way_back = me.page.locator(".tabs").get_by_text(tab, exact=True)
        if not way_back.count():  # the editor has no tab while it is closed
            way_back = me.page.get_by_role("button", name="Edit this model")
        way_back.click(force=True)
    after = me.check()
    names = ["fields"] if before["isUnfinished"] or after["isUnfinished"] else ["fields", "figures"]
    if apart := differences(before, after, names):
        me.fault("looking changed", apart)


def press_and_undo(me):
    """A run of presses is one step, and undoing it restores the screen."""
    before = me.check()
    if before["refused"] or not (handle := me.pick("#controls [type=range]")):
        return
    me.did(f"press the right arrow four times on {handle.evaluate(FIELD)}, and undo")
    for _ in range(4):
        with contextlib.suppress(Error):
            handle.press("ArrowRight")
        me.page.wait_for_timeout(me.latency + 50)
    me.entered.clear()
    pressed = me.check()
    if pressed["fields"] != before["fields"] and not pressed["refused"]:
        me.page.keyboard.press("Control+z")
        me.page.wait_for_timeout(100)
        if apart := differences(before, me.check(), ["fields"]):
            me.fault("undo", apart)


def remove_twice(me):
    """A double click removes one pinned run."""
    if (pins := me.check()["pins"]) > 1:
        me.did("double-click Remove")
        me.entered.clear()
        button = me.page.locator(".comparison").get_by_role("button", name="Remove").first
        button.hover(timeout=30_000)
        for count in (1, 2):  # a slow double click, in which the table has moved up
            me.page.mouse.down(click_count=count)
            me.page.mouse.up(click_count=count)
            me.page.wait_for_timeout(me.latency + 100)
        if (left := me.check()["pins"]) != pins - 1:
            me.fault("double click", f"{pins - left} runs are gone")


def retype_the_model(me):
    """A model that is half typed for a while costs nothing, and its text stays as typed."""
    before, box = me.check(), me.page.locator("[data-field='edit.flows'] textarea")
    if not box.count() or before["refused"]:
        return
    text = box.input_value()
    half = re.sub(r"\b(gamma|beta) ?\* ?", "", text, count=me.random.choice([0, 1]))
    whole = f"{text.rstrip()}\n# try {len(me.steps)}"
    me.did(f"type {half!r} as the model, wait, and type {whole!r}")
    me.entered.clear()
    box.fill(half)
    me.page.wait_for_timeout(900 + me.latency)
    box.fill(whole)
    _leave_the_field(me)
    after = me.check()
    wanted = before["fields"] | {"edit.flows": whole}
    for name in ("choose.model", "edit.name"):  # an edited model is the student's own
        wanted.pop(name, None), after["fields"].pop(name, None)
    if apart := differences({"fields": wanted}, after, ["fields"]):
        me.fault("half-typed model", apart)


def wait_offline(me):
    """A job outlives a second without the network."""
    runs = 1200 + me.random.randrange(300)
    me.did(f"type {runs} into runs, and go offline for a second while they are worked out")
    me.entered.clear()
    with contextlib.suppress(Error):
        me.page.locator("[data-field=runs] [type=text]").fill(str(runs))
        me.page.wait_for_selector(".job", timeout=5000)
        me.page.wait_for_timeout(500 + me.latency)
    me.connect(is_online=False)
    me.page.wait_for_timeout(1000)
    me.connect()
    _leave_the_field(me)
    me.check()


def answer_and_go_on(me):
    """An answer that was checked is in the stored work, however soon the student goes on."""
    with contextlib.suppress(Error):
        me.page.get_by_role("button", name="Skip", exact=True).click()
    asked = dict(parse_qsl(urlsplit(me.page.url).query))
    form, onward = me.page.locator("#lesson form"), me.page.get_by_role("link", name="Next step")
    if not (form.locator("[type=text]").count() and onward.count()):
        return
    answer, is_online = me.random.randrange(1, 99), me.random.random() < 0.6
    me.did(f"answer {answer}, {'' if is_online else 'offline, '}and press Check and Next step")
    me.entered.clear()
    form.locator("[type=text]").fill(str(answer))
    me.connect(is_online=is_online)
    form.get_by_role("button", name="Check").click()
    onward.click()
    me.page.wait_for_timeout(1000 * (not is_online))
    me.connect()
    me.check()
    stored = me.page.evaluate("key => localStorage[key]", f"lesson-work:{asked['lesson-name']}")
    tries = json.loads(stored)["steps"][asked["lesson-step"]]["tries"]
    if answer not in tries:
        me.fault("mark lost", f"{answer} is not among the tries {tries}")


ERRANDS = {  # how likely each is, and what it needs on the page
    work: (6, "main"),
    save_at_once: (1.5, ".downloads"),
    copy_at_once: (1, ".toolbar"),
    look_around: (2.5, ".tabs"),
    press_and_undo: (0.7, "#controls [type=range]"),
    remove_twice: (2, ".comparison"),
    retype_the_model: (6, "[data-field='edit.flows']"),
    wait_offline: (2, "[data-field=runs]"),
    answer_and_go_on: (8, "#lesson *"),
}


def _next_errand(me):
    odds = [weight * bool(me.page.locator(needs).count()) for weight, needs in ERRANDS.values()]
    return me.random.choices([*ERRANDS], odds)[0]


def report_of(browser, home, seed, errands):
    """Take the walk of a seed. The result lists its faults and its steps, or is empty."""
    me, start = Student(browser, home, seed), STARTS[seed % len(STARTS)]
    try:
        for done in range(errands):
            if done % ERRANDS_PER_VISIT == 0:
                me.did(f"open /{start} with {me.latency} ms of latency")
                me.entered.clear()
                me.load(lambda: me.page.goto(f"{home}/{start}"))
                me.check()
            _next_errand(me)(me)
    except (Error, TimeoutError) as error:
        me.fault("stuck", str(error))
    finally:
        me.leave()
    again = f'make walk ARGS="--seeds {seed}:{seed + 1} --errands {errands}"'
    steps = [f"  {place}. {step}" for place, step in enumerate(me.steps, 1)]
    return "\n".join([f"Seed {seed}: {again}", *me.faults.values(), *steps]) if me.faults else ""
