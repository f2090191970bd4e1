/* Plays a crowd's run. The walks come in binary chunks of many steps, fetched ahead of the clock. */
(() => {
  const { h } = epidash;
  const [RECOVERED, VACCINATED, SUSCEPTIBLE, ISOLATED, INFECTIOUS] = [0, 1, 2, 3, 4]; // as in dots.py
  const STEPS_A_SECOND = 8;

  /** The chunks of one walk. One request is in flight at a time, and old chunks are let go. */
  function source(url) {
    const chunks = new Map();
    let waiting = false;
    return (index) => {
      if (!chunks.has(index) && !waiting) {
        waiting = true;
        fetch(`${url}&frames-chunk=${index}`)
          .then((answer) => (answer.ok ? answer.arrayBuffer() : Promise.reject(answer)))
          .then((bytes) => {
            chunks.set(index, new Uint16Array(bytes));
            if (chunks.size > 20) chunks.delete(chunks.keys().next().value);
            waiting = false;
          })
          .catch(() => setTimeout(() => (waiting = false), 2000));
      }
      return chunks.get(index);
    };
  }

  function setKinds(kinds, illAt, getsIsolated, { duration, delay, start }, step) {
    for (let i = 0; i < kinds.length; i++) {
      const age = step - illAt[i];
      if (illAt[i] < 0) kinds[i] = VACCINATED;
      else if (age < 0) kinds[i] = SUSCEPTIBLE;
      else if (age >= duration) kinds[i] = RECOVERED;
      else kinds[i] = getsIsolated[i] && step >= start && age >= delay ? ISOLATED : INFECTIOUS;
    }
  }

  function Player({ walks, chunkSteps, illAt, getsIsolated, counts, rules, styles, reach, summary, words, children }) {
    const [canvas, cover, scrubber, readout] = [React.useRef(), React.useRef(), React.useRef(), React.useRef()];
    const run = React.useMemo(() => ({ illAt: epidash.decode(illAt, Int32Array), getsIsolated: epidash.decode(getsIsolated, Uint8Array) }), [illAt, getsIsolated]);
    const [count, last] = [run.illAt.length, rules.steps];
    const paint = epidash.usePainter(canvas, styles, count);
    const chunkAt = React.useMemo(() => source(walks), [walks]);
    const [playing, setPlaying] = React.useState(epidash.mayMove());
    const [pace, setPace] = React.useState(1);
    const time = React.useRef(0);

    React.useEffect(() => {
      time.current = 0;
    }, [rules.seed]);

    React.useEffect(() => {
      if (!paint) return undefined;
      const [places, kinds] = [new Float32Array(2 * count), new Uint8Array(count)];
      let [before, drawn, labelled] = [null, null, null];

      function label(step) {
        setKinds(kinds, run.illAt, run.getsIsolated, rules, step);
        const [s, i, r] = counts.map((row) => epidash.numbers.format(row[step]));
        readout.current.textContent = `${words.step} ${step} · S ${s} · I ${i} · R ${r}`;
        scrubber.current.value = step;
        scrubber.current.style.setProperty("--filled", `${(100 * step) / last}%`);
        labelled = step;
      }

      function frame(now) {
        request = requestAnimationFrame(frame);
        const elapsed = Math.min(now - (before ?? now), 100) / 1000;
        before = now;
        const wanted = Math.min(time.current + (playing ? elapsed * STEPS_A_SECOND * pace : 0), last);
        const step = Math.floor(wanted);
        const index = Math.floor(Math.min(step, last - 1) / chunkSteps);
        const chunk = chunkAt(index);
        if (!chunk || wanted === drawn) return; // the clock waits for the walks
        if (playing && (index + 1) * chunkSteps < last) chunkAt(index + 1);
        const [from, part] = [(step - index * chunkSteps) * 2 * count, wanted - step];
        const to = part ? from + 2 * count : from;
        for (let k = 0; k < 2 * count; k++) places[k] = chunk[from + k] + part * (chunk[to + k] - chunk[from + k]);
        if (step !== labelled) label(step);
        paint(places, kinds, reach);
        cover.current.style.translate = `${(100 * wanted) / last}%`;
        time.current = drawn = wanted;
        if (wanted === last) setPlaying(false);
      }

      let request = requestAnimationFrame(frame);
      return () => cancelAnimationFrame(request);
    }, [paint, run, chunkAt, counts, rules, reach, playing, pace]);

    const pauseAt = (step) => {
      time.current = Math.min(step, last);
      setPlaying(false);
    };
    const toggle = () => {
      if (!playing && time.current >= last) time.current = 0;
      setPlaying(!playing);
    };
    const next = () => pauseAt(Math.floor(time.current) + 1);
    const inset = ({ t, r, b, l }) => `${t - 8}px ${r - 4}px ${b + 1}px ${l + 1}px`;
    const future = (margin) => h("div", { className: "future", style: { inset: inset(margin) } }, h("div", { ref: cover }));
    return h(
      React.Fragment,
      null,
      h("div", { className: "stage lead" }, h(epidash.Board, { canvas, styles, summary }), React.cloneElement(children, { overlay: future })),
      h(epidash.Transport, { words, playing, toggle, next, pace, setPace, pauseAt, scrubber: { ref: scrubber, max: last, defaultValue: 0 } }, h("output", { ref: readout, "aria-live": "off" })),
    );
  }

  Object.assign(epidash, { Player });
})();
