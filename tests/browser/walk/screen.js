/* What is on the screen, read from the document alone. The walk evaluates this function in the page. */
() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];

  const fields = {};
  const refused = [];
  const handles = {};
  for (const control of all("main [data-field]")) {
    const { field } = control.dataset;
    const box = control.querySelector("select, textarea, input:is([type=checkbox], [type=radio]:checked, [type=text])");
    if (!box || field === "upload" || control.closest("#lesson, .stage, .chart-tools")) continue;
    const label = box.type === "radio" && box.parentElement.textContent;
    fields[field] = box.type === "checkbox" ? String(box.checked) : label || box.value;
    if (box.getAttribute("aria-invalid") === "true") refused.push(field);
    const handle = control.querySelector("[type=range]");
    if (handle) handles[field] = handle.getAttribute("aria-valuetext");
  }

  /** From a value to its place in the chart, by the axis's own labels. */
  function rulerOf(plot, axis) {
    const ticks = all(`.${axis._id}tick text`, plot).map((text) => {
      const place = /translate\(([^,]+),([^)]+)\)/.exec(text.getAttribute("transform"));
      return [text.__data__.x, Number(place[axis._id[0] === "x" ? 1 : 2])];
    });
    if (ticks.length < 2) return { labels: ticks.length };
    const [[v0, p0], [v1, p1]] = [ticks[0], ticks.at(-1)];
    return { at: (value) => p0 + ((axis.c2l(value) - v0) * (p1 - p0)) / (v1 - v0) };
  }

  const pen = Object.assign(document.createElement("canvas").getContext("2d"), { lineWidth: 6, lineCap: "round" });
  pen.lineJoin = "round";

  /** Whether a trace has a line or a marker at a place. */
  function markedBy(group) {
    const { e, f } = group.getCTM();
    const lines = all(".js-line", group).map((line) => new Path2D(line.getAttribute("d")));
    const markers = all(".point", group).map((point) => point.getCTM());
    if (!lines.length && !markers.length) return null;
    return (x, y) =>
      lines.some((line) => pen.isPointInStroke(line, x - e, y - f)) ||
      markers.some((marker) => Math.hypot(marker.e - x, marker.f - y) < 3);
  }

  const misdrawn = [];
  const curves = [];
  for (const plot of all("main .js-plotly-plot")) {
    const layout = plot._fullLayout;
    if (!layout || !plot.offsetWidth) continue;
    if (Math.abs(layout.width - plot.clientWidth) + Math.abs(layout.height - plot.clientHeight) > 2)
      misdrawn.push(`a chart of ${layout.width}×${layout.height} in a box of ${plot.clientWidth}×${plot.clientHeight}`);
    for (const group of all(".scatterlayer .trace", plot)) {
      const points = group.__data__;
      const { trace } = points[0];
      const axes = [trace.xaxis, trace.yaxis].map((id) => layout[id.replace(/^./, "$&axis")]);
      const [across, up] = axes.map((axis) => rulerOf(plot, axis));
      if (up.labels === 1) misdrawn.push(`a single label on the axis of ${trace.name}`);
      const isMarked = markedBy(group);
      if (!across.at || !up.at || !isMarked) continue;
      const isOnAxis = (axis, at) => at > axis._offset + 1 && at < axis._offset + axis._length - 1;
      const isKnown = (point) => Number.isFinite(across.at(point?.x ?? NaN) + up.at(point?.y ?? NaN));
      const astray = points.find((point, k) => {
        if (k % Math.ceil(points.length / 25) || !isKnown(point) || !isKnown(points[k + 1])) return false;
        const [x, y] = [across.at(point.x), up.at(point.y)];
        return isOnAxis(axes[0], x) && isOnAxis(axes[1], y) && !isMarked(x, y);
      });
      if (astray) misdrawn.push(`${trace.name} is not drawn at ${astray.x}, ${astray.y}`);
    }
    const sum = (values) => [...(values ?? [])].flat().reduce((total, value) => total + (Number(value) || 0), 0);
    if (plot.closest(".chart.main")) curves.push(...plot.data.map(({ name, y }) => `${name} ${sum(y).toPrecision(6)}`));
  }

  return {
    fields,
    refused,
    handles,
    misdrawn: [...new Set(misdrawn)],
    curves,
    figures: all(".key-figure").map((figure) => figure.textContent),
    pins: all(".comparison button").filter((button) => button.textContent === "Remove").length,
    isMarkedOld: Boolean(document.querySelector("[data-outdated]")),
    job: document.querySelector(".job")?.textContent ?? "",
    isUnfinished: Boolean(document.querySelector(".job progress, [aria-busy=true]")),
    isBlank: all("main .plot").some((plot) => plot.offsetWidth && !plot.querySelector("svg.main-svg")),
  };
};
