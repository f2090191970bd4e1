/* Tests of the zoom, the values read off a chart, the placing of labels, and the caption. */
import assert from "node:assert/strict";
import test from "node:test";
import { scaleOf } from "../../assets/js/charts/figure/axes.js";
import { captionOf } from "../../assets/js/charts/figure/caption.js";
import { placeLabels } from "../../assets/js/charts/figure/labels.js";
import {
  applyView,
  clampSpan,
  dateOf,
  downsample,
  parseView,
  readValues,
  zoomSpan,
} from "../../assets/js/charts/figure/view.js";
import { seeded } from "./network.js";

const DAYS = Array.from({ length: 201 }, (_, k) => k / 2);
const SIZE = { width: 700, height: 400 };
const line = (id, height, more) => ({
  type: "scatter",
  mode: "lines",
  id,
  name: id,
  x: DAYS,
  y: DAYS.map(height),
  line: { color: "red", width: 2 },
  ...more,
});
const figureOf = (data, more) => ({
  data,
  layout: {
    xaxis: { range: [0, 100], type: "linear", time: {} },
    yaxis: { range: [0, 1000], type: "linear" },
    margin: { l: 60, r: 20, t: 10, b: 40 },
    font: { size: 12 },
    ...more,
  },
});
const NONE = { hidden: [], zoom: null, day: null };

test("a zoom stays within its axis, and one that shows all or misses the axis is none", () => {
  assert.deepEqual(clampSpan([-10, 30], [0, 100]), [0, 40]);
  assert.deepEqual(clampSpan(zoomSpan([20, 60], 0.5, 20), [0, 100]), [20, 40]);
  assert.equal(clampSpan([-5, 120], [0, 100]), null);
  const { xaxis } = figureOf([]).layout;
  assert.deepEqual(parseView(xaxis, { zoom: "50:300", day: "0" }), { hidden: [], zoom: [50, 100], day: 0 });
  for (const zoom of ["", "200:300", "x", undefined]) assert.deepEqual(parseView(xaxis, { zoom, day: "" }), NONE);
});

test("the axis of counts shrinks to what is neither hidden nor outside the zoom", () => {
  const figure = figureOf([line("S", () => 990), line("I", (t) => 4 * t), line("error", () => 900, { part_of: "S" })]);
  const top = (view) => applyView(figure, { ...NONE, ...view }, "en").layout.yaxis.range[1];
  assert.equal(top({}), 1000);
  assert.equal(top({ hidden: ["S"] }), 525);
  assert.equal(top({ hidden: ["S"], zoom: [0, 4.6] }), 21);
});

test("a value is exact at a point, approximate between two, and absent for data that have no point there", () => {
  const dots = { mode: "markers", name: "data", x: [10, 20], y: [7, 8] };
  const band = { mode: "lines", fill: "toself", name: "band", x: [0, 100, 100, 0], y: [10, 210, 100, 0] };
  const figure = figureOf([line("I", (t) => t * t), dots, band]);
  assert.deepEqual(readValues(figure, 20), [
    { name: "I", values: [400], isExact: true },
    { name: "data", values: [8], isExact: true },
    { name: "band", values: [20, 50], isExact: false },
  ]);
  assert.deepEqual(readValues(figure, 0.25)[0], { name: "I", values: [0.125], isExact: false });
  assert.deepEqual(readValues(figure, 101), []);
});

test("a date does not depend on the time zone", () => {
  assert.equal(dateOf({ origin: "2020-03-01", unitDays: 7 }, 5, "en"), "5 Apr 2020");
});

test("no label lies on a curve or on another label, however the curves run and are zoomed", () => {
  let count = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const random = seeded(seed);
    const waves = [..."SEIR"].map((letter) => {
      const [middle, pace, phase] = [200 + 600 * random(), 0.2 * random(), 6 * random()];
      return { letter, at: (t) => middle + 190 * Math.sin(pace * t + phase) };
    });
    const peak = {
      type: "scatter",
      mode: "markers+text",
      x: [40],
      y: [waves[2].at(40)],
      marker: { size: 10 },
      text: ["day 40"],
      textposition: "top center",
      textfont: {},
    };
    const shapes = [{ type: "rect", xref: "x", yref: "paper", x0: 20, x1: 60, y0: 0, y1: 1, label: { text: "−50 %" } }];
    const whole = figureOf([...waves.map(({ letter, at }) => line(letter, at, { letter })), peak], { shapes });
    const figure = applyView(whole, { ...NONE, zoom: seed % 2 ? null : [30, 50] }, "en");
    const labels = placeLabels(figure, SIZE, ({ text }) => 8 * text.length);
    const [x, y] = [scaleOf(figure.layout, SIZE, "x"), scaleOf(figure.layout, SIZE, "y")];
    const covers = (label, across, down) =>
      Math.abs(across - label.x) < 4 * label.text.length && Math.abs(down - label.y) < label.size / 2;
    for (const label of labels) {
      for (let t = 0; t <= 100; t += 0.02) {
        if (waves.some(({ at }) => covers(label, x.at(t), y.at(at(t))))) assert.fail(`${label.text}, seed ${seed}`);
      }
      assert.equal(labels.filter((other) => covers(label, other.x, other.y)).length, 1);
    }
    count += labels.length;
  }
  assert.ok(count > 0.9 * 60 * 6, `only ${count} labels found a place`);
});

test("of very many markers a sample is drawn, with the extremes and each weekday, and all of them in a zoom", () => {
  const x = Array.from({ length: 20000 }, (_, day) => day);
  const y = x.map((day) => ({ 777: 99, 15001: -99 })[day] ?? day % 7);
  const dots = { mode: "markers", x, y, customdata: x, marker: { size: 5 } };
  const over = (range) => downsample(figureOf([dots], { xaxis: { range } })).data[0];
  const few = over([0, 20000]);
  assert.ok(few.x.length < 1100);
  assert.deepEqual(new Set(few.y), new Set([-99, 0, 1, 2, 3, 4, 5, 6, 99]));
  assert.deepEqual([few.x.map((day) => y[day]), few.customdata], [few.y, few.x]);
  assert.deepEqual(over([500, 600]).x, x.slice(500, 601));
});

test("a caption has each control's value as the page shows it, and the key figures", () => {
  const slider = (field, label, more) => ["Slider", { field, label, unit: "", factor: 1, ...more }];
  const nodes = [
    ["Select", { field: "m", label: "Model", groups: [["", [["sir", "SIR"]]]] }],
    ["Fold", {}, slider("beta", "Rate", { symbol: ["β", "", ""], unit: "/day" })],
    ["fieldset", {}, ["legend", {}, "Measure 1"], slider("cut", "Cut", { factor: 100, unit: "%" })],
    slider("I", "Ill", { unit: "people", singular: "person" }),
    ["div", { className: "key-figure" }, ["dt", {}, "Peak"], ["dd", {}, "301"], ["dd", {}, "day 38"], null],
  ];
  assert.deepEqual(captionOf(nodes, { m: "sir", beta: 0.25, cut: 0.07, I: 1 }, "de"), [
    "Model: SIR; Rate β = 0,25 /day; Measure 1 (Cut = 7 %); Ill = 1 person.",
    "Peak: 301 (day 38).",
  ]);
});
