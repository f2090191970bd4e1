/* The step at which a run is paused. It is in the link, and the server turns an edit into a change at that step. */
import { React } from "../lib/react.js";
import { fieldValue, useValue } from "../state/edits.js";
import { gate, state, useStore } from "../state/store.js";

let opened = 0;

/** A React hook for a number that changes when a link, such as an example, has been followed and is on the screen. */
export const useLinkCount = () =>
  useStore(() => {
    if (!state.isOpening) opened = state.followed;
    return opened;
  });

/**
 * The step in the link, or 0.
 * @param {string} field
 */
export const pausedAt = (field) => Number(fieldValue(field) ?? 0);

/**
 * A React hook that keeps the link in step with a player, and the player with an undo.
 * @param {string} field
 * @param {number} step It is 0 unless the player is paused within the run.
 * @param {(step: number) => void} pauseAt
 */
export function usePause(field, step, pauseAt) {
  const linked = Number(useValue(field) ?? 0);
  const send = () => {
    // An edit that was refused at one step must not slip in at another, where it would alter the past.
    gate.discardRefused();
    // Pausing is no step of the undo.
    gate.edit(field, { action: { type: "SetKey", key: field, text: String(step) }, value: step, once: true });
  };
  React.useEffect(() => {
    if (step !== pausedAt(field)) send();
  }, [step]);
  React.useEffect(() => {
    if (pausedAt(field) !== step) pauseAt(linked);
  }, [linked]);
}
