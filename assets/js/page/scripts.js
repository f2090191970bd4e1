/* Large libraries, which load when they are needed. epidash/web/server/shell.py names them in the document. */
import { announce } from "../state/store.js";

const requested = new Set();

/**
 * Fetch a library, unless that has been done. The store announces its arrival.
 * @param {"plotly" | "dcc"} name
 */
export function loadScripts(name) {
  if (requested.has(name)) return;
  requested.add(name);
  const underWay = document.querySelector(`script#${name}-script`);
  underWay?.addEventListener("load", announce);
  for (const meta of underWay ? [] : document.querySelectorAll(`meta[name=${name}]`)) {
    const script = { src: meta.getAttribute("content"), async: false, onload: announce };
    document.head.append(Object.assign(document.createElement("script"), script));
  }
}
