/* The buttons that play, pause and scrub an animation. */
import { trackStyle } from "../controls/slider.js";
import { formatNumber } from "../lib/numbers.js";
import { h } from "../lib/react.js";
import { language } from "../state/store.js";
import { onValue } from "../ui/elements.js";

/** @import { Words } from "../lib/text.js" */

const SPEEDS = [0.25, 0.5, 1, 2, 4, 16];

/** Whether an animation may start by itself. */
export const mayAutoplay = () => !matchMedia("(prefers-reduced-motion: reduce)").matches;

/**
 * @param {object} props
 * @param {Words} props.words
 * @param {boolean} props.playing
 * @param {() => void} props.toggle
 * @param {number} props.pace
 * @param {(pace: number) => void} props.setPace
 * @param {number} props.step
 * @param {number} props.last
 * @param {() => void} props.next
 * @param {(step: number) => void} props.pauseAt
 * @param {React.ReactNode} [props.children]
 */
export function Playback({ words, playing, toggle, pace, setPace, step, last, next, pauseAt, children }) {
  const speeds = SPEEDS.map((value) => h("option", { value }, `${formatNumber(value, language())}×`));
  const range = { type: "range", min: 0, max: last, value: step };
  /** @param {React.FormEvent<HTMLInputElement>} event */
  const onInput = (event) => pauseAt(Number(event.currentTarget.value));
  return h(
    "div",
    { className: "transport lead" },
    h("button", { className: "play", onClick: toggle }, playing ? words.pause : words.play),
    h("button", { onClick: next }, words.next),
    h(
      "select",
      { "aria-label": words.pace, value: pace, onChange: onValue((text) => setPace(Number(text))) },
      ...speeds,
    ),
    h("input", { ...range, style: trackStyle(range), "aria-label": words.step, onInput, onChange: () => {} }),
    children,
  );
}
