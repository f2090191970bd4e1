/* The transport, which carries the gate's requests to the server.
 *
 * Most go through the Dash callback. Dash drops every answer that a newer request has overtaken, so
 * a slider's requests, of which several may be in flight, are posted to the route `draw` instead.
 */
import { React } from "../lib/react.js";
import { retry } from "../lib/retry.js";
import { gate } from "./store.js";

/** @import { Answer, Request } from "./gate.js" */

const GRACE = 400; // ms for an answer to turn up after Dash has stopped loading

let lastThroughDash = 0; // the number of that request

/** @param {Request} request */
async function postToDraw(request) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request) };
  const answer = await fetch("draw", options)
    .then((response) => (response.status === 200 ? response.json() : null))
    .catch(() => null);
  if (answer) gate.receive(answer);
  else gate.fail(request.number);
}

/**
 * Ask for a file, and again if the network fails. The result is null after ten seconds of that.
 * @param {string} path
 * @param {string} body
 */
export function fetchWithRetry(path, body) {
  const download = async () => {
    const response = await fetch(path, { method: "POST", body });
    return new Response(response.status === 204 ? null : await response.blob(), response);
  };
  return retry(() => download().catch(() => null)); // The connection may break before or during the answer.
}

/** Ask for the first drawing at once, so that it is there by the time that Dash has started. */
export const requestFirstScreen = () => gate.connect(postToDraw);

/**
 * A React hook that joins the gate to the server. `request` is the Dash callback's input, and `answer` its output.
 * @param {Answer | undefined} answer
 * @param {(props: {request: Request}) => void} setProps
 */
export function useTransport(answer, setProps) {
  const loading = window.dash_component_api.useDashContext().useLoading();
  React.useEffect(() => {
    gate.connect((request, slides) => {
      if (slides) {
        postToDraw(request);
      } else {
        lastThroughDash = request.number;
        setProps({ request });
      }
    });
  });
  React.useLayoutEffect(() => {
    if (answer) gate.receive(answer);
  }, [answer]);
  React.useEffect(() => {
    // Dash does not report a failed callback. It only stops loading, with no answer.
    // The gate ignores the failure of a request that has been answered.
    if (!loading) return undefined;
    const number = lastThroughDash;
    return () => void setTimeout(() => gate.fail(number), GRACE);
  }, [loading, answer]);
}
