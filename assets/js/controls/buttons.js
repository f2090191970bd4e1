/* The controls that make one edit with a click. epidash/web/ui/controls.py documents their properties. */
import { h, React } from "../lib/react.js";
import { edit, useProblem } from "../state/edits.js";
import { state, useStore } from "../state/store.js";
import { Hint } from "../ui/elements.js";

/** @import { Control } from "../state/edits.js" */

/**
 * A handler for clicks. The second half of a double click would meet whatever the first has moved into its place.
 * @type {(control: Control, value: string) => React.MouseEventHandler}
 */
const onceOnClick = (control, value) => (event) => event.detail > 1 || edit(control, value, { once: true });

/** @param {Control & {value: string, label: string}} props */
export function Button({ field, action, value, label }) {
  // A field that has a control of its own shows its problem there.
  const problem = useStore(() => (field in state.values ? null : state.problems[field]));
  const button = h("button", { onClick: onceOnClick({ field, action }, value) }, label);
  return h(React.Fragment, null, button, h(Hint, { problem }));
}

/**
 * A card that answers a question with one click.
 * @param {Control & {value: string, children?: React.ReactNode}} props
 */
export function Candidate({ field, action, value, children }) {
  return h("button", { className: "candidate", onClick: onceOnClick({ field, action }, value) }, children);
}

/**
 * A button that opens the browser's dialog for choosing a file.
 * @param {{label: string, load: (...files: File[]) => Promise<void>, multiple?: boolean}} props
 */
export function FileChooser({ label, load, multiple }) {
  /** @param {React.ChangeEvent<HTMLInputElement>} event */
  const onChange = async ({ target }) => {
    if (target.files?.length) await load(...target.files);
    target.value = ""; // This lets the same file be chosen again.
  };
  return h("label", { className: "file" }, h("input", { type: "file", multiple, onChange }), label);
}

/**
 * A button for a small text file, whose content becomes the text of the action.
 * @param {Control & {label: string, help: string, largest: number, tooLarge: string}} props
 */
export function FileButton({ field, action, label, help, largest, tooLarge }) {
  const problem = useProblem(field);
  const [refusal, setRefusal] = React.useState(/** @type {string | null} */ (null));
  /** @param {File} file */
  const load = async (file) => {
    setRefusal(file.size > largest ? tooLarge : null);
    if (file.size <= largest) edit({ field, action }, await file.text(), { once: true });
  };
  return h(
    "div",
    { className: "control select", "data-field": field },
    h(FileChooser, { label, load }),
    h(Hint, { problem: refusal ?? problem, help }),
  );
}
