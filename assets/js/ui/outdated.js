/* A screen that does not show its controls' values, because an entry was refused or the server cannot be reached. */
import { h, React } from "../lib/react.js";
import { noteChange } from "../state/history.js";
import { afterEdits } from "../state/pending.js";
import { gate, state, useStore } from "../state/store.js";
import { showDialog } from "./dialog.js";
import { notify } from "./notices.js";

export const isOutdated = () =>
  gate.refused.length > 0 || (state.offline && (gate.hasEdits || Boolean(state.isOpening)));

function discard() {
  state.visit++; // A field that has the focus shows the accepted value too.
  gate.discardRefused();
  noteChange({});
}

/** Wait for the edits so far. If one is refused, a file or a link would lack it, so the visitor is told instead. */
export async function afterAcceptedEdits() {
  if (!(await afterEdits())) {
    notify(state.frame.words.overtaken);
    return false;
  }
  const problems = gate.refused.map(([field]) => h("p", { className: "hint problem" }, state.problems[field]));
  const { words } = state.frame;
  if (problems.length) showDialog(words.notSaved, h("div", null, h("p", null, words.mendFirst), ...problems));
  return problems.length === 0;
}

/** The line that says why the result is faded. It lies over the chart, so that no field moves while it is typed into. */
export function Outdated() {
  const field = useStore(() => gate.refused.at(-1)?.[0]);
  const parts = useStore(() => field && state.parts);
  const [chart, setChart] = React.useState(/** @type {Element | null} */ (null));
  React.useLayoutEffect(() => setChart(field ? document.querySelector(".chart.main") : null), [parts]);
  if (!field) return null;
  const { words } = state.frame;
  const text = h("p", null, words.outdated, field in state.values ? "" : ` ${state.problems[field] ?? ""}`);
  const button = h("button", { onClick: discard }, words.discard);
  const line = h("div", { className: "notice outdated", role: "status" }, text, button);
  return chart ? window.ReactDOM.createPortal(line, chart) : line;
}
