/* What a page shows beside a lesson's step: nothing of the result before the prediction, and little on a projector. */
import { findNodes } from "../../lib/markup.js";
import { React } from "../../lib/react.js";
import { state, useStore } from "../../state/store.js";
import { stepWork } from "../work/work.js";

/** @import { Markup } from "../../lib/markup.js" */

/** @type {Markup[]} */
const NOTHING = [];

/** @returns {import("./step.js").StepProps | undefined} */
const openStep = () => state.parts.lesson?.[0]?.[1];

/** Whether the open step still waits for its prediction. */
export function isResultHidden() {
  const step = openStep();
  return Boolean(step && state.parts.veil?.length && stepWork(step.lesson, step.place).status === "open");
}

/** @type {(nodes: Markup[]) => Markup[]} */
const withoutReadouts = (nodes) =>
  nodes.map((node) => {
    if (!Array.isArray(node)) return node;
    const [name, properties, ...children] = node;
    return name === "Readout" ? null : [name, properties, ...withoutReadouts(children)];
  });

/**
 * The controls with these fields, each with the readout below it. A long list of options becomes a drop-down.
 * @param {Markup[]} nodes
 * @param {string[]} fields
 * @returns {Markup[]}
 */
function projectorControls(nodes, fields) {
  const all = findNodes(nodes, (_name, { field }) => Boolean(field));
  return all
    .filter(([name], at) => fields.includes(all[name === "Readout" ? at - 1 : at]?.[1].field))
    .map(([name, own]) =>
      own.look === "switch list" ? ["Select", { ...own, groups: [["", own.options]] }] : [name, own],
    );
}

/**
 * A React hook for the nodes of one part of the page. What is hidden is not in the document at all.
 * @param {string} name
 * @returns {Markup[]}
 */
export function useVisibleNodes(name) {
  const hides = useStore(isResultHidden);
  const nodes = useStore(() => {
    if (isResultHidden() && name === "details") return NOTHING;
    return state.parts[isResultHidden() && name === "view" ? "veil" : name] ?? NOTHING;
  });
  const needed = useStore(() => state.mode === "present" && name === "controls" && openStep()?.controls);
  return React.useMemo(() => {
    if (name !== "controls") return nodes;
    const chosen = needed ? projectorControls(nodes, needed) : nodes;
    return hides ? withoutReadouts(chosen) : chosen;
  }, [nodes, needed, hides]);
}
