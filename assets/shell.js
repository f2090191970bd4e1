/* Navigation, the theme, and the buttons that share and save. */
(() => {
  const { h, state, use } = epidash;

  function setTheme(theme) {
    state.theme = document.documentElement.dataset.theme = theme;
    epidash.announce();
  }

  function storedTheme(chosen) {
    try {
      if (chosen) localStorage.setItem("theme", chosen);
      return localStorage.getItem("theme");
    } catch {
      return chosen; // storage may be switched off
    }
  }

  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const applyTheme = () => setTheme(state.mode === "print" ? "light" : (storedTheme() ?? (prefersDark.matches ? "dark" : "light")));
  prefersDark.addEventListener("change", applyTheme);
  applyTheme();

  function ThemeButton({ label }) {
    const dark = use(() => state.theme === "dark");
    const onClick = () => setTheme(storedTheme(dark ? "light" : "dark"));
    return h("button", { className: "theme", "aria-label": label, title: label, "aria-pressed": dark, onClick });
  }

  function PageLink({ page, address, label, current, look }) {
    const onClick = (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      epidash.go(page, address);
    };
    const href = address ? `./${page}?${epidashLinks.shorten(address)}` : `./${page}`;
    return h("a", { href, onClick, className: look, "aria-current": current ? "page" : undefined }, label);
  }

  /** The clipboard's own interface needs HTTPS, which a school's server may not have. */
  function copyBySelection(text) {
    const area = Object.assign(document.createElement("textarea"), { value: text });
    area.style.position = "fixed";
    document.body.prepend(area);
    area.select();
    document.execCommand("copy");
    area.remove();
  }

  function CopyLink({ label, done, partial }) {
    const [copied, setCopied] = React.useState(false);
    const onClick = async () => {
      const link = epidash.link();
      if (epidashLinks.isLong(state.address)) epidash.notify(partial);
      try {
        await navigator.clipboard.writeText(link);
      } catch {
        copyBySelection(link);
      }
      setCopied(true);
      setTimeout(() => setCopied(false), 2000);
    };
    return h("button", { onClick, "aria-live": "polite" }, copied ? done : label);
  }

  function save(blob, name) {
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(URL.revokeObjectURL, 60000, href);
  }

  function Download({ file }) {
    const format = file.split(".").pop();
    const onClick = async () => {
      if (file.startsWith("chart.")) return epidash.saveChart(format);
      const answer = await fetch(`${state.page}/${file}`, { method: "POST", body: state.address }).catch(() => null);
      if (!answer?.ok) return epidash.notify(answer?.status < 500 ? await answer.text() : state.words.noAnswer);
      return save(await answer.blob(), format === "dat" ? file : `epidash-${state.page}.${format}`);
    };
    return h("button", { onClick }, format === "dat" ? file : format.toUpperCase());
  }

  Object.assign(epidash, { ThemeButton, PageLink, CopyLink, Download, save, applyTheme });
})();
