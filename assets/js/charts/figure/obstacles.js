/* The obstacles for labels: a coarse bitmap of the pixels that a figure's lines and points cover. */
import { scalesOf, stackedValues } from "./axes.js";

/** @import { Point, Size } from "./axes.js" */
/** @import { Figure } from "./figures.js" */

const CELL = 2; // pixels
const TINY = 1e-9;
const CLEARANCE = 2.5; // pixels from the middle of a line

export class Obstacles {
  /**
   * @param {Figure} figure
   * @param {Size} size
   */
  constructor({ data, layout }, size) {
    this.columns = Math.ceil(size.width / CELL);
    this.rows = Math.ceil(size.height / CELL);
    this.cells = new Uint8Array(this.columns * this.rows);
    const traces = data.filter((trace) => trace.type === "scatter" && trace.mode !== "text");
    stackedValues(traces).forEach((ys, index) => {
      const { x: xs, mode, marker, line } = traces[index];
      const { x, y } = scalesOf(layout, size, traces[index]);
      /** @type {Point[]} */
      const points = ys.map((value, at) => [x.at(xs[at]), y.at(value ?? Number.NaN)]);
      if (mode.includes("lines") && line.width !== 0) this.addLine(points, [y.to, y.from]);
      if (!mode.includes("markers")) return;
      for (const point of points) this.addBox(point, [marker.size / 2, marker.size / 2]);
    });
    for (const shape of layout.shapes ?? []) {
      if (shape.type !== "line") continue;
      const { x, y } = scalesOf(layout, size, shape);
      this.addLine(
        [
          [x.at(shape.x0), y.at(shape.y0)],
          [x.at(shape.x1), y.at(shape.y1)],
        ],
        [y.to, y.from],
      );
    }
  }

  /**
   * @param {Point[]} points
   * @param {Point} panel The top and the bottom at which the line is cut off.
   */
  addLine(points, [top, bottom]) {
    const width = this.columns * CELL;
    for (let k = 1; k < points.length; k++) {
      const [x0, y0] = points[k - 1];
      const [x1, y1] = points[k];
      // Only the part within the panel is walked, as a zoom makes the rest very long.
      const dx = x1 - x0 || TINY;
      const dy = y1 - y0 || TINY;
      if (!Number.isFinite(x0 + x1 + y0 + y1)) continue;
      const first = Math.max(0, Math.min(-x0 / dx, (width - x0) / dx), Math.min((top - y0) / dy, (bottom - y0) / dy));
      const last = Math.min(1, Math.max(-x0 / dx, (width - x0) / dx), Math.max((top - y0) / dy, (bottom - y0) / dy));
      const step = Math.max(CELL / Math.max(Math.abs(dx), Math.abs(dy)), TINY);
      for (let share = first; share <= last; share += step) {
        const column = Math.floor((x0 + share * dx) / CELL);
        const row = Math.floor((y0 + share * dy) / CELL);
        if (column >= 0 && column < this.columns) this.cells[row * this.columns + column] = 1;
      }
    }
  }

  /**
   * @param {Point} centre
   * @param {Point} half
   */
  addBox(centre, half) {
    for (const [from, to] of this.#runs(centre, half)) this.cells.fill(1, from, to);
  }

  /**
   * @param {Point} centre
   * @param {Point} half
   */
  isFree(centre, [across, up]) {
    for (const [from, to] of this.#runs(centre, [across + CLEARANCE, up + CLEARANCE])) {
      if (this.cells.subarray(from, to).includes(1)) return false;
    }
    return true;
  }

  /**
   * For each row of cells in a box, where it begins and ends.
   * @param {Point} centre
   * @param {Point} half
   */
  *#runs([x, y], [across, up]) {
    const left = Math.max(Math.floor((x - across) / CELL), 0);
    const right = Math.min(Math.ceil((x + across) / CELL), this.columns);
    const end = left < right ? Math.min(Math.ceil((y + up) / CELL), this.rows) : 0;
    for (let row = Math.max(Math.floor((y - up) / CELL), 0); row < end; row++) {
      yield [row * this.columns + left, row * this.columns + right];
    }
  }
}
