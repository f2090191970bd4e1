/* The visitor's view of the charts, which is in the link. See epidash/web/state/chart_view.py. */
import { React } from "../../lib/react.js";
import { edit, useValue } from "../../state/edits.js";
import { clampSpan, parseView } from "../figure/view.js";

/** @import { Span, View } from "../figure/view.js" */

/**
 * @typedef {object} Viewport
 * @property {View} view
 * @property {Span} span The time that is shown.
 * @property {(span: Span) => void} preview Show a span during a gesture, without an edit.
 * @property {(span: Span | null) => void} zoomTo
 * @property {(day: number | string) => void} readAt
 * @property {(id: string) => void} toggle Hide a series, or show it again.
 */

const [HIDDEN, ZOOM, DAY] = ["chart-hidden", "chart-zoom", "chart-day"];
export const DAY_CONTROL = { field: DAY };

/**
 * A React hook for the view of a chart with this horizontal axis.
 * @param {import("../figure/figures.js").Part} axis
 * @returns {Viewport}
 */
export function useView(axis) {
  const [hidden, linked, day] = [useValue(HIDDEN), useValue(ZOOM), useValue(DAY)];
  const [previewed, setPreviewed] = React.useState(/** @type {string | null} */ (null));
  const zoom = previewed ?? linked;
  const view = React.useMemo(() => parseView(axis, { hidden, zoom, day }), [axis, hidden, zoom, day]);
  /** @param {Span | null} span */
  const serialise = (span) => (span && clampSpan(span, axis.range)?.join(":")) ?? "";
  return {
    view,
    span: view.zoom ?? axis.range,
    preview: (span) => setPreviewed(serialise(span)),
    zoomTo: (span) => {
      if (serialise(span) !== (linked ?? "")) edit({ field: ZOOM }, serialise(span), { once: true });
      setPreviewed(null);
    },
    readAt: (time) => edit(DAY_CONTROL, time, { once: true }),
    toggle: (id) => {
      const ids = view.hidden.includes(id) ? view.hidden.filter((other) => other !== id) : [...view.hidden, id];
      edit({ field: HIDDEN }, ids.join(","), { once: true });
    },
  };
}
