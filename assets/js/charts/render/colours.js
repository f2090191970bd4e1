/* The colours of a theme, read from the style sheet, for Plotly and the canvases. */
import { state } from "../../state/store.js";

/** @type {Record<string, Record<string, string>>} */
const palettes = {};

/**
 * The value of a CSS variable, such as "--S", as a hexadecimal colour.
 * @param {string} name
 */
export function colourOf(name, theme = state.theme) {
  palettes[theme] ??= {};
  const palette = palettes[theme];
  if (!palette[name]) {
    const probe = document.body.appendChild(document.createElement("i"));
    probe.dataset.theme = theme;
    palette[name] = getComputedStyle(probe).getPropertyValue(name).trim();
    probe.remove();
  }
  return palette[name];
}

/**
 * The same colour as its red, green and blue.
 * @param {string} name
 */
export function rgbOf(name) {
  const pairs = colourOf(name).match(/\w\w/g) ?? [];
  return pairs.map((digits) => Number.parseInt(digits, 16));
}
