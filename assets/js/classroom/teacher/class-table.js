/* A class's work as data: which files count, the spread of numbers, and the CSV. */
import { decadeOf, formatNumber } from "../../lib/numbers.js";
import { fill } from "../../lib/text.js";
import { askedIn, attemptsIn, isOld, predictionText, sanitiseStepWork, triesOf } from "../work/records.js";
import { peakOf } from "../work/sketch.js";

/** @import { Words } from "../../lib/text.js" */
/** @import { Outline, SolvedStep } from "../work/types.js" */
/** @import { HandedIn } from "../work/work-file.js" */

/**
 * @typedef {HandedIn & {file: string}} Student
 * @typedef {{students: Student[], leftOut: {file: string, reason: string, twin?: string}[]}} Submissions
 * @typedef {string | number | null | undefined} Cell
 */

/** @param {Student} student */
export const nameOf = ({ name, file }) => name || file;

/**
 * The submissions with one more file, or with the reason why it is left out. Of two saves of one work, the later counts.
 * @param {Submissions} submissions
 * @param {string} file
 * @param {HandedIn | string} work
 * @returns {Submissions}
 */
export function addSubmission({ students, leftOut }, file, work) {
  const others = leftOut.filter((each) => each.file !== file);
  if (typeof work === "string") return { students, leftOut: [...others, { file, reason: work }] };
  const own = { ...work, file };
  /** @type {(one: Student, other: Student) => boolean} Partners share the work, and each saves it under their own name. */
  const isSupersededBy = (one, other) =>
    one.id === other.id &&
    one.lesson === other.lesson &&
    (one.name.toLowerCase() === other.name.toLowerCase()
      ? one.saved <= other.saved
      : !one.name && one.saved < other.saved);
  const later = students.find((each) => isSupersededBy(own, each));
  const earlier = later ? [own] : students.filter((each) => isSupersededBy(each, own));
  const twin = (later ?? own).file;
  const repeated = earlier
    .filter((each) => each.file !== twin)
    .map((each) => ({ file: each.file, reason: "repeated", twin }));
  return { students: [...students, own].filter((each) => !earlier.includes(each)), leftOut: [...others, ...repeated] };
}

/**
 * What a student has done on a step, over all attempts.
 * @param {Student} student
 * @param {SolvedStep} step
 * @param {number} index
 */
export function recordOf(student, step, index) {
  const attempts = attemptsIn(student.steps[index] ?? sanitiseStepWork(null));
  const tries = triesOf(step, attempts).flat();
  // Whatever was done at the present version counts. Only the first prediction is one, as the result is known after it.
  const present = attempts.filter((work) => !isOld(step.version, work));
  const predicted =
    [...present, ...attempts].find(({ status }) => status !== "open") ?? attempts.at(-1) ?? sanitiseStepWork(null);
  const checked = tries.filter(({ mark, isOld }) => isOld || mark !== "unchecked");
  const counted = checked.some((each) => !each.isOld) ? checked.filter((each) => !each.isOld) : checked;
  const texts = new Set(attempts.map(({ explanation }) => explanation).filter((text) => text.trim()));
  const isOldPrediction = isOld(step.version, predicted);
  return {
    predicted,
    isOldPrediction,
    made: predicted.status === "made" && !isOldPrediction ? predicted : null, // the prediction, if it counts
    tries,
    counted,
    isSolved: counted.some(({ mark }) => mark === "right"),
    hasOld: present.length < attempts.length,
    explanation: [...texts].join("\n\n"),
  };
}

/** @typedef {ReturnType<typeof recordOf>} StepRecord */

/** @type {(step: SolvedStep, record: StepRecord, words: Words, language: string) => string} */
export function predictionIn(step, { predicted, isOldPrediction }, words, language) {
  const text = predictionText(askedIn(step, predicted), predicted, words, language);
  return text && isOldPrediction ? `${text} (${words.earlierVersion})` : text;
}

/**
 * The value below which a share of the numbers lie, by linear interpolation.
 * @param {number[]} numbers
 * @param {number} share
 */
export function quantile(numbers, share) {
  const sorted = [...numbers].sort((one, other) => one - other);
  const place = share * (sorted.length - 1);
  const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return low + (place % 1) * (high - low);
}

/**
 * A histogram of guesses, on a range that holds the true value and that no outlier stretches.
 * @param {number[]} guesses
 * @param {number} truth
 */
