/* Large libraries, which load when they are needed. epidash/web/server/shell.py names them in the document. */
import { retry } from "../lib/retry.js";
import { emitChange, state } from "../state/store.js";

const GLOBALS = { plotly: "Plotly", dcc: "dash_core_components" };
const SILENT_FAILURES = 2; // before a notice is shown

/** @type {Record<string, Promise<unknown>>} */
const loading = {};

/**
 * Fetch a library, unless that has been done, and try again until it has come. The store emits a change when it has.
 * @param {keyof typeof GLOBALS} name
 */
export function loadScript(name) {
  loading[name] ??= retry((failures) => tryLoading(name, failures), Infinity);
  return loading[name];
}

/** @type {(name: keyof typeof GLOBALS, failures: number) => Promise<boolean>} */
async function tryLoading(name, failures) {
  if (GLOBALS[name] in window) return true;
  const src = document.querySelector(`meta[name=${name}]`)?.getAttribute("content");
  const script =
    (!failures && document.getElementById(`${name}-script`)) ||
    document.head.appendChild(Object.assign(document.createElement("script"), { src, className: "library" }));
  await new Promise((resolve) => Object.assign(script, { onload: resolve, onerror: resolve }));
  const isLoaded = GLOBALS[name] in window;
  const { stillLoading } = state.frame.words;
  state.notices = state.notices.filter((text) => text !== stillLoading);
  if (failures >= SILENT_FAILURES && stillLoading && !isLoaded) state.notices.push(stillLoading);
  emitChange();
  return isLoaded;
}
