/* The player of a crowd's run. It reports only what has happened up to the step that it shows. */
import { clamp, formatNumber } from "../lib/numbers.js";
import { h, React } from "../lib/react.js";
import { emitChange, language, state } from "../state/store.js";
import { onValue } from "../ui/elements.js";
import { explainTerms } from "../ui/terms.js";
import { decodeOutcomes, positionReader, setStyleIndices } from "./crowd.js";
import { usePainter } from "./dots.js";
import { boxLayer, edgeLayer, infectionLayer } from "./layers.js";
import { mayAutoplay, Playback } from "./playback.js";
import { totalsAt } from "./running-totals.js";
import { Board } from "./square.js";
import { pausedAt, useLinkCount, usePause } from "./use-pause.js";

/** @import { Words } from "../lib/text.js" */

const STEPS_PER_SECOND = 8;
const TEXT_THROTTLE = 90; // ms between two changes of the step in the text, while the run plays
const STALL_TIMEOUT = 3000; // ms without the walks, before a notice says so

/** Where the player stood when another tab took its place. A pause within the run is in the link instead. */
let savedPosition = { run: "", time: 0, playing: false, pace: 1 };

/**
 * A React hook for a function that draws the scene at a time. That returns false while the walks are loading.
 * @param {React.RefObject<HTMLCanvasElement>} canvas
 * @param {import("./crowd.js").Scene} scene
 * @param {number} last
 */
function useScene(canvas, scene, last) {
  const { walks, network, boxes, stages } = scene;
  const outcomes = React.useMemo(() => decodeOutcomes(scene), [scene]);
  const count = outcomes.illAt.length;
  const edges = React.useMemo(() => (network ? edgeLayer(network) : undefined), [network?.places, network?.edges]);
  const paint = usePainter(canvas, scene.styles, count, edges);
  const locate = React.useMemo(() => positionReader(scene, network?.places, last), [walks, network?.places, last]);
  return React.useMemo(() => {
    const [places, kinds] = [new Float32Array(2 * count), new Uint8Array(count)];
    let sorted = -1;
    /** @type {(time: number, isPlaying: boolean) => boolean} */
    return (time, isPlaying) => {
      if (!paint || !locate(places, time, isPlaying)) return false;
      if (Math.floor(time) !== sorted) setStyleIndices(kinds, outcomes, Math.floor(time));
      sorted = Math.floor(time);
      const { reach, isOpen } = stages.filter(({ begin }) => begin <= time).at(-1) ?? stages[0];
      paint(places, kinds, reach, network ? infectionLayer(places, outcomes, time) : boxLayer(boxes, isOpen));
      return true;
    };
  }, [paint, locate, outcomes]);
}

/**
 * A field for the step. Once it has the focus, it is empty and takes the step to go to.
 * @param {{step: number, label: string, pauseAt: (step: number) => void}} props
 */
function StepField({ step, label, pauseAt }) {
  const [typed, setTyped] = React.useState(/** @type {string | null} */ (null));
  const onChange = onValue((value) => {
    if (!/^\d*$/.test(value)) return;
    setTyped(value);
    if (value) pauseAt(Number(value));
  });
  const onKeyDown = (/** @type {React.KeyboardEvent<HTMLElement>} */ { key, currentTarget }) =>
    key === "Enter" && currentTarget.blur();
  const events = { onChange, onKeyDown, onFocus: () => setTyped(""), onBlur: () => setTyped(null) };
  const reported = { "aria-label": label, title: label, placeholder: String(step) };
  return h("input", { type: "text", inputMode: "numeric", value: typed ?? step, ...reported, ...events });
}

/**
 * The player, which begins anew with each link that is followed.
 * @param {Omit<Parameters<typeof Run>[0], "opened">} props
 */
export function Player(props) {
  const opened = useLinkCount();
  return h(Run, { ...props, opened, key: opened });
}

/**
 * @param {object} props
 * @param {number} props.opened
 * @param {import("./crowd.js").Scene} props.scene
 * @param {number[][]} props.counts A row each for S, I and R.
 * @param {number} props.seed
 * @param {string} props.field The key of the step at which it is paused.
 * @param {import("./running-totals.js").RunningTotals} props.soFar
 * @param {Words} props.words
 * @param {React.ReactElement<any>[]} props.children The key figures and the chart of the whole run.
 */
