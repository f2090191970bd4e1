/* Drawing a curve on a chart's axes, and showing that sketch in the page's own chart. */
import { axisKey } from "../../charts/figure/axes.js";
import { plainText } from "../../charts/figure/figures.js";
import { clamp, roundStep, roundTo } from "../../lib/numbers.js";
import { h, React } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { language } from "../../state/store.js";
import { addStroke, formatRoughly, sketchTrace } from "../work/sketch.js";
import { changeWork, stepWork, useStepWork } from "../work/work.js";
import { PredictionForm } from "./prediction.js";

/** @import { Point } from "../../charts/figure/axes.js" */
/** @import { Part } from "../../charts/figure/figures.js" */
/** @import { ChartProps } from "../../charts/widget/chart.js" */
/** @import { Words } from "../../lib/text.js" */
/** @typedef {{lesson: string, place: number, children: React.ReactElement<ChartProps>}} OnChart */

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/**
 * The nearest of a few hundred round values on an axis.
 * @param {Part} axis
 * @param {number} value
 */
function snapToGrid({ range: [low, high] }, value) {
  return roundTo(clamp(value, low, high), roundStep(1.5 * (high - low)));
}

/** @param {OnChart & {words: Words}} props */
export function SketchPad({ lesson, place, words, children }) {
  const { sketch } = useStepWork(lesson, place);
  const { xaxis, yaxis } = children.props.figure.layout;
  const axes = [xaxis, yaxis];
  const [cursor, setCursor] = React.useState(/** @type {Point} */ ([snapToGrid(xaxis, 0), 0]));
  const pen = React.useRef(/** @type {Point | null} */ (null));
  const area = React.useRef(/** @type {SVGSVGElement | null} */ (null));
  const id = React.useId();
  /** @type {(at: (axis: Part, k: number) => number) => Point} */
  const pointAt = (at) => [snapToGrid(xaxis, at(xaxis, 0)), snapToGrid(yaxis, at(yaxis, 1))];
  /** @type {(from: Point, to: Point) => void} */
  const draw = (from, to) => changeWork(lesson, place, { sketch: addStroke(stepWork(lesson, place).sketch, from, to) });

  /** @param {React.PointerEvent} event */
  const onPointer = (event) => {
    if (!area.current || !event.isPrimary || (event.type === "pointerdown" ? event.button : !pen.current)) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const { left, bottom, width, height } = area.current.getBoundingClientRect();
    const shares = [(event.clientX - left) / width, (bottom - event.clientY) / height];
    const point = pointAt(({ range: [low, high] }, k) => low + shares[k] * (high - low));
    draw(pen.current ?? point, point);
    pen.current = point;
    setCursor(point);
  };
  const lift = () => {
    pen.current = null;
  };
  /** @param {React.KeyboardEvent} event */
  const onKeyDown = (event) => {
    const arrow = ARROWS[event.key];
    const stride = (/** @type {Part} */ { range }) => roundStep(8 * (range[1] - range[0])) * (event.shiftKey ? 5 : 1);
    if (arrow) setCursor(pointAt((axis, k) => cursor[k] + arrow[k] * stride(axis)));
    else if (event.key === "Enter" || event.key === " ") draw(cursor, cursor);
    else if (event.key === "Delete" || event.key === "Backspace") {
      const [nearest] = [...sketch].sort((one, other) => Math.abs(one[0] - cursor[0]) - Math.abs(other[0] - cursor[0]));
      changeWork(lesson, place, { sketch: sketch.filter((point) => point !== nearest) });
    } else return;
    event.preventDefault();
  };

  /** @param {Point} point */
  const placeOf = (point) => {
    const [across, up] = axes.map(({ range: [low, high] }, k) => (100 * (point[k] - low)) / (high - low));
    return `${across.toFixed(2)} ${(100 - up).toFixed(2)}`;
  };
  const [line, dots] = [sketch.map(placeOf).join("L"), sketch.map((point) => `M${placeOf(point)}h0`).join("")];
  const events = { onPointerDown: onPointer, onPointerMove: onPointer, onLostPointerCapture: lift, onKeyDown };
  const named = { role: "application", tabIndex: 0, "aria-label": words.sketch, "aria-describedby": id };
  /** @param {Part} layout */
  const overlay = ({ margin: { t, r, b, l } }) =>
    h(
      "div",
      { className: "pad", style: { padding: `${t}px ${r}px ${b}px ${l}px` }, ...named, ...events },
      h(
        "svg",
        { ref: area, viewBox: "0 0 100 100", preserveAspectRatio: "none", "aria-hidden": true },
        line && h("path", { className: "stroke", d: `M${line}` }),
        sketch.length < 16 && h("path", { className: "dots", d: dots }),
        h("path", { className: "cross", d: `M${placeOf(cursor)}m-200 0h400m-200 -200v400` }),
      ),
    );
  const where = axes.map((axis, k) => `${plainText(axis.title.text)} ${formatRoughly(cursor[k], language())}`);
  return h(
    React.Fragment,
    null,
    h("p", { className: "veil lead" }, words.help),
    React.cloneElement(children, { overlay }),
    h(
      PredictionForm,
      { kind: "sketch", lesson, place, words },
      h("p", { id, className: "note keys" }, words.keys),
      h("output", { className: "note" }, [...where, fill(words.points, { count: sketch.length })].join(" · ")),
      h("button", { type: "button", onClick: () => changeWork(lesson, place, { sketch: [] }) }, words.clear),
    ),
  );
}

/**
 * A chart with the student's sketch below its curves. `curve` is the true one, if the chart shows another.
 * @param {OnChart & {label: string, axes: Part, curve: Part | null}} props
 */
export function WithSketch({ lesson, place, label, axes, curve, children, ...passedOn }) {
  const { sketch, status } = useStepWork(lesson, place);
  const given = children.props.figure;
  const figure = React.useMemo(() => {
    if (status !== "made" || !sketch.length) return given;
    const added = [sketchTrace([sketch], label), ...(curve ? [curve] : [])].map((trace) => ({ ...trace, ...axes }));
    const key = axisKey("y", axes.yaxis);
    const [low, high] = given.layout[key].range;
    const top = given.layout[key].type === "log" ? high : Math.max(high, ...sketch.map(([, y]) => 1.03 * y));
    const layout = { ...given.layout, [key]: { ...given.layout[key], range: [low, top] } };
    return { data: [...added, ...given.data], layout };
  }, [given, sketch, status, label, axes, curve]);
  return React.cloneElement(children, { ...passedOn, figure });
}
