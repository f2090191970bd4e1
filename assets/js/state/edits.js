/* Edits. A control reports a value here, and the gate gets it as a typed action. */
import { session } from "../lib/storage.js";
import { clientEdit } from "./backlog.js";
import { lastOwnData } from "./links.js";
import { flushTyping } from "./pending.js";
import { TYPED_CELLS } from "./session.js";
import { gate, state, useStore } from "./store.js";

/**
 * @typedef {object} Control
 * @property {string} field Its name, which is its key in the state's values, problems and edits.
 * @property {import("./actions.js").Action | null} [action] The action that it sends. Without one, it sets the key `field`.
 */

/**
 * Send a control's new value, as the text of its action.
 * @param {Control} control
 * @param {string | number} value
 * @param {Pick<import("./backlog.js").Edit, "once" | "slides" | "next" | "gesture">} [options] Without a gesture, it is
 *   a step of its own in the undo.
 */
export function edit({ field, action }, value, options = {}) {
  flushTyping();
  // While an event is being removed, the indices of the others on the screen are out of date.
  const isRemoving = gate.unfinished.some(([, pending]) => pending.action.type === "RemoveEvent");
  if (isRemoving && action && "index" in action) return;
  const text = String(value);
  if (action?.type === "UseUpload") session.set(TYPED_CELLS, "");
  if (action && "slides" in action) action = { ...action, slides: Boolean(options.slides) };
  const own = action?.type === "ChooseData" && text === "own" && lastOwnData();
  if (own) gate.edit(...clientEdit("UseOwnData", own, { gesture: {} }));
  else
    gate.edit(field, {
      action: { ...(action ?? { type: "SetKey", key: field }), text },
      value,
      gesture: {},
      ...options,
    });
}

/** @type {(field: string, value: string | number) => void} Set a key without adding a step to the undo. */
export const editSilently = (field, value) => edit({ field }, value, { once: true, gesture: undefined });

/** @type {(field: string) => string | number | undefined} A field's value, as it was last set or answered. */
export const fieldValue = (field) => state.edits.get(field)?.value ?? state.values[field];

/** @type {(field: string) => string | number | undefined} The same as a React hook. */
export const useValue = (field) => useStore(() => fieldValue(field));

/**
 * A React hook for the server's error message on a field.
 * @param {string} field
 * @returns {string | undefined}
 */
export const useProblem = (field) => useStore(() => state.problems[field]);
