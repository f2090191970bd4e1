/* Tests of the gate between the controls and the server. */
import assert from "node:assert/strict";
import test from "node:test";
import { mockClock } from "./clock.js";
import { answerTo, openPage, partsOf, seeded } from "./network.js";

const SEEDS = Array.from({ length: 40 }, (_, index) => index + 1);
const LONG = 120000; // ms in which every retry has had its turn

/** Move the slider x from 1 to `last`, one step for each frame of a screen. */
function drag(page, pass, last = 180) {
  for (let value = 1; value <= last; value++) {
    page.slide("x", value);
    pass(16);
  }
  return page;
}

/** A network that reorders answers, and loses some with or without a word. */
const unreliable = (random) => () => ({ trip: 5 + 300 * random(), fails: random() < 0.1, vanishes: random() < 0.05 });

test("a drag at 100 ms of latency gets at least 80 % of the answers that it gets at 5 ms", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS.slice(0, 10)) {
    const random = seeded(seed);
    const answersAt = (latency) => {
      const page = openPage(() => ({ trip: 8 + latency * (0.8 + 0.4 * random()) }));
      return drag(page, pass).shown.length;
    };
    const [near, far] = [answersAt(5), answersAt(100)];
    assert.ok(near > 80 && far >= 0.8 * near, `${far} against ${near} with seed ${seed}`);
  }
});

test("a drag sends about 30 requests a second at most, and leaves the browser a connection", (t) => {
  const pass = mockClock(t);
  const near = drag(
    openPage(() => ({ trip: 1 })),
    pass,
  );
  assert.ok(near.sent.length > 60);
  assert.ok(near.sent.slice(1).every(({ at }, index) => at - near.sent[index].at >= 32));
  assert.equal(
    drag(
      openPage(() => ({ trip: 350 })),
      pass,
    ).mostInFlight,
    5,
  );
});

test("an older answer never replaces a newer one", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS) {
    const page = drag(openPage(unreliable(seeded(seed))), pass);
    pass(LONG);
    const shown = page.shown.map(({ values }) => Number(values.x));
    assert.ok(shown.length > 1, `seed ${seed}`);
    assert.deepEqual(
      shown,
      [...shown].sort((a, b) => a - b),
      `seed ${seed}`,
    );
  }
});

test("the last values win and every screen is whole, although answers are reordered and lost", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const page = openPage(unreliable(random));
    const wanted = { x: "0" };
    for (let move = 0; move < 150; move++) {
      const key = random() < 0.8 ? "x" : "y";
      wanted[key] = String(Math.floor(12 * random()));
      page.set(key, wanted[key], { slides: random() < 0.95 });
      pass(80 * random());
    }
    pass(LONG);
    assert.deepEqual(page.state.values, wanted, `seed ${seed}`);
    assert.deepEqual([page.gate.isSettled, page.state.offline, page.state.edits.size], [true, false, 0]);
    for (const { values, parts } of page.shown) assert.deepEqual(parts, partsOf("models", values), `seed ${seed}`);
  }
});

test("a part that an answer leaves out comes from the screen as it was when the request was sent", (t) => {
  const pass = mockClock(t);
  const page = openPage();
  for (const value of [3, 1]) {
    pass(40);
    page.slide("x", value);
  }
  page.answer(0);
  assert.deepEqual(page.state.parts.details, [1]);
  assert.equal(answerTo(page.sent[1]).parts.details, undefined);
  page.answer(1);
  assert.deepEqual(page.state.parts.details, [0]);
  assert.equal(page.state.frame.title, "models");
});

test("a control shows its newest value while an older answer is on the screen", (t) => {
  const pass = mockClock(t);
  const page = openPage();
  for (const value of [1, 2]) {
    pass(40);
    page.slide("x", value);
  }
  page.answer(0);
  assert.deepEqual([page.state.values.x, page.state.edits.get("x").value, page.gate.isSettled], ["1", 2, false]);
});

for (const [name, fate] of [
  ["reports much work", { trip: 180, work: 80 }],
  ["answers very late", { trip: 600 }],
  ["fails", { trip: 100, fails: true }],
]) {
  test(`a server that ${name} gets one request at a time, and fewer in all`, (t) => {
    const pass = mockClock(t);
    const quick = drag(
      openPage(() => ({ trip: 100 })),
      pass,
    );
    const slow = drag(
      openPage(() => fate),
      pass,
    );
    const onceKnown = slow.sent.filter(({ at }) => at >= slow.sent[0].at + fate.trip);
    assert.ok(onceKnown.length > 2 && onceKnown.every(({ others }) => others === 0));
    assert.ok(slow.sent.length < quick.sent.length / 2, `${slow.sent.length} against ${quick.sent.length}`);
  });
}

