/* The calls to Plotly, which load it and draw a figure.
 *
 * If only points have moved, an animation of no duration draws them in a third of the usual time. While
 * it runs, Plotly does not rescale its axes, so nothing else reaches a plot until it has ended.
 */
import { state, useStore } from "../../state/store.js";
import { loadScript } from "../../ui/scripts.js";
import { pointsOf, resolveColours, styleKey } from "../figure/figures.js";
import { colourOf } from "./colours.js";

/** @import { Figure } from "../figure/figures.js" */

export const CONFIG = { displayModeBar: false, typesetMath: false, doubleClick: false, showTips: false };
const NO_TRANSITION = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };

/**
 * What each plot shows. While its points move, `next` holds the newest call that waits for them.
 * @type {WeakMap<Element, {shape: string, data: Figure["data"], next?: () => void}>}
 */
const plots = new WeakMap();

/** Fetch Plotly, unless that has been done. The store emits a change when it has come. */
export const loadPlotly = () => loadScript("plotly");

/** A React hook for whether it has come. */
export const useHasPlotly = () => useStore(() => Boolean(window.Plotly));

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
 * Empty a plot, and free Plotly's memory.
 * @param {HTMLElement} node
 */
export function clearPlot(node) {
  const before = plots.get(node);
  if (before?.next && state.mode !== "print") before.next = () => clearPlot(node);
  else if (plots.delete(node)) window.Plotly.purge(node);
}

/**
 * @param {HTMLElement} node
 * @param {Figure} figure
 * @param {import("../figure/axes.js").Size} size
 */
export function drawPlot(node, figure, size) {
  if (state.mode === "print") clearPlot(node); // A printer does not wait, so it gets a new plot.
  const before = plots.get(node);
  if (before?.next) {
    before.next = () => drawPlot(node, figure, size);
    return;
  }
  const { data } = figure;
  const layout = { ...figure.layout, ...size, showlegend: false };
  const whole = resolveColours({ data, layout }, colourOf);
  /** @type {NonNullable<typeof before>} */
  const now = { shape: styleKey(whole), data };
  plots.set(node, now);
  if (now.shape !== before?.shape || data.some((trace) => trace.type !== "scatter" || trace.stackgroup)) {
    plotlyFor(data).react(node, whole.data, whole.layout, CONFIG);
    return;
  }
  const moved = [...data.keys()].filter((k) => data[k].x !== before.data[k].x || data[k].y !== before.data[k].y);
  if (!moved.length) return;
  const traces = figure.layout.yaxis2 ? [...data.keys()] : moved; // Plotly empties a panel in which nothing moves.
  now.next = () => {};
  window.Plotly.animate(node, { data: traces.map((k) => pointsOf(data[k])), traces }, NO_TRANSITION).finally(() => {
    const { next } = now;
    now.next = undefined;
    if (plots.get(node) === now) next?.();
  });
}
