/* The link to another page, and the button that copies the link to this one. */
import { h, React } from "../lib/react.js";
import { withStoredKeys } from "../state/carry-over.js";
import { isLong, linkTo } from "../state/links.js";
import { currentLink, navigate } from "../state/navigation.js";
import { state } from "../state/store.js";
import { showDialog } from "../ui/dialog.js";
import { notify } from "../ui/notices.js";
import { afterAcceptedEdits } from "../ui/outdated.js";

/** @param {{page: string, address?: string, label: string, current?: boolean, look?: string, keeps?: string[]}} props */
export function PageLink({ page, address, label, current, look, keeps }) {
  const latest = React.useRef(address); // The answer to an edit that is on its way may change where the link leads.
  latest.current = address;
  /** @param {React.MouseEvent} event */
  const onClick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    navigate(page, () => (keeps ? withStoredKeys(page, latest.current ?? "", keeps) : latest.current));
  };
  const href = address ? linkTo(page, address) : `./${page}`;
  return h("a", { href, onClick, className: look, "aria-current": current ? "page" : undefined }, label);
}

/**
 * Copy a text the old way. The clipboard's own interface needs HTTPS, which a school's server may not have.
 * @param {string} text
 */
function copyBySelection(text) {
  const area = Object.assign(document.createElement("textarea"), { value: text });
  area.style.position = "fixed";
  document.body.prepend(area);
  area.select();
  const isCopied = document.execCommand("copy");
  area.remove();
  return isCopied;
}

/** @param {{label: string, done: string, partial: string}} props */
export function CopyLink({ label, done, partial }) {
  const [copied, setCopied] = React.useState(false);
  const onClick = async () => {
    if (!(await afterAcceptedEdits())) return;
    const link = currentLink();
    if (isLong(state.address)) notify(partial);
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      // A browser may allow no copying so long after the click.
      const area = { readOnly: true, rows: 4, autoFocus: true, value: link, "aria-label": label, className: "link" };
      if (!copyBySelection(link)) return showDialog(label, h("textarea", area));
    }
    setCopied(true);
    setTimeout(() => setCopied(false), 2000);
  };
  return h("button", { onClick, "aria-live": "polite" }, copied ? done : label);
}
