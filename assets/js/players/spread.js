/* The player of a model in space. It shows a map on a canvas, and the profile in the chart beside it. */
import { rgbOf } from "../charts/render/colours.js";
import { clamp, formatNumber } from "../lib/numbers.js";
import { h, React } from "../lib/react.js";
import { edit } from "../state/edits.js";
import { language, state, useStore } from "../state/store.js";
import { decode, UINT16_MAX } from "./packed.js";
import { mayAutoplay, Playback } from "./playback.js";

/** @import { Words } from "../lib/text.js" */

const FRAMES_PER_SECOND = 7;

/**
 * Paint the map. On a line, it has the place across and the time upward, and is drawn up to the frame.
 * @param {HTMLCanvasElement} canvas
 * @param {{shades: Uint8Array, cells: number, frames: number, isLine: boolean, colour: string}} map
 * @param {number} frame
 */
function paint(canvas, { shades, cells, frames, isLine, colour }, frame) {
  const rows = isLine ? frames : cells;
  Object.assign(canvas, { width: cells, height: rows });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const image = context.createImageData(cells, rows);
  const tint = rgbOf(colour);
  for (let row = 0; row < (isLine ? frame + 1 : rows); row++) {
    const first = (isLine ? row : frame * rows + row) * cells;
    for (let x = 0; x < cells; x++) image.data.set([...tint, shades[first + x]], 4 * ((rows - 1 - row) * cells + x));
  }
  context.putImageData(image, 0, 0);
}

/**
 * A share between 0 and 1, in whole percent.
 * @param {number} part
 * @param {number} whole
 */
const share = (part, whole) => clamp(Math.round((100 * part) / whole) / 100, 0, 1);

/**
 * @param {object} props
 * @param {string} props.map A packed array of each cell's shade in each frame.
 * @param {number} props.cells The number along one side.
 * @param {boolean} props.isLine
 * @param {number[]} props.origin The place of the first cases, as shares of the side.
 * @param {import("../state/edits.js").Control} props.across A click on the map sets this control and `up`.
 * @param {import("../state/edits.js").Control} props.up
 * @param {string} props.profiles A packed array of each trace's heights in each frame, where 65,535 is `top`.
 * @param {number} props.top
 * @param {number[]} props.days
 * @param {string} props.colour
 * @param {string} props.caption
 * @param {string} props.summary
 * @param {Words} props.words
 * @param {React.ReactElement<import("../charts/widget/chart.js").ChartProps>} props.children
 */
export function Spread(props) {
  const { map, cells, isLine, origin, across, up, profiles, top, days, colour } = props;
  const { caption, summary, words, children } = props;
  const canvas = React.useRef(/** @type {HTMLCanvasElement | null} */ (null));
  const theme = useStore(() => state.theme);
  const { shades, heights } = React.useMemo(
    () => ({ shades: decode(map, Uint8Array), heights: decode(profiles, Uint16Array) }),
    [map, profiles],
  );
  const [playing, setPlaying] = React.useState(mayAutoplay);
  const [pace, setPace] = React.useState(1);
  const [frame, setFrame] = React.useState(playing ? 0 : days.length >> 1);
  const last = days.length - 1;

  React.useEffect(() => {
    if (frame === last) setPlaying(false);
    if (!playing || frame >= last) return undefined;
    const timer = setTimeout(() => setFrame(frame + 1), 1000 / FRAMES_PER_SECOND / pace);
    return () => clearTimeout(timer);
  }, [playing, frame, pace]);
  React.useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, { shades, cells, frames: days.length, isLine, colour }, frame);
  }, [shades, frame, theme]);

  const figure = React.useMemo(() => {
    const { data, layout } = children.props.figure;
    const traces = data.map((trace, row) => {
      const size = trace.x.length;
      const own = heights.subarray((row * days.length + frame) * size).subarray(0, size);
      return { ...trace, y: Array.from(own, (y) => (y * top) / UINT16_MAX) };
    });
    return { layout, data: traces };
  }, [children.props.figure, heights, frame]);

  /** @param {React.MouseEvent} event */
  const onClick = (event) => {
    const box = event.currentTarget.getBoundingClientRect();
    const oneStep = { gesture: {} };
    edit(across, share(event.clientX - box.left, box.width), oneStep);
    if (!isLine) edit(up, share(box.bottom - event.clientY, box.height), oneStep);
    setFrame(0);
    setPlaying(mayAutoplay());
  };
  /** @param {number} wanted */
  const pauseAt = (wanted) => {
    setFrame(Math.min(wanted, last));
    setPlaying(false);
  };
  const toggle = () => {
    if (!playing && frame === last) setFrame(0);
    setPlaying(!playing);
  };
  const next = () => pauseAt(frame + 1);
  const cross = { left: `${100 * origin[origin.length - 1]}%`, bottom: `${isLine ? 0 : 100 * origin[0]}%` };
  const board = h(
    "figure",
    { className: "board" },
    h("div", { className: "legend" }, h("span", null, caption)),
    h(
      "div",
      { className: "land" },
      h("canvas", { ref: canvas, onClick, role: "img", "aria-label": summary }),
      h("i", { style: cross }),
    ),
  );
  const day = formatNumber(Math.round(10 * days[frame]) / 10, language());
  return h(
    React.Fragment,
    null,
    h(
      "div",
      { className: "stage lead" },
      board,
      React.cloneElement(children, { figure, caption: [`${words.step} ${day}.`] }),
    ),
    h(
      Playback,
      { words, playing, toggle, next, pace, setPace, pauseAt, step: frame, last },
      h("output", { "aria-live": "off" }, `${words.step} ${day}`),
    ),
  );
}
