/* People in a square. Dots are stamped into the pixels here: thousands of them as paths would take
 * most of a frame on a school's computer. epidash/web/pages/agents/dots.py describes the styles. */
(() => {
  const { h, state, use } = epidash;

  function decode(text, Kind) {
    return new Kind(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  }

  /** A dot's opacity, pixel by pixel, for 4 × 4 places within a pixel. */
  function stamps(radius, hollow) {
    const half = Math.ceil(radius + 1);
    return Array.from({ length: 16 }, (_, place) => {
      const pixels = [];
      for (let down = -half; down <= half; down++) {
        for (let across = -half; across <= half; across++) {
          const distance = Math.hypot(across + 0.375 - (place % 4) / 4, down + 0.375 - (place >> 2) / 4);
          const cover = Math.min(radius + 0.5 - distance, hollow ? distance + 0.5 - 0.55 * radius : 1, 1);
          if (cover > 0.05) pixels.push(across, down, Math.round(255 * cover));
        }
      }
      return Int32Array.from(pixels);
    });
  }

  /** A function that draws people from their places (0 to 65,535) and the index of their style. */
  function painter(canvas, styles, count) {
    const side = (canvas.width = canvas.height = Math.max(Math.round(canvas.clientWidth * Math.min(devicePixelRatio, 2)), 60));
    const context = canvas.getContext("2d");
    const image = context.createImageData(side, side);
    const pixels = new Int32Array(image.data.buffer);
    const radius = side * Math.min(Math.max(0.2 / Math.sqrt(count), 0.003), 0.012);
    const margin = Math.ceil(1.6 * radius + 2);
    const scale = (side - 2 * margin - 1) / 65535;
    const colourOf = (name) => epidash.lookUp(state.theme, `--${name}`);
    const channels = (name) => colourOf(name).match(/\w\w/g).map((digits) => parseInt(digits, 16));
    const [paperRed, paperGreen, paperBlue] = channels("paper");
    const looks = styles.map((style) => ({ colour: channels(style.colour), stamps: stamps(radius * style.size, style.hollow) }));

    function stamp(x, y, { colour: [red, green, blue], stamps: all }) {
      const shape = all[(4 * x) & 3 | (((4 * y) & 3) << 2)];
      const [data, centre] = [image.data, (y | 0) * side + (x | 0)];
      for (let k = 0; k < shape.length; k += 3) {
        const at = 4 * (centre + shape[k] + shape[k + 1] * side);
        const cover = shape[k + 2];
        data[at] += ((red - data[at]) * cover) >> 8;
        data[at + 1] += ((green - data[at + 1]) * cover) >> 8;
        data[at + 2] += ((blue - data[at + 2]) * cover) >> 8;
      }
    }

    return (places, kinds, reach) => {
      const x = (i) => margin + scale * places[2 * i];
      const y = (i) => side - 1 - margin - scale * places[2 * i + 1];
      pixels.fill((255 << 24) | (paperBlue << 16) | (paperGreen << 8) | paperRed);
      looks.forEach((look, kind) => {
        for (let i = 0; i < count; i++) if (kinds[i] === kind) stamp(x(i), y(i), look);
      });
      context.putImageData(image, 0, 0);
      if (!reach) return;
      context.fillStyle = `${colourOf("I")}26`;
      for (let i = 0; i < count; i++) {
        if (!styles[kinds[i]].infects) continue;
        context.beginPath();
        context.arc(x(i), y(i), Math.min(reach, 1.5) * 65535 * scale, 0, 2 * Math.PI);
        context.fill();
        if (reach > 1.42) return; // one disc covers all
      }
    };
  }

  /** A React hook: the painter for a canvas, made anew with its size and the theme. */
  function usePainter(canvas, styles, count) {
    const [width, setWidth] = React.useState(0);
    const theme = use(() => state.theme);
    React.useLayoutEffect(() => {
      const observer = new ResizeObserver(([seen]) => setWidth(seen.contentRect.width));
      observer.observe(canvas.current);
      return () => observer.disconnect();
    }, []);
    return React.useMemo(() => width && painter(canvas.current, styles, count), [width, theme, count, JSON.stringify(styles)]);
  }

  function Board({ canvas, styles, summary }) {
    const entries = styles
      .filter((style) => style.label)
      .sort((one, other) => "SIRV".indexOf(one.colour) - "SIRV".indexOf(other.colour))
      .map(({ label, colour, hollow }) => h("span", null, h("i", { className: `swatch circle${hollow ? "-open" : ""}`, style: { color: `var(--${colour})` } }), label));
    return h("figure", { className: "board" }, h("div", { className: "legend" }, ...entries), h("canvas", { ref: canvas, role: "img", "aria-label": summary }));
  }

  /** People who stand still, beside a chart. */
  function Square({ places, kinds, styles, reach, summary, children }) {
    const canvas = React.useRef();
    const decoded = decode(kinds, Uint8Array);
    const paint = usePainter(canvas, styles, decoded.length);
    React.useLayoutEffect(() => {
      if (paint) paint(decode(places, Uint16Array), decoded, reach);
    }, [paint, places, kinds, reach]);
    return h("div", { className: "stage lead" }, h(Board, { canvas, styles, summary }), children);
  }

  Object.assign(epidash, { decode, usePainter, Board, Square });
})();
