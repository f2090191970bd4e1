/* The edits that no control of the server's stands for. */
import { ACTIONS } from "./actions.js";

/**
 * An edit that the browser makes by itself, with no control from the server, and the name of its field.
 * @param {"OpenUpload" | "UseOwnData" | "UseOwnModel"} type
 * @param {string} text
 * @param {{gesture?: object, source?: string}} [more] With a gesture, it is a step of the undo.
 * @returns {[string, import("./backlog.js").Edit]}
 */
export function ownEdit(type, text, { gesture, source = "" } = {}) {
  const action = type === "UseOwnModel" ? { type, text, source } : { type, text };
  return [ACTIONS[type].spelling, { action, value: text, once: true, gesture }];
}
