/* The store: the page's whole state in one object. Whoever changes it calls `emitChange`. */
import { React } from "../lib/react.js";
import { Gate } from "./gate.js";

/**
 * @typedef {object} BrowserState The state that never reaches the server.
 * @property {{movesAxes: boolean} | null} dragging It is set while a slider is dragged.
 * @property {{first: number, now: number, last: number}} steps The place in the history, and its two ends.
 * @property {number} visit It counts the entries of the history that were opened. Half-typed text lasts for one.
 * @property {number} followed It counts the links that were followed.
 * @property {boolean} isMidRun Whether a player has yet to show how its run ends.
 * @property {string} theme It is "light" or "dark".
 * @property {"" | "present" | "print"} mode
 * @property {{title: string, content: React.ReactNode} | null} dialog The last dialog that was opened.
 */

/** @type {import("./gate.js").PageState & BrowserState} */
export const state = {
  page: "",
  address: "",
  edits: new Map(),
  parts: {},
  has: {},
  values: {},
  problems: {},
  notices: [],
  frame: { title: "Epidash", pages: [], words: { offline: "The server does not answer. Trying again." }, terms: {} },
  offline: false,
  dragging: null,
  steps: { first: 0, now: 0, last: 0 },
  visit: 0,
  followed: 0,
  isMidRun: false,
  theme: "light",
  mode: "",
  dialog: null,
};

/** @type {Set<() => void>} */
const listeners = new Set();

export const gate = new Gate(state, emitChange);

/** Tell every listener that the state has changed. */
export function emitChange() {
  for (const listener of listeners) listener();
}

/**
 * Call a listener after every change, until the returned function is called.
 * @param {() => void} listener
 */
export function subscribe(listener) {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/**
 * A React hook for one piece of the state. The component renders again only when that piece changes.
 * @template T
 * @param {() => T} selector
 */
export function useStore(selector) {
  return React.useSyncExternalStore(subscribe, selector);
}

/** @returns {string} The code of the reader's language. */
export const language = () => state.values.lang;
