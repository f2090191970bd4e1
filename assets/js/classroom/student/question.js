/* A step's task, its question with the tries at it, and the explanation in the student's own words. */
import { h, React } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { editSilently, useProblem } from "../../state/edits.js";
import { language, state, useStore } from "../../state/store.js";
import { Hint, note, onValue } from "../../ui/elements.js";
import {
  givenText,
  hasRightTry,
  hasTried,
  isOld,
  isPercentage,
  MAX_TEXT_LENGTH,
  parseAnswer,
  possibleValues,
} from "../work/records.js";
import { isWorkedOnElsewhere, markDone, stepWork } from "../work/work.js";
import { FocusButton, isAtStep, NUMBER, Options, paragraph, useStep } from "./step.js";
import { isResultHidden } from "./visibility.js";

/**
 * A React hook that keeps the verdict at the student's last try, whatever has happened to the address since.
 * An answer that came with a link, and that this student has never given, stays.
 * @param {string} field
 */
function useLastTry(field) {
  const step = useStep();
  const wanted = useStore(() => {
    const [work, given] = [stepWork(step.lesson, step.place), state.values[field]];
    if (!isAtStep(step) || state.problems[field] || isOld(step.asks.version, work)) return null;
    const isForeign = given !== undefined && !hasTried(work, given);
    return isForeign || given === work.tries.at(-1) ? null : (work.tries.at(-1) ?? "");
  });
  React.useEffect(() => {
    if (wanted !== null && isAtStep(step)) editSilently(field, wanted);
  }, [wanted]);
}

function Explanation() {
  const { asks, words, work, change } = useStep();
  const id = React.useId();
  const onChange = onValue((explanation) => change({ explanation }));
  return h(
    "div",
    { className: "own-words" },
    paragraph(words.reflect, asks.reflect, { id }),
    h("textarea", { "aria-labelledby": id, rows: 3, maxLength: MAX_TEXT_LENGTH, value: work.explanation, onChange }),
  );
}

/** @param {{field: string, children?: React.ReactNode}} props The children are the verdict on the last answer. */
export function Question({ field, children }) {
  const { asks, controls, words, work, change } = useStep();
  const { options } = asks;
  const refusal = useProblem(field);
  const [isMissing, setMissing] = React.useState(false);
  const id = React.useId();
  useLastTry(field);
  if (useStore(isResultHidden)) return null;
  const isWrongUnit = asks.isCount && isPercentage(work.answer);
  const complaint = work.answer.trim() ? isWrongUnit && words["needs.count"] : words["needs.answer"];
  /** @param {React.FormEvent} event */
  const onSubmit = (event) => {
    event.preventDefault();
    setMissing(Boolean(complaint));
    if (complaint) return;
    const value = parseAnswer(work.answer, language(), asks.isInPercent);
    editSilently(field, value); // This asks the server for its verdict.
    // The try is stored at once, so that it counts even if its verdict never arrives.
    if (typeof value === "number" && value !== work.tries.at(-1)) change({ tries: [...work.tries, value] });
  };
  const choose = (/** @type {string} */ answer) => change({ answer });
  const onChange = onValue(choose);
  const box = h("input", { ...NUMBER, "aria-labelledby": id, maxLength: 100, value: work.answer, onChange });
  const problem = (isMissing && complaint) || refusal;
  const tries = work.tries.map((value) => givenText(options, value, language())).join(" · ");
  return h(
    React.Fragment,
    null,
    paragraph(words.try, asks.task, { className: "task" }),
    controls.length > 0 &&
      h(FocusButton, { to: controls.map((key) => `[data-field="${CSS.escape(key)}"]`), label: words.toControl }),
    h(
      "form",
      { onSubmit },
      paragraph(words.answer, asks.question, { id }),
      options.length > 0 && h(Options, { id, options, chosen: work.answer, choose }),
      h("div", { className: "row" }, options.length === 0 && box, h("button", null, words.check)),
      h(Hint, { problem }),
      h("div", { "aria-live": "polite" }, !problem && children),
      work.tries.length > 1 && h("p", { className: "note tries" }, `${words.tries}: ${tries}`),
    ),
    asks.reflect && h(Explanation),
  );
}

/**
 * The verdict on an answer, for as long as that answer stands in the field.
 * @param {{value: number, isRight: boolean, children?: React.ReactNode}} props
 */
export function Verdict({ value, isRight, children }) {
  const { asks, lesson, words, work, change } = useStep();
  const [firstAnswer] = React.useState(work.answer);
  const isOwn = work.tries.includes(value) && !isOld(asks.version, work);
  const isForeign = !hasTried(work, value);
  const isShown = isForeign ? work.answer === firstAnswer : isOwn && possibleValues(work.answer).includes(value);
  const noteShown = () => work.shownAfter === null && change({ shownAfter: work.tries.length });
  React.useEffect(() => {
    if (isOwn && work.verdicts[value] !== isRight && !isWorkedOnElsewhere(lesson))
      change({ verdicts: { ...work.verdicts, [value]: isRight } });
    if (isForeign && isRight && isShown) noteShown();
  }, [value, isRight, isOwn]);
  const origin = isForeign && fill(words.fromLink, { answer: givenText(asks.options, value, language()) });
  if (!isShown) return null;
  return h("div", { onToggleCapture: noteShown }, origin && note(origin), children);
}

/** A widget that shows nothing. It stands in a right verdict, and notes the step as done if that is this student's. */
export function StepDone() {
  const { lesson, place, work } = useStep();
  const isSolved = hasRightTry(work);
  React.useEffect(() => {
    if (isSolved) markDone(lesson, place);
  }, [isSolved]);
  return null;
}
