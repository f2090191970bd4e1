"""What a student does. No move waits for the server."""

import contextlib

from playwright.sync_api import Error

from tests.browser.walk.student import number_in

SIZES = [(1366, 768), (1024, 768), (390, 844), (1600, 1000), (844, 390)]
FIELD = "element => element.closest('[data-field]').dataset.field"


def _enter(me, field, text=None):
    """Note an entry. Fields with a dot are views of other values, or ends that push each other."""
    place = me.place
    me.entered = {
        (at, other): old
        for (at, other), old in me.entered.items()
        if at == place and other != field and "." not in other + field
    }
    if text is not None:
        me.entered[place, field] = text


def type_a_number(me):
    if box := me.pick("#controls .slider [type=text]"):
        old = number_in(box.input_value()) or 1
        new = old * me.random.choice([0.5, 0.7, 0.8, 1.2, 1.5])
        text = f"{new:.0f}" if old >= 3 and old == int(old) else f"{new:.2g}"
        if me.random.random() < 0.12:
            text = me.random.choice(["many", "-3", ""])
        ending = me.random.choice(["Enter", "Tab", None])
        me.did(f"type {text!r} into {box.evaluate(FIELD)}, then {ending}")
        box.fill(text)
        if box.evaluate("box => box === document.activeElement"):  # or a dialog has just opened
            _enter(me, box.evaluate(FIELD), text)
        if ending:
            box.press(ending)


def drag(me):
    if handle := me.pick("#controls [type=range]"):
        share = me.random.uniform(0.05, 0.35 if "agents" in me.page.url else 0.8)
        me.did(f"drag {handle.evaluate(FIELD)} to {share:.0%}")
        handle.hover()
        box = handle.bounding_box()
        _enter(me, handle.evaluate(FIELD))
        me.page.mouse.down()
        me.page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2, steps=8)
        me.page.mouse.up()


def choose(me):
    if menu := me.pick("select"):
        option = me.random.choice(menu.evaluate("menu => [...menu.options].map(o => o.value)"))
        me.did(f"choose {option!r} in {menu.evaluate(FIELD)}")
        me.entered.clear()
        menu.select_option(option)


def click(me):
    buttons = "#controls button:not(.term), .toolbar > button, .comparison button, .remedy button"
    if button := me.pick(f"{buttons}, #controls :is([type=radio], [type=checkbox])"):
        me.did(f"click {button.evaluate('b => (b.closest(`label`) ?? b).textContent')!r}")
        me.entered.clear()
        button.click()


def unfold(me):
    if summary := me.pick("#controls details:not([open]) > summary"):
        me.did(f"unfold {summary.text_content()!r}")
        summary.click()


def change_tab(me):
    if tab := me.pick(".tabs label"):
        me.did(f"open the tab {tab.text_content()!r}")
        tab.click()


def look_closely(me):
    if me.random.random() < 0.5 and (entry := me.pick(".legend [aria-pressed]")):
        me.did(f"toggle {entry.text_content()!r} in the legend")
        entry.click()
    elif plot := me.pick(".plot[tabindex]"):
        key = me.random.choice(["+", "+", "-", "ArrowRight", "Escape"])
        me.did(f"press {key} on the chart")
        plot.press(key)


def undo(me):
    me.did(f"press {(keys := me.random.choice(['Control+z', 'Control+z', 'Control+y']))}")
    me.entered.clear()
    me.page.evaluate("document.activeElement.matches('textarea') && document.activeElement.blur()")
    me.page.keyboard.press(keys)
    me.page.wait_for_timeout(100)  # a hand needs that long to get to the next control


def resize(me):
    width, height = me.random.choice(SIZES)
    me.did(f"resize to {width}×{height}")
    me.page.set_viewport_size({"width": width, "height": height})


def reload(me):
    me.did("reload")
    me.load(me.page.reload)


def lose_the_network(me):
    me.did("go offline for a second, in which:")
    me.connect(is_online=False)
    try:
        me.random.choice([type_a_number, drag, change_tab, resize])(me)
        me.page.wait_for_timeout(1000)
    finally:
        me.connect()


def change_page(me):
    link = me.random.choice(me.page.locator("nav a").all())
    me.did(f"go to {link.text_content()!r}")
    if "=own" in me.page.url:  # an own model goes along, and replaces the one there
        me.entered.clear()
    link.click()


MOVES = {
    type_a_number: 6,
    drag: 3,
    choose: 1.5,
    click: 3,
    unfold: 1.5,
    change_tab: 2,
    look_closely: 1.5,
    undo: 2,
    resize: 2,
    reload: 0.7,
    lose_the_network: 1,
    change_page: 0.5,
}


def hurry(me, moves=None):
    """A few moves in a row. What has left the screen meanwhile is not waited for."""
    for move in moves or me.random.choices([*MOVES], [*MOVES.values()], k=me.random.randint(2, 5)):
        with contextlib.suppress(Error):
            move(me)
