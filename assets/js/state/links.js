/* The link codec, which turns an address into a link and back.
 *
 * A visitor's table that is too long for a link stays in this browser, and the link holds only a reference
 * to it, which epidash/web/state/keys.py knows too. Stored links hold references, so their form never changes.
 */
import { local } from "../lib/storage.js";

const MAX_TABLE_LENGTH = 2000; // characters in one value
const REFERENCE_PREFIX = "kept:";
const OWN_DATA = "own-data";

/** @param {string} text */
function referenceTo(text) {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) >>> 0;
  return `${REFERENCE_PREFIX}${hash.toString(36)}-${text.length.toString(36)}`;
}

/**
 * Store a table. Older tables make room when the storage is full.
 * @param {string} name
 * @param {string} text
 */
function storeTable(name, text) {
  if (local.get(name) || local.set(name, text)) return;
  for (const old of local.keys(REFERENCE_PREFIX)) local.remove(old);
  local.set(name, text);
}

/**
 * @param {string} address
 * @param {(table: string) => string} change
 */
function mapTables(address, change) {
  return address.replace(/(^|&)([^&=]*)=([^&]*)/g, (pair, separator, key, value) =>
    key.endsWith("-table") ? `${separator}${key}=${change(value)}` : pair,
  );
}

/**
 * @param {string} address
 * @param {(pair: string) => boolean} isWanted
 */
const filterPairs = (address, isWanted) => address.split("&").filter(isWanted).join("&");

/** @param {string} address */
export const withoutUpload = (address) => filterPairs(address, (pair) => !pair.startsWith("upload-"));

/** @param {string} pair */
const isPrivate = (pair) => /^(upload-|lesson-answer=)/.test(pair);

/**
 * The keys that no link holds: those of a file's preview, and a student's answer.
 * @param {string} address
 */
export const onlyPrivate = (address) => filterPairs(address, isPrivate);

/** @param {string} address */
export const withoutPrivate = (address) => filterPairs(address, (pair) => !isPrivate(pair));

/**
 * Whether an address holds a table that is too long for a link.
 * @param {string} address
 */
export function isLong(address) {
  return address
    .split("&")
    .some((pair) => /^[a-z]+-table=/.test(pair) && pair.length - pair.indexOf("=") - 1 > MAX_TABLE_LENGTH);
}

/**
 * The query of the link for an address. It has no private keys, and references in place of long tables.
 * @param {string} address
 */
export function shorten(address) {
  return mapTables(withoutPrivate(address), (table) => {
    if (table.length <= MAX_TABLE_LENGTH) return table;
    const reference = referenceTo(table);
    storeTable(reference, table);
    return reference;
  });
}

/** @type {(page: string, address: string) => string} The relative link to a page at an address. */
export const linkTo = (page, address) => `./${page}?${shorten(address)}`;

/**
 * The address for the query of a link. A reference that this browser does not know stays, for the server to explain.
 * @param {string} query
 */
export function expand(query) {
  return mapTables(query, (value) => (/^kept(:|%3A)/.test(value) && local.get(value.replace("%3A", ":"))) || value);
}

/**
 * The visitor's own series in an address, if that is the one in use.
 * @param {string} address
 */
export function ownData(address) {
  if (!/(^|&)data=own(&|$)/.test(address)) return "";
  return filterPairs(address, (pair) =>
    /^data-(table|kind|unit|start|name|title|dated|second|second-kind|of|ages|numbers)=/.test(pair),
  );
}

/**
 * Remember the own series of an address, so that the list of outbreaks can offer it later.
 * @param {string} address
 */
export function rememberOwnData(address) {
  if (/(^|&)data-title=/.test(address)) local.set(OWN_DATA, shorten(ownData(address)));
}

/** The last own series that was used in this browser. */
export const lastOwnData = () => expand(local.get(OWN_DATA));
