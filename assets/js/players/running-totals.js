/* The key figures and the sentence of a crowd's run, as far as it has been played. */
import { formatNumber, significant } from "../lib/numbers.js";
import { fill } from "../lib/text.js";

/** @import { Words } from "../lib/text.js" */

/**
 * @typedef {object} RunningTotals What epidash/web/pages/agents/crowd_tab.py sends for them.
 * @property {number} end The step from which the figures of the whole run are known.
 * @property {number} measuredAt The step from which the early R is known.
 * @property {number[]} ever The cases up to each step.
 * @property {Words} words
 */

/**
 * @param {number[][]} counts A row each for S, I and R.
 * @param {number} step
 * @param {RunningTotals} soFar
 * @param {string} language
 * @returns {{figures: string[][], sentence: string}} Each figure is a label, a value and a remark.
 */
export function totalsAt([S, I, R], step, { ever, measuredAt, words }, language) {
  let peak = 0;
  for (let t = 1; t <= step; t++) if (I[t] > I[peak]) peak = t;
  const cases = ever[step];
  const share = significant((100 * cases) / (S[0] + I[0] + R[0]), 3);
  /** @param {number} value */
  const format = (value) => formatNumber(value, language);
  const figures = [
    [words.peak, format(I[peak]), fill(words.atStep, { step: peak })],
    [words.cases, `${format(share)}\u00a0%`, fill(cases === 1 ? words.person : words.people, { count: format(cases) })],
    ...(step < measuredAt ? [[words.measured, "–", words.unknown]] : []),
  ];
  return { figures, sentence: fill(words.sentence, { step, cases: format(cases), ill: format(I[step]) }) };
}
