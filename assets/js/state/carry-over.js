/* Carrying the visitor's own data and own model over to the next page, once. A later choice there stays. */
import { session } from "../lib/storage.js";
import { clientEdit } from "./backlog.js";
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
 * The edits that give a page the own data and model that it has not had yet. An older version never replaces a newer.
 * @param {{page: string, address: string}} from
 * @param {string} to
 * @returns {import("./backlog.js").Edits}
 */
export function carryOverEdits(from, to) {
  return KINDS.flatMap(([type, ownOf]) => {
    const own = ownOf(from.address);
    if (!own) return [];
    const version = shorten(own);
    const [source, target, newest] = [`${type} on ${from.page}`, `${type} on ${to}`, `${type} newest`];
    if (session.get(source) !== version) session.set(newest, version);
    session.set(source, version);
    if (session.get(target) === version || (session.get(newest) || version) !== version) return [];
    session.set(target, version);
    return [clientEdit(type, own, { source: from.address })];
  });
}

/**
 * A link's address, plus the keys with these prefixes from the address at which the page was left.
 * @param {string} page
 * @param {string} address
 * @param {string[]} prefixes
 */
export function withStoredKeys(page, address, prefixes) {
  const keys = new URLSearchParams(address);
  for (const [key, text] of new URLSearchParams(session.get(page)))
    if (!keys.has(key) && prefixes.some((prefix) => key.startsWith(prefix))) keys.set(key, text);
  return String(keys);
}
