/* A student's work as data: sanitising it, matching it to a changed lesson, and marking its answers. */
import { formatNumber, parseNumber, tidy } from "../../lib/numbers.js";

/** @import { Point } from "../../charts/figure/axes.js" */
/** @import { Words } from "../../lib/text.js" */
/** @import { Asked, Questions, SolvedStep, StepWork } from "./types.js" */
/** @typedef {{given: string | number, mark: keyof typeof SIGNS, isOld: boolean}} Try An option is given by its text. */

export const MAX_TEXT_LENGTH = 5000;
export const SIGNS = { right: "✓", wrong: "✗", unchecked: "…", shown: "○" };
const MAX_POINTS = 1000;
const MAX_TRIES = 200;
const MAX_ATTEMPTS = 20;
const ORPHANED = 1000; // the first place for work whose step was removed

/** @type {(value: unknown, longest?: number) => string} */
export const asText = (value, longest = MAX_TEXT_LENGTH) => (typeof value === "string" ? value.slice(0, longest) : "");
/** @type {(value: unknown) => any[]} */
const asList = (value) => (Array.isArray(value) ? value : []);

/** @type {<T>(list: T[], count: number) => T[]} */
const firstAndLast = (list, count) => [...list.slice(0, 1), ...list.slice(1).slice(-count)];

/** @type {(given: any) => Asked} */
export const sanitiseAsked = ({ version, among, predict, guesses, question, options }) => ({
  version: asText(version),
  among: asList(among).map((text) => asText(text)),
  predict: asText(predict),
  guesses: asList(guesses).map((text) => asText(text)),
  question: asText(question),
  options: asList(options).map((text) => asText(text)),
});

/**
 * The work on a step, from storage or from a file. Fields of the wrong type get their defaults.
 * @param {any} given
 * @returns {StepWork}
 */
export function sanitiseStepWork(given) {
  const { status, guess, value, sketch, answer, isSent, tries, explanation, address } = given ?? {};
  const { asked, verdicts, shownAfter, sawResult, earlier } = given ?? {};
  /** @type {Point[]} */
  const points = asList(sketch).filter((point) => asList(point).length === 2 && point.every(Number.isFinite));
  const numbers = asList(tries).filter(Number.isFinite);
  const [sent, inGerman] = possibleValues(isSent === true ? asText(answer) : "");
  const isTry = typeof sent === "number" && sent === inGerman;
  if (isTry && sent !== numbers.at(-1)) numbers.push(sent);
  const attempts = firstAndLast(asList(earlier), MAX_ATTEMPTS);
  return {
    status: status === "made" || status === "skipped" ? status : "open",
    guess: asText(guess),
    value: Number.isFinite(value) ? value : null,
    sketch: points.slice(0, MAX_POINTS).sort(([one], [other]) => one - other),
    answer: asText(answer),
    isSent: isSent === true && !isTry,
    tries: firstAndLast(numbers, MAX_TRIES),
    explanation: asText(explanation),
    address: asText(address, Infinity),
    asked: asked?.version ? sanitiseAsked(asked) : null,
    verdicts: Object.fromEntries(Object.entries(verdicts ?? {}).filter(([, each]) => typeof each === "boolean")),
    shownAfter: Number.isFinite(shownAfter) ? shownAfter : null,
    sawResult: sawResult === true,
    earlier: attempts.map((attempt) => sanitiseStepWork({ ...attempt, earlier: [] })),
  };
}

/** @type {(work: StepWork) => boolean} */
export const isBegun = ({ status, guess, sketch, answer, tries, explanation }) =>
  status !== "open" || [guess, sketch, answer, tries, explanation].some(({ length }) => length > 0);

/** @type {(work: StepWork) => boolean} Whether the prediction was made as a sketch. */
export const hasSketch = ({ status, sketch }) => status === "made" && sketch.length > 0;

/** @type {(work: StepWork) => StepWork[]} All attempts at a step in which something was done, in their order. */
export const attemptsIn = (work) => [...work.earlier, work].filter(isBegun);

/** @type {(work: StepWork, value: number) => boolean} Whether the student has given this answer in any attempt. */
export const hasTried = (work, value) => attemptsIn(work).some(({ tries }) => tries.includes(value));

