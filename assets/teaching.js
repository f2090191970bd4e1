/* For the teacher: large type, a QR code of the link, and a view to print. */
(() => {
  const { h, state, use } = epidash;
  const link = () => new URL(`./${state.page}?${epidashLinks.shorten(state.address)}`, location).href;

  /** The mode is "present", "print" or "". Folds open for print, so that every value is on it. */
  function setMode(mode) {
    state.mode = document.documentElement.dataset.mode = mode;
    if (mode === "print") document.querySelectorAll("#controls details").forEach((fold) => (fold.open = true));
    epidash.applyTheme();
  }

  async function showCode(words) {
    const answer = await fetch("qr.svg", { method: "POST", body: link() }).catch(() => null);
    if (answer?.status !== 200) return epidash.notify(answer?.ok ? words.tooLong : state.words.noAnswer);
    const image = h("img", { className: "code", alt: link(), src: `data:image/svg+xml,${encodeURIComponent(await answer.text())}` });
    const isLocal = /^(localhost|127\.|\[::1\])/.test(location.host);
    const warning = epidashLinks.isLong(state.address) ? words.partial : isLocal && words.local;
    return epidash.showOver(words.code, h("div", null, image, warning && h("p", { className: "note" }, warning)));
  }

  function Teaching({ words }) {
    const mode = use(() => state.mode);
    const menu = React.useRef();
    const item = (label, act, more) => h("button", { ...more, onClick: () => ((menu.current.open = false), act()) }, label);
    const items = [
      item(words.present, () => setMode(mode === "present" ? "" : "present"), { "aria-pressed": mode === "present" }),
      item(words.code, () => showCode(words)),
      item(words.printView, () => setMode("print")),
    ];
    const address = use(() => mode === "print" && link());
    return h(
      React.Fragment,
      null,
      h("details", { ref: menu, className: "menu" }, h("summary", null, words.menu), h("div", null, ...items)),
      address && h("div", { className: "row printing" }, h("button", { onClick: () => print() }, words.print), h("button", { onClick: () => setMode("") }, words.back)),
      address && h("a", { className: "address", href: address }, address),
    );
  }

  Object.assign(epidash, { Teaching, link });
})();
