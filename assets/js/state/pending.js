/* Waiting for pending edits: for text that is being typed, and for answers on their way. */
import { gate, state, subscribe } from "./store.js";

/** @type {Set<() => void>} For each field whose text has not been sent yet, the function that sends it. */
export const unsentText = new Set();

/** Send all that has been typed. */
export function flushTyping() {
  for (const send of [...unsentText]) send();
}

/**
 * Wait until the screen shows the edits so far. Without a network, that is until it is back.
 * @returns {Promise<boolean>} It is false if the visitor has undone them or left the page meanwhile.
 */
export function afterEdits() {
  flushTyping();
  return new Promise((resolve) => {
    const onceRendered = (/** @type {boolean} */ isAnswered) => setTimeout(resolve, 0, isAnswered);
    if (gate.hasEdits) return gate.afterEdits(onceRendered);
    if (!state.isOpening) return resolve(true);
    const { visit } = state;
    const stop = subscribe(() => {
      if (state.isOpening && state.visit === visit) return;
      stop();
      onceRendered(state.visit === visit);
    });
  });
}
