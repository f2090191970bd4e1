/* What is wrong with the charts on the page, measured on the screen. Plotly is asked only for the figure it was given. */
() => {
  const faults = [];
  const box = (node) => node.getBoundingClientRect();
  const centre = (node, letter) => (letter === "x" ? box(node).x + box(node).width / 2 : box(node).y + box(node).height / 2);
  for (const plot of document.querySelectorAll(".js-plotly-plot")) {
    const frame = box(plot);
    if (!frame.width || !frame.height) continue;
    const paper = box(plot.querySelector(".main-svg"));
    if (Math.abs(paper.width - frame.width) > 1 || Math.abs(paper.height - frame.height) > 1) faults.push("size");
    const ticksOf = (id) => [...plot.querySelectorAll(`.${id}tick text`)].filter((text) => text.textContent && text.style.opacity !== "0");

    /** Where a value belongs, by the first and the last tick mark of its axis. */
    const ruler = (letter, reference = letter) => {
      const id = reference.replace(/^(.)1$/, "$1");
      const marks = [...plot.querySelectorAll(`path.${id}tick`)];
      const [one, other] = [marks[0], marks.at(-1)].map((mark) => mark && [mark.__data__.x, centre(mark, letter)]);
      const isLog = plot.layout[id.replace(letter, `${letter}axis`)].type === "log";
      return (value) => one && one[1] + (((isLog ? Math.log10(value) : value) - one[0]) * (other[1] - one[1])) / (other[0] - one[0]);
    };
    for (const group of plot.querySelectorAll(".scatterlayer .trace")) {
      const trace = plot.data[group.__data__[0].trace.index];
      if (trace.stackgroup || plot.layout.yaxis.visible === false) continue;
      const [x, y] = [ruler("x", trace.xaxis), ruler("y", trace.yaxis)];
      const wanted = trace.x.map((value, k) => [x(value), y(trace.y[k] ?? Number.NaN)]);
      const drawn = [...group.querySelectorAll(".point")].map((point) => [centre(point, "x"), centre(point, "y")]);
      for (const line of group.querySelectorAll(".js-line")) {
        for (const [, a, b] of (line.getAttribute("d") ?? "").matchAll(/[ML](-?[\d.]+),(-?[\d.]+)/g)) {
          const point = new DOMPoint(a, b).matrixTransform(line.getScreenCTM());
          drawn.push([point.x, point.y]);
        }
      }
      const isInside = ([a, b]) => a > frame.left && a < frame.right && b > frame.top && b < frame.bottom;
      const isAstray = ([a, b]) => !wanted.some(([c, d]) => Math.hypot(a - c, b - d) < 1.5);
      if (drawn.filter(isInside).some(isAstray)) faults.push(`astray: ${trace.name} on ${trace.yaxis ?? "y"}`);
    }

    const ids = Object.keys(plot.layout).filter((key) => /^[xy]axis/.test(key)).map((key) => key.replace("axis", ""));
    for (const id of ids) {
      const { tickvals, visible = true } = plot.layout[id.replace(/^./, "$&axis")];
      if (visible && ticksOf(id).length < Math.min(tickvals?.length ?? 2, 2)) faults.push(`few ticks: ${id}`);
    }
    const texts = [...ids.flatMap(ticksOf), ...plot.querySelectorAll(".infolayer text, .bartext")].filter((text) => text.textContent);
    texts.forEach((text, k) => {
      const own = box(text);
      const panel = text.matches(".bartext") && plot.querySelector(`.draglayer .${text.closest(".subplot").classList[1]} .nsewdrag`);
      const isCut = panel && text.closest("[clip-path]");
      const { left, right, top, bottom } = isCut ? box(panel) : frame;
      if (own.left < left - 2 || own.right > right + 2 || own.top < top - 2 || own.bottom > bottom + 2) faults.push(`clipped: ${text.textContent}`);
      for (const other of texts.slice(0, k)) {
        const across = Math.min(own.right, box(other).right) - Math.max(own.left, box(other).left);
        const up = Math.min(own.bottom, box(other).bottom) - Math.max(own.top, box(other).top);
        if (Math.min(across, up) > 3) faults.push(`collide: ${text.textContent} | ${other.textContent}`);
      }
    });
  }
  return faults;
};
