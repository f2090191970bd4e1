/* Large libraries, which load when they are needed. epidash/web/server/shell.py names them in the document. */
import { announce, state } from "../state/store.js";

const GLOBALS = { plotly: "Plotly", dcc: "dash_core_components" };
const WAIT = 500; // ms more before each further try
const LONGEST_WAIT = 4000;
const QUIET_TRIES = 2; // that fail with no notice

/** @type {Record<string, Promise<void>>} */
const arrivals = {};

/**
 * Fetch a library, unless that has been done, and try again until it has come. The store announces its arrival.
 * @param {keyof typeof GLOBALS} name
 */
export function loadScript(name) {
  arrivals[name] ??= untilLoaded(name);
  return arrivals[name];
}

/** @param {keyof typeof GLOBALS} name */
async function untilLoaded(name) {
  const src = document.querySelector(`meta[name=${name}]`)?.getAttribute("content");
  const underWay = document.getElementById(`${name}-script`);
  for (let tries = 0; !(GLOBALS[name] in window); tries++) {
    if (tries) await new Promise((resolve) => setTimeout(resolve, Math.min(tries * WAIT, LONGEST_WAIT)));
    const script =
      (!tries && underWay) ||
      document.head.appendChild(Object.assign(document.createElement("script"), { src, className: "library" }));
    await new Promise((resolve) => Object.assign(script, { onload: resolve, onerror: resolve }));
    const { stillLoading } = state.frame.words;
    state.notices = state.notices.filter((text) => text !== stillLoading);
    if (tries >= QUIET_TRIES && stillLoading && !(GLOBALS[name] in window)) state.notices.push(stillLoading);
    announce();
  }
}
