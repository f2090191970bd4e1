/* Tests of the pure functions on figures. */
import assert from "node:assert/strict";
import test from "node:test";
import { layOutAxes } from "../../assets/js/charts/figure/axis-layout.js";
import { enlarge, resolveColours, styleKey, withAxesOf } from "../../assets/js/charts/figure/figures.js";
import { tablesOf } from "../../assets/js/charts/figure/tables.js";
import { shareUnchanged } from "../../assets/js/state/structural-sharing.js";

function figureOf(y, top = 10) {
  const trace = { name: "I<sub>1</sub>", x: y.map((_, day) => day), y, line: { color: "var(--I)/0.2", width: 2 } };
  const axis = (text, high) => ({ title: { text }, range: [0, high] });
  return { data: [trace], layout: { xaxis: axis("Day", 5), yaxis: axis("People", top), margin: { l: 60, b: 40 } } };
}

test("colours are looked up with their opacity, and points are not copied", () => {
  const figure = figureOf([1, 2]);
  const [trace] = resolveColours(figure, (name) => ({ "--I": "#ff0000" })[name]).data;
  assert.equal(trace.line.color, "#ff000033");
  assert.equal(trace.y, figure.data[0].y);
});

test("the outline changes with the axes and not with the points", () => {
  assert.equal(styleKey(figureOf([1, 2])), styleKey(figureOf([3, 4, 5])));
  assert.notEqual(styleKey(figureOf([1, 2])), styleKey(figureOf([1, 2], 20)));
  assert.notEqual(styleKey(figureOf([1, 2])), styleKey(figureOf([])));
});

test("held axes come from the earlier layout, and nothing else does", () => {
  const { layout } = figureOf([1]);
  assert.deepEqual(withAxesOf({ ...figureOf([1], 20).layout, width: 2 }, { ...layout, width: 1 }), {
    ...layout,
    width: 2,
  });
});

test("enlarging leaves the given figure alone", () => {
  const figure = figureOf([1, 2]);
  const { data, layout } = enlarge(figure);
  assert.deepEqual([data[0].line.width, layout.xaxis.title.font.size, layout.margin.l], [3.6, 17, 78]);
  assert.deepEqual(figure, figureOf([1, 2]));
});

test("a table has plain titles and short numbers, and a long one keeps its last row", () => {
  const rows = [
    ["0", "1,2346"],
    ["1", "–"],
  ];
  assert.deepEqual(tablesOf(figureOf([1.234567, null]), "de"), [{ header: ["Day", "I1"], rows }]);
  const [long] = tablesOf(figureOf(Array(500).fill(1)), "en");
  assert.deepEqual([long.rows.length, long.rows.at(-1)], [60, ["499", "1"]]);
});

test("a table lists a curve on whole days, and every digit that it shows is true", () => {
  const smooth = (t) => 1000 / (1 + 999 * Math.exp(-0.2 * t));
  const curve = (t) => (t <= 41 ? smooth(t) : smooth(41) * Math.exp(-0.1 * (t - 41))); // with a corner
  const x = [...Array.from({ length: 150 }, (_, k) => 163 * (k / 149) ** 1.2), 41, 41].sort((a, b) => a - b);
  const { layout } = figureOf([]);
  const trace = { name: "I", mode: "lines", x, y: x.map(curve).map(Math.fround) };
  const [{ rows }] = tablesOf({ data: [trace], layout: { ...layout, xaxis: { ...layout.xaxis, time: {} } } }, "en");
  assert.deepEqual(
    rows.map(([day]) => Number(day)),
    [...Array.from({ length: 33 }, (_, k) => 5 * k), 163],
  );
  for (const [day, text] of rows) {
    const [error, lastDigit] = [Math.abs(text - curve(Number(day))), 10 ** -(text.split(".")[1]?.length ?? 0)];
    assert.ok(error <= lastDigit && error < 1e-3 * text, `day ${day}: ${text}`);
  }
});

test("a table lists a line through weekly counts at their own times, and a band as both its edges", () => {
  const x = Array.from({ length: 100 }, (_, week) => 7 * week);
  const y = [...x.map((day) => day + 2), ...[...x].reverse()];
  const band = { name: "Band", mode: "lines", fill: "toself", x: [...x, ...[...x].reverse()], y };
  const [{ rows }] = tablesOf({ data: [band], layout: figureOf([]).layout }, "en");
  assert.ok(rows.length > 50 && rows.every(([day, text]) => day % 7 === 0 && text === `${day} – ${Number(day) + 2}`));
});

test("any axis has at least two ticks with room between them, and a long title is wrapped", () => {
  const measure = (text, size) => 0.6 * size * text.length;
  const axis = (text, range) => ({ title: { text, standoff: 8, font: { size: 13 } }, range, nticks: 4 });
  const margin = { l: 40, r: 20, t: 10, b: 40 };
  for (let k = 1; k < 400; k++) {
    const [low, high] = [-((k * 37) % 50) * 1.1 ** (k % 90), (1 + (k % 41)) * 1.1 ** (k % 90)];
    const given = {
      xaxis: axis("Day", [0, 9]),
      yaxis: axis("Share of all people", [low, high]),
      margin,
      font: { size: 12 },
    };
    const { layout } = layOutAxes({ data: [], layout: given }, { width: 300, height: 110 }, measure);
    const { tick0, dtick, title } = layout.yaxis;
    assert.ok(Math.floor((high - tick0) / dtick + 1e-9) > Math.ceil((low - tick0) / dtick - 1e-9), `${low} to ${high}`);
    assert.ok(((110 - layout.margin.t - layout.margin.b) * dtick) / (high - low) >= 12, `${low} to ${high}`);
    assert.equal(title.text, "Share of<br>all people");
    assert.equal(layOutAxes({ data: [], layout: given }, { width: 16, height: 170 }, measure), null);
  }
});

test("a table finds the axes of numbered panels", () => {
  const { data, layout } = figureOf([1]);
  const traces = ["y1", "y2"].map((yaxis) => ({ ...data[0], name: "", yaxis }));
  const [table] = tablesOf({ data: traces, layout: { ...layout, yaxis2: { title: { text: "Share" } } } }, "en");
  assert.deepEqual(table.header, ["Day", "People", "Share"]);
});

test("what has not changed between two answers is the very same, and nothing else is", () => {
  const old = {
    view: [
      ["p", {}, "a"],
      ["Chart", { y: [1, 2], x: [0, null] }],
    ],
  };
  const next = { view: [["p", {}, "a"], ["Chart", { y: [1, 3], x: [0, null] }], null] };
  const result = shareUnchanged(old, structuredClone(next));
  assert.deepEqual(result, next);
  assert.equal(result.view[0], old.view[0]);
  assert.equal(result.view[1][1].x, old.view[1][1].x);
  for (const other of [{ a: 1 }, { b: undefined }, [1], { b: [] }])
    assert.deepEqual(shareUnchanged({ b: 1 }, other), other);
});