test("requests overlap again once the server has recovered", (t) => {
  const pass = mockClock(t);
  const page = drag(
    openPage(() => ({ trip: 500, work: 400 })),
    pass,
  );
  page.network = () => ({ trip: 100 });
  assert.ok(drag(page, pass).sent.at(-1).others >= 2);
});

test("edits that do not slide never overlap with any request", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const page = openPage(() => ({ trip: 100 }));
    for (let move = 1; move < 100; move++) {
      if (random() < 0.1) page.set("y", move);
      else page.slide("x", move);
      pass(40 * random());
    }
    pass(LONG);
    page.sent.forEach(({ slides, edits, others }, index) => {
      assert.equal(
        slides,
        edits.every(({ key }) => key === "x"),
      );
      if (!slides) assert.deepEqual([others, page.sent[index + 1]?.others ?? 0], [0, 0], `seed ${seed}`);
    });
  }
});

test("edits go out in the order in which they were last made", (t) => {
  mockClock(t);
  const page = openPage();
  page.gate.refresh();
  for (const key of ["x", "y", "x"]) page.set(key, 1);
  page.answer();
  assert.deepEqual(
    page.sent[1].edits.map(({ key }) => key),
    ["y", "x"],
  );
});

test("a refused edit stays until it is mended, and does not slow a drag", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100 }));
  page.set("y", "bad");
  pass(200);
  assert.ok(page.gate.isSettled);
  drag(page, pass, 30);
  pass(200);
  assert.ok(page.mostInFlight > 1);
  assert.deepEqual([[...page.state.edits.keys()], page.state.problems], [["y"], { y: "Refused." }]);
  page.set("y", 2);
  pass(200);
  assert.deepEqual([page.state.edits.size, page.state.problems, page.state.values.y], [0, {}, "2"]);
});

test("a refused edit that is made once shows its problem, and is not sent again", (t) => {
  mockClock(t);
  const page = openPage();
  page.set("y", "bad", { once: true });
  page.answer();
  assert.deepEqual([page.state.edits.size, page.state.problems], [0, { y: "Refused." }]);
});

test("an action that starts afresh drops what was refused before", (t) => {
  mockClock(t);
  const page = openPage();
  page.set("y", "bad");
  page.answer();
  page.gate.edit("choose.model", { action: { type: "ChooseModel", text: "seir" }, value: "seir", once: true });
  page.answer();
  assert.deepEqual([page.state.edits.size, page.state.problems], [0, {}]);
});

test("what was refused on one tab is not sent from another, and its reason may no longer hold", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100 }));
  page.set("y", "bad");
  page.set("tab", "runs", { once: true });
  page.set("x", 5);
  pass(1000);
  const keys = page.sent.map(({ edits }) => edits.map(({ key }) => key));
  assert.deepEqual(keys, [["y"], ["tab"], ["x"]]);
  assert.deepEqual([page.state.edits.get("y").value, page.state.problems], ["bad", { y: "Try again." }]);
  page.gate.discardRefused();
  assert.deepEqual([page.state.edits.size, page.state.problems], [0, {}]);
});

test("a refused edit goes along with the next one, also on a page that is just opening", (t) => {
  mockClock(t);
  const page = openPage();
  const setting = (key, text) => ({ action: { type: "SetKey", key, text }, value: text });
  const refused = { ...setting("y", "bad"), refused: { problem: "Refused.", tab: "runs" } };
  page.gate.open("agents", "tab=runs", Object.entries({ y: refused, x: setting("x", "5") }));
  assert.deepEqual(
    page.sent.at(-1).edits.map(({ key }) => key),
    ["y", "x"],
  );
});

test("an action meets the values that were set before it, whatever the network does", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const page = openPage(unreliable(random));
    const [wanted, saved] = [[], []];
    for (let value = 1; value < 40; value++) {
      page.set("x", value, { slides: random() < 0.7 });
      if (random() < 0.3) {
        page.set("pin", value, { once: true });
        page.gate.afterEdits(() => setTimeout(() => saved.push(page.state.values), 0));
        wanted.push({ x: String(value), pin: String(value) });
      }
      pass(60 * random());
    }
    pass(10 * LONG);
    assert.deepEqual(saved, wanted, `seed ${seed}`);
  }
});

