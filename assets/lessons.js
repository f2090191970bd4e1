/* A lesson's question, and the progress that this browser keeps. See epidash/web/lesson_panel.py. */
(() => {
  const { h, edit, use } = epidash;

  function stepsDone(lesson, added) {
    try {
      const done = new Set(JSON.parse(localStorage.getItem(`lesson:${lesson}`)));
      if (added) localStorage.setItem(`lesson:${lesson}`, JSON.stringify([...done.add(added)]));
      return done;
    } catch {
      return new Set(); // storage may be switched off
    }
  }

  function StepDone({ lesson, step }) {
    React.useEffect(() => void stepsDone(lesson, step), [lesson, step]);
    return null;
  }

  function LessonProgress({ lesson, steps, words }) {
    const done = stepsDone(lesson);
    const next = steps.findIndex((_, index) => !done.has(index + 1));
    const [page, address] = steps[Math.max(next, 0)];
    const count = steps.filter((_, index) => done.has(index + 1)).length;
    const label = next < 0 ? words.again : count ? words.on : words.start;
    return h(
      "div",
      { className: "row progress" },
      h(epidash.PageLink, { page, address, label, look: "button" }),
      h("progress", { max: steps.length, value: count, "aria-label": words.done }),
      h("span", { className: "note" }, `${count}/${steps.length}`),
    );
  }

  function Question({ predict, task, question, options, words, children }) {
    const [typed, setTyped] = React.useState("");
    const problem = use((state) => state.problems["lesson-answer"]);
    const id = React.useId();
    const onSubmit = (event) => {
      event.preventDefault();
      edit("lesson-answer", epidash.numbers.parse(typed.replace("%", "")), true);
    };
    const onChange = (event) => setTyped(event.target.value);
    const choices = options.map((text, index) => h("label", null, h("input", { type: "radio", name: id, value: index, required: true, onChange }), text));
    const field = h("input", { type: "text", inputMode: "decimal", autoComplete: "off", "aria-labelledby": id, value: typed, onChange });
    const part = (word, text, more) => h("p", more, h("strong", null, `${word}. `), ...epidash.explained(text));
    return h(
      "form",
      { onSubmit },
      part(words.predict, predict),
      h("input", { type: "text", className: "guess", "aria-label": words.guess, placeholder: words.guess, onKeyDown: (event) => event.key === "Enter" && event.preventDefault() }),
      part(words.try, task),
      part(words.answer, question, { id }),
      options.length > 0 && h("div", { className: "options", role: "radiogroup", "aria-labelledby": id }, ...choices),
      h("div", { className: "row" }, options.length === 0 && field, h("button", null, words.check)),
      h(epidash.Hint, { problem }),
      h("div", { "aria-live": "polite" }, !problem && children),
    );
  }

  Object.assign(epidash, { Question, StepDone, LessonProgress });
})();
