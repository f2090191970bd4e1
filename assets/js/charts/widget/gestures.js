/* Zooming and moving a time axis by mouse, touch and keyboard. A whole gesture makes one edit. */
import { clamp, decadeOf, roundTo } from "../../lib/numbers.js";
import { React } from "../../lib/react.js";
import { moved, scaled } from "../figure/view.js";

/** @import { Span } from "../figure/view.js" */

const CLICK = 6; // pixels that a pointer may move and still have clicked
const WHEEL_REST = 250; // ms

/** @type {Record<string, (span: Span) => Span | null>} */
export const KEYS = {
  "+": (span) => scaled(span, 1 / 2),
  "=": (span) => scaled(span, 1 / 2),
  "-": (span) => scaled(span, 2),
  ArrowLeft: (span) => moved(span, -1 / 4),
  ArrowRight: (span) => moved(span, 1 / 4),
  Escape: () => null,
  0: () => null,
};

/**
 * A React hook for the events of a plot, and for the pixels that a drag has marked.
 *
 * A mouse marks a span to zoom into. Once zoomed it moves the axis, and marks only with Shift. Two
 * fingers pinch, and one moves. The wheel zooms with Ctrl, or alone while the tools are open.
 * @param {React.RefObject<HTMLElement | null>} box
 * @param {import("./use-view.js").Looking} looking
 * @param {import("../figure/axes.js").Ruler | null} ruler The time axis, or null on a chart without one.
 * @param {boolean} isOpen Whether the tools are open, so that a click picks a time to read.
 */
export function useGestures(box, looking, ruler, isOpen) {
  const [marked, setMarked] = React.useState(/** @type {Span | null} */ (null));
  // `pointers` has where each one was when `start` was the span, and where it is now.
  const hand = React.useRef({
    pointers: /** @type {Map<number, Span>} */ (new Map()),
    start: looking.span,
    span: /** @type {Span | null} */ (null),
    marks: false,
    timer: 0,
  }).current;
  /** @param {{clientX: number}} event */
  const pixelOf = (event) => event.clientX - (box.current?.getBoundingClientRect().left ?? 0);
  /** @type {(pixel: number, span: Span) => number} */
  const timeAt = (pixel, [from, to]) =>
    ruler ? from + ((to - from) * (pixel - ruler.from)) / (ruler.to - ruler.from) : from;

  React.useEffect(() => {
    const node = box.current;
    /** @param {WheelEvent} event */
    const onWheel = (event) => {
      if (!ruler || !(event.ctrlKey || isOpen)) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      const factor = Math.exp(clamp(pixels * (event.ctrlKey ? 0.01 : 0.003), -0.35, 0.35));
      const span = scaled(looking.span, factor, timeAt(pixelOf(event), looking.span));
      looking.preview(span);
      clearTimeout(hand.timer);
      hand.timer = window.setTimeout(() => looking.zoomTo(span), WHEEL_REST);
    };
    node?.addEventListener("wheel", onWheel, { passive: false }); // React's own listener cannot prevent scrolling.
    return () => node?.removeEventListener("wheel", onWheel);
  });
  if (!ruler) return { marked, events: {} };

  const restart = () => {
    hand.start = looking.span;
    for (const places of hand.pointers.values()) places[0] = places[1];
  };
  /** @param {React.PointerEvent} event */
  const onPointerDown = (event) => {
    if (event.button) return;
    if (event.pointerType === "mouse") {
      event.preventDefault(); // Plotly would cover the page, and take the drag.
      box.current?.focus({ preventScroll: true });
    }
    event.currentTarget.setPointerCapture(event.pointerId);
    if (event.isPrimary) hand.pointers.clear();
    hand.pointers.set(event.pointerId, [pixelOf(event), pixelOf(event)]);
    hand.marks = hand.pointers.size === 1 && (event.shiftKey || !looking.view.zoom);
    restart();
  };
  /** @param {React.PointerEvent} event */
  const onPointerMove = (event) => {
    const own = hand.pointers.get(event.pointerId);
    if (!own || !event.buttons) return;
    own[1] = pixelOf(event);
    if (!hand.span && Math.abs(own[1] - own[0]) < CLICK) return;
    const [[was, is], second] = hand.pointers.values();
    if (hand.marks) {
      const [left, right] = [was, is].map((pixel) => clamp(pixel, ruler.from, ruler.to)).sort((a, b) => a - b);
      hand.span = right - left < CLICK ? hand.start : [timeAt(left, hand.start), timeAt(right, hand.start)];
      setMarked([left, right]);
      return;
    }
    const factor = second ? Math.max(Math.abs(second[0] - was), CLICK) / Math.max(Math.abs(second[1] - is), CLICK) : 1;
    const held = timeAt(was, hand.start);
    hand.span = moved(scaled(hand.start, factor, held), (was - is) / (ruler.to - ruler.from));
    setMarked(null);
    looking.preview(hand.span);
  };
  /** @param {React.PointerEvent} event */
  const onPointerEnd = (event) => {
    if (!hand.pointers.delete(event.pointerId)) return;
    if (hand.pointers.size) return restart();
    const isCancelled = event.type === "pointercancel"; // as when a finger scrolls the page
    if (hand.span) looking.zoomTo(isCancelled && hand.marks ? looking.view.zoom : hand.span);
    else if (isOpen && !isCancelled) {
      const [from, to] = looking.span;
      const step = Math.min(decadeOf((to - from) / 4), 1);
      looking.readAt(roundTo(clamp(timeAt(pixelOf(event), looking.span), from, to), step));
    }
    hand.span = null;
    return setMarked(null);
  };
  /** @param {React.KeyboardEvent} event */
  const onKeyDown = (event) => {
    if (!Object.hasOwn(KEYS, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    looking.zoomTo(KEYS[event.key](looking.span));
  };
  const onDoubleClick = () => looking.zoomTo(null);
  const pointer = { onPointerDown, onPointerMove, onPointerUp: onPointerEnd, onPointerCancel: onPointerEnd };
  return { marked, events: { ...pointer, onKeyDown, onDoubleClick } };
}
