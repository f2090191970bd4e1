/* The page on which a student saves their work on one lesson. */
import { saveFile } from "../../lib/files.js";
import { h, React } from "../../lib/react.js";
import { fill } from "../../lib/text.js";
import { ownerId } from "../../state/session.js";
import { language, useStore } from "../../state/store.js";
import { note, onValue } from "../../ui/elements.js";
import { PrintButton } from "../../ui/modes.js";
import { alignToSteps, attemptsIn, hasRightTry, isOld, withVerdicts } from "../work/records.js";
import {
  changeWork,
  isWorkedOnElsewhere,
  markDone,
  savedChart,
  setStudentName,
  stepWork,
  studentName,
  useMigration,
  workOn,
} from "../work/work.js";
import { MAX_NAME_LENGTH, readWork, writeWork, writeWorkFile } from "../work/work-file.js";
import { StepReport, useThumbnails } from "./work-report.js";

/** @import { Words } from "../../lib/text.js" */
/** @import { Outline } from "../work/types.js" */

// An iframe has its own storage, so the work reaches a new tab in a link's fragment, which no server sees.
const fromFragment = { owner: ownerId(), work: readWork(new URLSearchParams(location.hash.slice(1)).get("work")) };

/** @param {{link: string, words: Words}} props */
function NewTabLink({ link, words }) {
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
  const isImported =
    typeof fromFragment.work !== "string" && fromFragment.work.lesson === lesson && fromFragment.owner === ownerId();
  const imported = isImported ? /** @type {import("../work/work-file.js").HandedIn} */ (fromFragment.work) : null;
  const [stored, storedName] = [useStore(() => workOn(lesson)), useStore(studentName)];
  const [importedName, setImportedName] = React.useState(imported?.name ?? "");
  const [name, setName] = imported ? [importedName, setImportedName] : [storedName, setStudentName];
  const { id } = imported ?? stored;
  const versions = outline.steps.map((step) => step.version);
  useMigration(lesson, versions);
  const worked = React.useMemo(
    () =>
      outline.steps.map((step, index) => ({
        step,
        work: withVerdicts(
          step,
          imported ? alignToSteps(versions, imported.steps)[index] : stepWork(lesson, index + 1),
        ),
        chart: imported ? null : savedChart(lesson, index + 1),
      })),
    [outline, stored, imported],
  );
  React.useEffect(() => {
    if (imported || isWorkedOnElsewhere(lesson)) return;
    for (const [index, step] of outline.steps.entries()) {
      const work = withVerdicts(step, stepWork(lesson, index + 1));
      if (!isOld(step.version, work) && hasRightTry(work)) markDone(lesson, index + 1);
      if (attemptsIn(work).length) changeWork(lesson, index + 1, work, workOn(lesson).last);
    }
  }, [outline, imported]);
  const { pictures, isDrawing, lacksSome } = useThumbnails(worked, words.sketch);
  const paper = React.useRef(/** @type {HTMLElement | null} */ (null));
  const [file, setFile] = React.useState("");
  const steps = worked.map(({ work }) => work);
  // Work on a removed step is saved but not shown, as the teacher may bring the step back.
  const orphaned = imported ? [] : Object.entries(stored.steps).filter(([place]) => Number(place) > steps.length);
  const all = [...steps, ...orphaned.map(([, work]) => work)];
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
  const field = h("input", { type: "text", autoComplete: "off", maxLength: MAX_NAME_LENGTH, value: name, onChange });
  const today = new Date().toLocaleDateString(language() === "de" ? "de" : "en-GB", { dateStyle: "long" });
  const isEmpty = steps.flatMap(attemptsIn).length === 0;
  const warnings = [isEmpty && words.noWork, lacksSome && words.noCharts, imported && words.carried].filter(Boolean);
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
      h("p", { className: "note", role: "status" }, isDrawing ? words.preparing : file && fill(words.saved, { file })),
      file && window.top !== window && h(NewTabLink, { link: linkToWork(), words }),
    ),
    h(
      "article",
      { ref: paper, className: "paper", "data-theme": "light" },
      h("h2", null, outline.title),
      h("p", null, name.trim() && h("b", null, h("bdi", null, name), " · "), today),
      note(words.noExam),
      ...worked.map((each, index) => h(StepReport, { ...each, place: index + 1, pictures: pictures[index], words })),
    ),
  );
}
