/* The markup renderer. It turns the plain lists of epidash/web/ui/markup.py into React elements. */
import { h } from "../lib/react.js";
import { state } from "../state/store.js";
import { explainTerms } from "../ui/terms.js";
import * as widgets from "./widgets.js";

/** @import { Markup } from "../lib/markup.js" */

/** @type {Record<string, React.ElementType>} */
const WIDGETS = widgets;
const PROSE = ["p", "dt", "dd", "li"]; // In these elements, terms explain themselves.

/** @type {WeakMap<object, {terms: object, element: React.ReactNode}>} React skips an element that it has seen. */
const elements = new WeakMap();

/**
 * A name with a capital letter is a widget, and any other is an HTML or SVG element.
 * @param {Markup} node
 * @returns {React.ReactNode}
 */
export function render(node) {
  if (!Array.isArray(node)) return node;
  const { terms } = state.frame;
  const known = elements.get(node);
  if (known?.terms === terms) return known.element;
  const [name, properties, ...children] = node;
  const kind = /^[A-Z]/.test(name) ? WIDGETS[name] : name;
  if (!kind) throw new Error(`The widget ${name} is not listed in page/widgets.js.`);
  const inner = children.flatMap((child) =>
    typeof child === "string" && PROSE.includes(name) ? explainTerms(child) : [render(child)],
  );
  const element = h(kind, properties, ...inner);
  elements.set(node, { terms, element });
  return element;
}
