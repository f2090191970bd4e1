/* A student's work as a document, which is shown, printed and saved as it is. It shows no more than each step has. */
import { loadPlotly, useHasPlotly } from "../../charts/render/draw.js";
import { thumbnailUrl } from "../../charts/render/image.js";
import { useSustained } from "../../lib/hooks.js";
import { formatNumber } from "../../lib/numbers.js";
import { h, React } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { linkTo } from "../../state/links.js";
import { language } from "../../state/store.js";
import { labelled, note } from "../../ui/elements.js";
import { askedIn, attemptsIn, hasSketch, isOld, predictionText, SIGNS, triesOf } from "../work/records.js";
import { describeDifference, sketchFigure } from "../work/sketch.js";

/** @import { Figure } from "../../charts/figure/figures.js" */
/** @import { Words } from "../../lib/text.js" */
/** @import { SolvedStep, StepWork } from "../work/types.js" */
/** @typedef {{step: SolvedStep, work: StepWork, chart: import("../work/work.js").SavedChart | null}} Worked */

const PLOTLY_TIMEOUT = 4000; // ms for Plotly to arrive, after which the work can be saved without its charts

/** @type {(step: SolvedStep, work: StepWork) => boolean} Whether the student has done the task, or gone on to answer. */
const isPastResult = (step, work) =>
  !isOld(step.version, work) &&
  work.status !== "open" &&
  (work.sawResult || work.tries.length > 0 || work.answer !== "");

/** @type {(step: SolvedStep, work: StepWork) => boolean} */
const isDrawn = (step, work) => Boolean(step.blank) && hasSketch(work) && !isOld(step.version, work);

/** @type {(worked: Worked, label: string) => (Figure | null)[]} A step's last chart, and each attempt's sketch. */
function figuresOf({ step, work, chart }, label) {
  const sketches = attemptsIn(work).map((each) =>
    isDrawn(step, each)
      ? sketchFigure(isPastResult(step, each) ? step : { ...step, result: {} }, [each.sketch], label)
      : null,
  );
  return [chart && (!chart.isMidRun || isPastResult(step, work)) ? chart.figure : null, ...sketches];
}

/**
 * A React hook for each step's pictures, as data URLs.
 * @param {Worked[]} steps
 * @param {string} label Of a sketch.
 */
export function useThumbnails(steps, label) {
  const figures = React.useMemo(() => steps.map((each) => figuresOf(each, label)), [steps, label]);
  const [drawn, setDrawn] = React.useState({ of: {}, pictures: /** @type {string[][]} */ ([]) });
  const isLoaded = useHasPlotly();
  const isLate = useSustained(!isLoaded, PLOTLY_TIMEOUT);
  React.useEffect(() => {
    let isWanted = true;
    /** @param {Figure | null} figure */
    const draw = (figure) => (figure ? thumbnailUrl(figure).catch(() => "") : "");
    if (!isLoaded) loadPlotly();
    else
      Promise.all(figures.map((own) => Promise.all(own.map(draw)))).then(
        (pictures) => isWanted && setDrawn({ of: figures, pictures }),
      );
    return () => {
      isWanted = false;
    };
  }, [isLoaded, figures]);
  const pictures = drawn.of === figures ? drawn.pictures : [];
  const isLacking = figures.some((own, index) => own.some((figure, k) => figure && !pictures[index]?.[k]));
  const isDrawing = isLacking && drawn.of !== figures && !isLate;
  return { pictures, isDrawing, lacksSome: isLacking && !isDrawing };
}

/** @param {Worked & {place: number, pictures?: string[], words: Words}} props */
export function StepReport({ step, work, chart, place, pictures: [picture, ...sketches] = [], words }) {
  /** @type {(heading: string, text: string, ...below: React.ReactNode[]) => React.ReactNode} */
  const asked = (heading, text, ...below) => text && h("div", null, labelled(heading, text), ...below);
  /** @type {(...text: React.ReactNode[]) => React.ReactNode} */
  const own = (...text) => h("p", { className: text[0] ? "own" : "own note" }, ...(text[0] ? text : [words.none]));
  const attempts = attemptsIn(work).length ? attemptsIn(work) : [work];
  const parts = triesOf(step, attempts).flatMap((tries, index) => {
    const attempt = attempts[index];
    const [then, isPast, old] = [askedIn(step, attempt), isPastResult(step, attempt), isOld(step.version, attempt)];
    const guess =
      isPast && isDrawn(step, attempt)
        ? describeDifference(attempt.sketch, step.result, words, language())
        : predictionText(then, attempt, words, language());
    const result = isPast && step.result.text && h("small", null, ` · ${words.result}: ${step.result.text}`);
    const marked = tries.map(({ given, mark }) =>
      h(
        "span",
        { className: `try ${mark}` },
        formatNumber(given, language()),
        " ",
        h("small", null, `${SIGNS[mark]} ${words[mark]}`),
      ),
    );
    const title = [attempts.length > 1 && fill(words.round, { number: index + 1 }), old && words.earlierVersion];
    const isUnpredicted = then.predict && attempt.status === "open" && !tries.length && !attempt.explanation;
    return [
      title.some(Boolean) && note(title.filter(Boolean).join(" · ")),
      asked(
        words.predict,
        then.predict,
        sketches[index] && h("img", { src: sketches[index], alt: words.sketch }),
        own(guess, result),
      ),
      !isUnpredicted && !old && asked(words.try, step.task),
      !isUnpredicted && asked(words.answer, then.question, own(...marked)),
      !isUnpredicted && asked(words.reflect, step.reflect || (attempt.explanation && " "), own(attempt.explanation)),
    ];
  });
  const { address } = attempts[attempts.length - 1];
  const href = address && new URL(linkTo(step.page, address), location.href).href;
  return h(
    "section",
    null,
    h("h3", null, `${place}. ${step.title}`),
    ...parts,
    href &&
      h(
        "figure",
        null,
        picture && h("img", { src: picture, alt: chart?.summary }),
        h("a", { href }, words.open),
        h("small", { className: "link" }, href.length < 600 ? href : ""),
      ),
  );
}
