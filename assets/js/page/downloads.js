/* Downloads. The browser makes the chart's image, and the server makes every other file. */
import { saveMainChart } from "../charts/chart.js";
import { h, React } from "../react.js";
import { state } from "../state/store.js";
import { saveFile } from "./files.js";
import { notify } from "./notices.js";

/** @param {{file: string, label?: string}} props */
export function Download({ file, label }) {
  const format = file.slice(file.lastIndexOf(".") + 1);
  const [isWaiting, setWaiting] = React.useState(false); // A file may have to wait for a job.
  const onClick = async () => {
    if (file.startsWith("chart.")) return saveMainChart(format);
    setWaiting(true);
    const answer = await fetch(`${state.page}/${file}`, { method: "POST", body: state.address }).catch(() => null);
    setWaiting(false);
    if (!answer?.ok) return notify(answer && answer.status < 500 ? await answer.text() : state.frame.words.noAnswer);
    return saveFile(await answer.blob(), format === "dat" ? file : `epidash-${state.page}.${format}`);
  };
  return h("button", { onClick, "aria-busy": isWaiting }, label ?? (format === "dat" ? file : format.toUpperCase()));
}
