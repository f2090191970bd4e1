/* Tests of what goes along from page to page. */
import assert from "node:assert/strict";
import test from "node:test";
import { carryOverEdits, withStoredKeys } from "../../assets/js/state/carry-over.js";

test("an own model goes to each page once, and an older one never replaces it", () => {
  const stored = new Map();
  globalThis.sessionStorage = { getItem: (key) => stored.get(key), setItem: (key, text) => stored.set(key, text) };
  const along = (page, model, to) =>
    carryOverEdits({ page, address: `model=own&model-file=${model}` }, to).map(([, { value }]) => value);
  assert.deepEqual(along("models", "A", "fit"), ["A"]);
  assert.deepEqual(along("models", "A", "fit"), []);
  assert.deepEqual(along("fit", "A", "r0"), ["A"]);
  assert.deepEqual(along("models", "B", "agents"), ["B"]);
  assert.deepEqual(along("fit", "A", "models"), []);
  assert.deepEqual(along("models", "B", "fit"), ["B"]);
  assert.deepEqual(along("models", "A", "fit"), ["A"]);
});

test("a link to a scenario keeps the pins that its page was left with", () => {
  globalThis.sessionStorage = { getItem: () => "model=own&model-file=A&beta=1&pinned-run=beta%3D2&pinned-name=x" };
  const address = withStoredKeys("models", "model=own&model-file=B", ["pinned-", "model-file"]);
  assert.equal(address, "model=own&model-file=B&pinned-run=beta%3D2&pinned-name=x");
});
