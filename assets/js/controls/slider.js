/* A slider with its typed field. epidash/web/ui/controls.py documents the properties. */
import { clamp, formatQuantity, logStops, roundStep, tidy } from "../lib/numbers.js";
import { h, React } from "../lib/react.js";
import { startDrag } from "../state/dragging.js";
import { edit, useProblem, useValue } from "../state/edits.js";
import { language, state, useStore } from "../state/store.js";
import { Hint } from "../ui/elements.js";
import { NumberField } from "./fields.js";

/** @import { Control } from "../state/edits.js" */

/**
 * @typedef {object} Scale
 * @property {number} low
 * @property {number | string} high A text names the field whose value it is.
 * @property {number | "log" | null} step
 * @property {boolean} movesAxes
 *
 * @typedef {object} Caption
 * @property {string} label
 * @property {[base: string, subscript: string, after: string] | null} symbol
 * @property {string} unit
 * @property {string} [singular] The unit for the value 1.
 * @property {string} help
 */

/** @param {{min: number, max: number, value: number}} range Its track is filled up to the handle. */
export function trackStyle({ min, max, value }) {
  return { "--filled": `${100 * clamp((value - min) / (max - min || 1), 0, 1)}%` };
}

/** @param {{control: Control} & Scale & React.AriaAttributes} props */
function Handle({ control, low, high, step, movesAxes, ...attributes }) {
  const value = useValue(control.field);
  const accepted = useStore(() => state.values[control.field]);
  /** @type {number} */
  const end = useStore(() => (typeof high === "string" ? state.values[high] : high)) ?? low;
  const gesture = React.useRef({}); // A drag is one step of the undo, and so is a run of key presses.
  const endGesture = () => {
    gesture.current = {};
  };
  // A typed value past the end stretches the slider, and it stays so while it is dragged back.
  const extendedMax = React.useRef(low);
  if (typeof accepted === "number" && accepted > end) extendedMax.current = Math.max(extendedMax.current, accepted);
  const top = Math.max(end, extendedMax.current);
  const current = [value, accepted].find((number) => typeof number === "number") ?? top;

  // On a logarithmic scale, the handle's position is the index of a stop.
  const stops = step === "log" ? logStops(low, top) : null;
  const gaps = stops?.map((stop) => Math.abs(stop - current));
  const range = gaps
    ? { min: 0, max: gaps.length - 1, step: 1, value: gaps.indexOf(Math.min(...gaps)) }
    : { min: low, max: top, step: step ?? roundStep(end - low), value: current };
  /** @param {number} position */
  const valueAt = (position) => (stops ? stops[position] : position);
  /** @param {React.ChangeEvent<HTMLInputElement>} event */
  const onChange = (event) => {
    const position = Number(event.target.value);
    const nextPosition = tidy(position + Math.sign(position - range.value) * Number(range.step));
    const mayPrefetch = !state.dragging && nextPosition >= range.min && nextPosition <= range.max;
    const next = mayPrefetch ? valueAt(nextPosition) : undefined;
    edit(control, valueAt(position), { slides: true, next, gesture: gesture.current });
  };
  return h("input", {
    ...attributes,
    ...range,
    type: "range",
    style: trackStyle(range),
    onPointerDown: (/** @type {React.PointerEvent<HTMLElement>} */ { currentTarget }) => {
      currentTarget.focus({ preventScroll: true }); // A touch would leave the focus in a text field, with its old text.
      endGesture();
      startDrag(movesAxes);
    },
    onBlur: endGesture,
    onChange,
  });
}

/** @param {Control & Caption & Scale & {factor: number, shift: number}} props */
export function Slider({ field, action, label, symbol, unit, singular, help, factor, shift, ...scale }) {
  const { low, high, step, movesAxes } = scale;
  const control = { field, action };
  const value = useValue(field);
  const problem = useProblem(field);
  const id = React.useId();
  const described = { "aria-describedby": problem || help ? `${id}hint` : undefined };
  const quantity = formatQuantity(value, { factor, shift, unit, singular }, language());
  const aria = { "aria-labelledby": `${id}label`, "aria-valuetext": `${quantity.number} ${quantity.unit}` };
  return h(
    "div",
    { className: "control slider", "data-field": field },
    h(
      "label",
      { htmlFor: id, id: `${id}label` },
      label,
      symbol && h("span", { className: "symbol" }, " ", symbol[0], h("sub", null, symbol[1]), symbol[2]),
    ),
    h(NumberField, { control, factor, shift, id, ...described }),
    h("span", { className: "unit" }, quantity.unit),
    h(Handle, { control, low, high, step, movesAxes, ...aria, ...described }),
    h(Hint, { id: `${id}hint`, problem, help }),
  );
}
