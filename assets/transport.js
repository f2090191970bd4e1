/* The buttons that play, pause and scrub. */
(() => {
  const { h } = epidash;
  const PACES = [0.25, 0.5, 1, 2, 4, 16];

  /** Whether an animation may start by itself. */
  const mayMove = () => !matchMedia("(prefers-reduced-motion: reduce)").matches;

  function Transport({ words, playing, toggle, next, pace, setPace, pauseAt, scrubber, children }) {
    const paces = PACES.map((value) => h("option", { value }, `${epidash.numbers.format(value)}×`));
    return h(
      "div",
      { className: "transport lead" },
      h("button", { className: "play", onClick: toggle }, playing ? words.pause : words.play),
      h("button", { onClick: next }, words.next),
      h("select", { "aria-label": words.pace, value: pace, onChange: (event) => setPace(Number(event.target.value)) }, ...paces),
      h("input", { ...scrubber, type: "range", min: 0, "aria-label": words.step, onInput: (event) => pauseAt(Number(event.target.value)), onChange: () => {} }),
      children,
    );
  }

  Object.assign(epidash, { Transport, mayMove });
})();
