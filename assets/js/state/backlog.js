/* The backlog: the edits that the address does not hold yet, because they wait for an answer or were refused.
 *
 * Waiting edits keep their order, in batches of one request each. A batch holds one gesture, such as a drag, in which a
 * field's newest value replaces its older ones. So a slow network gives the result and the steps of a quick one.
 */
import { ACTIONS } from "./actions.js";

/**
 * @typedef {object} Edit
 * @property {import("./actions.js").Action} action
 * @property {string | number} value What its control shows until the answer is in.
 * @property {boolean} [once] A refused edit stays, so that nothing typed is lost, unless it is made only once.
 * @property {boolean} [slides] It comes from a slider's handle.
 * @property {number} [next] The value that the same arrow key would give next.
 * @property {object} [gesture] Edits with the same one are one step of the undo. An edit without one is no step.
 * @property {{problem: string, tab?: string}} [refused] Why, and on which tab.
 *
 * @typedef {[field: string, edit: Edit][]} Edits
 * @typedef {{edits: Map<string, Edit>, waiters: ((isAnswered: boolean) => void)[]}} Batch
 */

const TAB = "tab";

/**
 * An edit that belongs to none of the server's controls, with the name of its field.
 * @param {"OpenUpload" | "UseOwnData" | "UseOwnModel"} type
 * @param {string} text
 * @param {{gesture?: object, source?: string}} [more] With a gesture, it is a step of the undo.
 * @returns {[string, Edit]}
 */
export function clientEdit(type, text, { gesture, source = "" } = {}) {
  const action = type === "UseOwnModel" ? { type, text, source } : { type, text };
  return [ACTIONS[type].spelling, { action, value: text, once: true, gesture }];
}

export class Backlog {
  /** @type {Batch[]} */
  #batches = [];
  /** @type {Map<string, Edit>} */
  refused = new Map();

  /** @returns {Edits} All of them, of which the last for a field is what its control shows. */
  get all() {
    return [...this.refused, ...this.#batches.flatMap(({ edits }) => [...edits])];
  }

  /** The number of requests that the waiting edits will take. */
  get length() {
    return this.#batches.length;
  }

  /** @type {(field: string, edit: Edit) => void} */
  add(field, edit) {
    this.refused.delete(field);
    if (edit.refused) return void this.refused.set(field, edit);
    const last = this.#batches.at(-1);
    const joins =
      last?.waiters.length === 0 &&
      [...last.edits].every(([name, other]) =>
        other.once || edit.once ? name === field : other.gesture === edit.gesture,
      );
    const batch = joins ? last : { edits: new Map(), waiters: [] };
    if (!joins) this.#batches.push(batch);
    batch.edits.delete(field); // the server applies edits in their order
    batch.edits.set(field, edit);
  }

  /**
   * The edits for the next request. Refused edits are sent again, as another edit may have made them valid. Those
   * from another tab are not, as the reason may not hold there.
   * @param {string} [tab] The open one.
   * @returns {Edits}
   */
  next(tab) {
    const edits = this.#batches[0]?.edits;
    if (!edits || edits.has(TAB)) return [...(edits ?? [])];
    return [...[...this.refused].filter(([, { refused }]) => refused?.tab === tab), ...edits];
  }

  /**
   * Take the server's answer to some edits, and give the problems that their controls should now show.
   * @param {Edits} sent
   * @param {Record<string, string>} problems
   * @param {string | undefined} tab
   * @param {string} unchecked The message that replaces one from another tab, which may be out of date now.
   */
  settle(sent, problems, tab, unchecked) {
    const displayed = { ...problems };
    const [first] = this.#batches;
    const current = new Map(this.all);
    for (const [field, edit] of sent) {
      if (first?.edits.get(field) === edit) first.edits.delete(field);
      if (edit.once || (current.get(field) ?? edit) !== edit) continue;
      edit.refused = field in problems ? { problem: problems[field], tab } : undefined;
      if (edit.refused) this.refused.set(field, edit);
      else this.refused.delete(field);
    }
    if (sent.some(([field, { action }]) => ACTIONS[action.type].startsAfresh && !(field in problems))) {
      for (const field of this.refused.keys()) delete displayed[field];
      this.refused.clear();
    }
    const hasChanged = sent.some(([field]) => field !== TAB && !(field in problems));
    for (const [field, { refused }] of this.refused) {
      if (refused && refused.tab !== tab && hasChanged) refused.problem = unchecked;
      displayed[field] = refused?.problem ?? "";
    }
    if (first?.edits.size === 0) for (const waiter of this.#batches.shift()?.waiters ?? []) waiter(true);
    return displayed;
  }

  /**
   * Call a function once the edits so far have their answers, or were dropped. Later edits come after it.
   * @param {(isAnswered: boolean) => void} waiter
   */
  after(waiter) {
    this.#batches.at(-1)?.waiters.push(waiter);
  }

  /** Drop all edits. */
  clear() {
    this.refused.clear();
    for (const { waiters } of this.#batches.splice(0)) for (const waiter of waiters) waiter(false);
  }
}
