/* The visitor's own data and own model go along to the next page, once. What they choose there afterwards stays. */
import { ownData, shorten } from "./links.js";
import { ownEdit } from "./own-edits.js";
import { keep, kept } from "./tab-memory.js";

/** @param {string} address */
function ownModel(address) {
  const keys = new URLSearchParams(address);
  return (keys.get("model") === "own" && keys.get("model-file")) || "";
}

/** @type {["UseOwnData" | "UseOwnModel", (address: string) => string][]} */
const KINDS = [
  ["UseOwnData", ownData],
  ["UseOwnModel", ownModel],
];

/**
 * The edits that take along what is new to a page. An older one never replaces a newer one.
 * @param {{page: string, address: string}} from
 * @param {string} to
 * @returns {import("./backlog.js").Edits}
 */
export function carried(from, to) {
  return KINDS.flatMap(([type, ownOf]) => {
    const own = ownOf(from.address);
    if (!own) return [];
    const mark = shorten(own);
    if (kept(`${type} on ${from.page}`) !== mark) keep(`${type} newest`, mark);
    keep(`${type} on ${from.page}`, mark);
    if (kept(`${type} on ${to}`) === mark || (kept(`${type} newest`) || mark) !== mark) return [];
    keep(`${type} on ${to}`, mark);
    return [ownEdit(type, own, { source: from.address })];
  });
}

/**
 * A link's address, with those keys of the page as it was left whose names begin in one of these ways.
 * @param {string} page
 * @param {string} address
 * @param {string[]} beginnings
 */
export function withKeptKeys(page, address, beginnings) {
  const keys = new URLSearchParams(address);
  for (const [key, text] of new URLSearchParams(kept(page)))
    if (!keys.has(key) && beginnings.some((beginning) => key.startsWith(beginning))) keys.set(key, text);
  return String(keys);
}
