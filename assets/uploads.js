/* Loading data: see epidash/web/uploads. A scenario file holds a page and its whole address. */
(() => {
  const { h, state, use, edit, Hint } = epidash;
  const SCENARIO = "epidash-scenario";

  async function scenarioIn(file) {
    if (!(await file.slice(0, 60).text()).includes(`"${SCENARIO}"`)) return null;
    try {
      return JSON.parse(await file.text());
    } catch {
      return {};
    }
  }

  function saveScenario() {
    const scenario = { [SCENARIO]: 1, page: state.page, address: epidashLinks.withoutUpload(state.address) };
    epidash.save(new Blob([JSON.stringify(scenario)]), `${SCENARIO}.json`);
  }

  /** With XMLHttpRequest, because fetch cannot report the progress of an upload. */
  function send(file, words, onProgress) {
    return new Promise((resolve) => {
      const request = new XMLHttpRequest();
      request.open("POST", `upload?lang=${state.values.lang}`);
      request.responseType = "json";
      request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
      request.onloadend = () => resolve(request.response ?? { refusal: request.status === 413 ? words.proxyLimit : state.words.noAnswer });
      request.send(file);
    });
  }

  function Upload({ largest, words }) {
    const problem = use(() => state.problems["upload.file"]);
    const [own, setOwn] = React.useState(null);
    const [sent, setSent] = React.useState(null);
    const [pasted, setPasted] = React.useState(null);

    async function load(file) {
      setOwn(file.size > largest ? words.tooLarge : null);
      if (file.size > largest) return;
      const scenario = await scenarioIn(file);
      if (scenario) {
        const opens = scenario[SCENARIO] === 1 && state.pages.includes(scenario.page) && typeof scenario.address === "string";
        if (opens) epidash.go(scenario.page, scenario.address);
        else setOwn(words.badScenario);
        return;
      }
      setSent(0);
      const { key, refusal } = await send(file, words, setSent);
      setSent(null);
      if (key) edit("upload.file", `${key} ${file.name ?? ""}`, true);
      else setOwn(refusal);
    }

    // A file may be dropped anywhere. The browser would otherwise leave the page to show it.
    React.useEffect(() => {
      const listening = new AbortController();
      const hasFile = (event) => event.dataTransfer.types.includes("Files");
      addEventListener("dragover", (event) => hasFile(event) && event.preventDefault(), listening);
      addEventListener("drop", (event) => hasFile(event) && (event.preventDefault(), load(event.dataTransfer.files[0])), listening);
      return () => listening.abort();
    });

    const onChange = async ({ target }) => {
      await load(target.files[0]);
      target.value = ""; // so that the same file can be chosen again
    };
    const onPaste = (event) => !pasted && load(new Blob([event.clipboardData.getData("text")]));
    const area = { rows: 5, autoFocus: true, spellCheck: false, "aria-label": words.paste, placeholder: words.example };
    return h(
      "div",
      { className: "control select", "data-field": "upload" },
      h(
        "div",
        { className: "upload" },
        h("label", { className: "file" }, h("input", { type: "file", onChange }), words.choose),
        h("button", { "aria-expanded": pasted !== null, onClick: () => setPasted(pasted === null ? "" : null) }, words.paste),
      ),
      pasted !== null && h("textarea", { ...area, value: pasted, onPaste, onChange: (event) => setPasted(event.target.value) }),
      pasted && h("button", { onClick: () => load(new Blob([pasted])) }, words.read),
      sent !== null && h("progress", { max: 1, value: sent, "aria-label": words.choose }),
      h(Hint, { problem: own ?? problem }),
    );
  }

  /** Shown only while the address is too long for a link. */
  function SaveScenario({ label, why }) {
    const isLong = use(() => epidashLinks.isLong(state.address));
    return isLong && h("div", { className: "row" }, h("p", { className: "hint" }, why), h("button", { onClick: saveScenario }, label));
  }

  Object.assign(epidash, { Upload, SaveScenario });
})();
