/* The controls that offer a choice. epidash/web/ui/controls.py documents their properties. */
import { h, React } from "../lib/react.js";
import { edit, useProblem, useValue } from "../state/edits.js";
import { Hint, onValue } from "../ui/elements.js";
import { NumberField } from "./fields.js";

/** @import { Control } from "../state/edits.js" */
/** @typedef {[value: string, text: string][]} Options */

/**
 * A drop-down list, in groups of options.
 * @param {Control & {label: string, groups: [title: string, options: Options][], help: string}} props
 */
export function Select({ field, action, label, groups, help }) {
  const value = useValue(field);
  const problem = useProblem(field);
  const id = React.useId();
  const options = groups.flatMap(([title, entries]) => {
    /** @type {React.ReactNode[]} */
    const own = entries.map(([key, text]) => h("option", { value: key }, text));
    return title ? [h("optgroup", { label: title }, ...own)] : own;
  });
  const onChange = onValue((key) => edit({ field, action }, key, { once: true }));
  return h(
    "div",
    { className: "control select", "data-field": field },
    h("label", { htmlFor: id }, label),
    h("select", { id, value: value ?? "", onChange }, ...options),
    h(Hint, { problem, help }),
  );
}

/**
 * A row of options, of which one is chosen.
 * @param {Control & {label: string, options: Options, look: string}} props
 */
export function Switch({ field, action, label, options, look }) {
  const value = useValue(field);
  const problem = useProblem(field);
  const name = React.useId();
  const radios = options.map(([key, text]) => {
    const onChange = () => edit({ field, action }, key, { once: true });
    const radio = h("input", { type: "radio", name, checked: key === value, onChange });
    return h("label", null, radio, h("span", null, text));
  });
  return h(
    React.Fragment,
    null,
    h("div", { className: look, role: "radiogroup", "aria-label": label, "data-field": field }, ...radios),
    h(Hint, { problem }),
  );
}

/**
 * A check box. `held` is a number to type beside it.
 * @param {Control & {label: string, held: Control | null}} props
 */
export function Tick({ field, action, label, held }) {
  const value = useValue(field);
  const problem = useProblem(field);
  const heldProblem = useProblem(held?.field ?? field);
  /** @param {React.ChangeEvent<HTMLInputElement>} event */
  const onChange = (event) => edit({ field, action }, event.target.checked ? "yes" : "no", { once: true });
  return h(
    "div",
    { className: "tick", "data-field": field },
    h("label", null, h("input", { type: "checkbox", checked: value === "yes", onChange }), label),
    held && h(NumberField, { control: held, "aria-label": label }),
    h(Hint, { problem: problem ?? heldProblem }),
  );
}
