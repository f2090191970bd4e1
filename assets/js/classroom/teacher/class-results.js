/* What a class has predicted and answered: a card for each step, without names, and then the table with them. */
import { Chart } from "../../charts/widget/chart.js";
import { saveFile } from "../../lib/files.js";
import { formatNumber, tidy } from "../../lib/numbers.js";
import { h, React } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { language } from "../../state/store.js";
import { labelled, note } from "../../ui/elements.js";
import { alignToSteps, attemptsIn, SIGNS } from "../work/records.js";
import { peakOf, peakWords, sketchFigure } from "../work/sketch.js";
import { useSubmissions } from "./class-files.js";
import { csvOf, histogramOf, nameOf, predictionIn, quantile, recordOf } from "./class-table.js";

/** @import { Figure, Part } from "../../charts/figure/figures.js" */
/** @import { Words } from "../../lib/text.js" */
/** @import { Outline, SolvedStep, StepWork } from "../work/types.js" */
/** @import { StepRecord, Student } from "./class-table.js" */
/** @typedef {{step: SolvedStep, made: StepWork[], words: Words, axes: Part}} Guesses */

/** @type {(figure: Figure, summary: string) => React.ReactNode} */
const summarisedChart = (figure, summary) =>
  h(React.Fragment, null, h(Chart, { figure, summary, look: "small" }), h("p", null, summary));

/** @param {Guesses} props */
function Sketches({ step, made, words }) {
  const sketches = made.map(({ sketch }) => sketch).filter((sketch) => sketch.length);
  if (!sketches.length) return null;
  const peaks = sketches.map(peakOf);
  const [times, heights] = [peaks.map(([time]) => time), peaks.map(([, height]) => height)];
  const median = peakWords([quantile(times, 0.5), quantile(heights, 0.5)], step.result, language());
  return summarisedChart(sketchFigure(step, sketches, words.sketches), fill(words.ownPeaks, median));
}

/** @param {Guesses} props */
function Numbers({ step: { result }, made, words, axes }) {
  const guesses = made.flatMap(({ value }) => value ?? []);
  if (!guesses.length) return null;
  const { start, width, counts, beyond } = histogramOf(guesses, result.value ?? 0);
  const [low, median, high] = [0, 0.5, 1].map((share) => formatNumber(tidy(quantile(guesses, share)), language()));
  const summary = [
    fill(low === high ? words.alike : words.spread, { low, median, high }),
    beyond ? fill(words.beyond, { count: beyond }) : "",
  ];
  const x = counts.map((_, bin) => tidy(start + (bin + 0.5) * width));
  const bars = { type: "bar", x, y: counts, width: 0.92 * width, marker: { color: "var(--T)" }, showlegend: false };
  const top = Math.max(...counts);
  const [rule] = axes.shapes;
  const layout = {
    ...axes,
    xaxis: { ...axes.xaxis, range: [start - width / 2, start + (counts.length + 0.5) * width] },
    yaxis: { ...axes.yaxis, range: [0, 1.25 * top], dtick: Math.ceil(top / 5) },
    shapes: [{ ...rule, x0: result.value, x1: result.value, label: { text: `${words.result}: ${result.text}` } }],
  };
  return summarisedChart({ data: [{ ...bars, hoverinfo: "skip" }], layout }, summary.join(" ").trim());
}

/** @param {Guesses} props */
function Choices({ step, made, words }) {
  const rows = step.guesses.map((text, place) => {
    const count = made.filter(({ value }) => value === place).length;
    const mark = step.result.right?.includes(place) && h("b", { className: "right" }, ` ✓ ${words.result}`);
    const bar = h("progress", { max: made.length || 1, value: count, "aria-hidden": true });
    return h("li", null, h("span", null, text, mark), bar, h("b", null, count));
  });
  return h("ul", { className: "tally" }, ...rows);
}

