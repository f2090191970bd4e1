/* The caption of a saved image: the values of the page's controls, and its key figures. */
import { formatQuantity } from "../../lib/numbers.js";

/** @import { Markup } from "../../lib/markup.js" */

/** @type {(node: Markup) => string} */
const textOf = (node) => (Array.isArray(node) ? node.slice(2).map(textOf).join("") : (node ?? ""));

/**
 * What one control says about the chart, if anything.
 * @param {string} kind
 * @param {Record<string, any>} props
 * @param {Record<string, any>} values
 * @param {string} language
 */
function settingOf(kind, props, values, language) {
  const value = values[(props.held ?? props).field];
  if (value === undefined || value === "") return "";
  const { number, unit } = formatQuantity(value, props, language);
  if (kind === "Slider") return `${[props.label, props.symbol?.join("")].join(" ").trim()} = ${number} ${unit}`.trim();
  if (kind === "Tick") return props.held ? `${props.label} = ${number}` : "";
  const options = props.options ?? props.groups?.flatMap((/** @type {any[]} */ [, group]) => group) ?? [];
  const chosen = options.find((/** @type {string[]} */ [key]) => key === value);
  return chosen && props.inCaption !== false ? `${props.label}: ${chosen[1]}` : "";
}

/**
 * The lines of the caption.
 * @param {Markup[]} nodes The controls and the view.
 * @param {Record<string, any>} values
 * @param {string} language
 */
export function captionOf(nodes, values, language) {
  /** @type {string[]} */
  const figures = [];
  /** @type {(node: Markup) => string[]} */
  const settings = (node) => {
    if (!Array.isArray(node)) return [];
    const [kind, props, ...children] = node;
    if (props.className === "key-figure") {
      const [label, value, ...remarks] = children.map(textOf);
      const remark = remarks.filter(Boolean).join(", ");
      figures.push(`${label}: ${value}${remark && ` (${remark})`}`);
    }
    if (kind === "fieldset") return [`${textOf(children[0])} (${children.flatMap(settings).join(", ")})`];
    return [settingOf(kind, props, values, language), ...children.flatMap(settings)].filter(Boolean);
  };
  const lines = [nodes.flatMap(settings), figures];
  return lines.filter((line) => line.length).map((line) => `${line.join("; ").replace(/\.$/, "")}.`);
}
