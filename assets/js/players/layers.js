/* The canvas layers below and above a crowd's dots: towns, markets and quarantine, or a network's edges and infections. */
import { colourOf } from "../charts/render/colours.js";
import { decode, UINT16_MAX } from "./packed.js";

/**
 * @typedef {{x: number, y: number, width: number, height: number, label: string, colour: string, isMarket?: boolean}} Box
 * @typedef {(context: CanvasRenderingContext2D, x: (place: number) => number, y: (place: number) => number) => void} Layer
 *   Its two functions turn a place, from 0 to 65,535, into pixels.
 */

const FADE_STEPS = 4; // steps for which an edge shows that it has carried an infection

/**
 * A network's edges, which lie below everything else.
 * @param {{places: string, edges: string}} network
 * @returns {Layer}
 */
export function edgeLayer(network) {
  const [places, ends] = [decode(network.places, Uint16Array), decode(network.edges, Uint16Array)];
  return (context, x, y) => {
    Object.assign(context, {
      strokeStyle: colourOf("--muted"),
      globalAlpha: Math.min(12 / Math.sqrt(ends.length), 0.6),
    });
    context.lineWidth = context.canvas.width / 900;
    for (let k = 0; k < ends.length; k += 2) {
      context.beginPath();
      for (const end of ends.subarray(k, k + 2)) context.lineTo(x(places[2 * end]), y(places[2 * end + 1]));
      context.stroke();
    }
  };
}

/**
 * The infections that travel along the edges at a time, and those that have just arrived.
 * @param {Float32Array} places
 * @param {import("./crowd.js").Outcomes} fates
 * @param {number} time
 * @returns {Layer}
 */
export function infectionLayer(places, { illAt, infector }, time) {
  return (context, x, y) => {
    Object.assign(context, { strokeStyle: colourOf("--I"), lineWidth: context.canvas.width / 330 });
    for (let age = 0; age < FADE_STEPS; age++) {
      const step = Math.ceil(time) - age;
      const part = Math.min(time + 1 - step, 1);
      context.globalAlpha = 0.8 * (1 - age / FADE_STEPS) ** 2;
      context.beginPath();
      infector.forEach((from, to) => {
        if (from < 0 || illAt[to] !== step) return;
        /** @param {number} k */
        const reached = (k) => places[2 * from + k] + part * (places[2 * to + k] - places[2 * from + k]);
        context.moveTo(x(places[2 * from]), y(places[2 * from + 1]));
        context.lineTo(x(reached(0)), y(reached(1)));
      });
      context.stroke();
    }
  };
}

/**
 * The outlines of the places, with their names. A closed market is crossed out.
 * @param {Box[]} boxes
 * @param {boolean} isOpen
 * @returns {Layer}
 */
export function boxLayer(boxes, isOpen) {
  return (context, x, y) => {
    const size = Math.max(context.canvas.width / 30, 11);
    Object.assign(context, { font: `600 ${size}px system-ui, sans-serif`, lineWidth: size / 9, textBaseline: "top" });
    for (const box of boxes) {
      const [left, right] = [x(UINT16_MAX * box.x), x(UINT16_MAX * (box.x + box.width))];
      const [top, bottom] = [y(UINT16_MAX * (box.y + box.height)), y(UINT16_MAX * box.y)];
      context.strokeStyle = colourOf(`--${box.colour}`);
      context.strokeRect(left, top, right - left, bottom - top);
      if (box.isMarket && !isOpen)
        context.stroke(new Path2D(`M${left} ${top}L${right} ${bottom}M${left} ${bottom}L${right} ${top}`));
      if (!box.label) continue;
      const width = context.measureText(box.label).width + size / 2;
      const [across, down] = box.isMarket ? [(left + right - width) / 2, bottom + size / 6] : [left + 2, top + 2];
      context.fillStyle = `${colourOf("--paper")}dd`;
      context.fillRect(across, down, width, 1.25 * size);
      context.fillStyle = colourOf("--ink");
      context.fillText(box.label, across + size / 4, down + size / 6);
    }
  };
}
