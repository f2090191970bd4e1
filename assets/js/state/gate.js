/* The gate schedules the requests to the server. It decides when a request goes out, and which
 * answer is shown. It knows nothing of React, Dash or the network, so Node can test it.
 *
 * A request holds the last address that the server accepted, and the next edits of the backlog. A slider's edits
 * are absolute values, so several of its requests may be in flight, and the newest answer is right
 * whatever became of the others. Any other request is sent on its own.
 *
 * A gesture, such as a drag or the typing of one number, is always applied to the address from before it. So nothing
 * remains of the values that it has passed through, such as the 1 of 120.
 *
 * After an arrow key has moved a slider, the gate prefetches the next value. That answer is shown
 * only if the visitor then makes exactly that edit.
 */
import { Backlog } from "./backlog.js";
import { shareUnchanged } from "./structural-sharing.js";

/** @import { Words } from "../lib/text.js" */
/** @import { Edit, Edits } from "./backlog.js" */

/**
 * @typedef {object} Request
 * @property {number} number
 * @property {string} page
 * @property {string} address
 * @property {import("./actions.js").Action[]} edits
 * @property {Record<string, number>} has The checksums of the parts on screen, which the answer may leave out.
 *
 * @typedef {object} Frame What changes only with the page or the language.
 * @property {string} title
 * @property {string[]} pages
 * @property {Words} words
 * @property {Record<string, string>} terms
 *
 * @typedef {object} Screen A page as the server has drawn it.
 * @property {string} address The last one that the server accepted.
 * @property {Record<string, any[]>} parts The header, the controls, the view, the details and the lesson.
 * @property {Record<string, number>} has
 * @property {Record<string, any>} values What the controls show.
 * @property {Record<string, string>} problems
 * @property {string[]} notices
 *
 * @typedef {Screen & {number: number, work: number, frame?: Frame}} Answer
 *   `work` is the milliseconds that the server spent, and `frame` comes with the header.
 *
 * @typedef {Screen & GateState} PageState
 *
 * @typedef {object} GateState
 * @property {string} page
 * @property {Map<string, Edit>} edits What the visitor has set since the last answer, by control.
 * @property {Frame} frame
 * @property {boolean} offline
 * @property {boolean} [isOpening] Whether the screen still shows what was there before a change of page or an undo.
 * @property {string} [drawnPage] The page on the screen.
 * @property {object} [gesture] That of the edit which led to the address.
 *
 * @typedef {object} PendingRequest
 * @property {Edits} edits
 * @property {string} address The one that they are applied to.
 * @property {Pick<PageState, "parts" | "frame">} screen It supplies the parts that the answer leaves out.
 * @property {boolean} slides
 * @property {number} sentAt
 * @property {ReturnType<typeof setTimeout>} timer
 *
 * @typedef {{number: number, field: string, value: number, answer?: Answer}} Prefetch
 */

// All times are in milliseconds.
const TIMEOUT = 20000; // before a request counts as lost
const RETRY_DELAY = 1500;
const THROTTLE = 33; // between two requests of a slider, however near the server is
const PREFETCH_DELAY = 50; // from an answer to the prefetch, so that the chart is painted first
const MAX_IN_FLIGHT = 5; // a browser opens six connections to a host
const BUSY_SERVER = 50; // of the server's time for one answer
const SLOW_ROUND_TRIP = 400; // from a request to its answer, more than a school's network explains

/** @param {string} address It names the tab also while a page is opening, and has no values yet. */
const tabOf = (address) => new URLSearchParams(address).get("tab") ?? undefined;

export class Gate {
  #backlog = new Backlog();
  /** @type {Map<number, PendingRequest>} */
  #inFlight = new Map();
  /** @type {((request: Request, slides: boolean) => void) | null} */
  #post = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #throttleTimer;
  /** @type {Prefetch | null} */
  #prefetch = null;
  /** @type {{field: string, gesture?: object, address: string} | null} The address from before the last gesture. */
  #beforeGesture = null;
  #count = 0;
  #newest = 0; // no answer up to this number may be shown any more
  #needsRequest = true;
  #lastSent = -Infinity;
  #serverTime = 0;
  #roundTrip = 0;

