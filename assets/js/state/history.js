/* The browser's history, in which each change is a step. Undo and redo are its Back and Forward. */
import { session } from "../lib/storage.js";
import { linkTo, onlyPrivate, rememberOwnData, shorten } from "./links.js";
import { ownerId } from "./session.js";
import { emitChange, gate, state, subscribe } from "./store.js";

/** @typedef {{address: string, edits: import("./backlog.js").Edits}} Entry What is entered on a page. */

const LAST_STEP = "history-last";
const DEBOUNCE = 100; // ms from the last answer until the address is written

/** @type {Entry & {gesture?: object} | null} The last change, if the history does not hold it yet. */
let unwritten = null;
let debounceTimer = 0;
/** @type {object | undefined} The gesture that has made the present step. */
let stepGesture;
/** An entry that is written while a reload is under way makes the browser forget what the present one holds. */
let isLeaving = false;

const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
export const isReload = navigation?.type === "reload";

/** The page's place in the history, counted from the visit's first entry. */
const currentStep = () => history.state?.step ?? 0;

/** @param {Entry["edits"]} edits */
const textsOf = (edits = []) => JSON.stringify(edits.map(([field, { value }]) => [field, value]));

/** @param {Entry} entry */
const isCurrentEntry = ({ address, edits }) =>
  location.search === `?${shorten(address)}` &&
  (history.state?.upload ?? "") === onlyPrivate(address) &&
  textsOf(history.state?.edits) === textsOf(edits);

/** @param {number} last The newest step that can be redone. */
function countSteps(last) {
  // A browser keeps about 50 entries, and drops the oldest.
  state.steps = { first: Math.max(last + 1 - history.length, 0), now: currentStep(), last };
  session.set(LAST_STEP, String(last));
}

/**
 * Write an entry. Private keys, and refused or unanswered edits, stay out of the link and come back with the entry.
 * @param {string} page
 * @param {Entry} entry
 * @param {boolean} isStep
 */
export function writeEntry(page, { address, edits }, isStep) {
  if (isLeaving) return;
  const entry = { upload: onlyPrivate(address), edits, step: currentStep() + Number(isStep), owner: ownerId() };
  try {
    history[isStep ? "pushState" : "replaceState"](entry, "", linkTo(page, address));
  } catch {
    // Safari refuses more than 100 changes in ten seconds.
  }
  if (isStep) countSteps(currentStep());
}

/** Note that another entry of the history is being opened. */
export function noteNavigation() {
  unwritten = null;
  stepGesture = undefined;
  countSteps(Math.max(state.steps.last, currentStep()));
  state.visit++;
}

/** Write the last change into the history. */
export function flushHistory() {
  if (!unwritten) return;
  const { address, edits, gesture } = unwritten;
  unwritten = null;
  const isStep = Boolean(gesture) && gesture !== stepGesture && !isCurrentEntry({ address, edits });
  if (isStep) stepGesture = gesture;
  writeEntry(state.page, { address, edits }, isStep);
  session.set(state.page, shorten(address));
  rememberOwnData(address);
  if (isStep) emitChange();
}

/** Give each gesture that still waits for its answer an entry, which holds the edits to be sent when it is opened. */
export function pushPendingEdits() {
  flushHistory();
  const edits = gate.unfinished;
  const gestures = edits.map(([, edit]) => (edit.refused ? undefined : edit.gesture));
  for (const [, edit] of edits) edit.gesture = undefined; // Their answers make no further steps.
  for (const [index, gesture] of gestures.entries()) {
    if (!gesture || gesture === gestures[index + 1]) continue;
    writeEntry(state.page, { address: state.address, edits: edits.slice(0, index + 1) }, gesture !== stepGesture);
  }
}

/**
 * Note what is entered now. Browsers limit how often the history may change, so the write is debounced.
 * @param {object} [gesture] The one that has made the change.
 */
export function noteChange(gesture = unwritten?.gesture) {
  if (gesture !== unwritten?.gesture) flushHistory();
  unwritten = { address: state.address, edits: structuredClone(gate.refused), gesture };
  clearTimeout(debounceTimer);
  debounceTimer = window.setTimeout(() => state.dragging || flushHistory(), DEBOUNCE); // The chart comes first.
}

/** Keep the history up to date. */
export function watchAnswers() {
  history.scrollRestoration = "manual"; // Undoing a change must not move the page.
  // Whoever comes from elsewhere has cut off the steps that lay ahead.
  if (isReload) state.steps.last = Number(session.get(LAST_STEP));
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted) countSteps(currentStep());
    emitChange();
  });
  addEventListener("beforeunload", () => {
    isLeaving = true;
  });
  const stay = () => {
    if (isLeaving) noteChange({});
    isLeaving = false;
  };
  for (const event of ["pageshow", "pointerdown", "keydown", "input"]) addEventListener(event, stay, true);

  let { values } = state;
  subscribe(() => {
    if (values === state.values) return; // Each answer that is shown brings new ones.
    values = state.values;
    noteChange(state.gesture);
  });
}

/** Whether no answer is awaited, and the history holds the address. */
export const isAtRest = () =>
  gate.isSettled && !unwritten && isCurrentEntry({ address: state.address, edits: gate.refused });
