/* The browser's storage, with a fallback in memory while it is switched off or full. */
import { local } from "../../lib/storage.js";
import { joinTurn, wasResetElsewhere } from "../../state/session.js";

/** @type {Map<string, string>} What the storage has refused. */
const fallback = new Map();

/** @param {string} key */
export const stored = (key) => fallback.get(key) ?? local.get(key);

/**
 * Store a text. If the storage is full, expendable entries make room.
 * @param {string} key
 * @param {string} text
 * @param {string} [expendable] The prefix of their keys.
 */
export function store(key, text, expendable) {
  if (wasResetElsewhere()) return; // It is the last student's.
  joinTurn();
  if (local.set(key, text)) return void fallback.delete(key);
  if (!expendable) return void fallback.set(key, text);
  for (const old of local.keys(expendable)) {
    fallback.set(old, stored(old));
    local.remove(old);
  }
  store(key, text);
}

/** @param {string} key */
export const isOnlyInMemory = (key) => fallback.has(key);

/** Forget what only this tab holds. */
export const clearFallback = () => fallback.clear();
