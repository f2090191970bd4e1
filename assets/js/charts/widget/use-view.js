/* The visitor's view of the charts, which is in the link. See epidash/web/state/chart_view.py. */
import { React } from "../../lib/react.js";
import { edit, useValue } from "../../state/edits.js";
import { viewOf, within } from "../figure/view.js";

/** @import { Span, View } from "../figure/view.js" */

/**
 * @typedef {object} Looking
 * @property {View} view
 * @property {Span} span The time that is shown.
 * @property {(span: Span) => void} preview Show a span while the hand still moves.
 * @property {(span: Span | null) => void} zoomTo
 * @property {(day: number | string) => void} readAt
 * @property {(id: string) => void} toggle Hide a series, or show it again.
 */

const [HIDDEN, ZOOM, DAY] = ["chart-hidden", "chart-zoom", "chart-day"];
export const DAY_CONTROL = { field: DAY };

/**
 * A React hook for the view of a chart with this horizontal axis.
 * @param {import("../figure/figures.js").Part} axis
 * @returns {Looking}
 */
export function useView(axis) {
  const [hidden, linked, day] = [useValue(HIDDEN), useValue(ZOOM), useValue(DAY)];
  const [moving, setMoving] = React.useState(/** @type {string | null} */ (null));
  const zoom = moving ?? linked;
  const view = React.useMemo(() => viewOf(axis, { hidden, zoom, day }), [axis, hidden, zoom, day]);
  /** @param {Span | null} span */
  const spelled = (span) => (span && within(span, axis.range)?.join(":")) ?? "";
  return {
    view,
    span: view.zoom ?? axis.range,
    preview: (span) => setMoving(spelled(span)),
    zoomTo: (span) => {
      if (spelled(span) !== (linked ?? "")) edit({ field: ZOOM }, spelled(span), { once: true });
      setMoving(null);
    },
    readAt: (time) => edit(DAY_CONTROL, time, { once: true }),
    toggle: (id) => {
      const ids = view.hidden.includes(id) ? view.hidden.filter((other) => other !== id) : [...view.hidden, id];
      edit({ field: HIDDEN }, ids.join(","), { once: true });
    },
  };
}
