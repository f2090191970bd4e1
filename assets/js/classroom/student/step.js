/* A lesson's step, which holds its prediction and its question. See epidash/web/features/lessons/panel.py. */
import { findNodes } from "../../lib/markup.js";
import { h, React } from "../../lib/react.js";
import { expand, withoutUpload } from "../../state/links.js";
import { gate, state, subscribe, useStore } from "../../state/store.js";
import { labelled } from "../../ui/elements.js";
import { explainTerms } from "../../ui/terms.js";
import { isBegun, isOld, sanitiseAsked } from "../work/records.js";
import {
  addressOf,
  changeWork,
  isUnsaved,
  isWorkedOnHere,
  reopen,
  saveChart,
  stepWork,
  useMigration,
  useStepWork,
} from "../work/work.js";
import { isPreviousStudentsEntry } from "./reset.js";
import { isResultHidden } from "./visibility.js";

/** @import { Words } from "../../lib/text.js" */
/** @import { Questions, StepWork } from "../work/types.js" */

/**
 * @typedef {object} StepProps
 * @property {string} lesson
 * @property {number} place
 * @property {Questions} asks
 * @property {string[]} versions Of all steps of the lesson.
 * @property {string} opening The address at which it opens.
 * @property {string[]} controls The fields that a projector shows.
 * @property {Words} words
 */

const StepContext = React.createContext(/** @type {StepProps | null} */ (null));

/** A React hook for the step round a widget, the work on it, and the function that changes that work. */
export function useStep() {
  const step = /** @type {StepProps} */ (React.useContext(StepContext));
  /** @param {Partial<StepWork>} changes */
  const change = (changes) => changeWork(step.lesson, step.place, changes);
  return { ...step, work: useStepWork(step.lesson, step.place), change };
}

/** The attributes of a field for a number. A phone's decimal keypad would have no minus. */
export const NUMBER = { type: "text", autoComplete: "off", autoCapitalize: "off", spellCheck: false };

/** @type {(heading: string, text: string, attributes?: object) => React.ReactNode} Its terms explain themselves. */
export const paragraph = (heading, text, attributes) =>
  labelled(heading, h(React.Fragment, null, ...explainTerms(text)), attributes);

/**
 * A group of options, whose chosen place is held as a text.
 * @param {{options: string[], chosen: string, choose: (place: string) => void, id: string}} props
 */
export function Options({ options, chosen, choose, id }) {
  const choices = options.map((text, place) => {
    const box = { type: "radio", name: id, checked: chosen === String(place), onChange: () => choose(String(place)) };
    return h("label", null, h("input", box), text);
  });
  return h("div", { className: "options", role: "radiogroup", "aria-labelledby": id }, ...choices);
}

/**
 * A button that takes the focus to the first of these elements on the page. From there, Escape leads back.
 * @param {{to: string[], label: string}} props
 */
export function FocusButton({ to, label }) {
  /** @param {React.MouseEvent<HTMLElement>} event */
  const onClick = ({ currentTarget: button }) => {
    const target = /** @type {HTMLElement | undefined} */ (
      to.map((each) => document.querySelector(each)).find(Boolean)
    );
    if (!target) return;
    for (const fold of document.querySelectorAll("details")) fold.open ||= fold.contains(target);
    const input = target.querySelector(":checked:not(option)") ?? target.querySelector("input, select, textarea");
    /** @type {HTMLElement} */ (input ?? target).focus({ preventScroll: true });
    target.scrollIntoView({ block: "center" });
    target.onkeydown = ({ key }) => key !== "Escape" || button.focus();
  };
  return h("button", { type: "button", className: "jump", onClick }, label);
}

/** @type {(step: {lesson: string, place: number}) => boolean} Whether the page is at rest, and at this step. */
export const isAtStep = ({ lesson, place }) =>
  gate.isSettled && state.values["lesson-name"] === lesson && state.values["lesson-step"] === place;

/**
 * Save the step's address and its chart whenever the student changes the page, until the returned function is called.
 * An address from another student, or from an earlier version of the step, is replaced first.
 * @param {StepProps} step
 */
function autosavePage(step) {
  const { lesson, place, asks, opening } = step;
  /** @type {unknown[]} */
  let saved = [];
  const save = () => {
    const now = [state.values, isResultHidden(), state.isMidRun];
    const work = stepWork(lesson, place);
    const isFirst = isBegun(work) && !work.address;
    if (!isAtStep(step) || state.dragging || (!isFirst && now.every((part, k) => part === saved[k]))) return;
    const isFresh = now[0] !== saved[0];
    saved = now;
    const isChanged = isOld(asks.version, work);
    if (isChanged && !isFresh) return; // It may be this tab that has the older version.
    if (isChanged || isPreviousStudentsEntry()) {
      state.visit++;
      const language = /&lang=\w+/.exec(state.address)?.[0] ?? "";
      gate.open(state.page, expand(addressOf(work, opening, asks.version)) + language);
      if (isChanged) reopen(lesson, place);
      return;
    }
    if (!isWorkedOnHere(lesson)) return;
    const [chart] = isResultHidden() ? [] : findNodes(state.parts.view, (name) => name === "Chart");
    if (chart)
      saveChart(lesson, place, { figure: chart[1].figure, summary: chart[1].summary, isMidRun: state.isMidRun });
    const address = withoutUpload(state.address).replace(/&lang=\w+/, "");
    changeWork(lesson, place, { address, asked: sanitiseAsked({ ...asks, among: step.versions }), isSent: false });
  };
  save();
  return subscribe(save);
}

/** @param {StepProps & {children?: React.ReactNode}} props */
export function Step({ children, ...step }) {
  const { lesson, place, asks, words } = step;
  useMigration(lesson, step.versions);
  React.useEffect(() => autosavePage(step), [lesson, place, asks]);
  const { earlier, tries } = useStepWork(lesson, place);
  const wasChanged = tries.length === 0 && earlier.slice(-1).some((last) => isOld(asks.version, last));
  const stage = useStore(() => (isResultHidden() ? "predict" : "try"));
  const isNotStored = useStore(() => isUnsaved(lesson));
  return h(
    StepContext.Provider,
    { value: step },
    h(
      "div",
      { className: "step", "data-stage": stage, "data-kind": asks.kind },
      wasChanged && h("p", { className: "made", role: "status" }, words.changed),
      children,
      isNotStored && h("p", { className: "hint problem", role: "alert" }, words.notKept),
    ),
  );
}
