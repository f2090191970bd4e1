/* Tests of the link codec. */
import assert from "node:assert/strict";
import test from "node:test";
import {
  expand,
  isLong,
  lastOwnData,
  onlyPrivate,
  ownData,
  rememberOwnData,
  shorten,
} from "../../assets/js/state/links.js";

const TABLE = Array.from({ length: 600 }, (_, day) => `${day}%2C${day * day}`).join("%0A");
const MARK = "kept:95d42n-6i0"; // The first release gave this mark to the table, and stored links hold it.

/** Install a storage with room for so many characters. As in a browser, its entries are its own properties. */
function mockStorage(entries = {}, room = Number.POSITIVE_INFINITY) {
  const storage = Object.create({
    getItem: (name) => storage[name] ?? null,
    removeItem: (name) => delete storage[name],
    setItem(name, text) {
      if (Object.values(storage).join("").length + text.length > room) {
        throw new DOMException("The storage is full.", "QuotaExceededError");
      }
      storage[name] = text;
    },
  });
  Object.defineProperty(globalThis, "localStorage", { configurable: true, get: () => storage });
  return Object.assign(storage, entries);
}

test("a short address is its own link", () => {
  const storage = mockStorage();
  for (const address of ["", "model=sir&cut=20:60:0.5&change=80:gamma=0.3", `data-table=${"1".repeat(2000)}`]) {
    assert.deepEqual([shorten(address), expand(address), isLong(address)], [address, address, false]);
  }
  assert.deepEqual(Object.keys(storage), []);
});

test("a long table stays in the browser under its released mark, and comes back", () => {
  const storage = mockStorage();
  const address = `data=own&data-table=${TABLE}&lang=de`;
  assert.ok(isLong(address));
  assert.equal(shorten(address), `data=own&data-table=${MARK}&lang=de`);
  assert.deepEqual({ ...storage }, { [MARK]: TABLE });
  assert.equal(expand(shorten(address)), address);
  assert.equal(expand(String(new URLSearchParams(shorten(address)))), address); // This writes the colon as %3A.
});

test("only tables are shortened", () => {
  mockStorage();
  assert.equal(shorten(`model-file=${TABLE}`), `model-file=${TABLE}`);
  assert.ok(!isLong(`model-file=${TABLE}`));
});

test("a mark from another browser stays as it is", () => {
  mockStorage();
  assert.equal(expand(`data-table=${MARK}`), `data-table=${MARK}`);
});

test("older tables make room in a full storage, and nothing else does", () => {
  const storage = mockStorage({ "kept:old": TABLE, theme: "dark" }, TABLE.length + 100);
  shorten(`data-table=${TABLE}`);
  assert.deepEqual({ ...storage }, { theme: "dark", [MARK]: TABLE });
});

test("a table that can never fit still gets its mark", () => {
  mockStorage({}, 100);
  assert.equal(shorten(`data-table=${TABLE}`), `data-table=${MARK}`);
});

test("links work when the storage is switched off", () => {
  const refuse = () => {
    throw new DOMException("Access is denied.", "SecurityError");
  };
  Object.defineProperty(globalThis, "localStorage", { configurable: true, get: refuse });
  assert.equal(expand(shorten(`data-table=${TABLE}`)), `data-table=${MARK}`);
  rememberOwnData("data=own&data-title=Flu");
  assert.equal(lastOwnData(), "");
});

test("the keys of an upload stay out of the link", () => {
  const address = "upload-key=abc&model=sir&upload-name=a.csv&name=upload-x";
  assert.equal(shorten(address), "model=sir&name=upload-x");
  assert.equal(onlyPrivate(address), "upload-key=abc&upload-name=a.csv");
});

test("own data count only while they are in use", () => {
  assert.equal(ownData("data=own&model=sir&data-table=1&data-unit=day"), "data-table=1&data-unit=day");
  assert.equal(ownData("data=owned&data-table=1"), "");
});

test("the last own series is remembered, with a long table as its mark", () => {
  const storage = mockStorage();
  rememberOwnData(`data=own&data-table=${TABLE}&data-title=Flu&model=sir`);
  rememberOwnData("data=h1n1-2009");
  assert.equal(storage["own-data"], `data-table=${MARK}&data-title=Flu`);
  assert.equal(lastOwnData(), `data-table=${TABLE}&data-title=Flu`);
});
