/* The link codec, which turns an address into a link and back.
 *
 * A visitor's table that is too long for a link stays in this browser, and the link holds only its
 * mark. epidash/web/state/keys.py knows that mark too. Stored links hold marks, so they never change.
 */
import { local } from "../lib/storage.js";

const LONGEST = 2000; // characters in one value
const MARK = "kept:";
const OWN_DATA = "own-data";

/** @param {string} text */
function markOf(text) {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) >>> 0;
  return `${MARK}${hash.toString(36)}-${text.length.toString(36)}`;
}

/**
 * Store a table. Older tables make room when the storage is full.
 * @param {string} name
 * @param {string} text
 */
function storeTable(name, text) {
  if (local.get(name) || local.set(name, text)) return;
  for (const old of local.keys(MARK)) local.remove(old);
  local.set(name, text);
}

/**
 * @param {string} address
 * @param {(table: string) => string} change
 */
function changeTables(address, change) {
  return address.replace(/(^|&)([^&=]*)=([^&]*)/g, (pair, and, key, value) =>
    key.endsWith("-table") ? `${and}${key}=${change(value)}` : pair,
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
    .some((pair) => /^[a-z]+-table=/.test(pair) && pair.length - pair.indexOf("=") - 1 > LONGEST);
}

/**
 * The query of the link for an address. It has no private keys, and marks in place of long tables.
 * @param {string} address
 */
export function shorten(address) {
  return changeTables(withoutPrivate(address), (table) => {
    if (table.length <= LONGEST) return table;
    const mark = markOf(table);
    storeTable(mark, table);
    return mark;
  });
}

/** @type {(page: string, address: string) => string} The relative link to a page at an address. */
export const linkTo = (page, address) => `./${page}?${shorten(address)}`;

/**
 * The address for the query of a link. A mark that this browser does not know stays, for the server to explain.
 * @param {string} query
 */
export function expand(query) {
  return changeTables(query, (value) => (/^kept(:|%3A)/.test(value) && local.get(value.replace("%3A", ":"))) || value);
}

/**
 * The visitor's own series in an address, if that is the one in use.
 * @param {string} address
 */
export function ownData(address) {
  if (!/(^|&)data=own(&|$)/.test(address)) return "";
  return filterPairs(address, (pair) => /^data-(table|kind|unit|start|name|title)=/.test(pair));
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
