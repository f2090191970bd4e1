/* A slider with its typed field. epidash/web/widgets.py documents the properties. */
(() => {
  const { h, use, edit, drag, numbers, useField, Hint } = epidash;

  function Field({ field, value, factor, ...attributes }) {
    use((state) => state.values.lang);
    const shown = numbers.format(typeof value === "number" ? numbers.tidy(value * factor) : value);
    const typing = epidash.useTyping(shown, (text) => {
      const number = numbers.parse(text);
      edit(field, typeof number === "number" ? numbers.tidy(number / factor) : text);
    });
    const onKeyDown = (event) => event.key === "Enter" && typing.onBlur(event);
    return h("input", { ...attributes, ...typing, onKeyDown, type: "text", inputMode: "decimal", autoComplete: "off" });
  }

  function Range({ field, value, low, high, step, ...attributes }) {
    const accepted = use((state) => state.values[field]);
    const end = use((state) => (typeof high === "string" ? state.values[high] : high)) ?? low;
    // A typed value past the end stretches the slider, and it stays so while it is dragged back.
    const stretched = React.useRef(low);
    if (typeof accepted === "number" && accepted > end) stretched.current = Math.max(stretched.current, accepted);
    const top = Math.max(end, stretched.current);
    const current = [value, accepted, top].find((number) => typeof number === "number");

    let range = { min: low, max: top, step: step ?? numbers.roundStep(end - low), value: current };
    let valueAt = Number;
    if (step === "log") {
      const stops = numbers.logStops(low, top);
      const gaps = stops.map((stop) => Math.abs(stop - current));
      range = { min: 0, max: stops.length - 1, step: 1, value: gaps.indexOf(Math.min(...gaps)) };
      valueAt = (position) => stops[position];
    }
    const filled = Math.min(Math.max((range.value - range.min) / (range.max - range.min || 1), 0), 1);
    return h("input", {
      ...attributes,
      ...range,
      type: "range",
      style: { "--filled": `${100 * filled}%` },
      onPointerDown: () => drag(field),
      onChange: (event) => edit(field, valueAt(event.target.value)),
    });
  }

  function Slider({ field, label, symbol, unit, help, low, high, step, factor }) {
    const [value, problem] = useField(field);
    const id = React.useId();
    const described = { "aria-describedby": problem || help ? `${id}hint` : undefined };
    const spoken = `${numbers.format(typeof value === "number" ? value * factor : value)} ${unit}`;
    return h(
      "div",
      { className: "control slider", "data-field": field },
      h(
        "label",
        { htmlFor: id, id: `${id}label` },
        label,
        symbol && h("span", { className: "symbol" }, " ", symbol[0], h("sub", null, symbol[1]), symbol[2]),
      ),
      h(Field, { field, value, factor, id, "aria-invalid": Boolean(problem), ...described }),
      h("span", { className: "unit" }, unit),
      h(Range, { field, value, low, high, step, "aria-labelledby": `${id}label`, "aria-valuetext": spoken, ...described }),
      h(Hint, { id: `${id}hint`, problem, help }),
    );
  }

  Object.assign(epidash, { Slider, Field });
})();
