/* A menu of buttons. It closes when one is chosen, on Escape, and on a click elsewhere. */
import { useWindowEvent } from "../lib/hooks.js";
import { h, React } from "../lib/react.js";

/** @param {{label: string, children?: React.ReactNode}} props */
export function Menu({ label, children }) {
  const menu = React.useRef(/** @type {HTMLDetailsElement | null} */ (null));
  const close = () => menu.current?.removeAttribute("open");
  useWindowEvent("keydown", (event) => event.key === "Escape" && close());
  useWindowEvent("pointerdown", (event) => (menu.current && event.composedPath().includes(menu.current)) || close());
  return h(
    "details",
    { ref: menu, className: "menu" },
    h("summary", null, label),
    h("div", { onClick: close }, children),
  );
}
