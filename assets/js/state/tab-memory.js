/* What a browser's tab remembers until it is closed, and whose it is. */

const OWNER = "history-owner";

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

/** Let every page open at its usual example again, and the way back show no earlier answers. */
export function forgetAddresses() {
  try {
    sessionStorage.clear();
    sessionStorage.setItem(OWNER, String(Date.now()));
  } catch {
    // The storage may be switched off.
  }
}