export function histogramOf(guesses, truth) {
  const reach = 5 * Math.max(Math.abs(truth), Math.abs(quantile(guesses, 0.5))) || 1;
  const near = guesses.filter((guess) => Math.abs(guess) <= reach);
  const [low, high] = [Math.min(0, truth, ...near), Math.max(0, truth, ...near)];
  const decade = decadeOf((high - low || 1) / 20);
  const width = decade * ([1, 2, 5].find((digit) => (high - low) / (digit * decade) <= 20) ?? 10);
  /** @param {number} value */
  const binOf = (value) => Math.floor(value / width + 1e-9);
  const counts = Array(binOf(high) - binOf(low) + 1).fill(0);
  for (const guess of near) counts[binOf(guess) - binOf(low)]++;
  return { start: binOf(low) * width, width, counts, beyond: guesses.length - near.length };
}

/**
 * The columns of one step in the CSV, each with its title and its cell.
 * @param {SolvedStep} step
 * @param {Words} words
 * @param {string} language Of the numbers within a text.
 * @returns {[string, (record: StepRecord) => Cell][]}
 */
function columnsOf(step, words, language) {
  /** @type {(k: number) => (record: StepRecord) => Cell} */
  const peak = (k) => (record) => (record.made?.sketch.length ? peakOf(record.made.sketch)[k] : null);
  /** @param {StepRecord} record */
  const guess = (record) =>
    (step.guesses.length ? null : record.made?.value) ?? predictionIn(step, record, words, language);
  /** @param {StepRecord} record */
  const allTries = ({ tries }) =>
    tries.map(
      ({ given, mark, isOld }) =>
        `${formatNumber(given, language)} (${words[mark]}${isOld ? `, ${words.earlierVersion}` : ""})`,
    );
  /** @type {[boolean, string, (record: StepRecord) => Cell][]} */
  const columns = [
    [step.kind === "sketch", words.peakHeight, peak(1)],
    [step.kind === "sketch", words.peakTime, peak(0)],
    [step.kind !== "sketch" && step.kind !== "", words.prediction, guess],
    [true, words.firstTry, ({ counted }) => counted[0]?.given],
    [true, words.lastTry, ({ counted }) => counted.at(-1)?.given],
    [true, words.allTries, (record) => allTries(record).join(" | ")],
    [true, words.isSolved, ({ isSolved }) => Number(isSolved)],
    [Boolean(step.reflect), words.explanation, ({ explanation }) => explanation],
  ];
  return columns.filter(([isAsked]) => isAsked).map(([, title, cell]) => [title, cell]);
}

/**
 * A cell of a CSV. A text that a spreadsheet would take for a formula gets an apostrophe before it.
 * @param {Cell} cell
 * @param {string} decimalMark
 */
function csvCell(cell, decimalMark) {
  if (typeof cell !== "string") return String(cell ?? "").replace(".", decimalMark);
  // A spreadsheet that splits at semicolons or tabs ignores our quotes, so their ends count as beginnings too.
  const safe = cell.replace(/(^|[;\t\r\n])(?=[ "]*[=+\-@])/g, "$1'");
  return `"${safe.replaceAll('"', '""')}"`;
}

/**
 * A row for each student, with a byte order mark that lets Excel see the encoding.
 * @param {Outline} outline
 * @param {Student[]} students
 * @param {Words} words
 * @param {"en" | "de"} [style] A German spreadsheet expects semicolons and decimal commas.
 */
export function csvOf({ steps }, students, words, style = "en") {
  const [separator, decimalMark] = style === "de" ? ";," : ",.";
  const columns = steps.flatMap((step, index) =>
    columnsOf(step, words, style).map(([title, cell]) => ({
      title: `${fill(words.step, { number: index + 1 })}: ${title}`,
      cell: (/** @type {Student} */ student) => cell(recordOf(student, step, index)),
    })),
  );
  const header = [words.name, words.file, words.savedAt, ...columns.map(({ title }) => title)];
  const rows = students.map((one) => [one.name, one.file, one.saved, ...columns.map(({ cell }) => cell(one))]);
  const notes = students.map((one) => {
    const names = students.filter(({ id }) => id === one.id).map(nameOf);
    const sketches = steps.map((step, index) => {
      const text = step.kind === "sketch" && predictionIn(step, recordOf(one, step, index), words, style);
      return (
        text && text !== words.sketched && `${fill(words.step, { number: index + 1 })}: ${words.prediction}: ${text}`
      );
    });
    return [...sketches, names.length > 1 && fill(words.shared, { names: names.join(", ") })]
      .filter(Boolean)
      .join(" | ");
  });
  if (notes.some(Boolean)) for (const [k, row] of [header, ...rows].entries()) row.push(k ? notes[k - 1] : words.notes);
  const lines = [header, ...rows].map((row) => row.map((cell) => csvCell(cell, decimalMark)).join(separator));
  return `\uFEFF${lines.join("\r\n")}\r\n`;
}
