/* Navigation. It changes the page, and makes each change a step in the browser's history, which is the undo. */

import { expand, onlyPrivate, ownData, rememberOwnData, shorten, withoutAnswer } from "./links.js";
import { ownEdit } from "./own-edits.js";
import { announce, gate, state, subscribe } from "./store.js";
import { keep, kept, owner } from "./tab-memory.js";

const REST = 100; // ms from the last answer until the address is written

let isEdited = false; // since the address was last written
/** @type {object | undefined} */
let gesture; // of the last edit, if further ones may belong to the same step
let hasPushed = false; // for that gesture

/** The page's place in the history, counted from the visit's first entry. */
const stepNow = () => history.state?.step ?? 0;

function openEntry() {
  // A file's key and a student's answer stay out of the link, and come back with the history.
  let query = [location.search.slice(1), history.state?.upload].filter(Boolean).join("&");
  if (history.state && (history.state.owner ?? "") !== owner()) query = withoutAnswer(query);
  arriveAt(stepNow(), Math.max(state.steps.last, stepNow()));
  gate.open(location.pathname.split("/").pop() ?? "", expand(query));
}

/**
 * @param {number} now
 * @param {number} last
 */
function arriveAt(now, last) {
  isEdited = false;
  gesture = undefined;
  state.steps = { now, last };
  state.visit++;
}

/** Open the page that the browser is at, follow its Back and Forward, and keep its address up to date. */
export function followHistory() {
  history.scrollRestoration = "manual"; // Undoing a change must not move the page.
  addEventListener("popstate", openEntry);
  openEntry();

  let { values } = state;
  let resting = 0;
  subscribe(() => {
    if (values === state.values) return; // Each answer that is shown brings new ones.
    values = state.values;
    clearTimeout(resting);
    resting = window.setTimeout(keepAddress, REST); // The chart matters more, and comes first.
  });
}

/**
 * Note that the visitor is about to edit, so that the result becomes a step of its own in the history.
 * @param {object} [own] Edits with the same gesture, such as the typing of one number, share a step.
 */
export function beginEdit(own) {
  if (!isInHistory() && (!own || own !== gesture)) keepAddress();
  if (!own || own !== gesture) hasPushed = false;
  gesture = own;
  isEdited = true;
}

/** Write the address into the history. Browsers limit how often it may change, so it waits until the hand rests. */
export function keepAddress() {
  if (!gate.isSettled || state.dragging) return;
  try {
    const [query, upload] = [shorten(state.address), onlyPrivate(state.address)];
    const isStep = isEdited && !hasPushed && !isInHistory();
    const step = stepNow() + Number(isStep);
    history[isStep ? "pushState" : "replaceState"](
      { upload, step, owner: owner() },
      "",
      `./${state.page}?${query}`,
    );
    isEdited = false;
    if (isStep) {
      hasPushed = true;
      state.steps = { now: step, last: step };
      announce();
    }
    keep(state.page, query);
    rememberOwnData(state.address);
  } catch {
    // The storage may be switched off. The page works without it.
  }
}

/**
 * Go back one step. What has not become a step yet, such as a refused value, goes first.
 * @param {boolean} isTyping Whether a field holds text that has not been sent.
 */
export function undo(isTyping = false) {
  if (state.dragging) return;
  keepAddress();
  if (isTyping || state.edits.size) openEntry();
  else if (stepNow() > 0) history.back();
}

export function redo() {
  keepAddress();
  if (!state.dragging && stepNow() < state.steps.last) history.forward();
}

/**
 * Open a page at an address, or else as it was left, with the language, own data and own model of this one.
 * @param {string} page
 * @param {string} [address]
 */
export function go(page, address) {
  if (gate.busy && state.edits.size) {
    const stop = subscribe(() => {
      if (gate.busy) return; // The last edit must reach this page's step first, or it would be lost.
      stop();
      open(page, address);
    });
  } else open(page, address);
}

/** @type {typeof go} */
function open(page, address) {
  const here = new URLSearchParams(state.address);
  const data = ownData(state.address);
  const model = here.get("model") === "own" && here.get("model-file");
  const carried = [];
  if (!address && data) carried.push(ownEdit("UseOwnData", data));
  if (!address && model) carried.push(ownEdit("UseOwnModel", model));
  keepAddress();
  const query = new URLSearchParams(address ?? kept(page));
  const language = here.get("lang");
  if (language) query.set("lang", language);
  const step = stepNow() + 1;
  history.pushState({ step, owner: owner() }, "", `./${page}?${shorten(query.toString())}`);
  arriveAt(step, step);
  scrollTo(0, 0);
  gate.open(page, expand(query.toString()), carried);
}

/** The whole link to what is on the screen. */
export const currentLink = () => new URL(`./${state.page}?${shorten(state.address)}`, location.href).href;

const isInHistory = () =>
  location.search === `?${shorten(state.address)}` && (history.state?.upload ?? "") === onlyPrivate(state.address);

/** Whether no answer is awaited, and the history holds the address. */
export const isAtRest = () => !gate.busy && isInHistory();
