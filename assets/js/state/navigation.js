/* Navigation: going to another page, and back and forth in the history. Nothing that was entered is lost on the way. */
import { session } from "../lib/storage.js";
import { carried } from "./carry-over.js";
import { arrive, followAnswers, isReload, keepAddress, keepUnanswered, writeEntry } from "./history.js";
import { expand, linkTo, onlyPrivate, shorten, withoutPrivate } from "./links.js";
import { afterEdits, sendTyped } from "./pending.js";
import { owner } from "./session.js";
import { gate, state } from "./store.js";

/** @import { Edits } from "./backlog.js" */

const TRAVEL = 500; // ms after which a move in the history has failed

let travelling = Promise.resolve();
/** @type {object | undefined} The last wish for another page. */
let destination;

const isJustReloaded = () => isReload && !state.visit;

/**
 * Put aside what the history does not hold yet, as the page is being left.
 * @param {string} link The query with which it will be opened again.
 */
function putAside(link) {
  sendTyped();
  const { page, address, steps } = state;
  const left = { query: shorten(address), hidden: onlyPrivate(address), edits: gate.unfinished, step: steps.now };
  session.set(`unfinished ${page}`, JSON.stringify({ whose: owner(), link, left }));
}

/**
 * How a page was left, if that was at this link. `hidden` has the private keys, which belong to that step alone.
 * @param {string} page
 * @param {string} query
 * @returns {{query: string, hidden: string, edits: Edits, step: number} | null}
 */
function takeUp(page, query) {
  const { whose, link, left } = JSON.parse(session.get(`unfinished ${page}`) || "{}");
  session.set(`unfinished ${page}`, "");
  // Where a browser does not announce a reload, an answer that arrives meanwhile still changes the link.
  return whose === owner() && (link === query || isJustReloaded()) ? left : null;
}

function openEntry() {
  const [page, link] = [location.pathname.split("/").pop() ?? "", location.search.slice(1)];
  if (state.visit && page !== state.page) putAside(session.get(state.page));
  const entry = history.state;
  const left = entry || isJustReloaded() ? takeUp(page, link) : null;
  const hidden = left && (left.step === entry?.step || isJustReloaded()) ? left.hidden : entry?.upload;
  const query = [left?.query ?? link, hidden].filter(Boolean).join("&");
  const isAnothers = entry && (entry.owner ?? "") !== owner();
  const address = expand(isAnothers ? withoutPrivate(query) : query);
  if (isJustReloaded() && left && left.query !== link) writeEntry(page, { address, edits: [] }, true);
  destination = undefined;
  arrive();
  gate.open(page, address, isAnothers ? [] : (left?.edits ?? entry?.edits ?? []));
}

/** Edits with no answer are steps that the history lacks, so Back has gone too far. They are written in first. */
function followMove() {
  const away = (history.state?.step ?? 0) - state.steps.now;
  sendTyped();
  const lacksSteps = gate.unfinished.some(([, { gesture, refused }]) => gesture && !refused);
  if (Math.abs(away) !== 1 || !lacksSteps) return openEntry();
  writeEntry(state.page, { address: state.address, edits: gate.refused }, true);
  keepUnanswered();
  if (away < 0) history.back();
}

/** Open the page that the browser is at, follow its Back and Forward, and keep its address up to date. */
export function followHistory() {
  followAnswers();
  addEventListener("popstate", followMove);
  addEventListener("pagehide", () => putAside(location.search.slice(1)));
  addEventListener("pageshow", ({ persisted }) => persisted && session.set(`unfinished ${state.page}`, ""));
  openEntry();
}

/** @param {number} way Moves take turns, as each must know where the last one has ended. */
function travel(way) {
  travelling = travelling.then(() => {
    sendTyped();
    keepUnanswered();
    const { first, now, last } = state.steps;
    if (now + way < first || now + way > last) return undefined;
    history.go(way);
    return new Promise((arrived) => {
      addEventListener("popstate", () => arrived(), { once: true });
      setTimeout(arrived, TRAVEL);
    });
  });
}

export const undo = () => state.dragging || travel(-1);

export const redo = () => state.dragging || travel(1);

/**
 * Open a page at an address, or else as it was left, with the language, own data and own model of this one.
 * @param {string} page
 * @param {string | (() => string | undefined)} [address] A function is asked when the edits so far have their answers.
 */
export async function go(page, address) {
  const wish = {};
  destination = wish;
  sendTyped();
  // A link on a screen that is about to be replaced, as in a lesson, may lead elsewhere by then.
  const isStale = () => state.isOpening && typeof address === "function" && address();
  while (gate.hasEdits || isStale()) if (!(await afterEdits())) return;
  if (destination === wish) open(page, typeof address === "function" ? address() : address);
}

/** @type {(page: string, address?: string) => void} */
function open(page, address) {
  const own = carried(state, page);
  keepAddress();
  putAside(session.get(state.page));
  const left = address === undefined ? takeUp(page, session.get(page)) : null;
  const query = new URLSearchParams(address ?? left?.query ?? session.get(page));
  const language = new URLSearchParams(state.address).get("lang");
  if (language) query.set("lang", language);
  writeEntry(page, { address: String(query), edits: [] }, true);
  arrive();
  state.followed++;
  scrollTo(0, 0);
  gate.open(page, expand(String(query)), address ? [] : [...own, ...(left?.edits ?? [])]);
}

/** The whole link to what is on the screen. */
export const currentLink = () => new URL(linkTo(state.page, state.address), location.href).href;
