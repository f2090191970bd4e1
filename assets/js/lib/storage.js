/* The browser's two storages. Either may be full or switched off, so nothing here throws. */

/** @param {"localStorage" | "sessionStorage"} name */
function safeStorage(name) {
  /** @type {<T>(use: (storage: Storage) => T) => T | undefined} */
  const attempt = (use) => {
    try {
      return use(globalThis[name]);
    } catch {
      return undefined;
    }
  };
  return {
    isAvailable: () => attempt((storage) => storage.length) !== undefined,
    /** @param {string} key A missing one gives the empty text. */
    get: (key) => attempt((storage) => storage.getItem(key)) ?? "",
    /** @type {(key: string, text: string) => boolean} The result says whether the text was stored. */
    set: (key, text) =>
      attempt((storage) => {
        storage.setItem(key, text);
        return true;
      }) ?? false,
    /** @param {string} key */
    remove: (key) => attempt((storage) => storage.removeItem(key)),
    /** @param {string} prefix */
    keys: (prefix) => (attempt(Object.keys) ?? []).filter((key) => key.startsWith(prefix)),
    clear: () => attempt((storage) => storage.clear()),
  };
}

export const local = safeStorage("localStorage");
export const session = safeStorage("sessionStorage");
