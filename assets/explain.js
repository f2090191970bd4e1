/* What opens over the page: the meaning of a term, and a chart's numbers as a table. */
(() => {
  const { h, state, use } = epidash;
  const MOST_ROWS = 60;
  const patterns = new WeakMap();

  function showOver(title, content) {
    state.over = { title, content };
    epidash.announce();
  }

  function Over() {
    const over = use(() => state.over);
    const dialog = React.useRef();
    React.useEffect(() => {
      if (over && !dialog.current.open) dialog.current.showModal();
    }, [over]);
    const close = () => dialog.current.close();
    const onClick = (event) => event.target === dialog.current && close();
    const head = over && h("div", { className: "row head" }, h("h2", null, over.title), h("button", { onClick: close }, state.words.dismiss));
    return h("dialog", { ref: dialog, onClick, "aria-label": over?.title }, over && h("div", null, head, over.content));
  }

  /** A text in pieces, with the first mention of each term as a button that explains it. */
  function explained(text) {
    const { terms } = state;
    if (!terms) return [text];
    if (!patterns.has(terms)) patterns.set(terms, new RegExp(`(?<!\\p{L})(${Object.keys(terms).join("|")})(?!\\p{L})`, "iu"));
    const seen = new Set();
    return text.split(patterns.get(terms)).map((piece, index) => {
      const meaning = index % 2 && terms[piece.toLowerCase()];
      if (!meaning || seen.has(meaning)) return piece;
      seen.add(meaning);
      return h("button", { type: "button", className: "term", title: meaning, onClick: () => showOver(piece.replace(/:$/, ""), h("p", null, meaning)) }, piece);
    });
  }

  const plain = (text) => String(text ?? "").replace(/<\/?sub>/g, "").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
  const short = (value) => (typeof value === "number" ? epidash.numbers.format(Number(value.toPrecision(5))) : (value ?? "–"));
  const some = (count, most) => [...new Set(Array.from({ length: Math.min(count, most) }, (_, k) => Math.round((k * (count - 1)) / (Math.min(count, most) - 1 || 1))))];

  /** Traces that share their x values share a table. Long ones are thinned. */
  function tablesOf({ data, layout }) {
    const axis = (trace, letter) => layout[(trace[`${letter}axis`] ?? letter).replace(letter, `${letter}axis`)];
    const named = (own, value) => own.labelalias?.[value] ?? own.ticktext?.[own.tickvals.indexOf(value)] ?? value;
    const groups = new Map();
    for (const trace of data.filter((each) => each.x.length > 0 && each.mode !== "text" && each.contours?.coloring !== "none")) {
      const [across, up] = trace.orientation === "h" ? ["y", "x"] : ["x", "y"];
      const key = `${trace.xaxis}${trace[across]}`;
      if (!groups.has(key)) groups.set(key, [[axis(trace, across).title.text, trace[across].map((value) => named(axis(trace, across), value))]]);
      const title = axis(trace, up).title.text;
      if (trace.z) groups.get(key).push(...some(trace.y.length, 7).map((row) => [`${title} = ${short(trace.y[row])}`, (trace.customdata ?? trace.z)[row]]));
      else groups.get(key).push([trace.showlegend === false || !trace.name ? title : trace.name, trace[up]]);
    }
    return [...groups.values()].map((columns) => {
      const row = (cell, pick) => h("tr", null, ...columns.map((column) => h(cell, null, plain(pick(column)))));
      const rows = some(columns[0][1].length, MOST_ROWS).map((index) => row("td", (column) => short(column[1][index])));
      return h("div", { className: "table", tabIndex: 0 }, h("table", null, h("thead", null, row("th", (column) => column[0] || "–")), h("tbody", null, ...rows)));
    });
  }

  const showNumbers = (figure, summary) => showOver(state.words.numbers, h("div", null, h("p", null, summary), ...tablesOf(figure)));

  Object.assign(epidash, { Over, showOver, explained, showNumbers, plain });
})();
