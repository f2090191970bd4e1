/* Which student a browser tab belongs to. Students may share a browser, and a reset ends one student's turn.
 *
 * Under each page's name, the session storage holds that page's address as it was left.
 */
import { local, session } from "../lib/storage.js";

export const TYPED_CELLS = "typed-cells"; // The text under "Paste cells" stays until data are used.
const OWNER = "history-owner";
const TURN = "browser-turn"; // All tabs share this ID until the next reset, and each keeps a copy.

/** An ID that changes with each reset. Each entry of the history holds its owner's. */
export const ownerId = () => session.get(OWNER);

const randomId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** Whether there has been a reset in another tab since this one joined. */
export function wasResetElsewhere() {
  return session.get(TURN) !== "" && session.get(TURN) !== local.get(TURN) && local.isAvailable();
}

/**
 * Copy the present student's turn ID into this tab.
 * @param {boolean} [mayBegin] Whether to begin one if there is none.
 */
export function joinTurn(mayBegin = true) {
  if (mayBegin && !local.get(TURN)) local.set(TURN, randomId());
  session.set(TURN, local.get(TURN));
}

/** Tell all other tabs, open now or restored later, that what they hold is the last student's. */
export const endTurn = () => local.remove(TURN);

/** Let every page open at its usual example again, and the way back show no earlier answers. */
export function clearSession() {
  session.clear();
  session.set(OWNER, randomId());
}

// A restored tab must know its owner before it opens its page.
if (wasResetElsewhere()) clearSession();
if (!ownerId()) session.set(OWNER, randomId());
joinTurn();
