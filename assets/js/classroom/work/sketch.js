/* A sketch as data: points in the order of time, with straight lines between them. */
import { formatNumber, significant } from "../../lib/numbers.js";
import { fill } from "../../lib/text.js";

/** @import { Point } from "../../charts/figure/axes.js" */
/** @import { Figure, Part } from "../../charts/figure/figures.js" */
/** @import { Words } from "../../lib/text.js" */
/** @import { Result } from "./types.js" */

const HEIGHT_TOLERANCE = 0.05; // of the true peak
const TIME_TOLERANCE = 0.015; // of the whole time

/**
 * The sketch after the pen has gone from one point to another. It replaces what lay between them.
 * @param {Point[]} points
 * @param {Point} from
 * @param {Point} to
 * @returns {Point[]}
 */
export function addStroke(points, from, to) {
  const [low, high] = [Math.min(from[0], to[0]), Math.max(from[0], to[0])];
  const stroke = low === high ? [to] : [from, to];
  return [...points.filter(([x]) => x < low || x > high), ...stroke].sort(([one], [other]) => one - other);
}

/**
 * The highest point. A flat top counts at its middle.
 * @param {Point[]} points
 * @returns {Point}
 */
export function peakOf(points) {
  const top = Math.max(...points.map(([, y]) => y));
  const first = points.findIndex(([, y]) => y === top);
  let last = first;
  while (points[last + 1]?.[1] === top) last++;
  return [(points[first][0] + points[last][0]) / 2, top];
}

/** @type {(trace: Part) => Point[]} */
const pointsIn = ({ x, y }) => x.map((/** @type {number} */ at, /** @type {number} */ k) => [at, y[k]]);

/** @param {number} value */
const roundRoughly = (value) => (Math.abs(value) >= 10 ? Math.round(value) : significant(value, 2));

/**
 * A number with two digits, but never fewer than its whole part has.
 * @param {number} value
 * @param {string} language
 */
export const formatRoughly = (value, language) => formatNumber(roundRoughly(value), language);

/**
 * The words for a peak and for the true one, by their names in the sentences.
 * @param {Point} peak
 * @param {Result} result
 * @param {string} language
 */
export function peakWords([ownTime, own], { curve = {}, when = "" }, language) {
  const [time, height] = peakOf(pointsIn(curve));
  return {
    true: formatRoughly(height, language),
    trueWhen: fill(when, { time: formatRoughly(time, language) }),
    own: formatRoughly(own, language),
    ownWhen: fill(when, { time: formatRoughly(ownTime, language) }),
  };
}

/**
 * The sentence on how a sketch's peak differs from the true one.
 * @param {Point[]} sketch
 * @param {Result} result
 * @param {Words} words
 * @param {string} language
 */
export function describeDifference(sketch, result, words, language) {
  const truth = pointsIn(result.curve ?? {});
  const [own, true_] = [peakOf(sketch), peakOf(truth)];
  // The differences are those of the numbers as they are shown, so that the sentence adds up.
  const [delay, excess] = [0, 1].map((k) => roundRoughly(own[k]) - roundRoughly(true_[k]));
  const isOnTime = Math.abs(delay) <= Math.max(TIME_TOLERANCE * (truth[truth.length - 1][0] - truth[0][0]), 1);
  const gap = fill(result.span ?? "", { time: formatRoughly(Math.abs(delay), language) });
  const time = isOnTime ? words.onTime : fill(delay > 0 ? words.later : words.earlier, { gap });
  const height =
    Math.abs(excess) <= HEIGHT_TOLERANCE * true_[1]
      ? words.asHigh
      : fill(excess > 0 ? words.higher : words.lower, { gap: formatRoughly(Math.abs(excess), language) });
  return fill(words.peaks, { ...peakWords(own, result, language), height, time });
}

/**
 * One or more sketches as a Plotly trace.
 * @param {Point[][]} sketches
 * @param {string} name
 * @returns {Part}
 */
export function sketchTrace(sketches, name) {
  const points = sketches.flatMap((sketch) => [...sketch, [sketch[sketch.length - 1][0], null]]).slice(0, -1);
  const opacity = Math.max(0.6 / sketches.length ** 0.3, 0.12).toFixed(2);
  return {
    type: "scatter",
    mode: "lines",
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    name,
    id: "sketch",
    line: { color: `var(--T)/${opacity}`, width: sketches.length > 1 ? 2 : 5, dash: "solid" },
    ...(sketches.length > 1 && { hoverinfo: "skip" }),
  };
}

/**
 * The axes of a step with sketches on them, and the true curve on top if the step has it.
 * @param {import("./types.js").SolvedStep} step
 * @param {Point[][]} sketches
 * @param {string} name
 * @returns {Figure}
 */
export function sketchFigure({ blank, result: { curve } }, sketches, name) {
  const own = sketches.length ? [sketchTrace(sketches, name)] : [];
  const bold = curve ? [{ ...curve, line: { ...curve.line, width: 3.5 } }] : [];
  return { data: [...(blank?.data ?? []), ...own, ...bold], layout: blank?.layout ?? {} };
}
