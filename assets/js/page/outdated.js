/* A screen that lags behind its controls, because an entry was refused or the server cannot be reached. */
import { h } from "../react.js";
import { gate, state, useStore } from "../state/store.js";
import { afterEdits } from "../state/waiting.js";
import { showDialog } from "./dialog.js";

export const isOutdated = () =>
  gate.refused.length > 0 || (state.offline && (gate.hasEdits || Boolean(state.isOpening)));

function discard() {
  state.visit++; // A field that has the focus shows the accepted value too.
  gate.discardRefused();
}

/** Wait for the edits so far. If one is refused, a file or a link would lack it, so the visitor is told instead. */
export async function afterAcceptedEdits() {
  if (!(await afterEdits())) return false;
  const problems = gate.refused.map((field) => h("p", { className: "hint problem" }, state.problems[field]));
  const { words } = state.frame;
  if (problems.length) showDialog(words.notSaved, h("div", null, h("p", null, words.mendFirst), ...problems));
  return problems.length === 0;
}

/** The line that says why the result is faded. It lies over the page, so that no field moves while it is typed into. */
export function Outdated() {
  const field = useStore(() => gate.refused.at(-1));
  const elsewhere = useStore(() => field && !(field in state.values) && state.problems[field]);
  if (!field) return null;
  const { words } = state.frame;
  const text = h("p", null, words.outdated, elsewhere && ` ${elsewhere}`);
  return h(
    "div",
    { className: "notice outdated", role: "status" },
    text,
    h("button", { onClick: discard }, words.discard),
  );
}
