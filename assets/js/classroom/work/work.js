/* A student's work on the lessons. It is written to this browser's storage with every keystroke. */
import { significant } from "../../lib/numbers.js";
import { React } from "../../lib/react.js";
import { local } from "../../lib/storage.js";
import { parseJson } from "../../lib/text.js";
import { emitChange, useStore } from "../../state/store.js";
import { isOld, matchToSteps, newAttempt, sanitiseStepWork } from "./records.js";
import { clearFallback, isOnlyInMemory, store, stored } from "./storage.js";

/** @import { StepWork, Work } from "./types.js" */
/** @typedef {{figure: import("../../charts/figure/figures.js").Figure, summary: string, isMidRun?: boolean}} SavedChart */

// These storage keys are released, so they never change.
const ALL = "lesson";
const [DONE, WORK, CHART, NAME] = [`${ALL}:`, `${ALL}-work:`, `${ALL}-chart:`, `${ALL}-student`];
const EMPTY_STEP = sanitiseStepWork(null);

/** @type {(lesson: string, place: number) => string} */
const chartKey = (lesson, place) => `${CHART}${lesson}:${place}`;

/** @type {Map<string, {text: string, work: Work}>} React needs the same object for the same text. */
const cache = new Map();

// A tab's copy of the storage lags behind, so a write that the student has not caused could undo another tab's.
let isTouched = false;
/** @type {Set<string | null>} The keys that other tabs have written since the student last acted in this one. */
const elsewhere = new Set();

/** Track whether the student works in this tab or in another. */
export function watchActiveTab() {
  const touch = () => {
    isTouched = true;
    elsewhere.clear();
  };
  for (const event of ["pointerdown", "click", "keydown", "input"]) addEventListener(event, touch, true);
  addEventListener("storage", ({ key }) => elsewhere.add(key));
}

/** @type {(lesson: string) => boolean} */
export const isWorkedOnElsewhere = (lesson) => elsewhere.has(WORK + lesson);

/** @type {(lesson: string) => boolean} */
export const isWorkedOnHere = (lesson) => isTouched && !isWorkedOnElsewhere(lesson);

/**
 * @param {string} lesson
 * @returns {Work}
 */
export function workOn(lesson) {
  const text = stored(WORK + lesson);
  const old = cache.get(lesson);
  if (old?.text === text) return old.work;
  const given = parseJson(text);
  const steps = Object.entries(given?.steps ?? {}).map(([place, step]) => [place, sanitiseStepWork(step)]);
  const id = String(given?.id ?? crypto.getRandomValues(new Uint32Array(3)).join("-"));
  const work = { id, last: Number(given?.last) || 1, steps: Object.fromEntries(steps) };
  cache.set(lesson, { text, work });
  return work;
}

/** @type {(lesson: string, place: number) => StepWork} */
export const stepWork = (lesson, place) => workOn(lesson).steps[place] ?? EMPTY_STEP;

/** @type {(lesson: string, place: number) => StepWork} A React hook. */
export const useStepWork = (lesson, place) => useStore(() => stepWork(lesson, place));

/**
 * @param {string} lesson
 * @param {number} place
 * @param {Partial<StepWork>} changes
 * @param {number} [last] The step to go back to.
 */
export function changeWork(lesson, place, changes, last = place) {
  const { id, steps } = workOn(lesson);
  saveWork(lesson, { id, last, steps: { ...steps, [place]: { ...stepWork(lesson, place), ...changes } } });
}

/** @type {(lesson: string, work: Work) => void} */
function saveWork(lesson, work) {
  if (JSON.stringify(work) === JSON.stringify(workOn(lesson))) return;
  const text = JSON.stringify({ format: 1, ...work });
  store(WORK + lesson, text, CHART);
  cache.set(lesson, { text, work });
  emitChange();
}

/** @type {(lesson: string, versions: string[]) => void} Move stored work to its steps' present places. */
function migrateSteps(lesson, versions) {
  const { id, last, steps } = workOn(lesson);
  const moves = matchToSteps(versions, steps);
  if (moves.every(([from, to]) => from === to)) return;
  const placeOf = (/** @type {number} */ place) => moves.find(([from]) => from === place)?.[1] ?? [];
  const charts = moves.map(([from]) => stored(chartKey(lesson, from)));
  for (const [from] of moves) store(chartKey(lesson, from), "null");
  for (const [k, [, to]] of moves.entries()) store(chartKey(lesson, to), charts[k] || "null");
  store(DONE + lesson, JSON.stringify([...stepsDone(lesson)].flatMap(placeOf)), CHART);
  saveWork(lesson, {
    id,
    last: Number(placeOf(last)) || 1,
    steps: Object.fromEntries(moves.map(([, ...rest]) => rest)),
  });
}

/** @type {(lesson: string, versions: string[]) => void} A React hook that does so before the first paint. */
export const useMigration = (lesson, versions) =>
  React.useLayoutEffect(() => migrateSteps(lesson, versions), [lesson, versions.join()]);

/** @param {string} lesson */
export const isUnsaved = (lesson) => isOnlyInMemory(WORK + lesson);

/**
 * The numbers of the steps that were answered correctly, counted from 1.
 * @param {string} lesson
 * @returns {Set<number>}
 */
export function stepsDone(lesson) {
  const places = parseJson(stored(DONE + lesson));
  return new Set(Array.isArray(places) ? places : []);
}

/** @type {(lesson: string, place: number) => void} */
export function markDone(lesson, place) {
  if (!stepsDone(lesson).has(place)) store(DONE + lesson, JSON.stringify([...stepsDone(lesson), place]), CHART);
}

/**
 * Open a step again. What was done stays, as an earlier attempt.
 * @param {string} lesson
 * @param {number} place
 */
export function reopen(lesson, place) {
  store(DONE + lesson, JSON.stringify([...stepsDone(lesson)].filter((each) => each !== place)));
  changeWork(lesson, place, newAttempt(stepWork(lesson, place)));
}

/**
 * Where a step was left, unless it has been changed since, or else where it opens.
 * @type {(work: StepWork, opening: string, version: string) => string}
 */
export const addressOf = (work, opening, version) => (!isOld(version, work) && work.address) || opening;

/** @type {(lesson: string, place: number, chart: SavedChart) => void} */
export function saveChart(lesson, place, chart) {
  /** @type {(key: string, value: unknown) => unknown} */
  const shorter = (_key, value) => (typeof value === "number" ? significant(value, 6) : value);
  store(chartKey(lesson, place), JSON.stringify(chart, shorter));
}

/** @type {(lesson: string, place: number) => SavedChart | null} */
export const savedChart = (lesson, place) => parseJson(stored(chartKey(lesson, place)));

export const studentName = () => stored(NAME);

/** @param {string} name */
export function setStudentName(name) {
  store(NAME, name, CHART);
  emitChange();
}

/** Delete the name and the work on all lessons from the browser's storage. */
export const deleteWork = () => local.keys(ALL).forEach(local.remove);

/** Forget the work that this tab holds in its memory. */
export function clearWorkCache() {
  clearFallback();
  cache.clear();
  emitChange();
}
