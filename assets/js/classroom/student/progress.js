/* The way through a lesson: what is done, the links to where a step was left, and doing it again. */
import { PageLink } from "../../controls/link-buttons.js";
import { h } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { useStore } from "../../state/store.js";
import { isOld, isRightAfterReveal } from "../work/records.js";
import {
  addressOf,
  reopen,
  stepsDone,
  stepWork,
  studentName,
  useMigration,
  useStepWork,
  workOn,
} from "../work/work.js";

/** @import { Words } from "../../lib/text.js" */
/** @import { Place } from "../work/types.js" */
/** @typedef {{lesson: string, steps: Place[]}} Steps */

/**
 * A link to a step as it was left, or else to the address at which it opens.
 * @param {{lesson: string, place: number, step: Place, label: string, look?: string}} props
 */
export function StepLink({ lesson, place, step: [page, opening, version], label, look = "button" }) {
  const address = addressOf(useStepWork(lesson, place), `${opening}&lesson-version=${version}`, version);
  return h(PageLink, { page, address, label, look });
}

/**
 * A link to the step that was worked on last.
 * @param {Steps & {label: string}} props
 */
export function LastStep({ lesson, steps, label }) {
  const place = Math.min(useStore(() => workOn(lesson)).last, steps.length);
  return h(StepLink, { lesson, place, step: steps[place - 1], label, look: "" });
}

/**
 * A lesson's progress bar, and the link to its first step that is not done.
 * @param {Steps & {words: Words}} props
 */
export function LessonProgress({ lesson, steps, words }) {
  useMigration(
    lesson,
    steps.map(([, , version]) => version),
  );
  const isBegun = Object.keys(useStore(() => workOn(lesson)).steps).length > 0;
  const name = useStore(studentName).trim();
  const marked = stepsDone(lesson);
  const done = steps.map(
    ([, , version], index) => marked.has(index + 1) && !isOld(version, stepWork(lesson, index + 1)),
  );
  const [next, count] = [done.indexOf(false), done.filter(Boolean).length];
  const revealed = steps.filter(
    ([, , version], k) => done[k] && isRightAfterReveal(version, stepWork(lesson, k + 1)),
  ).length;
  const again = () => {
    for (let place = steps.length; place > 0; place--) reopen(lesson, place);
  };
  const [[page, address]] = steps;
  const link =
    next < 0
      ? h(PageLink, { page, address, label: words.again, look: "button" })
      : h(StepLink, { lesson, place: next + 1, step: steps[next], label: count || isBegun ? words.on : words.start });
  return h(
    "div",
    { className: "row progress" },
    h("span", { onClick: next < 0 ? again : undefined }, link),
    h("progress", { max: steps.length, value: count, "aria-label": words.done }),
    h("span", { className: "note" }, `${count}/${steps.length}`),
    isBegun && name && h("span", { className: "note" }, fill(words.whose, { name })),
    revealed > 0 && h("span", { className: "note" }, fill(words.shown, { count: revealed })),
  );
}
