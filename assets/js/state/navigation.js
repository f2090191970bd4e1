/* Navigation: going to another page, and back and forth in the history. Nothing that was entered is lost on the way. */
import { session } from "../lib/storage.js";
import { carryOverEdits } from "./carry-over.js";
import { flushHistory, isReload, noteNavigation, pushPendingEdits, watchAnswers, writeEntry } from "./history.js";
import { expand, linkTo, onlyPrivate, shorten, withoutPrivate } from "./links.js";
import { afterEdits, flushTyping } from "./pending.js";
import { ownerId } from "./session.js";
import { gate, state } from "./store.js";

/** @import { Edits } from "./backlog.js" */

const MOVE_TIMEOUT = 500; // ms after which a move in the history has failed

let lastMove = Promise.resolve();
/** @type {object | undefined} It identifies the latest call of `navigate`. */
let destination;

const isJustReloaded = () => isReload && !state.visit;

/**
 * Save what the history does not hold yet, as the page is being left.
 * @param {string} link The query with which it will be opened again.
 */
function saveUnfinished(link) {
  flushTyping();
  const { page, address, steps } = state;
  const left = { query: shorten(address), hidden: onlyPrivate(address), edits: gate.unfinished, step: steps.now };
  session.set(`unfinished ${page}`, JSON.stringify({ whose: ownerId(), link, left }));
}

/**
 * How a page was left, if that was at this link. `hidden` has the private keys, which belong to that step alone.
 * @param {string} page
 * @param {string} query
 * @returns {{query: string, hidden: string, edits: Edits, step: number} | null}
 */
function restoreUnfinished(page, query) {
  const { whose, link, left } = JSON.parse(session.get(`unfinished ${page}`) || "{}");
  session.set(`unfinished ${page}`, "");
  // Where a browser does not announce a reload, an answer that arrives meanwhile still changes the link.
  return whose === ownerId() && (link === query || isJustReloaded()) ? left : null;
}

function openEntry() {
  const [page, link] = [location.pathname.split("/").pop() ?? "", location.search.slice(1)];
  if (state.visit && page !== state.page) saveUnfinished(session.get(state.page));
  const entry = history.state;
  const unfinished = restoreUnfinished(page, link); // A new visit drops them, or its undo would find them.
  const left = entry || isJustReloaded() ? unfinished : null;
  const hidden = left && (left.step === entry?.step || isJustReloaded()) ? left.hidden : entry?.upload;
  const query = [left?.query ?? link, hidden].filter(Boolean).join("&");
  const hasOtherOwner = entry && (entry.owner ?? "") !== ownerId();
  const address = expand(hasOtherOwner ? withoutPrivate(query) : query);
  if (isJustReloaded() && left && left.query !== link) writeEntry(page, { address, edits: [] }, true);
  destination = undefined;
  noteNavigation();
  gate.open(page, address, hasOtherOwner ? [] : (left?.edits ?? entry?.edits ?? []));
}

/** Edits with no answer are steps that the history lacks, so Back has gone too far. They are written in first. */
function onPopState() {
  const distance = (history.state?.step ?? 0) - state.steps.now;
  flushTyping();
  const lacksSteps = gate.unfinished.some(([, { gesture, refused }]) => gesture && !refused);
  if (Math.abs(distance) !== 1 || !lacksSteps) return openEntry();
  writeEntry(state.page, { address: state.address, edits: gate.refused }, true);
  pushPendingEdits();
  if (distance < 0) history.back();
}

/** Open the page that the browser is at, follow its Back and Forward, and keep its address up to date. */
export function watchHistory() {
  watchAnswers();
  addEventListener("popstate", onPopState);
  addEventListener("pagehide", () => saveUnfinished(location.search.slice(1)));
  addEventListener("pageshow", ({ persisted }) => persisted && session.set(`unfinished ${state.page}`, ""));
  openEntry();
}

/** @param {number} delta Moves are queued, as each must know where the last one has ended. */
function moveInHistory(delta) {
  lastMove = lastMove.then(() => {
    flushTyping();
    pushPendingEdits();
    const { first, now, last } = state.steps;
    if (now + delta < first || now + delta > last) return undefined;
    history.go(delta);
    return new Promise((arrived) => {
      addEventListener("popstate", () => arrived(), { once: true });
      setTimeout(arrived, MOVE_TIMEOUT);
    });
  });
}

export const undo = () => state.dragging || moveInHistory(-1);

export const redo = () => state.dragging || moveInHistory(1);

/**
 * Open a page at an address, or else as it was left, with the language, own data and own model of this one.
 * @param {string} page
 * @param {string | (() => string | undefined)} [address] A function is asked when the edits so far have their answers.
 */
export async function navigate(page, address) {
  const token = {};
  destination = token;
  flushTyping();
  // A link on a screen that is about to be replaced, as in a lesson, may lead elsewhere by then.
  const isStale = () => state.isOpening && typeof address === "function" && address();
  while (gate.hasEdits || isStale()) if (!(await afterEdits())) return;
  if (destination === token) open(page, typeof address === "function" ? address() : address);
}

/** @type {(page: string, address?: string) => void} */
function open(page, address) {
  const own = carryOverEdits(state, page);
  flushHistory();
  saveUnfinished(session.get(state.page));
  const left = address === undefined ? restoreUnfinished(page, session.get(page)) : null;
  const query = new URLSearchParams(address ?? left?.query ?? session.get(page));
  const language = new URLSearchParams(state.address).get("lang");
  if (language) query.set("lang", language);
  writeEntry(page, { address: String(query), edits: [] }, true);
  noteNavigation();
  state.followed++;
  scrollTo(0, 0);
  gate.open(page, expand(String(query)), address ? [] : [...own, ...(left?.edits ?? [])]);
}

/** The whole link to what is on the screen. */
export const currentLink = () => new URL(linkTo(state.page, state.address), location.href).href;
