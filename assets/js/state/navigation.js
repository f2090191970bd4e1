/* Navigation: going to another page, and back and forth in the history. Nothing that was entered is lost on the way. */
import { arrive, followAnswers, keepAddress, writeEntry } from "./history.js";
import { expand, ownData, shorten, withoutAnswer } from "./links.js";
import { ownEdit } from "./own-edits.js";
import { gate, state } from "./store.js";
import { keep, kept, owner } from "./tab-memory.js";
import { afterEdits, sendTyped } from "./waiting.js";

/** @import { Edits } from "./backlog.js" */

const TRAVEL = 500; // ms after which a move in the history has failed

let travelling = Promise.resolve();
/** @type {object | undefined} The last wish for another page. */
let destination;

/**
 * Put aside what the history does not hold yet, as the page is being left.
 * @param {string} link The query with which it will be opened again.
 */
function putAside(link) {
  sendTyped();
  const { page, address } = state;
  keep(`unfinished ${page}`, JSON.stringify([owner(), link, shorten(address), gate.unfinished]));
}

/**
 * The query and the edits with which a page was left, if that was at this link.
 * @param {string} page
 * @param {string} query
 * @returns {[string, Edits]}
 */
function takeUp(page, query) {
  const [whose, link, left, edits] = JSON.parse(kept(`unfinished ${page}`) || "[]");
  keep(`unfinished ${page}`, "");
  return link === query && whose === owner() ? [left, edits] : [query, []];
}

function openEntry() {
  const [page, link] = [location.pathname.split("/").pop() ?? "", location.search.slice(1)];
  if (state.visit && page !== state.page) putAside(kept(state.page));
  const [left, edits] = history.state ? takeUp(page, link) : [link, []];
  let query = [left, history.state?.upload].filter(Boolean).join("&");
  if (history.state && (history.state.owner ?? "") !== owner()) query = withoutAnswer(query);
  destination = undefined;
  arrive();
  gate.open(page, expand(query), edits);
}

/** Open the page that the browser is at, follow its Back and Forward, and keep its address up to date. */
export function followHistory() {
  followAnswers();
  addEventListener("popstate", openEntry);
  addEventListener("pagehide", () => putAside(location.search.slice(1)));
  openEntry();
}

/** @param {-1 | 1} way Moves take turns, as each must know where the last one has ended. */
function travel(way) {
  travelling = travelling.then(() => {
    keepAddress();
    const { first, now, last } = state.steps;
    if (now + way < first || now + way > last) return undefined;
    history.go(way);
    return new Promise((arrived) => {
      addEventListener("popstate", () => arrived(), { once: true });
      setTimeout(arrived, TRAVEL);
    });
  });
}

/** Go back one step. What has not become a step yet, such as a refused value, goes first. */
export function undo() {
  if (state.dragging) return;
  sendTyped();
  state.visit++; // The fields show the accepted values again.
  if (gate.hasEdits && gate.unfinished.at(-1)?.[1].gesture) gate.takeBack();
  else if (gate.refused.length) gate.discardRefused();
  else travel(-1);
}

export function redo() {
  sendTyped();
  if (!state.dragging && !gate.hasEdits) travel(1);
}

/**
 * Open a page at an address, or else as it was left, with the language, own data and own model of this one.
 * @param {string} page
 * @param {string | (() => string | undefined)} [address] A function is asked when the edits so far have their answers.
 */
export async function go(page, address) {
  const wish = {};
  destination = wish;
  sendTyped();
  while (gate.hasEdits) if (!(await afterEdits())) return;
  if (destination === wish) open(page, typeof address === "function" ? address() : address);
}

/** @type {(page: string, address?: string) => void} */
function open(page, address) {
  const here = new URLSearchParams(state.address);
  const data = ownData(state.address);
  const model = here.get("model") === "own" && here.get("model-file");
  const carried = [];
  if (!address && data) carried.push(ownEdit("UseOwnData", data));
  if (!address && model) carried.push(ownEdit("UseOwnModel", model));
  keepAddress();
  putAside(kept(state.page));
  const [left, unfinished] = address === undefined ? takeUp(page, kept(page)) : [address, []];
  const query = new URLSearchParams(left);
  const language = here.get("lang");
  if (language) query.set("lang", language);
  writeEntry(page, String(query), true);
  arrive();
  scrollTo(0, 0);
  gate.open(page, expand(String(query)), [...carried, ...unfinished]);
}

/** The whole link to what is on the screen. */
export const currentLink = () => new URL(`./${state.page}?${shorten(state.address)}`, location.href).href;
