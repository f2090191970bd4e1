/* The control that loads a chosen file, a dropped file or pasted cells. See the uploads in epidash/web/features. */
import { useWindowEvent } from "../lib/hooks.js";
import { h, React } from "../lib/react.js";
import { retry } from "../lib/retry.js";
import { session } from "../lib/storage.js";
import { ACTIONS } from "../state/actions.js";
import { clientEdit } from "../state/backlog.js";
import { edit, useProblem } from "../state/edits.js";
import { TYPED_CELLS } from "../state/session.js";
import { gate, language, state } from "../state/store.js";
import { Hint, onValue } from "../ui/elements.js";
import { notify } from "../ui/notices.js";
import { FileChooser } from "./buttons.js";
import { isScenario, openScenario } from "./scenario.js";

/** @import { Words } from "../lib/text.js" */
/** @typedef {{key?: string, refusal?: string}} UploadAnswer */

/** @type {UploadAnswer} */
const CANCELLED = {};

/** @type {AbortController | undefined} A newer file ends the loading of the one before. */
let loading;

/**
 * Whether a text begins as a crowd's data.dat does: three counts in a line, of which S never rises, with one sum.
 * @param {string} text
 */
function isDat(text) {
  const lines = text.split(/[\r\n]+/, 40).map((line) => line.split("#")[0].trim());
  const rows = lines.filter(Boolean).map((line) => line.replaceAll(",", ".").split(/\s+/).map(Number));
  const sums = rows.map((row) => (row.length === 3 ? row[0] + row[1] + row[2] : NaN));
  const fits = rows.map(([s], at) => s <= rows[Math.max(at - 1, 0)][0] && Math.abs(sums[at] / sums[0] - 1) < 0.01);
  // A damaged line further down gets its message from the server.
  return fits[0] && fits[1] && fits.every((fit, at) => fit || Number.isNaN(sums[at] + sums[at - 1]));
}

/**
 * Send a file with XMLHttpRequest, because fetch cannot report the progress of an upload.
 * @param {Blob} file
 * @param {Words} words
 * @param {(share: number) => void} onProgress
 * @param {AbortSignal} signal
 * @returns {Promise<UploadAnswer | null>} It is null if no answer came.
 */
function sendFile(file, words, onProgress, signal) {
  onProgress(0);
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("POST", `upload?lang=${language()}`);
    request.responseType = "json";
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onloadend = () => resolve(request.status === 413 ? { refusal: words.proxyLimit } : request.response);
    signal.onabort = () => request.abort();
    request.send(file);
  });
}

/**
 * A React hook that takes files dropped anywhere. The browser would otherwise leave the page to show them.
 * @param {(...files: File[]) => void} load
 */
export function useFileDrop(load) {
  /** @param {DragEvent} event */
  const onDrag = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    if (event.type === "drop") load(...event.dataTransfer.files);
  };
  useWindowEvent("dragover", onDrag);
  useWindowEvent("drop", onDrag);
}

/**
 * @param {object} props
 * @param {number} props.largest
 * @param {Words} props.words
 * @param {{field: string, isExpected: boolean, help: string, largest: number, tooLarge: string}} [props.dat]
 *   The key that takes the text of a data.dat, on a tab that reads one.
 */
export function Upload({ largest, words, dat }) {
  const problem = useProblem(ACTIONS.OpenUpload.spelling);
  const datProblem = useProblem(dat?.field ?? "");
  const [refusal, setRefusal] = React.useState(/** @type {string | null | undefined} */ (null));
  const [sent, setSent] = React.useState(/** @type {number | null} */ (null));
  const [pasted, setPasted] = React.useState(() => session.get(TYPED_CELLS) || null);

  /** @param {Blob & {name?: string}} file */
  async function load(file) {
    loading?.abort();
    loading = new AbortController();
    const [{ signal }, { page }] = [loading, state];
    const isWanted = () => !signal.aborted && state.page === page;
    setSent(null);
    setRefusal(file.size > largest ? words.tooLarge : null);
    if (file.size > largest) return;
    if (await isScenario(file)) {
      if (!(await openScenario(file))) setRefusal(words.badScenario);
      return;
    }
    if (dat && ((dat.isExpected && file.name?.endsWith(".dat")) || isDat(await file.slice(0, 4000).text()))) {
      const text = file.size <= dat.largest && (await file.text());
      if (text === false) setRefusal(dat.tooLarge);
      else if (isWanted()) edit({ field: dat.field }, text, { once: true });
      return;
    }
    const answer = await retry(async () => (isWanted() ? sendFile(file, words, setSent, signal) : CANCELLED));
    if (!signal.aborted) setSent(null);
    if (state.page !== page) notify(words.left);
    if (!isWanted()) return;
    if (answer?.key) gate.edit(...clientEdit("OpenUpload", `${answer.key} ${file.name ?? ""}`, { gesture: {} }));
    else setRefusal(answer?.refusal ?? state.frame.words.noAnswer);
  }
  useFileDrop(load);

  /** @param {React.ClipboardEvent} event */
  const onPaste = (event) => !pasted && load(new Blob([event.clipboardData.getData("text")]));
  const onChange = onValue((value) => {
    session.set(TYPED_CELLS, value);
    setPasted(value);
  });
  const togglePasting = () => setPasted(pasted === null ? session.get(TYPED_CELLS) : null);
  const area = { rows: 5, spellCheck: false, "aria-label": words.paste, placeholder: words.example };
  return h(
    "div",
    { className: "control select", "data-field": "upload" },
    h(
      "div",
      { className: "upload", "data-field": dat?.field },
      h(FileChooser, { label: words.choose, load }),
      h("button", { "aria-expanded": pasted !== null, onClick: togglePasting }, words.paste),
    ),
    pasted !== null && h("textarea", { ...area, autoFocus: !pasted, value: pasted, onPaste, onChange }),
    pasted && h("button", { onClick: () => load(new Blob([pasted])) }, words.read),
    sent !== null && h("progress", { max: 1, value: sent, "aria-label": words.choose }),
    h(Hint, { problem: refusal ?? problem ?? datProblem, help: dat?.isExpected ? dat.help : "" }),
  );
}

/** A widget that shows nothing. On a phone, a file's preview begins far above the control that has loaded it. */
export function ScrollToTop() {
  React.useLayoutEffect(() => void scrollTo(0, 0), []);
  return null;
}
