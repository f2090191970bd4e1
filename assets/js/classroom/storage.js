/* The browser's storage, with a memory in its place while it is switched off or full. */
import { isLeftBehind, joinTurn } from "../state/tab-memory.js";

/** @type {Map<string, string>} What the storage has refused. */
const unstored = new Map();

/** @param {string} key */
export function stored(key) {
  try {
    return unstored.get(key) ?? localStorage.getItem(key);
  } catch {
    return null;
  }
}

/**
 * Keep a text. If there is no room, what can be made again goes first.
 * @param {string} key
 * @param {string} text
 * @param {string} [expendable] The keys that may go begin with this.
 */
export function store(key, text, expendable) {
  if (isLeftBehind()) return; // It is the last student's.
  joinTurn();
  try {
    localStorage.setItem(key, text);
    unstored.delete(key);
  } catch {
    if (!expendable) return void unstored.set(key, text);
    for (const old of keysFrom(expendable)) {
      unstored.set(old, stored(old) ?? "");
      if (isOn()) localStorage.removeItem(old);
    }
    store(key, text);
  }
}

/** @param {string} key */
export const wouldBeLost = (key) => unstored.has(key);

/** @param {string} start */
export function forgetAllFrom(start) {
  if (isOn()) for (const key of keysFrom(start)) localStorage.removeItem(key);
}

/** Forget what only this tab holds. */
export const forgetUnstored = () => unstored.clear();

/** @param {string} start */
function keysFrom(start) {
  return [...unstored.keys(), ...(isOn() ? Object.keys(localStorage) : [])].filter((key) => key.startsWith(start));
}

function isOn() {
  try {
    return localStorage.length >= 0;
  } catch {
    return false;
  }
}

/**
 * The value of a JSON text, or null if it is none.
 * @param {string | null} text
 */
export function parsed(text) {
  try {
    return JSON.parse(text ?? "null");
  } catch {
    return null;
  }
}
