/* Small elements that several widgets share. */
import { h } from "../lib/react.js";
import { state, useStore } from "../state/store.js";
import { explainTerms } from "./terms.js";

/**
 * One line below a control: the problem if there is one, or else the help.
 * @param {{id?: string, problem?: string | null, help?: string}} props
 */
export function Hint({ id, problem, help }) {
  if (problem) return h("p", { id, className: "hint problem", role: "alert" }, problem);
  return help ? h("p", { id, className: "hint" }, ...explainTerms(help)) : null;
}

/**
 * A line of text that follows the sliders.
 * @param {{field: string}} props
 */
export function Readout({ field }) {
  const text = useStore(() => state.values[field]);
  return text ? h("p", { className: "readout" }, ...explainTerms(text)) : null;
}

/** @param {React.ReactNode} text A paragraph of small print. */
export const note = (text) => h("p", { className: "note" }, text);

/** @type {(heading: string, text: React.ReactNode, attributes?: object) => React.ReactNode} A bold label and a text. */
export const labelled = (heading, text, attributes) => h("p", attributes, h("strong", null, `${heading}. `), text);

/** @type {(className: string, label: string, attributes: object, sign?: string) => React.ReactNode} */
export const iconButton = (className, label, attributes, sign) =>
  h("button", { className, "aria-label": label, title: label, ...attributes }, sign);

/** @type {(handle: (value: string) => void) => (event: {target: {value: string}}) => void} For `onChange`. */
export const onValue = (handle) => (event) => handle(event.target.value);
