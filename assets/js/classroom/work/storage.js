/* The browser's storage, with a memory in its place while it is switched off or full. */
import { local } from "../../lib/storage.js";
import { isLeftBehind, joinTurn } from "../../state/session.js";

/** @type {Map<string, string>} What the storage has refused. */
const unstored = new Map();

/** @param {string} key */
export const stored = (key) => unstored.get(key) ?? local.get(key);

/**
 * Keep a text. If there is no room, what can be made again goes first.
 * @param {string} key
 * @param {string} text
 * @param {string} [expendable] The keys that may go begin with this.
 */
export function store(key, text, expendable) {
  if (isLeftBehind()) return; // It is the last student's.
  joinTurn();
  if (local.set(key, text)) return void unstored.delete(key);
  if (!expendable) return void unstored.set(key, text);
  for (const old of local.keys(expendable)) {
    unstored.set(old, stored(old));
    local.remove(old);
  }
  store(key, text);
}

/** @param {string} key */
export const wouldBeLost = (key) => unstored.has(key);

/** Forget what only this tab holds. */
export const forgetUnstored = () => unstored.clear();
