/* Pure functions on the Plotly figures that epidash/charts.py describes. */

/**
 * @typedef {Record<string, any>} Part A trace, a layout, an axis or a shape.
 * @typedef {{data: Part[], layout: Part}} Figure
 */

const POINT_KEYS = ["x", "y"];

/**
 * A copy of a part of a figure, with each "var(--S)" or "var(--S)/0.2" turned into a colour.
 * @param {any} part
 * @param {(name: string) => string} colourOf
 * @returns {any}
 */
export function resolveColours(part, colourOf) {
  if (typeof part === "string") {
    const [, name, opacity] = /^var\((--\w+)\)(?:\/([\d.]+))?$/.exec(part) ?? [];
    if (!name) return part;
    const alpha = Math.round(255 * Number(opacity));
    return colourOf(name) + (opacity ? alpha.toString(16).padStart(2, "0") : "");
  }
  if (Array.isArray(part)) {
    const holdsNumbers = typeof part.at(-1) === "number" || part.at(-1) === null;
    return holdsNumbers ? part : part.map((each) => resolveColours(each, colourOf));
  }
  if (!part || typeof part !== "object") return part;
  return Object.fromEntries(Object.entries(part).map(([key, each]) => [key, resolveColours(each, colourOf)]));
}

/**
 * All of a figure but the points of its traces, as a text to compare.
 * @param {Figure} figure
 */
export function styleKey({ data, layout }) {
  const styles = data.map((trace) => Object.entries(trace).filter(([key]) => !POINT_KEYS.includes(key)));
  return JSON.stringify([layout, styles, data.map(({ x }) => x.length > 0)]); // To Plotly, an empty trace is none.
}

/**
 * The points of a trace, which are what `styleKey` leaves out.
 * @param {Part} trace
 */
export const pointsOf = (trace) =>
  Object.fromEntries(Object.entries(trace).filter(([key]) => POINT_KEYS.includes(key)));

/**
 * A layout with the axes and the margin of an earlier one.
 * @param {Part} layout
 * @param {Part} earlier
 */
export function withAxesOf(layout, earlier) {
  const held = { ...layout };
  for (const key of Object.keys(layout)) if (/^([xy]axis|margin)/.test(key)) held[key] = earlier[key] ?? layout[key];
  return held;
}

/**
 * The figure with larger text, lines and markers, for a projector.
 * @param {Figure} figure
 * @returns {Figure}
 */
export function enlarge({ data, layout }) {
  /** @param {Part} trace */
  const thicken = (trace) => ({
    ...trace,
    ...(trace.line?.width && { line: { ...trace.line, width: 1.8 * trace.line.width } }),
    ...(typeof trace.marker?.size === "number" && { marker: { ...trace.marker, size: 1.4 * trace.marker.size } }),
  });
  /** @type {(part: Part, size: number) => Part} */
  const withFontSize = (part, size) => ({ ...part, font: { ...part.font, size } });
  const large = withFontSize(layout, 16);
  for (const [key, axis] of Object.entries(layout)) {
    if (/^[xy]axis/.test(key)) large[key] = { ...axis, title: withFontSize(axis.title, 17) };
  }
  large.margin = { ...layout.margin, l: layout.margin.l + 18, b: layout.margin.b + 12 };
  return { data: data.map(thicken), layout: large };
}

/** @param {Part} trace */
export const inLegend = (trace) => trace.showlegend !== false && Boolean(trace.name);

/**
 * The title of a trace's values, or nothing if it only helps to draw another.
 * @param {Part} trace
 * @returns {string}
 */
export const titleOf = (trace) => (trace.curve ? `${trace.curve} (${trace.name})` : inLegend(trace) ? trace.name : "");

/**
 * A label without the markup that it has for Plotly.
 * @param {unknown} label
 */
export function plainText(label) {
  return String(label ?? "")
    .replace(/<\/?sub>/g, "")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&amp;", "&");
}
