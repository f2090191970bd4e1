/* The files of a class. They are read here, and stay in this page's memory until it is closed. */
import { FileChooser } from "../../controls/buttons.js";
import { useFileDrop } from "../../controls/upload.js";
import { h, React } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { edit, editSilently, useValue } from "../../state/edits.js";
import { emitChange, useStore } from "../../state/store.js";
import { Hint, onValue } from "../../ui/elements.js";
import { readWorkFile } from "../work/work-file.js";
import { addSubmission } from "./class-table.js";

/** @import { Words } from "../../lib/text.js" */
/** @import { Submissions } from "./class-table.js" */

/** @type {Submissions} */
const EMPTY = { students: [], leftOut: [] };
let submissions = EMPTY;

/** A React hook for the files that have been read. */
export const useSubmissions = () => useStore(() => submissions);

/** @param {Submissions} next */
function setSubmissions(next) {
  submissions = next;
  emitChange();
}

/**
 * @param {File} file
 * @param {number} largest
 * @param {string[]} lessons
 */
async function readSubmission(file, largest, lessons) {
  if (file.size > largest) return "tooLarge";
  const work = await file.text().then(readWorkFile, () => "unreadable");
  return typeof work === "string" || lessons.includes(work.lesson) ? work : "unknown";
}

/**
 * @param {object} props
 * @param {string} props.field The key that names the lesson whose results are shown.
 * @param {Record<string, string>} props.titles
 * @param {number} props.most
 * @param {number} props.largest
 * @param {Words} props.words
 */
export function ClassFiles({ field, titles, most, largest, words }) {
  const { students, leftOut } = useSubmissions();
  const chosen = useValue(field);
  const [refused, setRefused] = React.useState(0);
  /** @param {File[]} files */
  const load = async (...files) => {
    const count = submissions.students.length + files.length;
    setRefused(count > most ? count : 0);
    if (count > most) return;
    const read = [];
    const known = Object.keys(titles);
    for (const file of files) read.push({ file: file.name, work: await readSubmission(file, largest, known) });
    setSubmissions(read.reduce((sum, { file, work }) => addSubmission(sum, file, work), submissions));
  };
  useFileDrop(load);

  /** @param {string} lesson */
  const countOf = (lesson) => students.filter((student) => student.lesson === lesson).length;
  const lessons = Object.keys(titles).filter(countOf);
  const commonest = [...lessons].sort((one, other) => countOf(other) - countOf(one))[0];
  const isShown = lessons.includes(String(chosen));
  React.useEffect(() => {
    if (commonest && !isShown) editSilently(field, commonest);
  }, [commonest, isShown]);

  const onChange = onValue((lesson) => edit({ field }, lesson));
  const options = lessons.map((lesson) => h("option", { value: lesson }, `${titles[lesson]} (${countOf(lesson)})`));
  const reasons = leftOut.map(({ file, reason, twin = "" }) =>
    h("li", null, h("bdi", null, file), ": ", fill(words[reason], { file: twin })),
  );
  const counts = [fill(words.read, { count: students.length }), fill(words.leftOut, { count: leftOut.length })];
  const hasAny = students.length + leftOut.length > 0;
  return h(
    "div",
    { className: "control select class-files" },
    h(FileChooser, { label: words.choose, load, multiple: true }),
    h(Hint, { problem: refused ? fill(words.tooMany, { count: refused }) : null }),
    h(
      "div",
      { className: "row" },
      h("p", { role: "status" }, hasAny && counts.slice(0, leftOut.length ? 2 : 1).join(" · ")),
      lessons.length > 1 && h("select", { "aria-label": words.lesson, value: chosen, onChange }, ...options),
      hasAny && h("button", { onClick: () => setSubmissions(EMPTY) }, words.clear),
    ),
    reasons.length > 0 && h("ul", { className: "warnings", tabIndex: 0 }, ...reasons),
  );
}
