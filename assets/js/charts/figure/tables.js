/* A figure's numbers as tables of plain text, for those who cannot see the chart or want the values. */
import { formatNumber, roundUp, significant } from "../../lib/numbers.js";
import { axisKey, multiplesOf, valueAt } from "./axes.js";
import { plainText, titleOf } from "./figures.js";
import { indexOfPoint, linesOf } from "./view.js";

/** @import { Figure, Part } from "./figures.js" */
/** @typedef {[title: string, cells: (number | string | null)[]]} Column */

const MAX_ROWS = 60;
const MAX_MAP_COLUMNS = 7;
const DIGITS = 5;

/**
 * At most `most` indices below `count`, evenly spread from the first to the last.
 * @param {number} count
 * @param {number} most
 */
function evenIndices(count, most) {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, k) => Math.round((k * (count - 1)) / (length - 1 || 1)));
}

/**
 * Where a trace is listed: at round places. Data, and lines through whole steps or weeks, keep to their own.
 * @param {number[]} xs
 * @param {boolean} isTime
 * @param {boolean} isData
 */
function rowValues(xs, isTime, isData) {
  const [first, last] = [xs[0], xs[xs.length - 1]];
  if (!(last > first) || xs.length < 3) return xs;
  const least = Math.max((last - first) / (MAX_ROWS - 2), isTime && last - first >= 5 ? 1 : 0);
  const round = multiplesOf(roundUp(least, [1, 2, 5]), [first, last]);
  if ((isData || xs.every(Number.isInteger)) && (xs.length <= MAX_ROWS || !round.every((x) => xs.includes(x))))
    return xs;
  return [...new Set([first, ...round, last])].filter((x) => round.includes(x) || Number.isInteger(x));
}

/**
 * A curve's value at x. Between its points, that has the digits on which interpolations through six
 * and through eight of them agree. They stop at a corner, where the server sends two points.
 * @param {number[]} xs
 * @param {(number | null)[]} ys
 * @param {number} x
 * @returns {{value: number | null, digits: number}}
 */
function interpolate(xs, ys, x) {
  if (indexOfPoint(xs, x) >= 0) return { value: ys[indexOfPoint(xs, x)], digits: DIGITS };
  const after = xs.findIndex((each) => each > x);
  const isSmooth = (/** @type {number} */ k) => xs[k] > xs[k - 1] && ys[k] !== null && ys[k - 1] !== null;
  let [from, to] = [after - 1, after];
  while (from > after - 8 && isSmooth(from)) from--;
  while (to < after + 7 && isSmooth(to + 1)) to++;
  const [rough, value] = [6, 8].map((count) => {
    const start = Math.max(Math.min(after - count / 2, to + 1 - count), from);
    const near = Array.from({ length: count }, (_, k) => start + k);
    /** Lagrange's weight. @param {number} k */
    const weight = (k) => near.reduce((part, j) => (j === k ? part : (part * (x - xs[j])) / (xs[k] - xs[j])), 1);
    return near.reduce((sum, k) => sum + weight(k) * Number(ys[k]), 0);
  });
  const digits = value === rough ? DIGITS : Math.floor(Math.log10(Math.abs(value / (value - rough))));
  if (!isSmooth(after) || to - from < 7 || !(digits >= 2)) return { value: valueAt(xs, ys, x), digits: 0 };
  return { value: significant(value, Math.min(digits, DIGITS)), digits };
}

/**
 * Traces that share their x values share a table. Long ones are thinned.
 * @param {Figure} figure
 * @param {string} language
 */
export function tablesOf({ data, layout }, language) {
  /** @param {number | string | null} value */
  const format = (value) =>
    typeof value === "number"
      ? formatNumber(significant(value, Number.isInteger(value) && value < 1e6 ? 6 : DIGITS), language)
      : (value ?? "–");
  /** @param {ReturnType<typeof interpolate>} found */
  const cell = ({ value, digits }) => (digits || !value ? value : `≈ ${format(significant(value, 2))}`);
  /** @type {(trace: Part, letter: "x" | "y") => Part} */
  const axisOf = (trace, letter) => layout[axisKey(letter, trace[`${letter}axis`])];
  /** @type {Map<string, Column[]>} */
  const groups = new Map();
  for (const trace of data) {
    const isGuide = !titleOf(trace) && (trace.mode?.includes("text") || (trace.mode === "lines" && trace.x.length < 3));
    if (!trace.x.length || isGuide || trace.contours?.coloring === "none") continue;
    /** @type {("x" | "y")[]} */
    const [across, up] = trace.orientation === "h" ? ["y", "x"] : ["x", "y"];
    const axis = axisOf(trace, across);
    /** @param {number} value */
    const named = (value) => axis.labelalias?.[value] ?? axis.ticktext?.[axis.tickvals.indexOf(value)] ?? value;
    const lines = trace.mode && (axis.time || trace.fill !== "tozeroy") ? linesOf(trace) : [];
    if (!lines.length && trace.mode === "lines" && axis.time && trace.y.includes(null)) continue; // a bundle of runs
    /** @type {number[]} */
    const places = lines.length ? rowValues(lines[0][0], Boolean(axis.time), trace.mode !== "lines") : trace[across];
    const key = `${trace.xaxis}${places}`;
    const columns = groups.get(key) ?? [[axis.title.text, places.map(named)]];
    groups.set(key, columns);
    const title = axisOf(trace, up).title.text;
    if (trace.z) {
      for (const row of evenIndices(trace.y.length, MAX_MAP_COLUMNS)) {
        columns.push([`${title} = ${format(trace.y[row])}`, (trace.customdata ?? trace.z)[row]]);
      }
    } else if (lines.length) {
      const edges = lines.map(([xs, ys]) =>
        places.map((x, at) => (places === lines[0][0] ? ys[at] : cell(interpolate(xs, ys, x)))),
      );
      columns.push([titleOf(trace) || title, places.map((_, at) => edges.map((edge) => format(edge[at])).join(" – "))]);
    } else {
      columns.push([titleOf(trace) || title, trace[up]]);
    }
  }
  return [...groups.values()].map((columns) => ({
    header: columns.map(([title]) => plainText(title || "–")),
    rows: evenIndices(columns[0][1].length, MAX_ROWS).map((index) =>
      columns.map(([, cells]) => plainText(format(cells[index]))),
    ),
  }));
}
