/* The square in which people are shown as dots, with its legend. */
import { h, React } from "../lib/react.js";
import { usePainter } from "./dots.js";
import { decode } from "./packed.js";

/** @import { Style } from "./dots.js" */

/** @param {{canvas: React.RefObject<HTMLCanvasElement>, styles: Style[], summary: string}} props */
export function Board({ canvas, styles, summary }) {
  const entries = styles
    .filter((style) => style.label)
    .sort((one, other) => "SIDRV".indexOf(one.colour) - "SIDRV".indexOf(other.colour))
    .map(({ label, colour, hollow }) => {
      const className = `swatch circle${hollow ? "-open" : ""}`;
      return h("span", null, h("i", { className, style: { color: `var(--${colour})` } }), label);
    });
  return h(
    "figure",
    { className: "board" },
    h("div", { className: "legend" }, ...entries),
    h("canvas", { ref: canvas, role: "img", "aria-label": summary }),
  );
}

/**
 * People who stand still, beside a chart. Their places and kinds are packed arrays.
 * @param {{places: string, kinds: string, styles: Style[], reach: number, summary: string,
 *   children?: React.ReactNode}} props
 */
export function Square({ places, kinds, styles, reach, summary, children }) {
  const canvas = React.useRef(/** @type {HTMLCanvasElement | null} */ (null));
  const decoded = decode(kinds, Uint8Array);
  const paint = usePainter(canvas, styles, decoded.length);
  React.useLayoutEffect(() => {
    paint?.(decode(places, Uint16Array), decoded, reach);
  }, [paint, places, kinds, reach]);
  return h("div", { className: "stage lead" }, h(Board, { canvas, styles, summary }), children);
}
