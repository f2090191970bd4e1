/* The gate between the controls and the server. It decides when a request goes out, and which
 * answer is shown. It knows nothing of React, Dash or the network, so Node can test it.
 *
 * A request holds the last address that the server accepted, and the next edits of the backlog. A slider's edits
 * are absolute values, so several of its requests may be in flight, and the newest answer is right
 * whatever became of the others. Any other request travels alone.
 *
 * A gesture, such as a drag or the typing of one number, is always applied to the address from before it. So nothing
 * remains of the values that it has passed through, such as the 1 of 120.
 *
 * After an arrow key has moved a slider, the gate fetches the next stop ahead. That answer is shown
 * only if the visitor then makes exactly that edit.
 */
import { Backlog } from "./backlog.js";
import { shared } from "./structural-sharing.js";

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
 * @typedef {object} Flight
 * @property {Edits} edits
 * @property {string} address The one that they are applied to.
 * @property {Pick<PageState, "parts" | "frame">} screen What its answer builds on.
 * @property {boolean} slides
 * @property {number} sentAt
 * @property {ReturnType<typeof setTimeout>} timer
 *
 * @typedef {{number: number, field: string, value: number, answer?: Answer}} Guess
 */

// All times are in milliseconds.
const PATIENCE = 20000; // before a request counts as lost
const RETRY = 1500;
const GAP = 33; // between two requests of a slider, however near the server is
const AHEAD = 50; // from an answer to fetching the next stop, so that the chart is painted first
const MOST_IN_FLIGHT = 5; // a browser opens six connections to a host
const BUSY_SERVER = 50; // of work for one answer
const SLOW_TRIP = 400; // from a request to its answer, which is more than a school's network explains

/** @param {string} address It names the tab also while a page is opening, and has no values yet. */
const tabOf = (address) => new URLSearchParams(address).get("tab") ?? undefined;

