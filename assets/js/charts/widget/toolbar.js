/* The row below a time chart, with the buttons that zoom and the values at an exact time. */
import { NumberField } from "../../controls/fields.js";
import { formatNumber, significant } from "../../lib/numbers.js";
import { h } from "../../lib/react.js";
import { useProblem } from "../../state/edits.js";
import { language, state } from "../../state/store.js";
import { Hint, iconButton } from "../../ui/elements.js";
import { dateOf, readValues } from "../figure/view.js";
import { ZOOM_KEYS } from "./gestures.js";
import { DAY_CONTROL } from "./use-view.js";

/**
 * What the series show at a time, each as its words and its number.
 * @param {import("../figure/figures.js").Figure} figure
 * @param {number} day
 */
export function valuesAt(figure, day) {
  const { time } = figure.layout.xaxis;
  const found = readValues(figure, day).map(({ name, values, isExact }) => {
    const numbers = values.map((value) => significant(value, isExact ? 6 + Number(value >= 1e6) : 4));
    return [`${name} ${isExact ? "=" : "≈"} `, numbers.map((value) => formatNumber(value, language())).join(" – ")];
  });
  if (!found.length) return [[state.frame.words.outside]];
  return time.origin ? [[dateOf(time, day, language())], ...found] : found;
}

/**
 * @param {object} props
 * @param {import("../figure/figures.js").Figure} props.figure It has no hidden traces.
 * @param {import("./use-view.js").Viewport} props.viewport
 * @param {React.ReactNode} props.children
 */
export function Toolbar({ figure, viewport: { view, span, zoomTo }, children }) {
  const { words } = state.frame;
  const problem = useProblem(DAY_CONTROL.field);
  /** @type {(sign: string, label: string, key: string) => React.ReactNode} */
  const button = (sign, label, key) =>
    iconButton(
      "sign",
      label,
      { "aria-disabled": key !== "+" && !view.zoom, onClick: () => zoomTo(ZOOM_KEYS[key](span)) },
      sign,
    );
  const readout =
    view.day === null
      ? [h("span", { className: "note" }, words.zoomHelp)]
      : valuesAt(figure, view.day).map(([name, value]) => h("span", null, name, value && h("b", null, value)));
  return h(
    "div",
    { className: "chart-tools" },
    button("+", words.zoomIn, "+"),
    button("−", words.zoomOut, "-"),
    button("‹", words.earlier, "ArrowLeft"),
    button("›", words.later, "ArrowRight"),
    h("button", { "aria-disabled": !view.zoom, onClick: () => zoomTo(null) }, words.showAll),
    h("label", { "data-field": DAY_CONTROL.field }, words.valuesAt, h(NumberField, { control: DAY_CONTROL })),
    children,
    problem ? h(Hint, { problem }) : h("output", null, ...readout),
  );
}
