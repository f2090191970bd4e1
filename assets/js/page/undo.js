/* Undo and redo, by keyboard and by the buttons in the header. */
import { h } from "../lib/react.js";
import { redo, undo } from "../state/navigation.js";
import { state, useStore } from "../state/store.js";
import { iconButton } from "../ui/elements.js";

/**
 * Whether an element keeps the browser's own undo, as lines of text and a lesson's answer do.
 * @param {EventTarget | null} target
 */
const hasOwnUndo = (target) => target instanceof Element && target.matches("textarea, [type=text]:not(.setting)");

export function watchUndoKeys() {
  addEventListener("keydown", (event) => {
    const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
    if ((key !== "z" && !(key === "y" && event.ctrlKey)) || hasOwnUndo(event.target)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) redo();
    else undo();
  });
  // The browser's own undo, from its menu or out of another field, would change a field and nothing else.
  addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history") || hasOwnUndo(event.target)) return;
    event.preventDefault();
    if (event.inputType === "historyRedo") redo();
    else undo();
  });
}

/** The buttons, which appear with the first change. */
export function Undo() {
  const { first, now, last } = useStore(() => state.steps);
  const { words } = state.frame;
  if (last === 0) return null;
  return h(
    "span",
    { className: "steps" },
    iconButton("undo", words.undo, { "aria-disabled": now <= first, onClick: undo }),
    iconButton("redo", words.redo, { "aria-disabled": now >= last, onClick: redo }),
  );
}
