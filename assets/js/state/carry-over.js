/* The visitor's own data and own model go along to the next page, once. What they choose there afterwards stays. */
import { session } from "../lib/storage.js";
import { ownEdit } from "./backlog.js";
import { ownData, shorten } from "./links.js";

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
    if (session.get(`${type} on ${from.page}`) !== mark) session.set(`${type} newest`, mark);
    session.set(`${type} on ${from.page}`, mark);
    if (session.get(`${type} on ${to}`) === mark || (session.get(`${type} newest`) || mark) !== mark) return [];
    session.set(`${type} on ${to}`, mark);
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
  for (const [key, text] of new URLSearchParams(session.get(page)))
    if (!keys.has(key) && beginnings.some((beginning) => key.startsWith(beginning))) keys.set(key, text);
  return String(keys);
}
