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
 * @typedef {object} Surroundings
 * @property {() => {page: string, address: string}} place
 * @property {() => boolean} isBusy Whether a slider is held or an answer is awaited.
 * @property {() => boolean} isHidden
 * @property {() => void} refresh Draws the page again, with whatever the job has left.
 * @property {() => void} changed Called after every change of `job`.
 *
 * @typedef {(props: {request: JobRequest} | {cancel: number}) => void} Tell
 */

// All times are in milliseconds.
const REST = 250; // for which the hand must rest before a job starts
const SILENCE = 2000; // after which a job that has said nothing must be in a queue
const REPEAT = 500; // between two cancels of one job
const MOST_CUT_OFF = 3;
const QUEUED = -1;

export class JobFollower {
  /** @type {JobState} It is replaced with every change. */
  job = { request: null, keys: [], status: "idle", done: 0 };
  /** @type {Map<string, string>} The progress bars on screen, and the key of each one's work. */
  #waitingFor = new Map();
  /** @type {JobRequest | null} The request of the job that Dash follows. */
  #flight = null;
  /** @type {JobRequest | null} The last request whose job the server has dropped. */
  #abandoned = null;
  /** @type {JobRequest | null} The last request on which the server has had its last word. */
  #reported = null;
  #cutOff = 0; // jobs in a row that have ended with no word
  /** @type {Tell} */
  #tell = () => {};
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #resting;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #repeating;
  #count = 0;
  #surroundings;

  /** @param {Surroundings} surroundings */
  constructor(surroundings) {
    this.#surroundings = surroundings;
  }

  /** @param {Tell} tell Sets the inputs of Dash's background callback. */
  connect(tell) {
    this.#tell = tell;
  }

  /**
   * Note that a progress bar waits for a piece of work, until the returned function is called.
   * @param {string} bar
   * @param {string} key
   */
  waitFor(bar, key) {
    this.#waitingFor.set(bar, key);
    this.#reconsider();
    return () => {
      this.#waitingFor.delete(bar);
      this.#reconsider();
    };
  }

  /** Start a job for all the work on screen. */
  start() {
    const { page, address } = this.#surroundings.place();
    const request = { number: ++this.#count, page, address };
    this.#update({ request, keys: this.#keys, status: "running", done: null });
    setTimeout(() => {
      if (this.job.request === request && this.job.done === null) this.#update({ done: QUEUED });
    }, SILENCE);
    this.#steer();
  }

  /** Stop at the visitor's wish. The work on screen then starts no job by itself. */
  stop() {
    clearTimeout(this.#resting);
    this.#update({ status: "stopped", keys: this.#keys });
    this.#steer();
  }

  /** @param {{number: number, done: number}} progress */
  progressed({ number, done }) {
    if (number !== this.job.request?.number) return;
    this.#cutOff = 0;
    this.#update({ done });
  }

  /**
   * Take the server's last word on a job, which may come before or after `ended`.
   *
   * The server drops a job whose polls come too late, as they do in a hidden tab or on a busy device.
   * That is no failure, so the job starts again once the page is in view.
   * @param {{number: number, abandoned: boolean}} report
   */
  finished({ number, abandoned }) {
    if (number !== this.job.request?.number) return;
    this.#reported = this.job.request;
    this.#cutOff = 0;
    if (!abandoned) return;
    this.#abandoned = this.job.request;
    if (this.job.status === "failed") this.#update({ status: "ended" });
    this.resume();
  }

  /** Note that Dash follows the job no more, whether it has finished, was killed or was cut off from the server. */
  ended() {
    if (this.#isWanted) {
      this.#update({ status: "ended" });
      this.#surroundings.refresh();
      this.#reconsider();
    }
    this.#flight = null;
    this.#steer();
  }

  /** Look again at a job that has ended, because the page may have come into view. */
  resume() {
    if (this.job.status === "ended") this.#reconsider();
  }

  get #keys() {
    return [...this.#waitingFor.values()];
  }

  get #isWanted() {
    return this.#flight === this.job.request && this.job.status === "running";
  }

  /** @param {Partial<JobState>} changes */
  #update(changes) {
    this.job = { ...this.job, ...changes };
    this.#surroundings.changed();
  }

  /** Bring Dash in line. A job starts only once the last has ended, or else Dash would report that end for both. */
  #steer() {
    clearTimeout(this.#repeating);
    const { request, status } = this.job;
    if (!this.#flight && request && status === "running") {
      this.#flight = request;
      this.#tell({ request });
    }
    if (!this.#flight || this.#isWanted) return;
    this.#tell({ cancel: ++this.#count });
    this.#repeating = setTimeout(() => this.#steer(), REPEAT); // Dash cannot cancel a job until it has its handle.
  }

  #reconsider() {
    clearTimeout(this.#resting);
    this.#resting = setTimeout(() => (this.#surroundings.isBusy() ? this.#reconsider() : this.#decide()), REST);
  }

  /** Start a job for work that is new on screen, and stop one that nobody waits for. */
  #decide() {
    const { job } = this;
    const keys = this.#keys;
    if (!keys.length) {
      this.#update({ status: "idle" });
      this.#steer();
    } else if (job.status === "idle" || keys.some((key) => !job.keys.includes(key))) {
      this.start();
    } else if (job.status === "ended") {
      // A job that did only a part of the work was another visitor's.
      if (job.keys.some((key) => !keys.includes(key))) this.start();
      // With no word from the server, the network was gone. The job may well be running still.
      else if (job.request !== this.#reported && this.#cutOff++ < MOST_CUT_OFF) this.start();
      else if (job.request !== this.#abandoned) this.#update({ status: "failed" });
      else if (!this.#surroundings.isHidden()) this.start();
    }
  }
}
