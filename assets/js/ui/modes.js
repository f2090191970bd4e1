/* The modes of the page, and printing. Whatever starts the print, the page is in its print view by then. */
import { h, React } from "../lib/react.js";
import { session } from "../lib/storage.js";
import { editSilently, useValue } from "../state/edits.js";
import { afterEdits } from "../state/pending.js";
import { state } from "../state/store.js";
import { applyTheme } from "./theme.js";

const MODE = "page-mode";

/**
 * Change the mode. Folds open for print, so that every value is on the paper.
 * @param {import("../state/store.js").BrowserState["mode"]} mode
 */
export function setMode(mode) {
  state.mode = mode;
  document.documentElement.dataset.mode = mode;
  if (mode === "print")
    for (const fold of document.querySelectorAll("#controls details")) fold.setAttribute("open", "");
  applyTheme();
  session.set(MODE, mode);
}

/** Restore the presentation mode after a reload, and switch to the print view while the browser prints. */
export function watchModes() {
  if (session.get(MODE) === "present") setMode("present");
  addEventListener("beforeprint", () => {
    const { mode } = state;
    if (mode === "print") return;
    const closed = document.querySelectorAll("#controls details:not([open])");
    window.ReactDOM.flushSync(() => setMode("print")); // The browser does not wait for a later drawing.
    const restore = () => {
      for (const fold of closed) fold.removeAttribute("open");
      setMode(mode);
    };
    addEventListener("afterprint", restore, { once: true });
  });
}

/** @param {{label: string}} props */
export const PrintButton = ({ label }) => h("button", { onClick: async () => (await afterEdits()) && print() }, label);

/**
 * A widget that shows nothing, and fills an empty field with the address at which this browser reaches the server.
 * @param {{field: string}} props
 */
export function OwnSite({ field }) {
  const site = useValue(field);
  React.useEffect(() => {
    if (!site) editSilently(field, new URL("./", location.href).href);
  }, []);
  return null;
}
