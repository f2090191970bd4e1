/* A student's work on the lessons. It is written to this browser's storage with every keystroke. */
import { announce, useStore } from "../state/store.js";
import { isOld, reopened, stepWorkFrom } from "./records.js";
import { forgetAllFrom, forgetUnstored, parsed, store, stored, wouldBeLost } from "./storage.js";

/** @import { StepWork, Work } from "./types.js" */
/** @typedef {{figure: import("../charts/figures.js").Figure, summary: string, isMidRun?: boolean}} KeptChart */

// Browsers hold these keys, so they never change.
const ALL = "lesson";
const [DONE, WORK, CHART, NAME] = [`${ALL}:`, `${ALL}-work:`, `${ALL}-chart:`, `${ALL}-student`];
const UNTOUCHED = stepWorkFrom(null);

/** @type {Map<string, {text: string | null, work: Work}>} React needs the same object for the same text. */
const known = new Map();

/**
 * @param {string} lesson
 * @returns {Work}
 */
export function workOn(lesson) {
  const text = stored(WORK + lesson);
  const old = known.get(lesson);
  if (old?.text === text) return old.work;
  const given = parsed(text);
  const steps = Object.entries(given?.steps ?? {}).map(([place, step]) => [place, stepWorkFrom(step)]);
  const id = String(given?.id ?? crypto.getRandomValues(new Uint32Array(3)).join("-"));
  const work = { id, last: Number(given?.last) || 1, steps: Object.fromEntries(steps) };
  known.set(lesson, { text, work });
  return work;
}

/** @type {(lesson: string, place: number) => StepWork} */
export const stepWork = (lesson, place) => workOn(lesson).steps[place] ?? UNTOUCHED;

/** @type {(lesson: string, place: number) => StepWork} A React hook. */
export const useStepWork = (lesson, place) => useStore(() => stepWork(lesson, place));

/**
 * @param {string} lesson
 * @param {number} place
 * @param {Partial<StepWork>} changes
 */
export function changeWork(lesson, place, changes) {
  const { id, steps } = workOn(lesson);
  const work = { id, last: place, steps: { ...steps, [place]: { ...stepWork(lesson, place), ...changes } } };
  const text = JSON.stringify({ format: 1, ...work });
  store(WORK + lesson, text, CHART);
  known.set(lesson, { text, work });
  announce();
}

/** @param {string} lesson */
export const isInDanger = (lesson) => wouldBeLost(WORK + lesson);

/**
 * The numbers of the steps that were answered rightly, counted from 1.
 * @param {string} lesson
 * @returns {Set<number>}
 */
export function stepsDone(lesson) {
  const places = parsed(stored(DONE + lesson));
  return new Set(Array.isArray(places) ? places : []);
}

/** @type {(lesson: string, place: number) => void} */
export const noteDone = (lesson, place) =>
  store(DONE + lesson, JSON.stringify([...stepsDone(lesson).add(place)]), CHART);

/**
 * Open a step again. What was done stays, as an earlier attempt.
 * @param {string} lesson
 * @param {number} place
 */
export function reopen(lesson, place) {
  store(DONE + lesson, JSON.stringify([...stepsDone(lesson)].filter((each) => each !== place)));
  changeWork(lesson, place, reopened(stepWork(lesson, place)));
}

/**
 * Where a step was left, unless it has been changed since, or else where it opens.
 * @type {(work: StepWork, opening: string, version: string) => string}
 */
export const addressOf = (work, opening, version) => (!isOld(version, work) && work.address) || opening;

/** @type {(lesson: string, place: number, chart: KeptChart) => void} */
export function keepChart(lesson, place, chart) {
  /** @type {(key: string, value: unknown) => unknown} */
  const shorter = (_key, value) => (typeof value === "number" ? Number(value.toPrecision(6)) : value);
  store(`${CHART}${lesson}:${place}`, JSON.stringify(chart, shorter));
}

/** @type {(lesson: string, place: number) => KeptChart | null} */
export const keptChart = (lesson, place) => parsed(stored(`${CHART}${lesson}:${place}`));

export const studentName = () => stored(NAME) ?? "";

/** @param {string} name */
export function setStudentName(name) {
  store(NAME, name, CHART);
  announce();
}

/** Delete the name and the work on all lessons from the browser's storage. */
export const deleteWork = () => forgetAllFrom(ALL);

/** Forget the work that this tab holds in its memory. */
export function forgetWork() {
  forgetUnstored();
  known.clear();
  announce();
}
