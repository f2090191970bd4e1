/* The page on which a student saves their work on one lesson. */
import { saveFile } from "../../lib/files.js";
import { h, React } from "../../lib/react.js";
import { filled } from "../../lib/text.js";
import { owner } from "../../state/session.js";
import { language, useStore } from "../../state/store.js";
import { note, onValue } from "../../ui/elements.js";
import { PrintButton } from "../../ui/modes.js";
import { attemptsIn, hasRightTry, inOrder, isOld, withVerdicts } from "../work/records.js";
import {
  changeWork,
  isWorkedOnElsewhere,
  keptChart,
  noteDone,
  setStudentName,
  stepWork,
  studentName,
  useSteps,
  workOn,
} from "../work/work.js";
import { LONGEST_NAME, readWork, writeWork, writeWorkFile } from "../work/work-file.js";
import { StepRecord, usePictures } from "./work-report.js";

/** @import { Words } from "../../lib/text.js" */
/** @import { Outline } from "../work/types.js" */

// A frame has a storage of its own, so the work leaves it in a link's fragment, which is never sent to a server.
const carried = { owner: owner(), work: readWork(new URLSearchParams(location.hash.slice(1)).get("work")) };

/** @param {{link: string, words: Words}} props */
function WayOut({ link, words }) {
  const onFocus = (/** @type {{target: HTMLInputElement}} */ { target }) => target.select();
  return h(
    "div",
    { className: "way-out" },
    h("p", null, words.framed),
    h("a", { href: link, target: "_blank" }, words.ownTab),
    h("input", { type: "text", readOnly: true, value: link, onFocus, "aria-label": words.ownTab }),
  );
}

/** @param {{outline: Outline, style: string, words: Words}} props */
export function HandIn({ outline, style, words }) {
  const { name: lesson, version } = outline;
  const isCarried = typeof carried.work !== "string" && carried.work.lesson === lesson && carried.owner === owner();
  const brought = isCarried ? /** @type {import("../work/work-file.js").HandedIn} */ (carried.work) : null;
  const [stored, storedName] = [useStore(() => workOn(lesson)), useStore(studentName)];
  const [broughtName, setBroughtName] = React.useState(brought?.name ?? "");
  const [name, setName] = brought ? [broughtName, setBroughtName] : [storedName, setStudentName];
  const { id } = brought ?? stored;
  const versions = outline.steps.map((step) => step.version);
  useSteps(lesson, versions);
  const shown = React.useMemo(
    () =>
      outline.steps.map((step, index) => ({
        step,
        work: withVerdicts(step, brought ? inOrder(versions, brought.steps)[index] : stepWork(lesson, index + 1)),
        chart: brought ? null : keptChart(lesson, index + 1),
      })),
    [outline, stored, brought],
  );
  React.useEffect(() => {
    if (brought || isWorkedOnElsewhere(lesson)) return;
    for (const [index, step] of outline.steps.entries()) {
      const work = withVerdicts(step, stepWork(lesson, index + 1));
      if (!isOld(step.version, work) && hasRightTry(work)) noteDone(lesson, index + 1);
      if (attemptsIn(work).length) changeWork(lesson, index + 1, work, workOn(lesson).last);
    }
  }, [outline, brought]);
  const { pictures, isDrawing, lacksSome } = usePictures(shown, words.sketch);
  const paper = React.useRef(/** @type {HTMLElement | null} */ (null));
  const [file, setFile] = React.useState("");
  const steps = shown.map(({ work }) => work);
  // Work on a step that was removed goes along unseen, as the teacher may bring the step back.
  const unseen = brought ? [] : Object.entries(stored.steps).filter(([place]) => Number(place) > steps.length);
  const all = [...steps, ...unseen.map(([, work]) => work)];
  const handedIn = () => ({ id, lesson, version, name, saved: new Date().toISOString(), steps: all });
  const save = () => {
    const title = [outline.title, name].filter(Boolean).join(" · ");
    const text = writeWorkFile(handedIn(), {
      title,
      language: language(),
      style,
      body: paper.current?.outerHTML ?? "",
    });
    const who = name.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-") ?? id.slice(0, 5);
    const own = `${lesson}-${who.slice(0, 40)}.html`;
    saveFile(new Blob([text], { type: "text/html" }), own); // No browser tells a page whether the file was saved.
    setFile(own);
  };
  const linkToWork = () => {
    const query = new URLSearchParams({ "lesson-name": lesson, lang: language() });
    return new URL(`./hand-in?${query}#${new URLSearchParams({ work: writeWork(handedIn()) })}`, location.href).href;
  };
  const onChange = onValue(setName);
  const field = h("input", { type: "text", autoComplete: "off", maxLength: LONGEST_NAME, value: name, onChange });
  const today = new Date().toLocaleDateString(language() === "de" ? "de" : "en-GB", { dateStyle: "long" });
  const isEmpty = steps.flatMap(attemptsIn).length === 0;
  const warnings = [isEmpty && words.noWork, lacksSome && words.noCharts, brought && words.carried].filter(Boolean);
  return h(
    React.Fragment,
    null,
    warnings.length > 0 && h("ul", { className: "warnings lead" }, ...warnings.map((text) => h("li", null, text))),
    h(
      "div",
      { className: "sheet-tools lead" },
      h("label", { className: "control select" }, words.nameField, field),
      h("button", { className: "primary", disabled: isDrawing, onClick: save }, words.save),
      h(PrintButton, { label: words.print }),
      h(
        "p",
        { className: "note", role: "status" },
        isDrawing ? words.preparing : file && filled(words.saved, { file }),
      ),
      file && window.top !== window && h(WayOut, { link: linkToWork(), words }),
    ),
    h(
      "article",
      { ref: paper, className: "paper", "data-theme": "light" },
      h("h2", null, outline.title),
      h("p", null, name.trim() && h("b", null, h("bdi", null, name), " · "), today),
      note(words.noExam),
      ...shown.map((each, index) => h(StepRecord, { ...each, place: index + 1, pictures: pictures[index], words })),
    ),
  );
}
