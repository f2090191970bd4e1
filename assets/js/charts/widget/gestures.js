/* Zooming and panning a time axis by mouse, touch and keyboard. A whole gesture makes one edit. */
import { clamp, decadeOf, roundTo } from "../../lib/numbers.js";
import { React } from "../../lib/react.js";
import { panSpan, zoomSpan } from "../figure/view.js";

/** @import { Span } from "../figure/view.js" */

const MIN_DRAG = 6; // pixels; a shorter move is a click
const WHEEL_DEBOUNCE = 250; // ms

/** @type {Record<string, (span: Span) => Span | null>} */
export const ZOOM_KEYS = {
  "+": (span) => zoomSpan(span, 1 / 2),
  "=": (span) => zoomSpan(span, 1 / 2),
  "-": (span) => zoomSpan(span, 2),
  ArrowLeft: (span) => panSpan(span, -1 / 4),
  ArrowRight: (span) => panSpan(span, 1 / 4),
  Escape: () => null,
  0: () => null,
};

/**
 * A React hook for the events of a plot, and for the pixels that a drag has selected.
 *
 * A mouse selects a span to zoom into. Once zoomed it pans, and selects only with Shift. Two
 * fingers pinch, and one pans. The wheel zooms with Ctrl, or alone while the tools are open.
 * @param {React.RefObject<HTMLElement | null>} box
 * @param {import("./use-view.js").Viewport} viewport
 * @param {import("../figure/axes.js").PixelScale | null} scale The time axis, or null on a chart without one.
 * @param {boolean} isOpen Whether the tools are open, so that a click picks a time to read.
 */
export function useGestures(box, viewport, scale, isOpen) {
  const [marked, setMarked] = React.useState(/** @type {Span | null} */ (null));
  // `pointers` has where each one was when `start` was the span, and where it is now.
  const drag = React.useRef({
    pointers: /** @type {Map<number, Span>} */ (new Map()),
    start: viewport.span,
    span: /** @type {Span | null} */ (null),
    marks: false,
    timer: 0,
  }).current;
  /** @param {{clientX: number}} event */
  const pixelOf = (event) => event.clientX - (box.current?.getBoundingClientRect().left ?? 0);
  /** @type {(pixel: number, span: Span) => number} */
  const timeAt = (pixel, [from, to]) =>
    scale ? from + ((to - from) * (pixel - scale.from)) / (scale.to - scale.from) : from;

  React.useEffect(() => {
    const node = box.current;
    /** @param {WheelEvent} event */
    const onWheel = (event) => {
      if (!scale || !(event.ctrlKey || isOpen)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      const factor = Math.exp(clamp(pixels * (event.ctrlKey ? 0.01 : 0.003), -0.35, 0.35));
      const span = zoomSpan(viewport.span, factor, timeAt(pixelOf(event), viewport.span));
      viewport.preview(span);
      clearTimeout(drag.timer);
      drag.timer = window.setTimeout(() => viewport.zoomTo(span), WHEEL_DEBOUNCE);
    };
    node?.addEventListener("wheel", onWheel, { passive: false }); // React's own listener cannot prevent scrolling.
    return () => node?.removeEventListener("wheel", onWheel);
  });
  if (!scale) return { marked, events: {} };

  const restart = () => {
    drag.start = viewport.span;
    for (const places of drag.pointers.values()) places[0] = places[1];
  };
  /** @param {React.PointerEvent} event */
  const onPointerDown = (event) => {
    if (event.button) return;
    if (event.pointerType === "mouse") {
      event.preventDefault(); // Plotly would cover the page, and take the drag.
      box.current?.focus({ preventScroll: true });
    }
    event.currentTarget.setPointerCapture(event.pointerId);
    if (event.isPrimary) drag.pointers.clear();
    drag.pointers.set(event.pointerId, [pixelOf(event), pixelOf(event)]);
    drag.marks = drag.pointers.size === 1 && (event.shiftKey || !viewport.view.zoom);
    restart();
  };
  /** @param {React.PointerEvent} event */
  const onPointerMove = (event) => {
    const own = drag.pointers.get(event.pointerId);
    if (!own || !event.buttons) return;
    own[1] = pixelOf(event);
    if (!drag.span && Math.abs(own[1] - own[0]) < MIN_DRAG) return;
    const [[was, is], second] = drag.pointers.values();
    if (drag.marks) {
      const [left, right] = [was, is].map((pixel) => clamp(pixel, scale.from, scale.to)).sort((a, b) => a - b);
      drag.span = right - left < MIN_DRAG ? drag.start : [timeAt(left, drag.start), timeAt(right, drag.start)];
      setMarked([left, right]);
      return;
    }
    const factor = second
      ? Math.max(Math.abs(second[0] - was), MIN_DRAG) / Math.max(Math.abs(second[1] - is), MIN_DRAG)
      : 1;
    const held = timeAt(was, drag.start);
    drag.span = panSpan(zoomSpan(drag.start, factor, held), (was - is) / (scale.to - scale.from));
    setMarked(null);
    viewport.preview(drag.span);
  };
  /** @param {React.PointerEvent} event */
  const onPointerEnd = (event) => {
    if (!drag.pointers.delete(event.pointerId)) return;
    if (drag.pointers.size) return restart();
    const isCancelled = event.type === "pointercancel"; // as when a finger scrolls the page
    if (drag.span) viewport.zoomTo(isCancelled && drag.marks ? viewport.view.zoom : drag.span);
    else if (isOpen && !isCancelled) {
      const [from, to] = viewport.span;
      const step = Math.min(decadeOf((to - from) / 4), 1);
      viewport.readAt(roundTo(clamp(timeAt(pixelOf(event), viewport.span), from, to), step));
    }
    drag.span = null;
    return setMarked(null);
  };
  /** @param {React.KeyboardEvent} event */
  const onKeyDown = (event) => {
    if (!Object.hasOwn(ZOOM_KEYS, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    viewport.zoomTo(ZOOM_KEYS[event.key](viewport.span));
  };
  const onDoubleClick = () => viewport.zoomTo(null);
  const pointer = { onPointerDown, onPointerMove, onPointerUp: onPointerEnd, onPointerCancel: onPointerEnd };
  return { marked, events: { ...pointer, onKeyDown, onDoubleClick } };
}
