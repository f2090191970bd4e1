/* The placing of a chart's labels, where they touch no curve, no point and no other label.
 *
 * Only the browser knows the size of a chart and what is zoomed or hidden. Each label has a list of
 * places, the best first, and takes the first that is free. One with no free place is left out.
 */
import { axisKey, scalesOf, stackedValues, valueAt } from "./axes.js";
import { Obstacles } from "./obstacles.js";

/** @import { PixelScale, Point, Size } from "./axes.js" */
/** @import { Figure, Part } from "./figures.js" */

/**
 * @typedef {{text: string, size: number, colour: string, weight: number}} StyledText The text is Plotly's markup.
 * @typedef {StyledText & {x: number, y: number}} Label Its centre is in pixels.
 * @typedef {{lettering: StyledText, x: PixelScale, y: PixelScale, places: (half: Point) => Point[]}} PendingLabel
 */

const GAP = 5; // pixels between a label and what it names
const MAX_DISTANCE = 15; // pixels from a point, beyond which its label would seem to name something else
const CURVE_SAMPLES = 30; // along a curve, that are tried for its letter
const MUTED = "var(--muted)";

/** Offsets from a point, the shortest first. @type {Point[]} */
const OFFSETS = Array.from(
  { length: 19 * 19 },
  (_, k) => /** @type {Point} */ ([5 * ((k % 19) - 9), 4 * (Math.floor(k / 19) - 9)]),
).sort((one, other) => Math.hypot(...one) - Math.hypot(...other));

/** @type {(from: number, to: number, count: number) => number[]} */
const linspace = (from, to, count) => Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));

/** @type {(scale: PixelScale, pixel: number) => boolean} */
const isInRange = ({ from, to }, pixel) => pixel >= Math.min(from, to) - 1 && pixel <= Math.max(from, to) + 1;

/**
 * The places for the label of a shaded span or of a line across the chart.
 * @param {Part} shape
 * @param {PixelScale} x
 * @param {PixelScale} y
 * @returns {PendingLabel["places"]}
 */
function besideShape(shape, x, y) {
  const [left, right, top] = [x.at(shape.x0), x.at(shape.x1), y.at(shape.y1)];
  return ([across, up]) => {
    const downward = linspace(top + up + 2, (top + y.at(shape.y0)) / 2, 16);
    if (shape.type === "rect") {
      const [from, to] = [Math.max(left, x.from), Math.min(right, x.to)];
      const centres = from < to ? [0.5, 0.25, 0.75].map((share) => from + share * (to - from)) : [];
      return downward.flatMap((at) => centres.map((centre) => /** @type {Point} */ ([centre, at])));
    }
    const sides = shape.label.before ? [-1, 1] : [1, -1];
    if (left === right) {
      return sides.flatMap((side) =>
        (isInRange(x, left) ? downward : []).map((at) => /** @type {Point} */ ([left + side * (across + GAP), at])),
      );
    }
    const leftward = isInRange(y, top) ? linspace(x.to - across - 2, x.from + across, 24) : [];
    return leftward.flatMap((at) => sides.map((side) => /** @type {Point} */ ([at, top - side * (up + GAP)])));
  };
}

/**
 * The places for a label at a point: where its trace asks for it, and then any that is near.
 * @param {Point} point
 * @param {string} position Such as "top right".
 * @returns {PendingLabel["places"]}
 */
function besidePoint([x, y], position) {
  const right = Number(position.includes("right")) - Number(position.includes("left"));
  const down = Number(position.includes("bottom")) - Number(position.includes("top"));
  return ([across, up]) => {
    const [dx, dy] = [right * (across + GAP), down * (up + 2 * GAP)];
    const near = OFFSETS.filter(
      ([a, b]) => Math.hypot(Math.max(Math.abs(a) - across, 0), Math.max(Math.abs(b) - up, 0)) < MAX_DISTANCE,
    );
    const nearest = near.map(([a, b]) => /** @type {Point} */ ([x + a, y + b]));
    return [[x + dx, y + dy], [x + dx, y - dy], ...nearest];
  };
}

/**
 * The places for a curve's letter: where the curve lies farthest from the others, or its area is thickest.
 * @param {number[]} samples Pixels from the left.
 * @param {number[]} own The curve's pixels from the top, at the spots.
 * @param {number[][]} others The same for the other curves.
 * @param {PixelScale} y
 * @param {number[]} [floor] The lower edge of an area.
 * @returns {PendingLabel["places"]}
 */
