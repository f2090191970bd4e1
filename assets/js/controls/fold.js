/* A group of controls that stays folded away until it is wanted. */
import { h, React } from "../lib/react.js";

/**
 * A fold opens when its content becomes relevant, and only the visitor closes it. One that `isRevealed` also scrolls
 * the panel to itself, unless the visitor is at work there.
 * @param {{title: string, startOpen: boolean, isRevealed?: boolean, children?: React.ReactNode}} props
 */
export function Fold({ title, startOpen, isRevealed, children }) {
  const details = React.useRef(/** @type {HTMLDetailsElement | null} */ (null));
  React.useLayoutEffect(() => {
    if (startOpen && details.current) details.current.open = true;
  }, [startOpen]);
  React.useEffect(() => {
    const panel = details.current?.closest("#controls");
    if (!startOpen || !isRevealed || !details.current || !panel || panel.contains(document.activeElement)) return;
    panel.scrollTop += Math.max(
      details.current.getBoundingClientRect().bottom - panel.getBoundingClientRect().bottom,
      0,
    );
  }, [startOpen, isRevealed]);
  return h("details", { ref: details }, h("summary", null, title), h("div", null, children));
}
