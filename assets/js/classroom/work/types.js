/* The data of a lesson, as epidash/web/features/lessons/outline.py sends them, and a student's work on it. */

/** @import { Point } from "../../charts/figure/axes.js" */

/**
 * @typedef {object} Questions What a step asks.
 * @property {string} title
 * @property {string} version It changes with whatever decides the right answers.
 * @property {"" | "words" | "number" | "choice" | "sketch"} kind Of its prediction.
 * @property {string} predict
 * @property {number | null} whole What a prediction of 100 % stands for.
 * @property {string[]} guesses The options of the prediction.
 * @property {string} task
 * @property {string} question
 * @property {boolean} isInPercent Whether "60 %" counts as 60. If not, it is 0.6.
 * @property {boolean} isCount Whether its answer is a count, so that a percentage is no answer.
 * @property {string[]} options Without any, the answer is a typed number.
 * @property {string} reflect
 *
 * @typedef {object} Result What a prediction is compared with.
 * @property {string} [text]
 * @property {number} [value]
 * @property {number[]} [right] The places of the right options.
 * @property {import("../../charts/figure/figures.js").Part} [curve]
 * @property {string} [when] The words round a time, and `span` those round a difference of times.
 * @property {string} [span]
 *
 * @typedef {object} Solution
 * @property {string} page
 * @property {Result} result
 * @property {import("../../charts/figure/figures.js").Figure | null} blank The axes of a sketch.
 * @property {[low: number, high: number][]} ranges The answers that count as right.
 * @property {string} answer
 *
 * @typedef {Questions & Solution} SolvedStep
 * @typedef {{name: string, title: string, version: string, steps: SolvedStep[]}} Outline
 *
 * @typedef {object} StepWork It is stored and handed in, so a field keeps its meaning.
 * @property {"open" | "made" | "skipped"} status Of the prediction.
 * @property {string} guess The prediction as it is typed, or the place of its option.
 * @property {number | null} value That number or place, once the prediction is made.
 * @property {Point[]} sketch
 * @property {string} answer As it is typed, or the place of its option.
 * @property {boolean} isSent Whether that answer was checked, but is not among the tries yet. Only older work has it set.
 * @property {number[]} tries The answers that were checked, in their order.
 * @property {string} explanation
 * @property {string} address Where the student left the step.
 * @property {Asked | null} asked The step as it was then. Older work lacks this field and those below it.
 * @property {Record<number, boolean>} verdicts Whether each try was right then, as far as its verdict has arrived.
 * @property {number | null} shownAfter After how many tries the explanation was shown without a right one.
 * @property {boolean} sawResult Whether the result of the prediction has been shown.
 * @property {StepWork[]} earlier The attempts before the lesson was begun again, or before the step was changed.
 *
 * @typedef {Pick<Questions, "version" | "predict" | "guesses" | "question" | "options"> & {among: string[]}} Asked
 *   `among` holds the versions of all steps that the lesson had then.
 * @typedef {[page: string, opening: string, version: string]} Place Where a step is.
 *
 * @typedef {{id: string, last: number, steps: Record<number, StepWork>}} Work
 */

export {};