function Run({ opened, scene, counts, seed, field, soFar, words, children }) {
  const canvas = React.useRef(/** @type {HTMLCanvasElement | null} */ (null));
  const cover = React.useRef(/** @type {HTMLDivElement | null} */ (null));
  const last = counts[0].length - 1;
  const draw = useScene(canvas, scene, last);
  const run = `${opened} ${seed}`;
  const [start] = React.useState(() => {
    const linked = pausedAt(field);
    return savedPosition.run === run && !linked
      ? savedPosition
      : { time: linked, playing: !linked && mayAutoplay(), pace: 1 };
  });
  const time = React.useRef(start.time);
  const [stop, setStop] = React.useState(start.time); // where it was last paused
  const [drawnStep, setDrawnStep] = React.useState(/** @type {number | null} */ (null)); // the step of the dots
  const [playing, setPlaying] = React.useState(start.playing);
  const [pace, setPace] = React.useState(start.pace);
  const [isStalled, setStalled] = React.useState(false);
  const span = React.useRef([0, last]); // of the chart, which may be zoomed
  const moveCover = () => {
    const [from, to] = span.current;
    const share = clamp((time.current - from) / (to - from), 0, 1);
    if (cover.current) cover.current.style.translate = `${100 * share}%`;
  };
  /** @param {number} step */
  const pauseAt = (step) => {
    time.current = Math.min(step, last);
    setStop(time.current);
    setPlaying(false);
  };
  const step = Math.min(drawnStep ?? Math.floor(start.time), last);
  const report = step < soFar.end ? totalsAt(counts, step, soFar, language()) : null;
  const isPaused = !playing && stop > 0 && stop < last; // Not the outbreak's end, which a drag may move.
  const isMidRun = report !== null;
  React.useLayoutEffect(() => {
    /** @param {boolean} value */
    const publish = (value) => {
      state.isMidRun = value;
      emitChange();
    };
    publish(isMidRun);
    return () => publish(false);
  }, [isMidRun]);
  usePause(field, isPaused ? stop : 0, pauseAt);

  React.useEffect(() => {
    if (drawnStep !== null && savedPosition.run !== run) {
      // A new seed is another run.
      time.current = pausedAt(field);
      setStop(time.current);
    }
    return () => {
      savedPosition = { run, time: isPaused ? 0 : time.current, playing, pace };
    };
  }, [run, isPaused, playing, pace]);

  React.useEffect(() => {
    /** @type {number | undefined} */
    let before;
    let [drawn, drawnAt, reported, reportedAt] = [-1, performance.now(), -1, -Infinity];

    /** @param {number} now */
    const frame = (now) => {
      request = requestAnimationFrame(frame);
      const elapsed = Math.min(now - (before ?? now), 100) / 1000;
      before = now;
      const wanted = Math.min(time.current + (playing ? elapsed * STEPS_PER_SECOND * pace : 0), last);
      const isDrawn = wanted === drawn || draw(wanted, playing);
      if (isDrawn) drawnAt = now;
      if (isDrawn ? isStalled : now - drawnAt > STALL_TIMEOUT) setStalled(!isDrawn);
      if (!isDrawn || wanted === drawn) return; // The clock and the figures wait for the walks.
      const whole = Math.floor(wanted);
      if (!playing || wanted === last || (whole !== reported && now - reportedAt > TEXT_THROTTLE)) {
        [reported, reportedAt] = [whole, now];
        setDrawnStep(whole);
      }
      time.current = drawn = wanted;
      moveCover();
      if (wanted === last) pauseAt(last);
    };

    let request = requestAnimationFrame(frame);
    return () => cancelAnimationFrame(request);
  }, [draw, counts, playing, pace, isStalled]);

  const handle = playing ? step : Math.min(stop, last);
  const [s, i, r] = counts.map((row) => formatNumber(row[step], language()));

  const toggle = () => {
    if (playing) return pauseAt(Math.floor(time.current));
    if (time.current >= last) time.current = 0;
    return setPlaying(true);
  };
  const next = () => pauseAt(Math.floor(time.current) + 1);
  /**
   * The cover over the part of the chart that is still to come.
   * @param {import("../charts/figure/figures.js").Part} layout
   */
  const overlay = ({ margin: { t, r, b, l }, xaxis }) => {
    span.current = xaxis.range;
    moveCover();
    const inset = `${t - 8}px ${r - 4}px ${b}px ${l + 1}px`;
    return h("div", { className: "future", style: { inset } }, h("div", { ref: cover }));
  };
  const [wholeFigures, wholeChart] = children;
  const summary = report?.sentence ?? soFar.words.whole;
  const figures = React.Children.toArray(wholeFigures.props.children).map((whole, place) => {
    const [label, value, remark] = report?.figures[place] ?? [];
    const parts = label && [h("dt", null, ...explainTerms(label)), h("dd", { className: "value" }, value)];
    return parts ? h("div", { className: "key-figure" }, ...parts, h("dd", { className: "remark" }, remark)) : whole;
  });
  const chart = React.cloneElement(wholeChart, { overlay, summary, upTo: report ? step : undefined });
  const rewind = h("button", { className: "rewind", onClick: () => pauseAt(0) }, soFar.words.rewind);
  const rest = isPaused ? [h("strong", null, soFar.words.paused), " ", rewind] : [report && soFar.words.sample];
  return h(
    React.Fragment,
    null,
    h("dl", { className: "key-figures" }, ...figures),
    h("div", { className: "stage lead" }, h(Board, { canvas, styles: scene.styles, summary }), chart),
    h(
      Playback,
      { words, playing, toggle, next, pace, setPace, pauseAt, step: handle, last },
      h(StepField, { step: handle, label: words.goTo, pauseAt }),
      h("button", { onClick: () => pauseAt(last) }, words.end),
      h("output", { "aria-live": "off" }, drawnStep !== null && `${words.step} ${step} · S ${s} · I ${i} · R ${r}`),
    ),
    isStalled && h("p", { className: "warnings stalled", role: "alert" }, words.stalled),
    h("p", { className: "sentence" }, summary, " ", ...rest),
  );
}
