/* The visitor's view of a figure: the zoom into a span of time, and the hidden series. */
import { clamp, decadeOf, roundTo, roundUp } from "../../lib/numbers.js";
import { axisKey, multiplesOf, stackedValues, valueAt } from "./axes.js";
import { plainText, titleOf } from "./figures.js";

/** @import { Figure, Part } from "./figures.js" */

/**
 * @typedef {[from: number, to: number]} Span
 * @typedef {{hidden: string[], zoom: Span | null, day: number | null}} View
 */

const NICE_MANTISSAS = [1, 1.5, 2, 3, 4, 5, 6, 8, 10];
const MIN_SPAN = 1e-4; // of the whole axis; the points have only seven digits
const MAX_MARKERS = 600; // of one trace, beside its extremes; each is an element of the page
const BUCKETS = 200; // across the axis, each of which keeps its lowest and its highest marker
const GOLDEN = (Math.sqrt(5) - 1) / 2; // Its multiples sample evenly, and cannot alias with a weekly cycle.
const DAY = 86400000; // ms

/** @param {Part} trace */
const isOnMainAxis = (trace) => axisKey("x", trace.xaxis) === "xaxis";

/**
 * The name by which a link hides a trace.
 * @param {Part} trace
 */
export const idOf = (trace) => String(trace.id ?? trace.name ?? "").replaceAll(",", ";");

/**
 * The view that the texts of the link describe. A zoom that misses the axis is no zoom.
 * @param {Part} axis
 * @param {{hidden?: unknown, zoom?: unknown, day?: unknown}} texts
 * @returns {View}
 */
export function parseView(axis, { hidden, zoom, day }) {
  const [from, to] = String(zoom).split(":").map(Number);
  const [low, high] = axis.range;
  const isZoomed = axis.time && from < to && from < high && to > low;
  return {
    hidden: String(hidden ?? "")
      .split(",")
      .filter(Boolean),
    zoom: isZoomed ? [Math.max(from, low), Math.min(to, high)] : null,
    day: axis.time && day !== "" && Number.isFinite(Number(day)) ? Number(day) : null,
  };
}

/**
 * A span moved and cut to fit its axis, with round ends. It is null if it shows all.
 * @param {Span} span
 * @param {Span} whole
 * @returns {Span | null}
 */
export function clampSpan([from, to], [low, high]) {
  const length = Math.max(to - from, MIN_SPAN * (high - low));
  if (length >= 0.995 * (high - low)) return null;
  const start = clamp((from + to - length) / 2, low, high - length);
  const step = decadeOf(length / 100);
  return [roundTo(start, step), roundTo(start + length, step)];
}

/**
 * A span scaled by a factor about a centre.
 * @param {Span} span
 * @param {number} factor
 * @returns {Span}
 */
export const zoomSpan = ([from, to], factor, centre = (from + to) / 2) => [
  centre + (from - centre) * factor,
  centre + (to - centre) * factor,
];

/**
 * A span moved by a share of its length.
 * @param {Span} span
 * @param {number} share
 * @returns {Span}
 */
export const panSpan = ([from, to], share) => [from + share * (to - from), to + share * (to - from)];

/**
 * The date of a time on an axis of dates, in no time zone.
 * @param {{origin: string, unitDays: number}} time
 * @param {number} value
 * @param {string} language
 */
export function dateOf({ origin, unitDays }, value, language, withYear = true) {
  const date = new Date(Date.parse(origin) + Math.round(value * unitDays) * DAY);
  const year = withYear ? "numeric" : undefined;
  return date.toLocaleDateString(language === "de" ? "de" : "en-GB", {
    day: "numeric",
    month: "short",
    year,
    timeZone: "UTC",
  });
}

/**
 * @param {Part} axis
 * @param {Span} zoom
 * @param {string} language
 */
function zoomedAxis(axis, [from, to], language) {
  if (!axis.time.origin) return { ...axis, range: [from, to] };
  const { unitDays } = axis.time;
  const step = Math.ceil(roundUp(((to - from) * unitDays) / 5, NICE_MANTISSAS)) / unitDays;
  const tickvals = multiplesOf(step, [from, to]);
  const withYear = axis.range[1] * unitDays > 366;
  const ticktext = tickvals.map((value) => dateOf(axis.time, value, language, withYear));
  return { ...axis, range: [from, to], tickvals, ticktext };
}

/**
 * The highest value that the traces reach within a span.
 * @param {Part[]} traces
 * @param {Span} span
 */
function maxInSpan(traces, [from, to]) {
  let top = 0;
  stackedValues(traces).forEach((ys, index) => {
    const { x: xs, mode } = traces[index];
    if (mode === "text") return;
    if (mode === "lines") top = Math.max(top, valueAt(xs, ys, from) ?? 0, valueAt(xs, ys, to) ?? 0);
    for (let at = 0; at < xs.length; at++) if (xs[at] >= from && xs[at] <= to) top = Math.max(top, ys[at] ?? 0);
  });
  return top;
}

/**
 * The figure without its hidden traces, within the zoom. An axis of counts shrinks to what is left on it.
 * @param {Figure} figure
 * @param {View} view
 * @param {string} language
 * @returns {Figure}
 */
