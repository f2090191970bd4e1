/* Draws the figures that epidash/web/charts.py describes. */
(() => {
  const { h, state, use } = epidash;
  const CONFIG = { displayModeBar: false, typesetMath: false, doubleClick: false, showTips: false };
  const AT_ONCE = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };
  const MOVING = ["x", "y", "text", "textposition", "textfont"];
  const MOVES_THE_AXES = ["days", "steps", "N", "reach-S", "rows.first", "rows.last", "look-ahead"];
  const palettes = {};
  const drawn = new WeakMap(); // each chart's figure, before its colours were looked up

  /** Plotly is large, so the list of lessons does without it. */
  function loadPlotly() {
    const src = document.querySelector("meta[name=plotly]").content;
    loadPlotly.script ??= document.head.appendChild(Object.assign(document.createElement("script"), { src, onload: epidash.announce }));
  }
  if (state.page !== "lessons") loadPlotly();

  function lookUp(theme, name) {
    const palette = (palettes[theme] ??= {});
    if (!palette[name]) {
      const probe = document.body.appendChild(document.createElement("i"));
      probe.dataset.theme = theme;
      palette[name] = getComputedStyle(probe).getPropertyValue(name).trim();
      probe.remove();
    }
    return palette[name];
  }

  /** A copy with each "var(--S)" or "var(--S)/0.2" turned into a colour of the theme. */
  function painted(part, theme) {
    if (typeof part === "string") {
      const [, name, opacity] = /^var\((--\w+)\)(?:\/([\d.]+))?$/.exec(part) ?? [];
      const alpha = opacity ? Math.round(255 * opacity).toString(16).padStart(2, "0") : "";
      return name ? lookUp(theme, name) + alpha : part;
    }
    if (Array.isArray(part)) return typeof part.at(-1) === "number" || part.at(-1) === null ? part : part.map((each) => painted(each, theme));
    if (!part || typeof part !== "object") return part;
    return Object.fromEntries(Object.entries(part).map(([key, each]) => [key, painted(each, theme)]));
  }

  /** All of a figure but the points of its traces. */
  function outline({ data, layout }) {
    return JSON.stringify([layout, data.map((trace) => Object.entries(trace).filter(([key]) => !MOVING.includes(key)))]);
  }

  /** The same figure for the back row. */
  function enlarged({ data, layout }) {
    const thick = (trace) => ({
      ...trace,
      ...(trace.line?.width && { line: { ...trace.line, width: 1.8 * trace.line.width } }),
      ...(trace.marker?.size && { marker: { ...trace.marker, size: 1.4 * trace.marker.size } }),
      ...(trace.textfont && { textfont: { ...trace.textfont, size: 19 } }),
    });
    const large = (key, part) => (/^[xy]axis/.test(key) ? { ...part, title: { ...part.title, font: { ...part.title.font, size: 17 } } } : part);
    const margin = { ...layout.margin, l: layout.margin.l + 18, b: layout.margin.b + 12 };
    const axes = Object.fromEntries(Object.entries(layout).map(([key, part]) => [key, large(key, part)]));
    const shapes = layout.shapes?.map((shape) => (shape.label ? { ...shape, label: { ...shape.label, font: { ...shape.label.font, size: 17 } } } : shape));
    return { data: data.map(thick), layout: { ...axes, margin, shapes, font: { ...layout.font, size: 16 } } };
  }

  function draw(node, figure, { hidden, held, size }) {
    const before = drawn.get(node);
    const layout = { ...figure.layout, ...size, showlegend: false };
    if (held && before) {
      for (const key of Object.keys(layout)) {
        if (/^([xy]axis|margin)/.test(key)) layout[key] = before.layout[key] ?? layout[key];
      }
    }
    const data = figure.data.map((trace) => ({ ...trace, visible: !hidden.includes(trace.name) }));
    const next = painted({ data, layout }, state.theme);
    const shape = outline(next);
    drawn.set(node, { data, layout, shape });
    // If only points have moved, Plotly can leave the axes alone, in a third of the time.
    const onlyPoints = shape === before?.shape && data.every((trace) => trace.type === "scatter" && !trace.stackgroup);
    if (!onlyPoints) return Plotly.react(node, next.data, next.layout, CONFIG);
    const moved = next.data.map((trace) => Object.fromEntries(Object.entries(trace).filter(([key]) => MOVING.includes(key))));
    const overtaken = () => {}; // by a newer frame
    return Plotly.animate(node, { data: moved }, AT_ONCE).then(() => node.emit("plotly_afterplot"), overtaken);
  }

  function Swatch({ trace }) {
    const [colour, faded] = (trace.fillcolor ?? trace.line?.color ?? trace.marker.color).split("/");
    const look = trace.fillcolor || trace.type === "bar" ? "area" : trace.line ? (trace.line.dash ?? "solid") : trace.marker.symbol;
    return h("i", { className: `swatch ${look}`, style: { color: colour, opacity: trace.fillcolor ? undefined : faded } });
  }

  /** In HTML, because Plotly's own legend is laid out anew for every frame of a drag. */
  function Legend({ traces, hidden, setHidden, showNumbers }) {
    const entries = traces
      .filter((trace) => trace.showlegend !== false && trace.name)
      .map((trace) => {
        const shown = !hidden.includes(trace.name);
        const onClick = () => setHidden(shown ? [...hidden, trace.name] : hidden.filter((name) => name !== trace.name));
        return h("button", { "aria-pressed": shown, onClick }, h(Swatch, { trace }), epidash.plain(trace.name));
      });
    return h("div", { className: "legend" }, ...entries, h("button", { className: "numbers", onClick: showNumbers }, state.words.numbers));
  }

  function Chart({ figure: given, summary, look, overlay }) {
    const presenting = use(() => state.mode === "present");
    const figure = React.useMemo(() => (presenting ? enlarged(given) : given), [given, presenting]);
    const plot = React.useRef();
    const [hidden, setHidden] = React.useState([]);
    const [size, setSize] = React.useState(null);
    const loaded = use(() => Boolean(window.Plotly));
    const theme = use(() => state.theme);
    const held = use(() => Boolean(state.dragging) && !MOVES_THE_AXES.includes(state.dragging));
    React.useLayoutEffect(() => {
      if (!loaded) loadPlotly();
      else if (size) draw(plot.current, figure, { hidden, held, size });
    }, [figure, hidden, theme, held, size, loaded]);
    React.useLayoutEffect(() => {
      const node = plot.current;
      const observer = new ResizeObserver(() => setSize({ width: node.clientWidth, height: node.clientHeight }));
      observer.observe(node);
      return () => {
        observer.disconnect();
        window.Plotly?.purge(node);
      };
    }, []);
    return h(
      "figure",
      { className: `chart ${look}` },
      h(Legend, { traces: figure.data, hidden, setHidden, showNumbers: () => epidash.showNumbers(figure, summary) }),
      h("div", { className: "plot" }, h("div", { ref: plot, role: "img", "aria-label": summary }), overlay?.(figure.layout.margin)),
    );
  }

  /** Save the main chart for print: light, and with a legend of its own. */
  function saveChart(format) {
    const node = document.querySelector(".chart.main .js-plotly-plot");
    if (!node) return;
    const { data, layout } = painted(drawn.get(node), "light");
    layout.legend = { orientation: "h", y: 1.02, yanchor: "bottom", traceorder: "normal" };
    const image = { format, filename: `epidash-${state.page}`, width: 1000, height: 560, scale: format === "png" ? 2 : 1 };
    Plotly.downloadImage({ data, layout: { ...layout, showlegend: true }, config: CONFIG }, image);
  }

  Object.assign(epidash, { Chart, saveChart, lookUp });
})();
