/* The sheet of a previewed file, in which a click chooses a row or a column. See uploads/pointing.py. */
import { clamp } from "../lib/numbers.js";
import { h, React } from "../lib/react.js";
import { fill } from "../lib/text.js";
import { edit } from "../state/edits.js";

/** @import { Words } from "../lib/text.js" */
/**
 * @typedef {{place: number, letters: string, use: string, label: string, time: string, name: string, group: ?string}} Column
 * @typedef {[line: number, role: string, label: string, cells: string[]]} Row
 * @typedef {{sheet: string, isWide: boolean, tool: string, values: string[], columns: Column[], rows: Row[]}} Window
 */

/** @type {Record<string, string>} The tool that follows each, so that a whole table takes three clicks. */
const NEXT = { header: "time", time: "column", time_row: "column", first_row: "last_row" };
const FOR_COLUMNS = ["time", "column", "add", "group"];
const UNUSABLE = ["no_time", "no_number", "total_row", "repeat"];
/** @type {Record<string, number[]>} The rows and the columns by which a key moves the focus. */
const MOVES = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-12, 0],
  PageDown: [12, 0],
  Home: [0, -1e6],
  End: [0, 1e6],
};

/**
 * Send what a click in a cell means. The letters above the cells have no row, and the numbers beside them no column.
 * @param {string} tool
 * @param {Window} window
 * @param {number[]} place
 * @param {Words} words
 * @returns {string | null} Why nothing was sent, or null.
 */
function point(tool, { sheet, values, columns, rows }, [down, across], words) {
  const [row, column] = [rows[down - 1], columns[across - 1]];
  if (FOR_COLUMNS.includes(tool) ? !column : !row) return "";
  /** @type {(what: string, place: string | number) => null} */
  const send = (what, place) => {
    const action = /** @type {any} */ ({ type: "PointAt", what, place: String(place) });
    edit({ field: `upload.point.${what}.${place}`, action }, sheet, { once: true });
    return null;
  };
  if (tool === "time") return send(tool, column.time);
  if (tool === "column") return send(tool, `@${column.letters}`);
  if (tool === "add") {
    const parts = values.includes(column.letters)
      ? values.filter((each) => each !== column.letters)
      : [...values, column.letters];
    return parts.length ? send("column", parts.map((letters) => `@${letters}`).join("+")) : "";
  }
  if (tool === "group") {
    const cell = row?.[3][across - 1];
    if (!cell || ["header", "times"].includes(row[1])) return words.noGroup;
    const action = /** @type {any} */ ({ type: "FilterUpload", column: column.name });
    edit({ field: `upload.where.${column.name}`, action }, cell === column.group ? "" : cell, { once: true });
    return null;
  }
  const [line, role, reason] = row;
  if (tool !== "skip") return send(tool, line);
  if (UNUSABLE.includes(role)) return fill(words.cannot, { row: line, reason });
  if (["header", "times"].includes(role)) return send("header", 0);
  return send(["taken", "none"].includes(role) ? "skip" : "keep", line);
}

/**
 * Scroll the first values into view, unless the visitor is at work in the grid.
 * @param {HTMLElement | null} sheet
 */
