/* The way through a lesson: what is done, the links to where a step was left, and starting afresh. */
import { closeDialog, showDialog } from "../page/dialog.js";
import { PageLink } from "../page/link-buttons.js";
import { h, React } from "../react.js";
import { go } from "../state/navigation.js";
import { useStore } from "../state/store.js";
import { forgetAddresses } from "../state/tab-memory.js";
import { forgetWork, noteDone, stepsDone, useStepWork, workOn } from "./work.js";

/** @import { Words } from "./types.js" */
/** @typedef {{lesson: string, steps: [page: string, address: string][]}} Steps */

/**
 * A widget that shows nothing, and notes a step as done.
 * @param {{lesson: string, step: number}} props
 */
export function StepDone({ lesson, step }) {
  React.useEffect(() => noteDone(lesson, step), [lesson, step]);
  return null;
}

/**
 * A link to a step as it was left, or else to the address at which it opens.
 * @param {{lesson: string, place: number, page: string, address: string, label: string, look?: string}} props
 */
export function StepLink({ lesson, place, page, address, label, look = "button" }) {
  return h(PageLink, { page, address: useStepWork(lesson, place).address || address, label, look });
}

/**
 * A link to the step that was worked on last.
 * @param {Steps & {label: string}} props
 */
export function LastStep({ lesson, steps, label }) {
  const place = Math.min(workOn(lesson).last, steps.length);
  const [page, address] = steps[place - 1];
  return h(StepLink, { lesson, place, page, address, label, look: "" });
}

/**
 * A lesson's progress bar, and the link to its first step that is not done.
 * @param {Steps & {words: Words}} props
 */
export function LessonProgress({ lesson, steps, words }) {
  const isBegun = Object.keys(useStore(() => workOn(lesson)).steps).length > 0;
  const done = stepsDone(lesson);
  const next = steps.findIndex((_, index) => !done.has(index + 1));
  const place = Math.max(next, 0) + 1;
  const [page, address] = steps[place - 1];
  const count = steps.filter((_, index) => done.has(index + 1)).length;
  const label = next < 0 ? words.again : count || isBegun ? words.on : words.start;
  return h(
    "div",
    { className: "row progress" },
    h(StepLink, { lesson, place, page, address, label }),
    h("progress", { max: steps.length, value: count, "aria-label": words.done }),
    h("span", { className: "note" }, `${count}/${steps.length}`),
  );
}

/** @param {{words: Words}} props */
export function StartAfresh({ words }) {
  const confirm = () => {
    closeDialog();
    go("lessons", "format=1"); // First, as an open step would store its address again.
    forgetWork();
    forgetAddresses();
  };
  const choices = h(
    "div",
    { className: "row" },
    h("button", { className: "primary", onClick: confirm }, words.confirm),
    h("button", { onClick: closeDialog }, words.keep),
  );
  const ask = () => showDialog(words.label, h("div", null, h("p", null, words.warning), choices));
  return h("button", { onClick: ask }, words.label);
}
