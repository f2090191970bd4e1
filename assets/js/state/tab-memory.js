/* What a browser's tab remembers until it is closed, and whose it is. */

export const TYPED_CELLS = "typed-cells"; // The text under "Paste cells" stays until data are used.
const OWNER = "history-owner";
const TURN = "browser-turn"; // All tabs share this mark until someone starts afresh, and each keeps a copy.

/**
 * What this tab has kept under a key. Under a page's name, that is its address as it was left.
 * @param {string} key
 */
export function kept(key) {
  try {
    return sessionStorage.getItem(key) ?? "";
  } catch {
    return ""; // The storage may be switched off.
  }
}

/** @type {(key: string, text: string) => void} */
export function keep(key, text) {
  try {
    sessionStorage.setItem(key, text);
  } catch {
    // The storage may be full or switched off.
  }
}

/** A mark that changes when the next student starts afresh. Each entry of the history holds its owner's. */
export const owner = () => kept(OWNER);

const newMark = () => crypto.getRandomValues(new Uint32Array(2)).join("-");

/** Whether someone has started afresh in another tab since this one joined. */
export function isLeftBehind() {
  try {
    return kept(TURN) !== "" && kept(TURN) !== localStorage.getItem(TURN);
  } catch {
    return false;
  }
}

/**
 * Take part in the present student's turn at this browser.
 * @param {boolean} [mayBegin] Whether to begin one if there is none.
 */
export function joinTurn(mayBegin = true) {
  try {
    if (mayBegin && !localStorage.getItem(TURN)) localStorage.setItem(TURN, newMark());
    keep(TURN, localStorage.getItem(TURN) ?? "");
  } catch {
    // The storage may be full or switched off.
  }
}

/** Tell all other tabs, open now or restored later, that what they hold is the last student's. */
export function endTurn() {
  try {
    localStorage.removeItem(TURN);
  } catch {
    // The storage may be switched off.
  }
}

/** Let every page open at its usual example again, and the way back show no earlier answers. */
export function forgetAddresses() {
  try {
    sessionStorage.clear();
  } catch {
    // The storage may be switched off.
  }
  keep(OWNER, newMark());
}

// A restored tab must know whose it is before it opens its page.
if (isLeftBehind()) forgetAddresses();
if (!owner()) keep(OWNER, newMark());
joinTurn();
