/* The job follower. It decides when a background job starts, is cancelled or has failed.
 *
 * A page runs one job at a time, for all the work that it lacks: see epidash/web/jobs/compute.py.
 * The follower knows nothing of React or the document, so Node can test it.
 */

/**
 * @typedef {{number: number, page: string, address: string}} JobRequest
 *
 * @typedef {object} JobState
 * @property {JobRequest | null} request
 * @property {string[]} keys The work that was on screen when it started or was stopped.
 * @property {"idle" | "running" | "ended" | "stopped" | "failed"} status
 * @property {number | null} done The share that is done. It is null before the first report, and negative in a queue.
 *
 * @typedef {object} Host
 * @property {() => {page: string, address: string}} place
 * @property {() => boolean} isBusy Whether a slider is held or an answer is awaited.
 * @property {() => boolean} isHidden
 * @property {() => void} refresh Draws the page again, with whatever the job has left.
 * @property {() => void} changed Called after every change of `job`.
 *
 * @typedef {(props: {request: JobRequest} | {cancel: number}) => void} SetProps
 */

// All times are in milliseconds.
const DEBOUNCE = 250; // without an edit, before a job starts
const QUEUE_TIMEOUT = 2000; // after which a job without a progress report counts as queued
const CANCEL_INTERVAL = 500; // between two cancels of one job
const MAX_DISCONNECTS = 3;
const QUEUED = -1;

export class JobFollower {
  /** @type {JobState} It is replaced with every change. */
  job = { request: null, keys: [], status: "idle", done: 0 };
  /** @type {Map<string, string>} The progress bars on screen, and the key of each one's work. */
  #waitingFor = new Map();
  /** @type {JobRequest | null} The request of the job that Dash follows. */
  #active = null;
  /** @type {JobRequest | null} The last request whose job the server has dropped. */
  #abandoned = null;
  /** @type {JobRequest | null} The last request for which the server has sent its final report. */
  #reported = null;
  #disconnects = 0; // jobs in a row that have ended without a report
  /** @type {SetProps} */
  #setProps = () => {};
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #debounceTimer;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #cancelTimer;
  #count = 0;
  #host;

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
  }

  /** @param {SetProps} setProps Sets the inputs of Dash's background callback. */
  connect(setProps) {
    this.#setProps = setProps;
  }

  /**
   * Note that a progress bar waits for a piece of work, until the returned function is called.
   * @param {string} bar
   * @param {string} key
   */
  waitFor(bar, key) {
    this.#waitingFor.set(bar, key);
    this.#scheduleDecision();
    return () => {
      this.#waitingFor.delete(bar);
      this.#scheduleDecision();
    };
  }

  /** Start a job for all the work on screen. */
  start() {
    const { page, address } = this.#host.place();
    const request = { number: ++this.#count, page, address };
    this.#update({ request, keys: this.#keys, status: "running", done: null });
    setTimeout(() => {
      if (this.job.request === request && this.job.done === null) this.#update({ done: QUEUED });
    }, QUEUE_TIMEOUT);
    this.#syncDash();
  }

  /** Stop at the visitor's wish. The work on screen then starts no job by itself. */
  stop() {
    clearTimeout(this.#debounceTimer);
    this.#update({ status: "stopped", keys: this.#keys });
    this.#syncDash();
  }

  /** @param {{number: number, done: number}} progress */
  progressed({ number, done }) {
    if (number !== this.job.request?.number) return;
    this.#disconnects = 0;
    this.#update({ done });
  }

  /**
   * Take the server's final report on a job, which may come before or after `ended`.
   *
   * The server drops a job whose polls come too late, as they do in a hidden tab or on a busy device.
   * That is no failure, so the job starts again once the page is in view.
   * @param {{number: number, abandoned: boolean}} report
   */
  finished({ number, abandoned }) {
    if (number !== this.job.request?.number) return;
    this.#reported = this.job.request;
    this.#disconnects = 0;
    if (!abandoned) return;
    this.#abandoned = this.job.request;
    if (this.job.status === "failed") this.#update({ status: "ended" });
    this.resume();
  }

  /** Note that Dash follows the job no more, whether it has finished, was killed or was cut off from the server. */
  ended() {
    if (this.#isWanted) {
      this.#update({ status: "ended" });
      this.#host.refresh();
      this.#scheduleDecision();
    }
    this.#active = null;
    this.#syncDash();
  }

  /** Look again at a job that has ended, because the page may have come into view. */
  resume() {
    if (this.job.status === "ended") this.#scheduleDecision();
  }

  get #keys() {
    return [...this.#waitingFor.values()];
  }

  get #isWanted() {
    return this.#active === this.job.request && this.job.status === "running";
  }

  /** @param {Partial<JobState>} changes */
  #update(changes) {
    this.job = { ...this.job, ...changes };
    this.#host.changed();
  }

  /** Start or cancel Dash's callback. A job waits for the last one's end, or Dash would report that end for both. */
  #syncDash() {
    clearTimeout(this.#cancelTimer);
    const { request, status } = this.job;
    if (!this.#active && request && status === "running") {
      this.#active = request;
      this.#setProps({ request });
    }
    if (!this.#active || this.#isWanted) return;
    this.#setProps({ cancel: ++this.#count });
    // Dash cannot cancel a job until it has its handle.
    this.#cancelTimer = setTimeout(() => this.#syncDash(), CANCEL_INTERVAL);
  }

  #scheduleDecision() {
    clearTimeout(this.#debounceTimer);
    this.#debounceTimer = setTimeout(() => (this.#host.isBusy() ? this.#scheduleDecision() : this.#decide()), DEBOUNCE);
  }

  /** Start a job for work that is new on screen, and stop one that nobody waits for. */
  #decide() {
    const { job } = this;
    const keys = this.#keys;
    if (!keys.length) {
      this.#update({ status: "idle" });
      this.#syncDash();
    } else if (job.status === "idle" || keys.some((key) => !job.keys.includes(key))) {
      this.start();
    } else if (job.status === "ended") {
      // A job that did only a part of the work was another visitor's.
      if (job.keys.some((key) => !keys.includes(key))) this.start();
      // With no report from the server, the network was gone. The job may well be running still.
      else if (job.request !== this.#reported && this.#disconnects++ < MAX_DISCONNECTS) this.start();
      else if (job.request !== this.#abandoned) this.#update({ status: "failed" });
      else if (!this.#host.isHidden()) this.start();
    }
  }
}
