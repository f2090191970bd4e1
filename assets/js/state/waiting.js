/* An action waits for the edits before it: for text that is being typed, and for answers on their way. */
import { gate, subscribe } from "./store.js";

/** @type {Set<() => void>} For each field whose text has not been sent yet, the function that sends it. */
export const unsent = new Set();

/** Send all that has been typed. */
export function sendTyped() {
  for (const send of [...unsent]) send();
}

/**
 * Wait until the screen shows every edit. Without a network, that is until it is back.
 * @returns {Promise<void>}
 */
export function afterEdits() {
  sendTyped();
  return new Promise((resolve) => {
    const check = () => {
      if (!gate.isSettled) return;
      stop();
      resolve();
    };
    const stop = subscribe(check);
    check();
  });
}