export function applyView(figure, { hidden, zoom, day }, language) {
  const data = figure.data.filter((trace) => !hidden.includes(idOf(trace)) && !hidden.includes(trace.part_of));
  const layout = { ...figure.layout };
  if (zoom) layout.xaxis = zoomedAxis(layout.xaxis, zoom, language);
  if (layout.xaxis.time && (zoom || data.length < figure.data.length)) {
    const overTime = data.filter(isOnMainAxis);
    for (const key of new Set(overTime.map((trace) => axisKey("y", trace.yaxis)))) {
      const [low, high] = layout[key].range;
      const own = overTime.filter((trace) => axisKey("y", trace.yaxis) === key);
      const top = 1.05 * roundUp(1.05 * maxInSpan(own, layout.xaxis.range), NICE_MANTISSAS);
      const startsAtZero = layout[key].type === "linear" && low <= 0 && -low < 0.1 * high;
      if (startsAtZero && top < high) layout[key] = { ...layout[key], range: [(low * top) / high, top] };
    }
  }
  if (day !== null) {
    const [y0, y1] = layout.xaxis2 ? (layout.yaxis.domain ?? [0, 1]) : [0, 1];
    const line = { color: "var(--accent)", width: 1 };
    layout.shapes = [
      ...(layout.shapes ?? []),
      { type: "line", xref: "x", x0: day, x1: day, yref: "paper", y0, y1, line },
    ];
  }
  return { data, layout };
}

/**
 * The lines that a trace consists of: one, or the lower and the upper edge of a band. A bundle has none.
 * @param {Part} trace
 * @returns {[xs: number[], ys: (number | null)[]][]}
 */
export function linesOf({ x, y, fill }) {
  const half = x.length / 2;
  /** @type {ReturnType<typeof linesOf>} */
  const lines = [fill === "toself" ? [x.slice(0, half), y.slice(0, half)] : [x, y]];
  if (fill === "toself") lines.unshift([x.slice(half).reverse(), y.slice(half).reverse()]);
  return lines[0][0].some((each, at, xs) => each === null || each < xs[at - 1]) ? [] : lines;
}

/**
 * The index of a line's point at this x, or -1. The points have only seven digits.
 * @param {number[]} xs
 * @param {number} x
 */
export const indexOfPoint = (xs, x) => xs.map((each) => Math.abs(each - x) <= 2e-7 * Math.abs(x)).lastIndexOf(true);

/**
 * What each series shows at a time. A value between two points of a line is not exact.
 * @param {Figure} figure
 * @param {number} day
 * @returns {{name: string, values: number[], isExact: boolean}[]}
 */
export function readValues({ data }, day) {
  return data.flatMap((trace) => {
    if (!titleOf(trace) || !isOnMainAxis(trace)) return [];
    const lines = linesOf(trace);
    const exact = lines.length ? indexOfPoint(lines[0][0], day) : -1;
    if (!lines.length || (exact < 0 && trace.mode === "markers")) return [];
    const values = lines.map(([x, y]) => (exact < 0 ? valueAt(x, y, day) : y[exact]));
    if (!values.every((value) => value !== null)) return [];
    return [{ name: plainText(titleOf(trace)), values, isExact: exact >= 0 }];
  });
}

/** @type {(trace: Part, isKept: (index: number) => boolean) => Part} */
function filterPoints(trace, isKept) {
  const filter = (/** @type {unknown[]} */ values) => values.filter((_, index) => isKept(index));
  return { ...trace, x: filter(trace.x), y: filter(trace.y) };
}

/**
 * The figure with only those points over time that lie within a span.
 * @param {Figure} figure
 * @param {Span} span
 * @returns {Figure}
 */
export function crop({ data, layout }, [from, to]) {
  const traces = data.map((trace) =>
    isOnMainAxis(trace) ? filterPoints(trace, (at) => trace.x[at] >= from && trace.x[at] <= to) : trace,
  );
  return { data: traces, layout };
}

/**
 * The figure without those points that become known only after a time.
 * @param {Figure} figure
 * @param {number} time
 * @returns {Figure}
 */
export function knownUntil({ data, layout }, time) {
  const traces = data.map((trace) => (trace.knownAt ? filterPoints(trace, (at) => trace.knownAt[at] <= time) : trace));
  return { data: traces, layout };
}

/**
 * The figure with no more markers than a browser draws quickly: an even sample of those in view, and their extremes.
 * @param {Figure} figure
 * @returns {Figure}
 */
export function downsample({ data, layout }) {
  const traces = data.map((trace) => {
    const { x, y } = trace;
    if (trace.mode !== "markers" || x.length <= MAX_MARKERS + 2 * BUCKETS) return trace;
    const { range, type } = layout[axisKey("x", trace.xaxis)];
    /** @param {number} at */
    const bucketOf = (at) =>
      Math.floor((BUCKETS * ((type === "log" ? Math.log10(x[at]) : x[at]) - range[0])) / (range[1] - range[0]));
    const inView = [...x.keys()].filter((at) => y[at] !== null && bucketOf(at) >= 0 && bucketOf(at) <= BUCKETS);
    /** @type {Map<number, number[]>} */
    const extremes = new Map();
    for (const at of inView) {
      const [low, high] = extremes.get(bucketOf(at)) ?? [at, at];
      extremes.set(bucketOf(at), [y[at] < y[low] ? at : low, y[at] > y[high] ? at : high]);
    }
    const sample = inView.filter((at) => (at * GOLDEN) % 1 < MAX_MARKERS / inView.length);
    const kept = new Set([...sample, ...[...extremes.values()].flat()]);
    /** @type {(part: Part) => Part} */
    const filterArrays = (part) =>
      Object.fromEntries(
        Object.entries(part).map(([key, each]) => [
          key,
          Array.isArray(each) && each.length === x.length ? each.filter((_, at) => kept.has(at)) : each,
        ]),
      );
    return { ...filterArrays(trace), marker: filterArrays(trace.marker) };
  });
  return { data: traces, layout };
}
