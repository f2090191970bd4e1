/* Background jobs on the page: the progress bar, and the component that joins the job follower to Dash. */
import { useSustained } from "../lib/hooks.js";
import { h, React } from "../lib/react.js";
import { emitChange, gate, state, useStore } from "../state/store.js";
import { note } from "../ui/elements.js";
import { JobFollower } from "./job-follower.js";

/** @import { Words } from "../lib/text.js" */

const POLL_INTERVAL = 700; // ms
const DROP_TIMEOUT = 8000; // ms without the server, by which it has dropped the job

const follower = new JobFollower({
  place: () => state,
  isBusy: () => Boolean(state.dragging) || !gate.isSettled,
  isHidden: () => document.hidden,
  refresh: () => gate.refresh(),
  changed: emitChange,
});

/** Start a job again when the page comes back into view, if the server has dropped it meanwhile. */
export function resumeJobsInView() {
  document.addEventListener("visibilitychange", () => follower.resume());
}

/**
 * The Dash component whose properties are the inputs and outputs of the background callback.
 * @param {object} props
 * @param {{number: number, done: number} | null} [props.progress]
 * @param {{number: number, abandoned: boolean} | null} [props.finished]
 * @param {import("./job-follower.js").SetProps} props.setProps
 */
export function Worker({ progress, finished, setProps }) {
  follower.connect(setProps);
  const dash = window.dash_component_api.useDashContext();
  const loading = dash.useLoading({ filterFunc: ({ property }) => property === "finished" });
  React.useEffect(() => {
    if (progress) follower.progressed(progress);
  }, [progress]);
  React.useEffect(() => {
    if (finished) follower.finished(finished);
  }, [finished]);
  // Dash does not report a poll that has failed. However a job ends, its callback stops loading.
  React.useEffect(() => (loading ? () => follower.ended() : undefined), [loading]);
  return null;
}

/**
 * The progress bar that stands in for a piece of work, whose key is `job`.
 * @param {{job: string, words: Words}} props
 */
export function Job({ job: key, words }) {
  const id = React.useId();
  const { keys, status, done } = useStore(() => follower.job);
  React.useEffect(() => follower.waitFor(id, key), [key]);
  const own = keys.includes(key);
  const stopped = own && (status === "stopped" || status === "failed");
  const share = own ? (done ?? 0) : 0;
  const isOffline = useStore(() => state.offline);
  const activity = useSustained(isOffline, DROP_TIMEOUT) ? words.cutOff : share < 0 ? words.waiting : words.working;
  const onClick = () => (stopped ? follower.start() : follower.stop());
  return h(
    "div",
    { className: "job lead" },
    h("p", { id, role: "status" }, stopped ? words[status] : activity),
    !stopped && h("progress", { max: 1, value: Math.max(share, 0), "aria-labelledby": id }),
    !stopped && words.compiling && note(words.compiling),
    h("button", { onClick }, stopped ? words.again : words.cancel),
  );
}

/**
 * The placeholder for a result whose loops are being compiled. It asks for the page again until they are.
 * @param {{text: string}} props
 */
export function Compiling({ text }) {
  const id = React.useId();
  React.useEffect(() => {
    const timer = setInterval(() => gate.isSettled && gate.refresh(), POLL_INTERVAL);
    return () => clearInterval(timer);
  }, []);
  return h(
    "div",
    { className: "job lead" },
    h("p", { id, role: "status" }, text),
    h("progress", { "aria-labelledby": id }),
  );
}