  /**
   * @param {PageState} state It is changed in place.
   * @param {() => void} changed Called after every change.
   */
  constructor(state, changed) {
    this.state = state;
    this.changed = () => {
      state.edits = new Map(this.#backlog.all);
      changed();
    };
  }

  /** Zero at rest. While an answer is awaited, a number that changes with each one that is shown. */
  get busy() {
    return this.#inFlight.size || this.#throttleTimer ? this.#newest + 1 : 0;
  }

  /** Whether the screen shows every edit. */
  get isSettled() {
    return !this.busy && !this.#needsRequest;
  }

  /** The edits that the address does not hold, in their order. */
  get unfinished() {
    return this.#backlog.all;
  }

  /** Whether any edit waits for its answer. */
  get hasEdits() {
    return this.#backlog.length > 0;
  }

  /** The edits that were refused. Their controls show them, and the rest of the screen does not. */
  get refused() {
    return [...this.#backlog.refused];
  }

  /**
   * Set the function that sends a request. It must report back with `receive` or `fail`.
   * @param {(request: Request, slides: boolean) => void} post
   */
  connect(post) {
    this.#post = post;
    this.#send();
  }

  /**
   * @param {string} field
   * @param {Edit} edit
   */
  edit(field, edit) {
    this.#backlog.add(field, edit);
    const prefetch = this.#prefetch;
    if (!(edit.slides && prefetch?.field === field && prefetch.value === edit.value)) return this.refresh();
    this.#begin(prefetch.number, true);
    return prefetch.answer ? this.receive(prefetch.answer) : this.changed();
  }

  /**
   * Change to another page or address. Answers that are still on their way will not be shown.
   * @param {string} page
   * @param {string} address
   * @param {Edits} edits
   */
  open(page, address, edits = []) {
    this.#backlog.clear();
    for (const [field, edit] of edits) this.#backlog.add(field, edit);
    Object.assign(this.state, { page, address, notices: [], problems: {}, isOpening: true });
    this.#beforeGesture = null;
    this.#newest = this.#count;
    this.refresh();
  }

  /** Let the fields whose entries were refused show the accepted values again. */
  discardRefused() {
    const { refused } = this.#backlog;
    this.state.problems = Object.fromEntries(Object.entries(this.state.problems).filter(([at]) => !refused.has(at)));
    refused.clear();
    this.changed();
  }

  /**
   * Call a function when the edits so far have their answers, with false if `open` has dropped them.
   * @param {(isAnswered: boolean) => void} waiter
   */
  afterEdits(waiter) {
    this.#backlog.after(waiter);
  }

  refresh() {
    this.#prefetch = null;
    this.#needsRequest = true;
    this.#send();
    this.changed();
  }

  /** @param {Answer} answer */
  receive(answer) {
    if (this.#prefetch?.number === answer.number) this.#prefetch.answer = answer;
    const pending = this.#end(answer.number);
    if (!pending) return;
    this.#serverTime = Math.max(answer.work, this.#serverTime / 2); // one quick answer does not clear a busy server
    this.#roundTrip = performance.now() - pending.sentAt;
    if (answer.number > this.#newest) {
      this.#newest = answer.number;
      for (const number of this.#inFlight.keys()) if (number < answer.number) this.#end(number);
      this.#accept(answer, pending);
      setTimeout(() => this.#prefetchNext(answer.number, pending), PREFETCH_DELAY);
    }
    this.#send();
    this.changed();
  }

  /** @param {number} number A request that will get no answer. */
  fail(number) {
    if (this.#prefetch?.number === number) this.#prefetch = null;
    if (!this.#end(number)) return;
    this.#roundTrip = Infinity;
    if (number === this.#count) {
      this.state.offline = this.#needsRequest = true; // a later request would have held its edits too
    }
    setTimeout(() => this.#send(), RETRY_DELAY);
    this.changed();
  }

  /** @param {number} number */
  #end(number) {
    const pending = this.#inFlight.get(number);
    clearTimeout(pending?.timer);
    this.#inFlight.delete(number);
    return pending;
  }

  #send() {
    clearTimeout(this.#throttleTimer);
    this.#throttleTimer = undefined;
    if (!this.#needsRequest || !this.#post) return;
    const { page, has } = this.state;
    const edits = this.#backlog.next(tabOf(this.state.address));
    const slides = this.#backlog.length === 1 && edits.every(([, edit]) => edit.slides || edit.refused);
    const mayOverlap = slides && this.#isQuick && [...this.#inFlight.values()].every((pending) => pending.slides);
    if (this.#inFlight.size >= (mayOverlap ? MAX_IN_FLIGHT : 1)) return;

    const wait = this.#lastSent + THROTTLE - performance.now();
    if (slides && wait >= 1) {
      this.#throttleTimer = setTimeout(() => this.#send(), wait);
      return;
    }
    const { address } = this.#begin(++this.#count, slides);
    this.#post({ number: this.#count, page, address, edits: edits.map(([, edit]) => edit.action), has }, slides);
  }

  get #isQuick() {
    return this.#serverTime < BUSY_SERVER && this.#roundTrip < SLOW_ROUND_TRIP;
  }

  /**
   * Note that a request holds the next edits, and that its answer is awaited.
   * @param {number} number
   * @param {boolean} slides
   */
  #begin(number, slides) {
    const { parts, frame } = this.state;
    const edits = this.#backlog.next(tabOf(this.state.address));
    const timer = setTimeout(() => this.fail(number), TIMEOUT);
    this.#prefetch = null;
    this.#needsRequest = this.#backlog.length > 1;
    this.#lastSent = performance.now();
    const pending = {
      edits,
      address: this.#addressFor(edits),
      screen: { parts, frame },
      slides,
      sentAt: this.#lastSent,
      timer,
    };
    this.#inFlight.set(number, pending);
    return pending;
  }

  /** @param {Edits} edits */
  #addressFor(edits) {
    const before = this.#beforeGesture;
    if (!before?.gesture || edits.length !== 1) return this.state.address;
    const [[field, { gesture }]] = edits;
    return field === before.field && gesture === before.gesture ? before.address : this.state.address;
  }

  /**
   * Prefetch the slider's value after the one that this request has drawn, unless anything has happened since.
   * @param {number} number
   * @param {PendingRequest} flight
   */
  #prefetchNext(number, { edits: [last] }) {
    const { page, has, edits } = this.state;
    const isIdle = number === this.#count && this.isSettled && edits.size === 0;
    if (!isIdle || !this.#isQuick || !last) return;
    const [field, { action, next }] = last;
    if (next === undefined) return;
    const address = this.#addressFor([last]);
    this.#prefetch = { number: ++this.#count, field, value: next };
    this.#post?.({ number: this.#count, page, address, edits: [{ ...action, text: String(next) }], has }, true);
  }

  /**
   * @param {Answer} answer
   * @param {PendingRequest} pending
   */
  #accept({ address, values, problems, has, parts, frame, notices }, pending) {
    const [{ state }, { edits, screen }] = [this, pending];
    this.#beforeGesture =
      edits.length === 1 ? { field: edits[0][0], gesture: edits[0][1].gesture, address: pending.address } : null;
    state.problems = this.#backlog.settle(edits, problems, tabOf(address), state.frame.words.unchecked);
    state.gesture = edits.at(-1)?.[1].gesture;
    Object.assign(state, { address, values, has, offline: false, isOpening: false, drawnPage: state.page });
    state.parts = { ...screen.parts, ...shareUnchanged(state.parts, parts) };
    state.frame = frame ?? screen.frame;
    if (notices.length) state.notices = notices;
  }
}