function besideCurve(samples, own, others, y, floor) {
  /** @param {number} at */
  const room = (at) =>
    floor
      ? floor[at] - own[at]
      : Math.min(
          80,
          ...others.map((other) => Math.abs(other[at] - own[at]) || 0).filter((_, k) => !Number.isNaN(others[k][at])),
        );
  const ranked = samples
    .map((_, at) => ({ at, score: room(at) + 0.02 * Math.min(y.from - own[at], 150) - 0.1 * at }))
    .filter(({ at }) => isInRange(y, own[at]) || (floor && isInRange(y, floor[at])))
    .sort((one, other) => other.score - one.score);
  return ([across, up]) =>
    ranked.flatMap(({ at }) => {
      const [x, height, away] = [samples[at], own[at], up + GAP];
      if (floor) return room(at) > 2 * up ? [/** @type {Point} */ ([x, (floor[at] + Math.max(height, y.to)) / 2])] : [];
      const around = [
        [0, -away],
        [-across - GAP, -away],
        [across + GAP, -away],
        [0, away],
        [across + 2 * GAP, 0],
        [-across - 2 * GAP, 0],
      ];
      return around.map(([dx, dy]) => /** @type {Point} */ ([x + dx, height + dy]));
    });
}

/**
 * @param {Figure} figure
 * @param {Size} size
 * @param {number} fontSize That of the axes.
 * @returns {PendingLabel[]}
 */
function pendingLabels({ data, layout }, size, fontSize) {
  /** @type {PendingLabel[]} */
  const pending = [];
  for (const trace of data.filter((each) => each.mode?.includes("text") && each.text[0])) {
    const { x, y } = scalesOf(layout, size, trace);
    /** @type {Point} */
    const point = [x.at(trace.x[0]), y.at(trace.y[0])];
    const lettering = { text: trace.text[0], size: fontSize, colour: trace.textfont.color, weight: 400 };
    if (isInRange(x, point[0]) && isInRange(y, point[1]))
      pending.push({ lettering, x, y, places: besidePoint(point, trace.textposition) });
  }
  for (const shape of (layout.shapes ?? []).filter((/** @type {Part} */ each) => each.label?.text)) {
    const { x, y } = scalesOf(layout, size, shape);
    const lettering = { text: shape.label.text, size: fontSize, colour: MUTED, weight: 400 };
    pending.push({ lettering, x, y, places: besideShape(shape, x, y) });
  }
  if (!data.some((trace) => trace.letter)) return pending;

  const lines = data.filter((trace) => trace.mode === "lines" && axisKey("y", trace.yaxis) === "yaxis");
  const { x, y } = scalesOf(layout, size, {});
  const [from, to] = layout.xaxis.range;
  const times = linspace(from + 0.03 * (to - from), to - 0.04 * (to - from), CURVE_SAMPLES);
  const curves = stackedValues(lines).map((ys, k) =>
    times.map((time) => y.at(valueAt(lines[k].x, ys, time) ?? Number.NaN)),
  );
  lines.forEach((trace, k) => {
    if (!trace.letter) return;
    const floor = trace.stackgroup && (curves[k - 1] ?? times.map(() => y.from));
    const others = curves.filter((_, other) => other !== k);
    const lettering = {
      text: trace.letter,
      size: fontSize + 5,
      colour: floor ? "var(--ink)" : trace.line.color,
      weight: 600,
    };
    pending.push({ lettering, x, y, places: besideCurve(times.map(x.at), curves[k], others, y, floor) });
  });
  return pending;
}

/**
 * All labels of a figure, each in a free place.
 * @param {Figure} figure
 * @param {Size} size
 * @param {(lettering: StyledText) => number} widthOf
 * @returns {Label[]}
 */
export function placeLabels(figure, size, widthOf) {
  const pending = pendingLabels(figure, size, figure.layout.font.size);
  if (!pending.length) return [];
  const obstacles = new Obstacles(figure, size);
  return pending.flatMap(({ lettering, x, y, places }) => {
    /** @type {Point} */
    const half = [widthOf(lettering) / 2, 0.5 * lettering.size];
    /** @param {Point} centre */
    const fits = ([across, down]) =>
      across - half[0] >= x.from &&
      across + half[0] <= x.to + 14 &&
      down + half[1] <= y.from &&
      down - half[1] >= y.to - 12;
    const place = places(half).find((centre) => fits(centre) && obstacles.isFree(centre, half));
    if (!place) return [];
    obstacles.addBox(place, [half[0] + 2, half[1] + 1]);
    return [{ ...lettering, x: place[0], y: place[1] }];
  });
}

/**
 * The figure for Plotly to draw, which has none of these labels.
 * @param {Figure} figure
 * @returns {Figure}
 */
export function withoutLabels({ data, layout }) {
  const traces = data
    .filter((trace) => trace.mode !== "text")
    .map((trace) => (trace.mode === "markers+text" ? { ...trace, mode: "markers", text: undefined } : trace))
    .map((trace) => ({ ...trace, legend: undefined })); // Plotly has an attribute of that name.
  const shapes = layout.shapes?.map((/** @type {Part} */ shape) => ({ ...shape, label: undefined }));
  return { data: traces, layout: { ...layout, shapes } };
}
