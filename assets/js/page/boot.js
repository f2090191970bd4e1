/* An inline script that watches the page load. It keeps to ES2015, which old browsers can read.
 *
 * A browser asks only once for a module, so a page that lacks one of its own files has to be loaded again.
 */
(() => {
  const words = /** @type {HTMLElement} */ (document.currentScript).dataset;
  const notice = Object.assign(document.createElement("p"), { className: "notice" });
  notice.setAttribute("role", "alert");
  const say = (text = "") => document.body.prepend(Object.assign(notice, { textContent: text }));
  let lacksFile = false;
  /** @param {Event} event */
  const noteFailure = ({ target }) => {
    if (!(target instanceof Element)) return;
    if (target.matches("script.library"))
      target.remove(); // `scripts.js` asks for it again.
    else if (target.matches("script, link[rel=stylesheet]")) lacksFile = true;
  };
  addEventListener("error", noteFailure, true);
  // Dash fetches its layout and its callbacks once, and would wait for them for ever.
  const plainFetch = window.fetch;
  window.fetch = (address, options) => {
    const answer = plainFetch(address, options);
    if (/_dash-(layout|dependencies)/.test(String(address))) answer.catch(() => (lacksFile = true));
    return answer;
  };

  function watch() {
    if (!lacksFile && !document.querySelector("._dash-error")) {
      if (document.getElementById("view")) window.fetch = plainFetch;
      else setTimeout(watch, 500);
      return;
    }
    say(words.loading);
    // A reload without a network would end on the browser's error page, where nothing tries again.
    const reload = () =>
      fetch("healthz", { cache: "no-store" }).then((answer) => (answer.ok ? location.reload() : watch()), watch);
    const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    setTimeout(reload, visit.type === "reload" ? 4000 : 1000);
  }
  const isRecent = "hasOwn" in Object && "HTMLDialogElement" in window;
  addEventListener("DOMContentLoaded", isRecent ? watch : () => say(words.old));
})();