test("nothing remains of the values that a gesture has passed through", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100 }));
  const [first, second] = [{}, {}];
  for (const [value, gesture] of [
    [1, first],
    [12, first],
    [120, first],
    [7, second],
  ]) {
    page.set("y", value, { gesture });
    pass(200);
  }
  assert.deepEqual(
    page.sent.map(({ address }) => address),
    ["x=0", "x=0", "x=0", "x=0&y=120"],
  );
});

test("a gesture that sets two fields keeps both", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100 }));
  const gesture = {};
  for (const key of ["x", "y"]) page.set(key, 1, { gesture });
  pass(1000);
  assert.deepEqual(page.state.values, { x: "1", y: "1" });
});

test("whoever waits for an edit is told if another address is opened first", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100 }));
  const told = [];
  page.set("x", 7);
  page.gate.afterEdits((isAnswered) => told.push(isAnswered));
  page.gate.open("models", "x=0");
  pass(1000);
  assert.deepEqual([page.shown.map(({ values }) => values.x), told], [["0"], [false]]);
});

test("answers for a page that was left are not shown", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS) {
    const page = drag(openPage(unreliable(seeded(seed))), pass, 20);
    page.shown = [];
    page.gate.open("fit", "y=7");
    pass(LONG);
    assert.deepEqual(page.shown, [{ values: { y: "7" }, parts: partsOf("fit", { y: "7" }) }], `seed ${seed}`);
    assert.deepEqual([page.state.address, page.state.frame.title], ["y=7", "fit"]);
  }
});

test("after a failure the page is offline, and tries again after a pause", (t) => {
  const pass = mockClock(t);
  const page = openPage();
  page.set("y", 1);
  page.gate.fail(page.sent[0].number);
  pass(1000);
  assert.deepEqual([page.state.offline, page.gate.isSettled, page.sent.length], [true, false, 1]);
  pass(1000);
  page.answer();
  assert.deepEqual([page.state.offline, page.gate.isSettled, page.state.values.y], [false, true, "1"]);
});

test("a request that gets no answer counts as lost, and its late answer is ignored", (t) => {
  const pass = mockClock(t);
  const page = openPage();
  page.set("y", 1);
  pass(22000);
  page.answer(0);
  assert.deepEqual([page.state.offline, page.sent.length, page.shown.length], [true, 2, 0]);
});

test("the failure of a request that has been answered is ignored", (t) => {
  mockClock(t);
  const page = openPage();
  page.set("y", 1);
  page.answer();
  page.gate.fail(page.sent[0].number);
  assert.deepEqual([page.state.offline, page.gate.isSettled], [false, true]);
});

/** Press an arrow key that moves x to a value, and would move it on by one. */
const press = (page, value) => page.set("x", value, { slides: true, next: value + 1 });

test("after an arrow key the next stop is fetched ahead, and shows with no wait once it is asked for", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100 }));
  press(page, 1);
  pass(400);
  assert.deepEqual([page.state.values.x, page.gate.isSettled], ["1", true]);
  for (const value of [2, 3, 4]) {
    press(page, value);
    assert.deepEqual(page.state.parts, partsOf("models", { x: String(value) }));
    pass(400);
  }
  assert.equal(page.sent.length, 5);
});

test("a stop that was fetched ahead is never shown unasked, whatever the visitor and the network do", (t) => {
  const pass = mockClock(t);
  for (const seed of SEEDS) {
    const random = seeded(seed);
    const page = openPage(unreliable(random));
    const wanted = { x: "0" };
    const asked = new Set(["0"]);
    for (let move = 0; move < 100; move++) {
      if (random() < 0.8) {
        wanted.x = String(Number(wanted.x) + (random() < 0.8 ? 1 : 3));
        asked.add(wanted.x);
        press(page, Number(wanted.x));
      } else {
        wanted.y = String(move);
        page.set("y", move, { slides: random() < 0.5 });
      }
      pass(700 * random());
      assert.ok(asked.has(page.state.values.x), `seed ${seed}`);
    }
    pass(LONG);
    assert.deepEqual(page.state.values, wanted, `seed ${seed}`);
    for (const { values, parts } of page.shown) assert.deepEqual(parts, partsOf("models", values), `seed ${seed}`);
  }
});

test("a busy server is asked for no stop ahead", (t) => {
  const pass = mockClock(t);
  const page = openPage(() => ({ trip: 100, work: 90 }));
  press(page, 1);
  pass(1000);
  assert.equal(page.sent.length, 1);
});