/** @param {{texts: string[]}} props */
const Quotes = ({ texts }) =>
  h("ul", { className: "quotes", tabIndex: 0 }, ...texts.map((text) => h("li", { dir: "auto" }, text)));

/** @param {Guesses} props */
const Sentences = ({ made }) => h(Quotes, { texts: made.map(({ guess }) => guess) });

const PREDICTION_VIEWS = { sketch: Sketches, number: Numbers, choice: Choices, words: Sentences };

/** @param {Omit<Guesses, "made"> & {place: number, records: StepRecord[]}} props */
function StepCard({ step, place, records, words, axes }) {
  const made = records.flatMap((record) => record.made ?? []);
  const stale = records.filter(({ predicted }) => predicted.status === "made").length - made.length;
  const outcomes = records.map(({ counted, isSolved }) => {
    if (counted[0]?.isOld) return "old";
    if (isSolved) return counted[0].mark === "right" ? "first" : "later";
    return counted.some(({ mark }) => mark === "shown") ? "shown" : "open";
  });
  const [first, later, open, shown, old] = ["first", "later", "open", "shown", "old"].map(
    (outcome) => outcomes.filter((each) => each === outcome).length,
  );
  const texts = records.map(({ explanation }) => explanation.trim()).filter(Boolean);
  return h(
    "section",
    { className: "card class-step" },
    h("h2", null, `${place}. ${step.title}`),
    step.kind && labelled(words.predict, step.predict),
    step.kind && note(fill(words.predictions, { count: made.length, missing: records.length - made.length - stale })),
    stale > 0 && note(fill(words.earlierPredictions, { count: stale })),
    step.kind && made.length > 0 && h(PREDICTION_VIEWS[step.kind], { step, made, words, axes }),
    labelled(words.answer, step.question),
    h("p", null, `${words.rightAnswer}: `, h("b", null, step.answer)),
    note(fill(words.answers, { first, later, open })),
    shown > 0 && note(fill(words.shownAnswers, { count: shown })),
    old > 0 && note(fill(words.earlierAnswers, { count: old })),
    step.reflect && labelled(words.reflect, step.reflect),
    texts.length > 0 && h(Quotes, { texts }),
  );
}

/**
 * The cells of one student on one step, by the titles of their columns.
 * @param {SolvedStep} step
 * @param {StepRecord} record
 * @param {Words} words
 * @returns {[string, React.ReactNode][]}
 */
function cellsOf(step, record, words) {
  const sketch = step.kind === "sketch" ? (record.made?.sketch ?? []) : [];
  const guess = sketch.length
    ? fill(words.peak, peakWords(peakOf(sketch), step.result, language()))
    : predictionIn(step, record, words, language());
  const tries = record.tries.map(({ given, mark, isOld }) => {
    const sign = h("i", { role: "img", "aria-label": words[mark] }, SIGNS[mark]);
    const remark = [mark === "shown" && words.shown, isOld && words.earlierVersion].filter(Boolean).join(", ");
    return h(
      "span",
      { className: `try ${mark}` },
      formatNumber(given, language()),
      " ",
      sign,
      remark && h("small", null, ` ${remark}`),
    );
  });
  const explanation = h("div", { className: "written", dir: "auto" }, record.explanation);
  /** @type {[string, string, React.ReactNode][]} */
  const cells = [
    [step.predict, words.prediction, guess],
    [step.question, words.given, h(React.Fragment, null, ...tries)],
    [step.reflect, words.explanation, explanation],
  ];
  return cells.filter(([isAsked]) => isAsked).map(([, title, cell]) => [title, cell]);
}

