/* The painter of people as dots on a canvas.
 *
 * Dots are written straight into the pixels, because thousands of them as paths would take most of a
 * frame on a school's computer. epidash/web/pages/agents/common/dots.py describes the styles.
 */
import { colourOf, rgbOf } from "../charts/render/colours.js";
import { clamp } from "../lib/numbers.js";
import { React } from "../lib/react.js";
import { state, useStore } from "../state/store.js";
import { UINT16_MAX } from "./packed.js";

/** @import { Layer } from "./layers.js" */

/**
 * @typedef {{label: string, colour: string, size: number, hollow: boolean, infects: boolean}} Style
 * @typedef {(places: ArrayLike<number>, kinds: Uint8Array, reach: number, above?: Layer) => void} Painter
 */

/**
 * A dot's opacity, pixel by pixel, for 4 × 4 places within a pixel.
 * @param {number} radius
 * @param {boolean} hollow
 */
function spritesOf(radius, hollow) {
  const half = Math.ceil(radius + 1);
  return Array.from({ length: 16 }, (_, place) => {
    const pixels = [];
    for (let down = -half; down <= half; down++) {
      for (let toX = -half; toX <= half; toX++) {
        const distance = Math.hypot(toX + 0.375 - (place % 4) / 4, down + 0.375 - (place >> 2) / 4);
        const cover = Math.min(radius + 0.5 - distance, hollow ? distance + 0.5 - 0.55 * radius : 1, 1);
        if (cover > 0.05) pixels.push(toX, down, Math.round(255 * cover));
      }
    }
    return Int32Array.from(pixels);
  });
}

/**
 * A function that draws people from their places (0 to 65,535) and the index of their style.
 * @param {HTMLCanvasElement} canvas
 * @param {Style[]} styles
 * @param {number} count
 * @param {Layer} [below] It is drawn only once.
 * @returns {Painter}
 */
function painter(canvas, styles, count, below) {
  const side = Math.max(Math.round(canvas.clientWidth * Math.min(devicePixelRatio, 2)), 60);
  Object.assign(canvas, { width: side, height: side });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
  const image = context.createImageData(side, side);
  const pixels = new Int32Array(image.data.buffer);
  const radius = side * clamp(0.2 / Math.sqrt(count), 0.003, 0.012);
  const margin = Math.ceil(1.6 * radius + 2);
  const scale = (side - 2 * margin - 1) / UINT16_MAX;
  const toX = (/** @type {number} */ place) => margin + scale * place;
  const toY = (/** @type {number} */ place) => side - 1 - margin - scale * place;
  /** @param {Layer} [layer] */
  const draw = (layer) => {
    context.save();
    layer?.(context, toX, toY);
    context.restore();
  };
  context.fillStyle = colourOf("--paper");
  context.fillRect(0, 0, side, side);
  draw(below);
  const background = new Int32Array(context.getImageData(0, 0, side, side).data.buffer);
  const looks = styles.map((style) => ({
    colour: rgbOf(`--${style.colour}`),
    stamps: spritesOf(radius * style.size, style.hollow),
  }));

  /**
   * @param {number} x
   * @param {number} y
   * @param {{colour: number[], stamps: Int32Array[]}} look
   */
  function drawSprite(x, y, { colour: [red, green, blue], stamps }) {
    const shape = stamps[((4 * x) & 3) | (((4 * y) & 3) << 2)];
    const { data } = image;
    const centre = (y | 0) * side + (x | 0);
    for (let k = 0; k < shape.length; k += 3) {
      const at = 4 * (centre + shape[k] + shape[k + 1] * side);
      const cover = shape[k + 2];
      data[at] += ((red - data[at]) * cover) >> 8;
      data[at + 1] += ((green - data[at + 1]) * cover) >> 8;
      data[at + 2] += ((blue - data[at + 2]) * cover) >> 8;
    }
  }

  return (places, kinds, reach, above) => {
    const x = (/** @type {number} */ i) => toX(places[2 * i]);
    const y = (/** @type {number} */ i) => toY(places[2 * i + 1]);
    pixels.set(background);
    looks.forEach((look, kind) => {
      for (let i = 0; i < count; i++) if (kinds[i] === kind) drawSprite(x(i), y(i), look);
    });
    context.putImageData(image, 0, 0);
    draw(above);
    if (!reach) return;
    context.fillStyle = `${colourOf("--I")}26`;
    for (let i = 0; i < count; i++) {
      if (!styles[kinds[i]].infects) continue;
      context.beginPath();
      context.arc(x(i), y(i), Math.min(reach, 1.5) * UINT16_MAX * scale, 0, 2 * Math.PI);
      context.fill();
      if (reach > 1.42) return; // One disc covers the whole square.
    }
  };
}

/**
 * A React hook for the painter of a canvas, which is made anew with its size and the theme.
 * @param {React.RefObject<HTMLCanvasElement>} canvas
 * @param {Style[]} styles
 * @param {number} count
 * @param {Layer} [below]
 */
export function usePainter(canvas, styles, count, below) {
  const [width, setWidth] = React.useState(0);
  const theme = useStore(() => state.theme);
  React.useLayoutEffect(() => {
    const observer = new ResizeObserver(([seen]) => setWidth(seen.contentRect.width));
    if (canvas.current) observer.observe(canvas.current);
    return () => observer.disconnect();
  }, []);
  const last = React.useRef(/** @type {Parameters<Painter> | null} */ (null));
  return React.useMemo(() => {
    if (!width || !canvas.current) return null;
    const paint = painter(canvas.current, styles, count, below);
    if (last.current?.[1].length === count) paint(...last.current); // A print does not wait for the next frame.
    /** @type {Painter} */
    return (...picture) => {
      last.current = picture;
      paint(...picture);
    };
  }, [width, theme, count, below, JSON.stringify(styles)]);
}
