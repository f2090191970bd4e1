/* Renders what the server describes (epidash/web/markup.py) into the page's frame. */
(() => {
  const { h, state, use } = epidash;

  const PROSE = ["p", "dt", "dd", "li"]; // where terms explain themselves

  /** A capital letter names one of our components; anything else is an element. */
  function render(node) {
    if (!Array.isArray(node)) return node;
    const [name, properties, ...children] = node;
    const inner = children.flatMap((child) => (typeof child === "string" && PROSE.includes(name) ? epidash.explained(child) : [render(child)]));
    return h(/^[A-Z]/.test(name) ? epidash[name] : name, properties, ...inner);
  }

  const Part = React.memo(({ name, element }) => {
    const nodes = use(() => state.parts[name]) ?? [];
    return h(element, { id: name }, ...nodes.map(render));
  });

  const hasMathJax = () => Boolean(window.MathJax?.typeset);

  /** Dash's Markdown brings MathJax, which is large. So it waits until it comes near the screen. */
  const Formula = React.memo(({ latex }) => {
    const box = React.useRef();
    const [near, setNear] = React.useState(false);
    React.useEffect(() => {
      const observer = new IntersectionObserver((seen) => seen.some((e) => e.isIntersecting) && setNear(true), { rootMargin: "150px" });
      observer.observe(box.current);
      return () => observer.disconnect();
    }, []);
    const printing = use(() => state.mode === "print");
    const wanted = near || printing;
    // An empty text starts the load. A formula that waited for it might have left the page by then.
    const [loaded, setLoaded] = React.useState(hasMathJax);
    React.useEffect(() => {
      const timer = wanted && !loaded && setInterval(() => setLoaded(hasMathJax()), 50);
      return () => clearInterval(timer);
    }, [wanted, loaded]);
    const typeset = wanted && h(dash_core_components.Markdown, { key: latex, mathjax: true }, loaded ? `$$\n${latex}\n$$` : "");
    return h("div", { ref: box, className: "formula", tabIndex: 0 }, typeset);
  });

  function Notices() {
    const [notices, offline, words] = ["notices", "offline", "words"].map((key) => use(() => state[key]));
    const busy = use(epidash.isBusy);
    const [slow, setSlow] = React.useState(false);
    React.useEffect(() => {
      setSlow(false);
      const timer = busy && setTimeout(setSlow, 400, true);
      return () => clearTimeout(timer);
    }, [busy]);
    const dismiss = () => {
      state.notices = [];
      epidash.announce();
    };
    return h(
      "div",
      { id: "notices", role: "status", "data-busy": Boolean(busy) },
      slow && h("div", { className: "working" }),
      offline && h("p", { className: "notice" }, words.offline),
      notices.length > 0 &&
        h(
          "div",
          { className: "notice" },
          h("div", null, ...notices.map((text) => h("p", null, text))),
          h("button", { onClick: dismiss }, words.dismiss),
        ),
    );
  }

  const part = (name, element = "div") => h(Part, { name, element });
  const Frame = React.memo(() =>
    h("div", null, part("header", "header"), h(Notices), h("main", null, part("lesson", "section"), part("controls", "aside"), part("view"), part("details")), h(epidash.Over)),
  );

  function Live({ answer, setProps }) {
    epidash.useGate(answer, setProps);
    return h(Frame);
  }

  Object.assign(epidash, { Live, Formula });
})();
