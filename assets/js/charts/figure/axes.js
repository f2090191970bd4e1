/* The axes of a figure: which belong to a trace, and where a value lies on the screen. */
import { tidy } from "../../lib/numbers.js";

/** @import { Figure, Part } from "./figures.js" */

/**
 * @typedef {[x: number, y: number]} Point
 * @typedef {{width: number, height: number}} Size
 * @typedef {{from: number, to: number, at: (value: number) => number}} PixelScale An axis in pixels.
 */

/**
 * The key in a layout for a reference to an axis, such as "y2", "y1" or "y domain".
 * @param {"x" | "y"} letter
 * @param {string} [reference]
 */
export function axisKey(letter, reference = letter) {
  const number = Number.parseInt(reference.slice(1), 10);
  return `${letter}axis${number > 1 ? number : ""}`;
}

/**
 * An axis in pixels from the left or from the top. The reference "paper" spans all panels.
 * @param {Part} layout
 * @param {Size} size
 * @param {"x" | "y"} letter
 * @param {string} [reference]
 * @returns {PixelScale}
 */
export function scaleOf(layout, { width, height }, letter, reference) {
  const { l, r, t, b } = layout.margin;
  const axis = reference === "paper" ? { range: [0, 1] } : layout[axisKey(letter, reference)];
  const [start, length] = letter === "x" ? [l, width - l - r] : [height - b, t + b - height];
  const [from, to] = (axis.domain ?? [0, 1]).map((/** @type {number} */ share) => start + share * length);
  const [low, high] = reference?.endsWith("domain") ? [0, 1] : axis.range;
  const isLog = axis.type === "log" && !reference?.endsWith("domain");
  return { from, to, at: (value) => from + ((to - from) * ((isLog ? Math.log10(value) : value) - low)) / (high - low) };
}

/** @type {(layout: Part, size: Size, part: Part) => {x: PixelScale, y: PixelScale}} Those of a trace or shape. */
export const scalesOf = (layout, size, part) => ({
  x: scaleOf(layout, size, "x", part.xaxis ?? part.xref),
  y: scaleOf(layout, size, "y", part.yaxis ?? part.yref),
});

/**
 * The multiples of a step within a span.
 * @param {number} step
 * @param {number[]} span
 */
export function multiplesOf(step, [low, high]) {
  const first = Math.ceil(tidy(low / step));
  const length = Math.floor(tidy(high / step)) - first + 1;
  return Array.from({ length }, (_, k) => tidy((first + k) * step));
}

/**
 * Each trace's heights as they are drawn, which in a stack include those of the traces below.
 * @param {Figure["data"]} traces
 * @returns {(number | null)[][]}
 */
export function stackedValues(traces) {
  /** @type {number[]} */
  let baseline = [];
  return traces.map((trace) => {
    if (!trace.stackgroup) return trace.y;
    baseline = trace.y.map((/** @type {number} */ y, /** @type {number} */ at) => y + (baseline[at] ?? 0));
    return baseline;
  });
}

/**
 * The value of a line at x, by linear interpolation. It is null outside the line and in its gaps.
 * @param {number[]} xs They ascend.
 * @param {(number | null)[]} ys
 * @param {number} x
 */
export function valueAt(xs, ys, x) {
  const after = xs.findIndex((each) => each >= x);
  if (after < 0 || xs[after] === x) return ys[after] ?? null;
  const [low, high] = [ys[after - 1] ?? null, ys[after]];
  if (low === null || high === null) return null;
  return low + ((high - low) * (x - xs[after - 1])) / (xs[after] - xs[after - 1]);
}
