/* The control that loads a chosen file, a dropped file or pasted cells. See the uploads in epidash/web/features. */
import { notify } from "../page/notices.js";
import { isScenario, openScenario } from "../page/scenario.js";
import { h, React } from "../react.js";
import { ACTIONS } from "../state/actions.js";
import { edit, useProblem } from "../state/edits.js";
import { ownEdit } from "../state/own-edits.js";
import { gate, language, state } from "../state/store.js";
import { keep, kept, TYPED_CELLS } from "../state/tab-memory.js";
import { FileChooser } from "./buttons.js";
import { Hint } from "./hint.js";

const TRIES = 6;
const RETRY = 1500; // ms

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
 * @param {Record<string, string>} words
 * @param {(share: number) => void} onProgress
 * @param {AbortSignal} signal
 * @returns {Promise<{key?: string, refusal?: string} | null>} It is null if no answer came.
 */
function send(file, words, onProgress, signal) {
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
export function useDrop(load) {
  React.useEffect(() => {
    /** @param {DragEvent} event */
    const take = (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      if (event.type === "drop") load(...event.dataTransfer.files);
    };
    const listening = new AbortController();
    addEventListener("dragover", take, { signal: listening.signal });
    addEventListener("drop", take, { signal: listening.signal });
    return () => listening.abort();
  });
}

/**
 * @param {object} props
 * @param {number} props.largest
 * @param {Record<string, string>} props.words
 * @param {{field: string, isExpected: boolean, help: string, largest: number, tooLarge: string}} [props.dat]
 *   The key that takes the text of a data.dat, on a tab that reads one.
 */
export function Upload({ largest, words, dat }) {
  const problem = useProblem(ACTIONS.OpenUpload.spelling);
  const datProblem = useProblem(dat?.field ?? "");
  const [refusal, setRefusal] = React.useState(/** @type {string | null | undefined} */ (null));
  const [sent, setSent] = React.useState(/** @type {number | null} */ (null));
  const [pasted, setPasted] = React.useState(() => kept(TYPED_CELLS) || null);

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
    let answer = null;
    for (let tried = 0; !answer && tried < TRIES && isWanted(); tried++) {
      setSent(0);
      answer = await send(file, words, setSent, signal);
      if (!answer) await new Promise((resume) => setTimeout(resume, RETRY));
    }
    if (!signal.aborted) setSent(null);
    if (state.page !== page) notify(words.left);
    if (!isWanted()) return;
    if (answer?.key) gate.edit(...ownEdit("OpenUpload", `${answer.key} ${file.name ?? ""}`, { gesture: {} }));
    else setRefusal(answer?.refusal ?? state.frame.words.noAnswer);
  }
  useDrop(load);

  /** @param {React.ClipboardEvent} event */
  const onPaste = (event) => !pasted && load(new Blob([event.clipboardData.getData("text")]));
  /** @param {React.ChangeEvent<HTMLTextAreaElement>} event */
  const onChange = ({ target: { value } }) => {
    keep(TYPED_CELLS, value);
    setPasted(value);
  };
  const togglePasting = () => setPasted(pasted === null ? kept(TYPED_CELLS) : null);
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