export class Gate {
  #backlog = new Backlog();
  /** @type {Map<number, Flight>} */
  #flights = new Map();
  /** @type {((request: Request, slides: boolean) => void) | null} */
  #post = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #pacing;
  /** @type {Guess | null} */
  #guess = null;
  /** @type {{field: string, gesture?: object, address: string} | null} The address from before the last gesture. */
  #before = null;
  #count = 0;
  #newest = 0; // no answer up to this number may be shown any more
  #wanted = true;
  #lastSent = -Infinity;
  #work = 0;
  #trip = 0;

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
    return this.#flights.size || this.#pacing ? this.#newest + 1 : 0;
  }

  /** Whether the screen shows every edit. */
  get isSettled() {
    return !this.busy && !this.#wanted;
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
   * Give the gate its way to the server, which must report back with `receive` or `fail`.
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
    const guess = this.#guess;
    if (!(edit.slides && guess?.field === field && guess.value === edit.value)) return this.refresh();
    this.#takeOff(guess.number, true);
    return guess.answer ? this.receive(guess.answer) : this.changed();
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
    this.#before = null;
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
    this.#guess = null;
    this.#wanted = true;
    this.#send();
    this.changed();
  }

  /** @param {Answer} answer */
  receive(answer) {
    if (this.#guess?.number === answer.number) this.#guess.answer = answer;
    const flight = this.#land(answer.number);
    if (!flight) return;
    this.#work = Math.max(answer.work, this.#work / 2); // one quick answer does not clear a busy server
    this.#trip = performance.now() - flight.sentAt;
    if (answer.number > this.#newest) {
      this.#newest = answer.number;
      for (const number of this.#flights.keys()) if (number < answer.number) this.#land(number);
      this.#accept(answer, flight);
      setTimeout(() => this.#fetchAhead(answer.number, flight), AHEAD);
    }
    this.#send();
    this.changed();
  }

  /** @param {number} number A request that will get no answer. */
  fail(number) {
    if (this.#guess?.number === number) this.#guess = null;
    if (!this.#land(number)) return;
    this.#trip = Infinity;
    if (number === this.#count) {
      this.state.offline = this.#wanted = true; // a later request would have held its edits too
    }
    setTimeout(() => this.#send(), RETRY);
    this.changed();
  }

  /** @param {number} number */
  #land(number) {
    const flight = this.#flights.get(number);
    clearTimeout(flight?.timer);
    this.#flights.delete(number);
    return flight;
  }

  #send() {
    clearTimeout(this.#pacing);
    this.#pacing = undefined;
    if (!this.#wanted || !this.#post) return;
    const { page, has } = this.state;
    const edits = this.#backlog.next(tabOf(this.state.address));
    const slides = this.#backlog.length === 1 && edits.every(([, edit]) => edit.slides || edit.refused);
    const mayOverlap = slides && this.#isQuick && [...this.#flights.values()].every((flight) => flight.slides);
    if (this.#flights.size >= (mayOverlap ? MOST_IN_FLIGHT : 1)) return;

    const wait = this.#lastSent + GAP - performance.now();
    if (slides && wait >= 1) {
      this.#pacing = setTimeout(() => this.#send(), wait);
      return;
    }
    const { address } = this.#takeOff(++this.#count, slides);
    this.#post({ number: this.#count, page, address, edits: edits.map(([, edit]) => edit.action), has }, slides);
  }

  get #isQuick() {
    return this.#work < BUSY_SERVER && this.#trip < SLOW_TRIP;
  }

  /**
   * Note that a request holds the next edits, and that its answer is awaited.
   * @param {number} number
   * @param {boolean} slides
   */
  #takeOff(number, slides) {
    const { parts, frame } = this.state;
    const edits = this.#backlog.next(tabOf(this.state.address));
    const timer = setTimeout(() => this.fail(number), PATIENCE);
    this.#guess = null;
    this.#wanted = this.#backlog.length > 1;
    this.#lastSent = performance.now();
    const flight = {
      edits,
      address: this.#addressFor(edits),
      screen: { parts, frame },
      slides,
      sentAt: this.#lastSent,
      timer,
    };
    this.#flights.set(number, flight);
    return flight;
  }

  /** @param {Edits} edits */
  #addressFor(edits) {
    const before = this.#before;
    if (!before?.gesture || edits.length !== 1) return this.state.address;
    const [[field, { gesture }]] = edits;
    return field === before.field && gesture === before.gesture ? before.address : this.state.address;
  }

  /**
   * Ask for the stop after the one that this flight has drawn, unless anything has happened since.
   * @param {number} number
   * @param {Flight} flight
   */
  #fetchAhead(number, { edits: [last] }) {
    const { page, has, edits } = this.state;
    const isIdle = number === this.#count && this.isSettled && edits.size === 0;
    if (!isIdle || !this.#isQuick || !last) return;
    const [field, { action, next }] = last;
    if (next === undefined) return;
    const address = this.#addressFor([last]);
    this.#guess = { number: ++this.#count, field, value: next };
    this.#post?.({ number: this.#count, page, address, edits: [{ ...action, text: String(next) }], has }, true);
  }

  /**
   * @param {Answer} answer
   * @param {Flight} flight
   */
  #accept({ address, values, problems, has, parts, frame, notices }, flight) {
    const [{ state }, { edits, screen }] = [this, flight];
    this.#before =
      edits.length === 1 ? { field: edits[0][0], gesture: edits[0][1].gesture, address: flight.address } : null;
    state.problems = this.#backlog.settle(edits, problems, tabOf(address), state.frame.words.unchecked);
    state.gesture = edits.at(-1)?.[1].gesture;
    Object.assign(state, { address, values, has, offline: false, isOpening: false, drawnPage: state.page });
    state.parts = { ...screen.parts, ...shared(state.parts, parts) };
    state.frame = frame ?? screen.frame;
    if (notices.length) state.notices = notices;
  }
}
