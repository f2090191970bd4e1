/* A crowd's run as data: where everybody walks, and who is ill at each step. */
import { decode } from "./packed.js";

/**
 * @typedef {object} Scene What epidash/web/pages/agents/scene.py sends. Arrays over the people are packed.
 * @property {string | null} walks The URL of the walks.
 * @property {number} chunkSteps
 * @property {string} illAt It is negative for the vaccinated.
 * @property {string} heldAt It is empty if nobody is isolated, and `silent` if all have symptoms.
 * @property {string} immuneAt
 * @property {string} silent
 * @property {{places: string, edges: string, infector: string} | null} network
 * @property {import("./layers.js").Box[]} boxes
 * @property {{begin: number, reach: number, isOpen: boolean}[]} stages
 * @property {import("./dots.js").Style[]} styles
 *
 * @typedef {ReturnType<typeof decodeOutcomes>} Outcomes
 */

// These are the indices of the styles that the server sends.
const [RECOVERED, VACCINATED, SUSCEPTIBLE, ISOLATED, INFECTIOUS, SILENT] = [0, 1, 2, 3, 4, 5];
const MAX_CHUNKS = 20;
const RETRY_DELAY = 1000; // ms

/**
 * A function that gives a binary chunk of the walks, or else starts to fetch it.
 * One request is in flight at a time, and the oldest chunks are evicted.
 * @param {string} url
 */
function chunkLoader(url) {
  /** @type {Map<number, Uint16Array>} */
  const chunks = new Map();
  let waiting = false;
  const stopWaiting = () => {
    waiting = false;
  };
  return (/** @type {number} */ index) => {
    if (!chunks.has(index) && !waiting) {
      waiting = true;
      fetch(`${url}&frames-chunk=${index}`)
        .then((answer) => (answer.ok ? answer.arrayBuffer() : Promise.reject(answer)))
        .then((bytes) => {
          chunks.set(index, new Uint16Array(bytes));
          const [oldest] = chunks.keys();
          if (chunks.size > MAX_CHUNKS) chunks.delete(oldest);
          stopWaiting();
        })
        .catch(() => setTimeout(stopWaiting, RETRY_DELAY));
    }
    return chunks.get(index);
  };
}

/**
 * A function that fills in everybody's place at a time. It returns false while the walks are loading.
 * @param {Pick<Scene, "walks" | "chunkSteps">} scene
 * @param {string | undefined} fixed The places of people who do not walk.
 * @param {number} last
 * @returns {(places: Float32Array, time: number, isPlaying: boolean) => boolean}
 */
export function positionReader({ walks, chunkSteps }, fixed, last) {
  const standing = decode(fixed ?? "", Uint16Array);
  const chunkAt = chunkLoader(walks ?? "");
  return (places, time, isPlaying) => {
    if (!walks) {
      places.set(standing);
      return true;
    }
    const step = Math.floor(time);
    const index = Math.floor(Math.min(step, last - 1) / chunkSteps);
    const chunk = chunkAt(index);
    if (!chunk) return false;
    if (isPlaying && (index + 1) * chunkSteps < last) chunkAt(index + 1);
    const from = (step - index * chunkSteps) * places.length;
    const part = time - step;
    const to = part ? from + places.length : from;
    for (let k = 0; k < places.length; k++) places[k] = chunk[from + k] + part * (chunk[to + k] - chunk[from + k]);
    return true;
  };
}

/** @param {Scene} scene */
export function decodeOutcomes(scene) {
  const [illAt, heldAt, immuneAt, infector] = [scene.illAt, scene.heldAt, scene.immuneAt, scene.network?.infector].map(
    (text) => decode(text ?? "", Int32Array),
  );
  return { illAt, heldAt, immuneAt, infector, silent: decode(scene.silent, Uint8Array) };
}

/**
 * Fill `kinds` with the index of each person's style at a step.
 * @param {Uint8Array} kinds
 * @param {Outcomes} fates
 * @param {number} step
 */
export function setStyleIndices(kinds, { illAt, heldAt, immuneAt, silent }, step) {
  for (let i = 0; i < kinds.length; i++) {
    if (immuneAt[i] <= step) kinds[i] = illAt[i] < 0 ? VACCINATED : RECOVERED;
    else if (illAt[i] < 0 || illAt[i] > step) kinds[i] = SUSCEPTIBLE;
    else if (heldAt[i] <= step) kinds[i] = ISOLATED;
    else kinds[i] = silent[i] ? SILENT : INFECTIOUS;
  }
}
