/* Background jobs: see epidash/web/jobs.py. A page runs one at a time, for all that it lacks. */
(() => {
  const { h, state, use } = epidash;
  const REST = 250; // ms that the hand must rest before a job starts
  const waitingFor = new Map(); // the progress bars on screen, and the key of each one's work
  let tell = null;
  let timer = null;
  let number = 0;
  let job = { keys: [], status: "idle", done: 0 }; // idle, running, ended or stopped

  function update(changes) {
    job = { ...job, ...changes };
    epidash.announce();
  }

  function start() {
    update({ keys: [...waitingFor.values()], status: "running", done: 0 });
    tell({ request: { number: ++number, page: state.page, address: state.address } });
  }

  function cancel(status) {
    if (job.status === "running") tell({ cancel: number });
    update({ status });
  }

  /** Start a job for work that is new on screen, and stop one that nobody waits for. */
  function reconsider() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const keys = [...waitingFor.values()];
      if (state.dragging || epidash.isBusy()) reconsider();
      else if (!keys.length) cancel("idle");
      else if (job.status === "idle" || keys.some((key) => !job.keys.includes(key))) start();
      else if (job.status === "ended") update({ status: "stopped" }); // and left no result
    }, REST);
  }

  /** The job's end in Dash. A job that is killed sends no result, and only stops `running`. */
  function Worker({ progress, running, setProps }) {
    tell = setProps;
    React.useEffect(() => {
      if (progress?.number === number) update({ done: progress.done });
    }, [progress]);
    React.useEffect(() => {
      if (running !== false || job.status !== "running") return;
      update({ status: "ended" });
      epidash.refresh();
      reconsider();
    }, [running]);
    return null;
  }

  function Job({ job: key, words }) {
    const id = React.useId();
    const { keys, status, done } = use(() => job);
    React.useEffect(() => {
      waitingFor.set(id, key);
      reconsider();
      return () => {
        waitingFor.delete(id);
        reconsider();
      };
    }, [key]);
    const own = keys.includes(key);
    const stopped = own && status === "stopped";
    const stop = () => {
      clearTimeout(timer);
      cancel("stopped");
      update({ keys: [...waitingFor.values()] });
    };
    return h(
      "div",
      { className: "job lead" },
      h("p", { id, role: "status" }, stopped ? words.stopped : own && done < 0 ? words.waiting : words.working),
      !stopped && h("progress", { max: 1, value: own ? Math.max(done, 0) : 0, "aria-labelledby": id }),
      h("button", { onClick: stopped ? start : stop }, stopped ? words.again : words.cancel),
    );
  }

  Object.assign(epidash, { Worker, Job });
})();
