/* A step's prediction: first its field, and then the guess beside the result. */
import { tidy } from "../../lib/numbers.js";
import { h, React } from "../../lib/react.js";
import { language, state, useStore } from "../../state/store.js";
import { Hint, note, onValue } from "../../ui/elements.js";
import { extractNumber, hasSketch, isPercentage, MAX_TEXT_LENGTH, predictionText } from "../work/records.js";
import { describeDifference } from "../work/sketch.js";
import { changeWork, isWorkedOnElsewhere, useStepWork } from "../work/work.js";
import { FocusButton, NUMBER, Options, paragraph, useStep } from "./step.js";
import { isResultHidden } from "./visibility.js";

/** @import { Words } from "../../lib/text.js" */

/**
 * The form that ends a prediction, round its field if it has one.
 * @param {object} props
 * @param {import("../work/types.js").Questions["kind"]} props.kind
 * @param {string} props.lesson
 * @param {number} props.place
 * @param {Words} props.words
 * @param {number | null} [props.whole] Without it, a percentage stays as it was typed.
 * @param {React.ReactNode} [props.children]
 */
export function PredictionForm({ kind, lesson, place, words, whole, children }) {
  const work = useStepWork(lesson, place);
  const [isMissing, setMissing] = React.useState(false);
  React.useEffect(() => setMissing(false), [work]);
  /** @param {React.FormEvent} event */
  const onSubmit = (event) => {
    event.preventDefault();
    const number = extractNumber(work.guess, language());
    const unit = isPercentage(work.guess) ? whole && whole / 100 : 1;
    const isNumber = kind !== "words" && typeof number === "number";
    const value = isNumber && unit ? tidy(number * unit) : null;
    const isGiven = kind === "sketch" ? work.sketch.length > 1 : kind === "words" ? work.guess.trim() : isNumber;
    if (isGiven) changeWork(lesson, place, { status: "made", value });
    else setMissing(true);
  };
  return h(
    "form",
    { className: "commit lead", onSubmit },
    children,
    h(
      "div",
      { className: "row" },
      h("button", { className: "primary" }, words.commit),
      h("button", { type: "button", onClick: () => changeWork(lesson, place, { status: "skipped" }) }, words.skip),
    ),
    h(Hint, { problem: isMissing ? words[`needs.${kind}`] : null }),
  );
}

/** @param {{id: string}} props */
function Guess({ id }) {
  const { asks, lesson, place, words, work, change } = useStep();
  const { kind } = asks;
  const choose = (/** @type {string} */ guess) => change({ guess });
  const typing = { "aria-labelledby": id, maxLength: MAX_TEXT_LENGTH, value: work.guess, onChange: onValue(choose) };
  if (kind === "sketch") return h(FocusButton, { to: [".pad"], label: words.toAxes }); // Its buttons are below the axes.
  return h(
    PredictionForm,
    { kind, lesson, place, words, whole: asks.whole },
    kind === "words" && h("textarea", { ...typing, rows: 2 }),
    kind === "number" && h("input", { ...typing, ...NUMBER }),
    kind === "choice" && h(Options, { id, options: asks.guesses, chosen: work.guess, choose }),
  );
}

/** @param {{children?: React.ReactNode}} props The children are the result, or what stands in for it. */
export function Prediction({ children }) {
  const { asks, words, work } = useStep();
  const isOpen = useStore(isResultHidden);
  const id = React.useId();
  const made = React.useRef(/** @type {HTMLDivElement | null} */ (null));
  const wasOpen = React.useRef(isOpen);
  React.useEffect(() => {
    if (wasOpen.current && !isOpen) made.current?.focus(); // Its button has gone.
    wasOpen.current = isOpen;
  }, [isOpen]);
  if (!asks.kind) return null;
  const guess = predictionText(asks, work, words, language()) || words.skipped;
  const isDrawn = asks.kind === "sketch" && work.status === "made";
  return h(
    "div",
    { className: "prediction" },
    paragraph(words.predict, asks.predict, { id }),
    isOpen
      ? h(Guess, { id })
      : h(
          "div",
          { ref: made, className: "made", tabIndex: -1, "aria-live": "polite" },
          !isDrawn && h("p", null, h("span", null, `${words.guess}: `), h("b", null, guess)),
          children,
        ),
  );
}

/** @param {{result: import("../work/types.js").Result}} props */
export function Result({ result }) {
  const { lesson, words, work, change } = useStep();
  const isMidRun = useStore(() => state.isMidRun);
  React.useEffect(() => {
    // A player that has only just appeared may have yet to say that it is in the middle of its run.
    const timer = setTimeout(
      () => isMidRun || work.sawResult || isWorkedOnElsewhere(lesson) || change({ sawResult: true }),
    );
    return () => clearTimeout(timer);
  }, [isMidRun, work.sawResult]);
  if (isMidRun) return note(words.midRun);
  if (!result.curve) return h("p", null, h("span", null, `${words.result}: `), h("b", null, result.text));
  return hasSketch(work) ? h("p", null, describeDifference(work.sketch, result, words, language())) : null;
}
