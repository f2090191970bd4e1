/* A chart's legend. It is HTML, because Plotly's own is laid out anew for every frame of a drag. */
import { h } from "../../lib/react.js";
import { language, state } from "../../state/store.js";
import { showDialog } from "../../ui/dialog.js";
import { inLegend, plainText } from "../figure/figures.js";
import { tablesOf } from "../figure/tables.js";
import { crop, idOf } from "../figure/view.js";
import { Swatch } from "../render/inline-svg.js";

/** @import { Figure } from "../figure/figures.js" */

/**
 * @param {Figure} figure
 * @param {string} summary
 */
function showNumbers(figure, summary) {
  const tables = tablesOf(figure, language()).map(({ header, rows }) => {
    /** @param {string[]} cells */
    const row = (cells) => h("tr", null, ...cells.map((cell, at) => h("td", { "data-title": header[at] }, cell)));
    const head = h("thead", null, h("tr", null, ...header.map((title) => h("th", null, title))));
    const className = header.length > 3 ? "table wide" : "table";
    return h("div", { className, tabIndex: 0 }, h("table", null, head, h("tbody", null, ...rows.map(row))));
  });
  showDialog(state.frame.words.numbers, h("div", null, h("p", null, summary), ...tables));
}

/**
 * A button for each series, which hides or shows it, and one that opens the numbers as a table.
 * @param {object} props
 * @param {Figure} props.figure
 * @param {Figure} props.visible The figure after the zoom, without hidden series.
 * @param {string} props.summary
 * @param {import("./use-view.js").Viewport} props.viewport
 * @param {React.ReactNode} [props.children]
 */
export function Legend({ figure, visible, summary, viewport: { view, toggle }, children }) {
  const entries = figure.data.filter(inLegend).map((trace) => {
    const props = { "aria-pressed": !view.hidden.includes(idOf(trace)), onClick: () => toggle(idOf(trace)) };
    return h("button", props, h(Swatch, { trace }), plainText(trace.legend ?? trace.name));
  });
  const onClick = () => showNumbers(view.zoom ? crop(visible, view.zoom) : visible, summary);
  const numbers = h("button", { className: "numbers", onClick }, state.frame.words.numbers);
  return h("div", { className: "legend" }, ...entries, h("span", { className: "extras" }, numbers, children));
}