/** @type {(work: StepWork) => boolean} */
export const hasRightTry = ({ tries, verdicts }) => tries.some((value) => verdicts[value]);

/** @type {(version: string, work: StepWork) => boolean} Work that names no version is taken for the present one. */
export const isOld = (version, { asked }) => (asked?.version ?? version) !== version;

/**
 * A new, empty attempt at a step. What was done so far becomes an earlier attempt.
 * @param {StepWork} work
 */
export const newAttempt = (work) => sanitiseStepWork({ earlier: attemptsIn(work) });

/**
 * Match stored work to the steps of a lesson that may have been edited. Work goes to the step with its version, and
 * work on a changed step moves as its neighbour does. Work whose step is gone gets a place from `ORPHANED` on.
 * @param {string[]} versions
 * @param {Record<number, StepWork>} steps By their places, counted from 1.
 * @returns {[from: number, to: number, work: StepWork][]}
 */
export function matchToSteps(versions, steps) {
  const places = Object.keys(steps).map(Number);
  const askedAt = (/** @type {number} */ at) => steps[at].asked ?? steps[at].earlier.at(-1)?.asked;
  const versionAt = (/** @type {number} */ at) => askedAt(at)?.version;
  const moves = new Map(
    places.filter((at) => versionAt(at) && versionAt(at) === versions[at - 1]).map((at) => [at, at]),
  );
  const isFree = (/** @type {number} */ to) => to > 0 && to <= versions.length && ![...moves.values()].includes(to);
  const rest = () => places.filter((at) => !moves.has(at));
  for (const at of rest()) {
    const to = versions.findIndex((version, index) => version === versionAt(at) && isFree(index + 1)) + 1;
    if (to) moves.set(at, to);
  }
  const known = places.filter((at) => moves.has(at) && at < ORPHANED);
  for (const at of rest().filter((each) => attemptsIn(steps[each]).length || steps[each].address)) {
    const neighbour = known.filter((each) => each < at).at(-1) ?? known[0];
    const to = at + ((moves.get(neighbour) ?? 0) - (neighbour ?? 0));
    const isNew = !askedAt(at)?.among.includes(versions[to - 1]); // or else it is another step, and not this one changed
    const orphaned = at >= ORPHANED ? at : Math.max(ORPHANED, ...places, ...moves.values()) + 1;
    moves.set(at, isFree(to) && isNew ? to : orphaned);
  }
  return [...moves].map(([from, to]) => {
    const renumbered = (/** @type {StepWork} */ work) => ({
      ...work,
      address: work.address.replace(/lesson-step=\d+/, `lesson-step=${to}`),
    });
    return [from, to, { ...renumbered(steps[from]), earlier: steps[from].earlier.map(renumbered) }];
  });
}

/** @type {(versions: string[], steps: StepWork[]) => StepWork[]} The same for the steps of a file. */
export function alignToSteps(versions, steps) {
  const ordered = versions.map(() => sanitiseStepWork(null));
  for (const [, to, work] of matchToSteps(versions, Object.fromEntries(steps.map((each, index) => [index + 1, each]))))
    ordered[Math.min(to - 1, ordered.length)] = work;
  return ordered;
}

/** @type {(step: Pick<SolvedStep, "ranges">, value: number) => boolean} */
const isCorrect = ({ ranges }, value) => ranges.some(([low, high]) => low <= value && value <= high);

/** @type {(step: SolvedStep, work: StepWork) => StepWork} The work with a verdict on each try at the present version. */
export function withVerdicts(step, work) {
  const own = isOld(step.version, work) ? [] : work.tries.map((value) => [value, isCorrect(step, value)]);
  const verdicts = { ...work.verdicts, ...Object.fromEntries(own) };
  return { ...work, verdicts, earlier: work.earlier.map((each) => withVerdicts(step, each)) };
}

