/* A chart as an image for a report: on white, with its legend above it and its caption below. */
import { svgDataUrl } from "../../lib/files.js";
import { layOutAxes } from "../figure/axis-layout.js";
import { inLegend, plainText, resolveColours } from "../figure/figures.js";
import { placeLabels, withoutLabels } from "../figure/labels.js";
import { downsample } from "../figure/view.js";
import { colourOf } from "./colours.js";
import { CONFIG, plotlyFor } from "./draw.js";
import { labelMarkup, measureFor, SWATCH, swatchMarkup, textWidth } from "./svg.js";

/** @import { Markup, MarkupNode } from "../../lib/markup.js" */
/** @import { Figure } from "../figure/figures.js" */

const NAMESPACE = "http://www.w3.org/2000/svg";
const FAMILY = "Arial, Helvetica, sans-serif"; // Word processors do not know the system's font by that name.
const WIDTH = 860;
const SMALL_WIDTH = 640;
const PADDING = 16;
const FONT = { size: 12.5, weight: 400 };
const LINE_HEIGHT = 19;
const PIXEL_RATIO = 3; // A PNG has so many pixels for each one of the SVG.

/**
 * @param {Markup} node
 * @returns {Element | string}
 */
function toDom(node) {
  if (!Array.isArray(node)) return (node ?? "").replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " "); // XML has no such characters.
  const [name, attributes, ...children] = node;
  const made = document.createElementNS(NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(key, String(value));
  made.append(...children.map((child) => (child instanceof Node ? child : toDom(child))));
  return made;
}

/** @param {string} text */
const measure = (text) => textWidth({ text: text.replaceAll("&", "&amp;").replaceAll("<", "&lt;"), ...FONT }, FAMILY);

/**
 * A paragraph as lines that fit the image.
 * @param {string} text
 */
function wrapText(text) {
  const lines = [""];
  for (const word of text.match(/[^ ]{1,60}(?: = [^ ]{1,60})? */gu) ?? []) {
    if (measure(lines[lines.length - 1] + word.trimEnd()) > WIDTH - 2 * PADDING) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines;
}

/**
 * The legend's entries in rows, and its height.
 * @param {Figure} figure
 * @param {number} room
 * @returns {[MarkupNode[], number]}
 */
function legendOf({ data, layout }, room) {
  let [x, y] = [layout.margin.l, PADDING];
  const entries = data.filter(inLegend).map((trace) => {
    const name = plainText(trace.legend ?? trace.name);
    const width = SWATCH.width + 6 + measure(name);
    if (x + width > room - PADDING && x > layout.margin.l) [x, y] = [layout.margin.l, y + LINE_HEIGHT];
    const text = ["text", { x: SWATCH.width + 6, y: 11.5, fill: "var(--ink)" }, name];
    /** @type {MarkupNode} */
    const entry = ["g", { transform: `translate(${x} ${y})` }, swatchMarkup(trace), text];
    x += width + 18;
    return entry;
  });
  return [entries, entries.length ? y + LINE_HEIGHT : 0];
}

/**
 * The image as an SVG file.
 * @param {Figure} given
 * @param {string[]} caption Its paragraphs.
 * @param {boolean} [isSmall] A small image has no room for a caption.
 */
async function svgOf(given, caption, isSmall = false) {
  const panels = Object.keys(given.layout).filter((key) => key.startsWith("yaxis")).length;
  const width = isSmall ? SMALL_WIDTH : WIDTH;
  const size = { width, height: Math.min((isSmall ? 130 : 340) + 110 * panels, 900) };
  const margin = { ...given.layout.margin, l: given.layout.margin.l + PADDING, r: 2 * PADDING };
  const font = { ...given.layout.font, family: FAMILY, size: 13 };
  const plain = downsample({ ...given, layout: { ...given.layout, margin, font } });
  const figure = layOutAxes(plain, size, measureFor(plain)) ?? plain;
  /** @param {any} part */
  const onWhite = (part) => resolveColours(part, (name) => colourOf(name, "light"));
  const { data, layout } = onWhite(withoutLabels(figure));
  const url = await plotlyFor(data).toImage(
    { data, layout: { ...layout, showlegend: false }, config: CONFIG },
    { format: "svg", ...size },
  );
  const plot = new DOMParser().parseFromString(decodeURIComponent(url.slice(url.indexOf(",") + 1)), "image/svg+xml");
  const labels = placeLabels(figure, size, (text) => textWidth(text, FAMILY)).map(labelMarkup);
  const [legend, top] = legendOf(figure, width);
  const lines = caption.flatMap(wrapText);
  const below = top + size.height + LINE_HEIGHT;
  const height = below + LINE_HEIGHT * lines.length;
  const { color: ink } = layout.font;
  const frame = {
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    "font-family": FAMILY,
    "font-size": FONT.size,
  };
  const image = toDom([
    "svg",
    frame,
    ["rect", { width, height, fill: "#ffffff" }],
    ...onWhite(legend),
    ["g", { transform: `translate(0 ${top})` }, ...plot.documentElement.children, ...onWhite(labels)],
    ...lines.map((line, row) => ["text", { x: PADDING, y: below + LINE_HEIGHT * row, fill: ink }, line]),
  ]);
  return new XMLSerializer().serializeToString(/** @type {Element} */ (image));
}

/**
 * A small image for a document, as a URL that holds it.
 * @param {Figure} figure
 */
export const thumbnailUrl = async (figure) => svgDataUrl(await svgOf(figure, [], true));

/**
 * The image as a file.
 * @param {Figure} figure
 * @param {string[]} caption
 * @param {string} format It is "svg" or "png".
 * @returns {Promise<Blob>}
 */
export async function imageBlob(figure, caption, format) {
  const svg = await svgOf(figure, caption);
  if (format === "svg") return new Blob([svg], { type: "image/svg+xml" });
  const picture = Object.assign(new Image(), { src: svgDataUrl(svg) });
  await picture.decode();
  const size = { width: PIXEL_RATIO * picture.width, height: PIXEL_RATIO * picture.height };
  const canvas = Object.assign(document.createElement("canvas"), size);
  canvas.getContext("2d")?.drawImage(picture, 0, 0, size.width, size.height);
  return new Promise((resolve) => canvas.toBlob((blob) => resolve(/** @type {Blob} */ (blob))));
}
