/* The dialog that opens over the page, for the meaning of a term, a chart's numbers or a QR code. */
import { h, React } from "../lib/react.js";
import { emitChange, state, useStore } from "../state/store.js";

/**
 * @param {string} title
 * @param {React.ReactNode} content
 */
export function showDialog(title, content) {
  state.dialog = { title, content };
  emitChange();
}

export const closeDialog = () => document.querySelector("dialog")?.close();

export function Dialog() {
  const opened = useStore(() => state.dialog);
  const dialog = React.useRef(/** @type {HTMLDialogElement | null} */ (null));
  React.useEffect(() => {
    if (opened && !dialog.current?.open) dialog.current?.showModal();
  }, [opened]);
  /** @param {React.MouseEvent} event */
  const onClick = (event) => event.target === dialog.current && closeDialog();
  const button = h("button", { onClick: closeDialog }, state.frame.words.dismiss);
  return h(
    "dialog",
    { ref: dialog, onClick, "aria-label": opened?.title },
    opened && h("div", null, h("div", { className: "row head" }, h("h2", null, opened.title), button), opened.content),
  );
}
