/* The edits that no control of the server's stands for. */
import { ACTIONS } from "./actions.js";

/**
 * An edit that the browser makes by itself, with no control from the server, and the name of its field.
 * @param {"OpenUpload" | "UseOwnData" | "UseOwnModel"} type
 * @param {string} text
 * @param {object} [gesture] With one, it is a step of the undo.
 * @returns {[string, import("./backlog.js").Edit]}
 */
export function ownEdit(type, text, gesture) {
  return [ACTIONS[type].spelling, { action: { type, text }, value: text, once: true, gesture }];
}
