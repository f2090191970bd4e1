/* Tests of numbers as they are shown, typed and stepped through. */
import assert from "node:assert/strict";
import test from "node:test";
import { formatNumber, logStops, parseNumber, roundStep, tidy } from "../../assets/js/lib/numbers.js";

const inBoth = (convert, value) => [convert(value, "en"), convert(value, "de")];

test("numbers are written in the reader's language, and read back", () => {
  for (const [value, english, german] of [
    [0, "0", "0"],
    [-0.25, "-0.25", "-0,25"],
    [1234.5, "1,234.5", "1.234,5"],
    [83166711, "83,166,711", "83.166.711"],
    [2.5e-7, "2.500e-7", "2,500e-7"],
  ]) {
    assert.deepEqual(inBoth(formatNumber, value), [english, german]);
    assert.deepEqual([parseNumber(english, "en"), parseNumber(german, "de")], [value, value]);
  }
  assert.equal(formatNumber(1 / 3, "en"), "0.333333");
});

test("a text is shown as it is, and a missing value as nothing", () => {
  assert.deepEqual([formatNumber("1,2,3", "de"), formatNumber(undefined, "en")], ["1,2,3", ""]);
});

test("either decimal mark and fractions are understood in both languages", () => {
  const typed = { 0.5: 0.5, "0,5": 0.5, "0,125": 0.125, ".5": 0.5, "−2": -2, "10 000": 1e4, "1E3": 1e3 };
  for (const [text, value] of Object.entries({ ...typed, "1/4": 0.25, "1 / 2,5": 0.4, "1/2/2": 0.25 })) {
    assert.deepEqual(inBoth(parseNumber, text), [value, value], text);
  }
});

test("the language decides whether a mark before three digits groups them", () => {
  assert.deepEqual(inBoth(parseNumber, "1,500"), [1500, 1.5]);
  assert.deepEqual(inBoth(parseNumber, "1.500"), [1.5, 1500]);
});

test("what is no finite number stays a text, for the server to refuse", () => {
  for (const text of ["", " ", "abc", "1/0", "0/0", "1/", "/2", "1/x", "1e999", "0x10", "1,2,3", "Infinity"]) {
    assert.deepEqual(inBoth(parseNumber, text), [text, text]);
  }
});

test("tidy removes binary noise", () => {
  assert.equal(tidy(0.07 * 100), 7);
});

test("a logarithmic slider stops at round values, which are whole if its low end is", () => {
  assert.deepEqual(logStops(1, 15), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 15]);
  assert.deepEqual(logStops(0, 3), [0, 1, 2, 3]);
  assert.deepEqual(logStops(0.08, 0.15), [0.08, 0.09, 0.1, 0.12, 0.14, 0.15]);
});

test("a round step gives a slider a few hundred positions", () => {
  assert.deepEqual([0.3, 1, 2, 4, 365].map(roundStep), [0.001, 0.005, 0.01, 0.02, 1]);
});