/** @param {{outline: Outline, students: Student[], words: Words}} props */
function Table({ outline, students, words }) {
  const { steps } = outline;
  const titles = steps.map((step, index) =>
    cellsOf(step, recordOf(students[0], step, index), words).map(([title]) => title),
  );
  const groups = steps.map(({ title }, index) =>
    h("th", { scope: "colgroup", colSpan: titles[index].length }, `${index + 1}. ${title}`),
  );
  const tall = [words.student, words.solved].map((title) => h("th", { scope: "col", rowSpan: 2 }, title));
  const rows = students.map((student) => {
    const solved = steps.filter((step, index) => recordOf(student, step, index).isSolved).length;
    const cells = steps.flatMap((step, index) => cellsOf(step, recordOf(student, step, index), words));
    return h(
      "tr",
      null,
      h("th", { scope: "row", title: student.file }, h("bdi", null, nameOf(student))),
      h("td", null, `${solved}/${steps.length}`),
      ...cells.map(([, cell]) => h("td", null, cell)),
    );
  });
  const lower = titles.flat().map((title) => h("th", { scope: "col" }, title));
  const head = h("thead", null, h("tr", null, ...tall, ...groups), h("tr", null, ...lower));
  return h("div", { className: "table class", tabIndex: 0 }, h("table", null, head, h("tbody", null, ...rows)));
}

/**
 * What the teacher must know to read the table correctly.
 * @type {(outline: Outline, students: Student[], words: Words) => string[]}
 */
function warningsOn({ version, steps }, students, words) {
  /** @type {(some: Student[]) => string} */
  const namesOf = (some) => some.map(nameOf).join(", ");
  /** @param {Student} student */
  const lacksVersions = (student) => student.steps.flatMap(attemptsIn).some(({ asked }) => !asked);
  const files = students.filter(
    (one) =>
      one.version !== version && (lacksVersions(one) || one.steps.slice(steps.length).flatMap(attemptsIn).length > 0),
  );
  const changed = steps.map((step, index) => namesOf(students.filter((one) => recordOf(one, step, index).hasOld)));
  const ids = new Set(students.map(({ id }) => id));
  const groups = [...ids].map((id) => students.filter((one) => one.id === id)).filter(({ length }) => length > 1);
  return [
    files.length > 0 ? fill(words.otherVersion, { files: files.map(({ file }) => file).join(", ") }) : "",
    ...changed.map((names, index) => names && fill(words.changedSteps, { number: index + 1, names })),
    ...groups.map((group) => fill(words.shared, { names: namesOf(group) })),
  ].filter(Boolean);
}

/** @param {{outline: Outline, words: Words, axes: Guesses["axes"]}} props */
export function ClassResults({ outline, words, axes }) {
  const versions = outline.steps.map(({ version }) => version);
  const students = useSubmissions()
    .students.filter(({ lesson }) => lesson === outline.name)
    .map((one) => ({ ...one, steps: alignToSteps(versions, one.steps) }))
    .sort((one, other) => nameOf(one).localeCompare(nameOf(other), language(), { numeric: true }));
  if (!students.length) return null;
  const warnings = warningsOn(outline, students, words).map((text) => h("li", null, text));
  /** @type {(label: string, style: "en" | "de") => React.ReactNode} */
  const download = (label, style) => {
    const file = () => new Blob([csvOf(outline, students, words, style)], { type: "text/csv" });
    return h(
      "button",
      { onClick: () => saveFile(file(), `class-${outline.name}${style === "de" ? "-excel" : ""}.csv`) },
      label,
    );
  };
  const downloads = h(
    "div",
    { className: "row" },
    download(words.csv, "en"),
    language() === "de" && download(words.excel, "de"),
  );
  const cards = outline.steps.map((step, index) =>
    h(StepCard, { step, place: index + 1, records: students.map((one) => recordOf(one, step, index)), words, axes }),
  );
  return h(
    React.Fragment,
    null,
    h(
      "section",
      { className: "card wide" },
      h("div", { className: "row head" }, h("h2", null, outline.title), downloads),
      warnings.length > 0 && h("ul", { className: "warnings", tabIndex: 0 }, ...warnings),
    ),
    ...cards,
    h("section", { className: "card wide" }, h("h2", null, words.students), h(Table, { outline, students, words })),
  );
}
