/* A typeset formula. Dash's Markdown brings MathJax, which is large, so it waits until it comes near the screen,
 * and until the chart has been drawn. */
import { useHasPlotly } from "../charts/render/draw.js";
import { h, React } from "../lib/react.js";
import { state, useStore } from "../state/store.js";
import { loadScript } from "../ui/scripts.js";

const hasMathJax = () => Boolean(window.MathJax?.typeset);

export const Formula = React.memo((/** @type {{latex: string}} */ { latex }) => {
  const box = React.useRef(/** @type {HTMLDivElement | null} */ (null));
  const [wanted, setWanted] = React.useState(false);
  const hasPlotly = useHasPlotly();
  const Markdown = useStore(() => window.dash_core_components?.Markdown);
  React.useEffect(() => {
    if (!hasPlotly) return undefined;
    /** @param {IntersectionObserverEntry[]} entries */
    const onIntersect = (entries) => entries.some((entry) => entry.isIntersecting) && setWanted(true);
    const observer = new IntersectionObserver(onIntersect, { rootMargin: "150px" });
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, [hasPlotly]);
  const printing = useStore(() => state.mode === "print");
  if (printing && !wanted) setWanted(true); // It stays after the print, as MathJax fails on one that has left the page.
  // An empty text starts the load. A formula that waited for it might have left the page by then.
  const [loaded, setLoaded] = React.useState(hasMathJax);
  React.useEffect(() => {
    if (!wanted || loaded) return undefined;
    loadScript("dcc");
    const timer = setInterval(() => setLoaded(hasMathJax()), 50);
    return () => clearInterval(timer);
  }, [wanted, loaded]);
  const text = loaded ? `$$\n${latex}\n$$` : "";
  const typeset = wanted && Markdown && h(Markdown, { key: latex, mathjax: true }, text);
  return h("div", { ref: box, className: "formula", tabIndex: 0 }, typeset);
});
