/* Large libraries, which load when they are needed. epidash/web/server/shell.py names them in the document. */
import { retry } from "../lib/retry.js";
import { announce, state } from "../state/store.js";

const GLOBALS = { plotly: "Plotly", dcc: "dash_core_components" };
const QUIET_TRIES = 2; // that fail with no notice

/** @type {Record<string, Promise<unknown>>} */
const arrivals = {};

/**
 * Fetch a library, unless that has been done, and try again until it has come. The store announces its arrival.
 * @param {keyof typeof GLOBALS} name
 */
export function loadScript(name) {
  arrivals[name] ??= retry((failures) => tryLoading(name, failures), Infinity);
  return arrivals[name];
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
  if (failures >= QUIET_TRIES && stillLoading && !isLoaded) state.notices.push(stillLoading);
  announce();
  return isLoaded;
}
