/* What is on the screen, read from the document alone. The walk evaluates this function in the page. */
() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];

  const fields = {};
  const refused = [];
  for (const control of all("main [data-field]")) {
    const { field } = control.dataset;
    const box = control.querySelector("select, textarea, input:is([type=checkbox], [type=radio]:checked, [type=text])");
    if (!box || field === "upload" || control.closest("#lesson, .stage, .chart-tools")) continue;
    const label = box.type === "radio" && box.parentElement.textContent;
    fields[field] = box.type === "checkbox" ? String(box.checked) : label || box.value;
    if (box.getAttribute("aria-invalid") === "true") refused.push(field);
  }

  const sum = (values) => [...(values ?? [])].flat().reduce((total, value) => total + (Number(value) || 0), 0);
  const traces = all(".chart.main .js-plotly-plot").flatMap((plot) => plot.data);

  return {
    fields,
    refused,
    sliders: all('main .slider').map((slider) => slider.dataset.field),
    curves: traces.map(({ name, y }) => `${name} ${sum(y).toPrecision(6)}`),
    figures: all(".key-figure").map((figure) => figure.textContent),
    pins: all(".comparison button").filter((button) => button.textContent === "Remove").length,
    isMarkedOld: Boolean(document.querySelector("[data-outdated]")),
    job: document.querySelector(".job")?.textContent ?? "",
    isUnfinished: Boolean(document.querySelector(".job progress, [aria-busy=true]")),
    isBlank: all("main .plot").some((plot) => plot.offsetWidth && !plot.querySelector("svg.main-svg")),
  };
};
