/* SVG markup as React elements. */
import { h } from "../../lib/react.js";
import { labelMarkup, SWATCH, swatchMarkup } from "./svg.js";

/** @import { Markup } from "../../lib/markup.js" */

/**
 * @param {Markup} node
 * @returns {React.ReactNode}
 */
function toReact(node) {
  if (!Array.isArray(node)) return node;
  const [name, attributes, ...children] = node;
  const entries = Object.entries(attributes).map(([key, value]) => [
    key.replace(/-(.)/g, (_, next) => next.toUpperCase()),
    value,
  ]);
  return h(name, Object.fromEntries(entries), ...children.map(toReact));
}

/** @param {{trace: import("../figure/figures.js").Part}} props */
export const Swatch = ({ trace }) =>
  h("svg", { className: "line-swatch", ...SWATCH, "aria-hidden": true }, toReact(swatchMarkup(trace)));

/** @param {{labels: import("../figure/labels.js").Label[]}} props */
export const Labels = ({ labels }) =>
  h("svg", { className: "labels", "aria-hidden": true }, ...labels.map(labelMarkup).map(toReact));
