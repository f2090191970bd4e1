/* Downloads. The browser makes the chart's image, and the server makes every other file. */
import { saveMainChart } from "../charts/widget/chart.js";
import { saveFile } from "../lib/files.js";
import { h, React } from "../lib/react.js";
import { state } from "../state/store.js";
import { fetchWithRetry } from "../state/transport.js";
import { notify } from "../ui/notices.js";
import { afterAcceptedEdits } from "../ui/outdated.js";

/** @param {{file: string, label?: string, query?: string}} props */
export function Download({ file, label, query = "" }) {
  const format = file.slice(file.lastIndexOf(".") + 1);
  const [isWaiting, setWaiting] = React.useState(false); // for the answer to an edit, or for a job
  const save = async () => {
    if (file.startsWith("chart.")) return saveMainChart(format);
    if (!(await afterAcceptedEdits())) return undefined;
    const { page, address } = state;
    const answer = await fetchWithRetry(`${page}/${file}${query}`, address);
    if (!answer?.ok) return notify(answer && answer.status < 500 ? await answer.text() : state.frame.words.noAnswer);
    return saveFile(await answer.blob(), format === "dat" ? file : `epidash-${page}.${format}`);
  };
  /** @param {React.MouseEvent} event */
  const onClick = (event) => {
    if (event.detail > 1) return;
    setWaiting(true);
    save().finally(() => setWaiting(false));
  };
  return h("button", { onClick, "aria-busy": isWaiting }, label ?? (format === "dat" ? file : format.toUpperCase()));
}
