/* Plays a model in space: a map on a canvas, and the profile in the chart beside it. */
(() => {
  const { h, state, use, edit } = epidash;
  const FRAMES_A_SECOND = 7;

  /** On a line, the map is place across and time upward, drawn up to the frame. */
  function paint(canvas, map, cells, frames, isLine, frame, colour) {
    const rows = isLine ? frames : cells;
    Object.assign(canvas, { width: cells, height: rows });
    const context = canvas.getContext("2d");
    const image = context.createImageData(cells, rows);
    const tint = epidash.lookUp(state.theme, colour).match(/\w\w/g).map((digits) => parseInt(digits, 16));
    for (let row = 0; row < (isLine ? frame + 1 : rows); row++) {
      const first = (isLine ? row : frame * rows + row) * cells;
      for (let x = 0; x < cells; x++) image.data.set([...tint, map[first + x]], 4 * ((rows - 1 - row) * cells + x));
    }
    context.putImageData(image, 0, 0);
  }

  function Spread({ map, cells, isLine, origin, profiles, top, days, colour, caption, summary, words, children }) {
    const canvas = React.useRef();
    const theme = use(() => state.theme);
    const [shades, heights] = React.useMemo(() => [epidash.decode(map, Uint8Array), epidash.decode(profiles, Uint16Array)], [map, profiles]);
    const [playing, setPlaying] = React.useState(epidash.mayMove());
    const [pace, setPace] = React.useState(1);
    const [frame, setFrame] = React.useState(playing ? 0 : days.length >> 1);
    const last = days.length - 1;

    React.useEffect(() => {
      if (frame === last) setPlaying(false);
      const timer = playing && frame < last && setTimeout(setFrame, 1000 / FRAMES_A_SECOND / pace, frame + 1);
      return () => clearTimeout(timer);
    }, [playing, frame, pace]);
    React.useLayoutEffect(() => paint(canvas.current, shades, cells, days.length, isLine, frame, colour), [shades, frame, theme]);

    const figure = React.useMemo(() => {
      const { data, layout } = children.props.figure;
      const at = (row, size) => heights.subarray((row * days.length + frame) * size).subarray(0, size);
      return { layout, data: data.map((trace, row) => ({ ...trace, y: Array.from(at(row, trace.x.length), (y) => (y * top) / 65535) })) };
    }, [children.props.figure, heights, frame]);

    const onClick = (event) => {
      const box = canvas.current.getBoundingClientRect();
      const share = (part, whole) => Math.min(Math.max(Math.round((100 * part) / whole) / 100, 0), 1);
      edit("first-x", share(event.clientX - box.left, box.width));
      if (!isLine) edit("first-y", share(box.bottom - event.clientY, box.height));
      setFrame(0);
      setPlaying(epidash.mayMove());
    };
    const pauseAt = (wanted) => {
      setFrame(Math.min(wanted, last));
      setPlaying(false);
    };
    const toggle = () => {
      if (!playing && frame === last) setFrame(0);
      setPlaying(!playing);
    };
    const cross = h("i", { style: { left: `${100 * origin.at(-1)}%`, bottom: `${isLine ? 0 : 100 * origin[0]}%` } });
    const land = h("div", { className: "land" }, h("canvas", { ref: canvas, onClick, role: "img", "aria-label": summary }), cross);
    const scrubber = { max: last, value: frame, style: { "--filled": `${(100 * frame) / last}%` } };
    const readout = h("output", { "aria-live": "off" }, `${words.step} ${epidash.numbers.format(Math.round(10 * days[frame]) / 10)}`);
    return h(
      React.Fragment,
      null,
      h("div", { className: "stage lead" }, h("figure", { className: "board" }, h("div", { className: "legend" }, h("span", null, caption)), land), React.cloneElement(children, { figure })),
      h(epidash.Transport, { words, playing, toggle, pace, setPace, pauseAt, next: () => pauseAt(frame + 1), scrubber }, readout),
    );
  }

  Object.assign(epidash, { Spread });
})();
