/* The browser's history, in which each change is a step. It is all there is to the undo. */
import { onlyPrivate, rememberOwnData, shorten } from "./links.js";
import { announce, gate, state, subscribe } from "./store.js";
import { keep, kept, owner } from "./tab-memory.js";

/** @typedef {{address: string, refused: import("./backlog.js").Edits}} Entry What is entered on a page. */

const LAST_STEP = "history-last";
const REST = 100; // ms from the last answer until the address is written

/** @type {Entry & {gesture?: object} | null} The last change, if the history does not hold it yet. */
let unwritten = null;
let resting = 0;
/** @type {object | undefined} The gesture that has made the present step. */
let stepGesture;

/** The page's place in the history, counted from the visit's first entry. */
const stepNow = () => history.state?.step ?? 0;

/** @param {Entry["refused"]} refused */
const textsOf = (refused = []) => JSON.stringify(refused.map(([field, { value }]) => [field, value]));

/** @param {Entry} entry */
const holds = ({ address, refused }) =>
  location.search === `?${shorten(address)}` &&
  (history.state?.upload ?? "") === onlyPrivate(address) &&
  textsOf(history.state?.refused) === textsOf(refused);

/** @param {number} last The newest step that can be redone. */
function countSteps(last) {
  // A browser keeps about 50 entries, and drops the oldest.
  state.steps = { first: Math.max(last + 1 - history.length, 0), now: stepNow(), last };
  keep(LAST_STEP, String(last));
}

/**
 * Write an entry. Private keys and refused edits stay out of the link, and come back with the entry.
 * @param {string} page
 * @param {Entry} entry
 * @param {boolean} isStep
 */
export function writeEntry(page, { address, refused }, isStep) {
  const entry = { upload: onlyPrivate(address), refused, step: stepNow() + Number(isStep), owner: owner() };
  try {
    history[isStep ? "pushState" : "replaceState"](entry, "", `./${page}?${shorten(address)}`);
  } catch {
    // Safari refuses more than 100 changes in ten seconds.
  }
  if (isStep) countSteps(stepNow());
}

/** Note that another entry of the history is being opened. */
export function arrive() {
  unwritten = null;
  stepGesture = undefined;
  countSteps(Math.max(state.steps.last, stepNow()));
  state.visit++;
}

/** Write the last change into the history. */
export function keepAddress() {
  if (!unwritten || stepNow() !== state.steps.now) return; // The browser may be on its way back to this entry.
  const { address, refused, gesture } = unwritten;
  unwritten = null;
  const isStep = Boolean(gesture) && gesture !== stepGesture && !holds({ address, refused });
  if (isStep) stepGesture = gesture;
  writeEntry(state.page, { address, refused }, isStep);
  keep(state.page, shorten(address));
  rememberOwnData(address);
  if (isStep) announce();
}

/**
 * Note what is entered now. Browsers limit how often the history may change, so it is written when the hand rests.
 * @param {object} [gesture] The one that has made the change.
 */
export function noteChange(gesture = unwritten?.gesture) {
  if (gesture !== unwritten?.gesture) keepAddress();
  unwritten = { address: state.address, refused: structuredClone(gate.refused), gesture };
  clearTimeout(resting);
  resting = window.setTimeout(() => state.dragging || keepAddress(), REST); // The chart comes first.
}

/** Keep the history up to date. */
export function followAnswers() {
  history.scrollRestoration = "manual"; // Undoing a change must not move the page.
  // Whoever comes from elsewhere has cut off the steps that lay ahead.
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (arrival?.type === "reload") state.steps.last = Number(kept(LAST_STEP));
  addEventListener("pageshow", ({ persisted }) => {
    if (persisted) countSteps(stepNow());
    announce();
  });

  let { values } = state;
  subscribe(() => {
    if (values === state.values) return; // Each answer that is shown brings new ones.
    values = state.values;
    noteChange(state.gesture);
  });
}

/** Whether no answer is awaited, and the history holds the address. */
export const isAtRest = () => gate.isSettled && !unwritten && holds({ address: state.address, refused: gate.refused });
