/* The dialog that opens over the page, for the meaning of a term, a chart's numbers or a QR code. */
import { h, React } from "../lib/react.js";
import { announce, state, useStore } from "../state/store.js";

/**
 * @param {string} title
 * @param {React.ReactNode} content
 */
export function showDialog(title, content) {
  state.dialog = { title, content };
  announce();
}

export const closeDialog = () => document.querySelector("dialog")?.close();

export function Dialog() {
  const shown = useStore(() => state.dialog);
  const dialog = React.useRef(/** @type {HTMLDialogElement | null} */ (null));
  React.useEffect(() => {
    if (shown && !dialog.current?.open) dialog.current?.showModal();
  }, [shown]);
  /** @param {React.MouseEvent} event */
  const onClick = (event) => event.target === dialog.current && closeDialog();
  const button = h("button", { onClick: closeDialog }, state.frame.words.dismiss);
  return h(
    "dialog",
    { ref: dialog, onClick, "aria-label": shown?.title },
    shown && h("div", null, h("div", { className: "row head" }, h("h2", null, shown.title), button), shown.content),
  );
}
