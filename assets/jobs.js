/* Background jobs: see epidash/web/jobs.py. A page runs one at a time, for all that it lacks. */
(() => {
  const { h, state, use } = epidash;
  const REST = 250; // ms that the hand must rest before a job starts
  const SILENCE = 2000; // ms after which a job that has said nothing must be in a queue
  const waitingFor = new Map(); // the progress bars on screen, and the key of each one's work
  let tell = null;
  let timer = null;
  let number = 0;
  let job = { keys: [], status: "idle", done: 0 }; // idle, running, ended, stopped or failed

  function update(changes) {
    job = { ...job, ...changes };
    epidash.announce();
  }

  function start() {
    update({ keys: [...waitingFor.values()], status: "running", done: null });
    const own = ++number;
    tell({ request: { number, page: state.page, address: state.address } });
    setTimeout(() => own === number && job.done === null && update({ done: -1 }), SILENCE);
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
      else if (job.status === "ended") update({ status: "failed" }); // and left no result
    }, REST);
  }

  function ended(own) {
    if (own !== number || job.status !== "running") return;
    update({ status: "ended" });
    epidash.refresh();
    reconsider();
  }

  /** The job's end in Dash. If the job is killed or the server is away, Dash only stops loading. */
  function Worker({ progress, finished, setProps }) {
    tell = setProps;
    const loading = dash_component_api.useDashContext().useLoading();
    React.useEffect(() => {
      if (progress?.number === number) update({ done: progress.done });
    }, [progress]);
    React.useEffect(() => ended(finished), [finished]);
    React.useEffect(() => {
      if (loading) return undefined;
      const timer = setTimeout(ended, 400, number);
      return () => clearTimeout(timer);
    }, [loading]);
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
    const stopped = own && (status === "stopped" || status === "failed");
    const stop = () => {
      clearTimeout(timer);
      cancel("stopped");
      update({ keys: [...waitingFor.values()] });
    };
    return h(
      "div",
      { className: "job lead" },
      h("p", { id, role: "status" }, stopped ? words[status] : own && done < 0 ? words.waiting : words.working),
      !stopped && h("progress", { max: 1, value: own ? Math.max(done, 0) : 0, "aria-labelledby": id }),
      h("button", { onClick: stopped ? start : stop }, stopped ? words.again : words.cancel),
    );
  }

  Object.assign(epidash, { Worker, Job });
})();