function reveal(sheet) {
  const [pane, cell] = [".cells", "[data-role='taken'] .value"].map((selector) => sheet?.querySelector(selector));
  if (!pane || !cell || pane.contains(document.activeElement)) return;
  const [outer, inner] = [pane.getBoundingClientRect(), cell.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - outer.height / 3;
  if (inner.left < outer.left || inner.right > outer.right) pane.scrollLeft += inner.right - outer.right + 24;
}

/** One cell is a stop for the Tab key, and the arrow keys lead to the others. */
const Cells = React.memo((/** @type {{window: Window, words: Words}} */ { window: { columns, rows }, words }) => {
  /** @type {(column: Column, at: number) => string} */
  const look = ({ use, place }, at) => `${use} ${at && place > columns[at - 1].place + 1 ? "after-gap" : ""}`;
  const looks = columns.map(look);
  const head = columns.map(({ letters, label }, at) =>
    h("th", { key: letters, scope: "col", tabIndex: -1, className: looks[at] }, letters, " ", h("small", null, label)),
  );
  const body = rows.map(([line, role, label, cells], at) =>
    h(
      "tr",
      { key: line, "data-role": role, className: at && line > rows[at - 1][0] + 1 ? "after-gap" : undefined },
      h("th", { scope: "row", tabIndex: -1 }, line, " ", h("small", null, label)),
      cells.map((cell, n) =>
        h("td", { key: n, tabIndex: -1, className: looks[n], title: cell.length > 16 ? cell : undefined }, cell),
      ),
    ),
  );
  const corner = h("th", { scope: "col", tabIndex: 0 }, words.row);
  return h(React.Fragment, null, h("thead", null, h("tr", null, corner, head)), h("tbody", null, body));
});

/**
 * @param {object} props
 * @param {Window | null} props.window It is null while the server works on the next one.
 * @param {Record<string, [label: string, prompt: string]>} props.tools
 * @param {string} props.request It is set once the visitor has asked for the grid, or has used it.
 * @param {Words} props.words
 * @param {React.ReactNode} [props.children]
 */
export function Sheet({ window: given, tools, request, words, children }) {
  const last = React.useRef({ window: given, children });
  if (given) last.current = { window: given, children };
  const { window } = last.current;
  const [picked, setPicked] = React.useState(/** @type {string | null} */ (null));
  const [remark, setRemark] = React.useState("");
  const box = React.useRef(/** @type {HTMLElement | null} */ (null));
  const wasRequested = React.useRef(request);
  const id = React.useId();
  React.useEffect(() => {
    if (request && !wasRequested.current && !box.current?.contains(document.activeElement)) {
      setPicked(null);
      /** @type {HTMLElement | null | undefined} */ (box.current?.querySelector("table [tabindex='0']"))?.focus({
        preventScroll: true,
      });
      box.current?.scrollIntoView({ block: "nearest" });
    }
    wasRequested.current = request;
  }, [request]);
  // A choice that was made elsewhere may lie out of sight.
  const [row, column] = [
    window?.rows.find(([, role]) => role === "taken"),
    window?.columns.find(({ use }) => use === "value"),
  ];
  React.useEffect(() => reveal(box.current), [row?.[0], column?.place]);
  if (!window) return null;

  // The values run the same way as the times.
  const [values, unused] = window.isWide ? ["value_row", ["column", "add"]] : ["column", ["value_row"]];
  const wanted = picked ?? window.tool;
  const tool = unused.includes(wanted) ? values : wanted;
  /** @param {React.SyntheticEvent} event */
  const placeOf = ({ target }) => {
    const cell = /** @type {Element} */ (target).closest("td, th");
    if (!(cell instanceof HTMLTableCellElement)) return null;
    return [/** @type {HTMLTableRowElement} */ (cell.parentElement).rowIndex, cell.cellIndex];
  };
  /** @param {React.UIEvent} event */
  const choose = (event) => {
    const place = placeOf(event);
    if (!place || event.detail > 1) return; // The second half of a double click would use the next tool.
    const why = point(tool, window, place, words);
    setRemark(why ?? "");
    setPicked(why === null ? (NEXT[tool] ?? tool) : tool);
  };
  /** @param {React.KeyboardEvent<HTMLTableElement>} event */
  const onKeyDown = (event) => {
    const [place, move, { rows }] = [placeOf(event), MOVES[event.key], event.currentTarget];
    if (!place || !(move || ["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    if (!move) return choose(event);
    const { cells } = rows[clamp(place[0] + move[0], 0, rows.length - 1)];
    cells[clamp(place[1] + move[1], 0, cells.length - 1)].focus();
  };
  /** @param {React.FocusEvent<HTMLTableElement>} event */
  const onFocus = ({ currentTarget, target }) => {
    for (const cell of currentTarget.querySelectorAll("[tabindex='0']")) cell.setAttribute("tabindex", "-1");
    target.setAttribute("tabindex", "0");
  };
  /** @param {string} name */
  const toolButton = (name) => {
    const onChange = () => {
      setPicked(name);
      setRemark("");
    };
    const input = h("input", { type: "radio", name: id, checked: name === tool, onChange });
    return h("label", { key: name, "data-tool": name }, input, tools[name][0]);
  };
  const table = {
    role: "grid",
    "aria-label": words.title,
    "aria-describedby": id,
    onClick: choose,
    onKeyDown,
    onFocus,
  };
  const offered = Object.keys(tools).filter((name) => !unused.includes(name));
  return h(
    "section",
    {
      ref: box,
      className: "sheet",
      "aria-label": words.title,
      "aria-busy": !given,
      "data-requested": request || undefined,
    },
    h("div", { className: "tools", role: "radiogroup", "aria-label": words.tools }, offered.map(toolButton)),
    h("p", { id, className: remark ? "prompt problem" : "prompt", "aria-live": "polite" }, remark || tools[tool][1]),
    h(
      "div",
      { className: "cells", "data-picks": FOR_COLUMNS.includes(tool) ? "cell" : "row" },
      h("table", table, h(Cells, { window, words })),
    ),
    last.current.children,
  );
}
