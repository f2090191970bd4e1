/* The notices below the header, and the loading bar for a slow answer. */
import { useSustained } from "../lib/hooks.js";
import { h } from "../lib/react.js";
import { emitChange, gate, state, useStore } from "../state/store.js";

const SLOW = 400; // ms without an answer

/** @param {string[]} notices They replace the ones that are shown. */
export function notify(...notices) {
  state.notices = notices;
  emitChange();
}

export function Notices() {
  const notices = useStore(() => state.notices);
  const offline = useStore(() => state.offline);
  const words = useStore(() => state.frame.words);
  const busy = useStore(() => gate.busy);
  const slow = useSustained(busy, SLOW);
  return h(
    "div",
    { id: "notices", role: "status", "data-busy": Boolean(busy) },
    slow && h("div", { className: "working" }),
    offline && h("p", { className: "notice" }, words.offline),
    notices.length > 0 &&
      h(
        "div",
        { className: "notice" },
        h("div", null, ...notices.map((text) => h("p", null, text))),
        h("button", { onClick: () => notify() }, words.dismiss),
      ),
  );
}
