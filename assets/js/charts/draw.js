/* The calls to Plotly, which load it and draw a figure. */
import { loadScripts } from "../page/scripts.js";
import { state } from "../state/store.js";
import { colourIn } from "./colours.js";
import { outline, painted, pointsOf } from "./figures.js";

/** @import { Figure } from "./figures.js" */

export const CONFIG = { displayModeBar: false, typesetMath: false, doubleClick: false, showTips: false };
const AT_ONCE = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };

/** @type {WeakMap<Element, {shape: string, data: Figure["data"], moving: number[]}>} */
const drawn = new WeakMap();

/** Fetch Plotly, unless that has been done. The store announces its arrival. */
export const loadPlotly = () => loadScripts("plotly");

/**
 * Plotly, ready for these traces. It starts with lines and points alone: see epidash/web/server/static.py.
 * @param {Figure["data"]} data
 */
export function plotlyFor(data) {
  if (data.some(({ type = "scatter" }) => type !== "scatter")) {
    window.addPlotlyTraces?.();
    window.addPlotlyTraces = undefined;
  }
  return window.Plotly;
}

/**
 * @param {HTMLElement} node
 * @param {Figure} figure
 * @param {import("./axes.js").Size} size
 */
export function draw(node, { data, layout }, size) {
  const next = painted({ data, layout: { ...layout, ...size, showlegend: false } }, (name) =>
    colourIn(state.theme, name),
  );
  const before = drawn.get(node);
  const now = { shape: outline(next), data, moving: /** @type {number[]} */ ([]) };
  drawn.set(node, now);
  const overtaken = () => {}; // by a newer frame
  // If only points have moved, Plotly can leave the axes alone, in a third of the time.
  if (now.shape !== before?.shape || data.some((trace) => trace.type !== "scatter" || trace.stackgroup)) {
    if (before?.moving.length) window.Plotly.animate(node, [], AT_ONCE).catch(overtaken); // An older frame must not follow.
    return plotlyFor(data).react(node, next.data, next.layout, CONFIG);
  }
  // A frame that still waits is dropped, so its traces move with this one.
  const hasMoved = (/** @type {number} */ k) => data[k].x !== before.data[k].x || data[k].y !== before.data[k].y;
  const moved = [...data.keys()].filter((k) => hasMoved(k) || before.moving.includes(k));
  if (!moved.length) return undefined;
  const traces = layout.yaxis2 ? [...data.keys()] : moved; // Plotly empties a panel in which nothing moves.
  now.moving = traces;
  const plot = /** @type {HTMLElement & {emit?(event: string): void}} */ (node);
  return window.Plotly.animate(node, { data: traces.map((k) => pointsOf(data[k])), traces }, AT_ONCE).then(() => {
    now.moving = [];
    plot.emit?.("plotly_afterplot");
  }, overtaken);
}