/** @type {(version: string, work: StepWork) => boolean} Whether it was right only after the explanation was shown. */
export function isRightAfterReveal(version, work) {
  const attempts = attemptsIn(work).filter((each) => !isOld(version, each));
  const ranges = attempts.flatMap(({ tries, verdicts }) => tries.filter((x) => verdicts[x]).map((x) => [x, x]));
  const step = /** @type {any} */ ({ version, ranges, options: [] });
  return triesOf(step, attempts)
    .flat()
    .some(({ mark }) => mark === "shown");
}

/**
 * The number in an answer such as "59 people", or else the text. A word such as "thousand" is not ignored.
 * @param {string} text
 * @param {string} language
 */
export function extractNumber(text, language) {
  const plain = text
    .replace(/[−–—]/g, "-")
    .replace(/^\s*(about|around|approx\.?|ca\.?|circa|etwa|ungefähr|[~≈=])/i, "");
  const bare = /thousand|tausend|hund|illi|mio|mrd|\d\s*[kmb]n?\b/i.test(plain)
    ? plain
    : plain.replace(/[\p{L}\s%.-]+$/u, "");
  const number = parseNumber(bare, language);
  return typeof number === "number" ? number : text;
}

/** @param {string} text */
export const isPercentage = (text) => /%|percent|prozent/i.test(text);

/** @type {(text: string, language: string, isInPercent: boolean) => number | string} */
export function parseAnswer(text, language, isInPercent) {
  const number = extractNumber(text, language);
  return typeof number === "number" && isPercentage(text) && !isInPercent ? tidy(number / 100) : number;
}

/** @param {string} text An answer, which may have been typed in either language and for either kind of question. */
export const possibleValues = (text) =>
  [true, false].flatMap((isInPercent) => ["en", "de"].map((code) => parseAnswer(text, code, isInPercent)));

/**
 * A number that was given, or the option at that place.
 * @param {string[]} options
 * @param {number} value
 * @param {string} language
 */
export const givenText = (options, value, language) => options[value] ?? formatNumber(value, language);

/**
 * The prediction in words. One that was begun and never confirmed says so.
 * @param {Pick<Questions, "guesses"> & {whole?: number | null}} step
 * @param {StepWork} work
 * @param {Words} words
 * @param {string} language
 */
export function predictionText({ guesses, whole }, { status, guess, value, sketch }, words, language) {
  if (status === "skipped") return words.skipped;
  const begun = sketch.length ? words.sketched : guess.trim() && (guesses[Number(guess)] ?? guess);
  if (status === "open") return begun && `${begun} (${words.unconfirmed})`;
  if (value === null) return guess || words.sketched;
  const asTyped = isPercentage(guess) && whole && whole !== 100 ? ` (${guess.trim()})` : "";
  return givenText(guesses, value, language) + asTyped;
}

/** @type {(step: SolvedStep, work: StepWork) => Omit<Asked, "among">} What the student was asked. */
export const askedIn = (step, work) => (work.asked && isOld(step.version, work) ? work.asked : step);

/**
 * The tries of each attempt at a step, and after them an answer that was given but never checked.
 * A try at an earlier version keeps the verdict that it got then.
 * @param {SolvedStep} step
 * @param {StepWork[]} attempts
 * @returns {Try[][]}
 */
export function triesOf(step, attempts) {
  const shownIn = new Set(); // the versions whose explanation has been shown
  const solved = new Set();
  return attempts.map((work) => {
    const [{ version, options }, old] = [askedIn(step, work), isOld(step.version, work)];
    /** @type {Try[]} */
    const tries = work.tries.map((value, count) => {
      const isRight = old ? work.verdicts[value] : isCorrect(step, value);
      const wasShown = shownIn.has(version) || count >= (work.shownAfter ?? Infinity);
      if (isRight && !wasShown) solved.add(version);
      const ifRight = solved.has(version) ? "right" : "shown";
      return {
        given: options[value] ?? value,
        mark: isRight ? ifRight : isRight === false ? "wrong" : "unchecked",
        isOld: old,
      };
    });
    if (work.shownAfter !== null) shownIn.add(version);
    const isChecked = work.tries.some((value) => possibleValues(work.answer).includes(value));
    if (!work.answer.trim() || isChecked) return tries;
    return [...tries, { given: options[Number(work.answer)] ?? work.answer, mark: "unchecked", isOld: old }];
  });
}
