/* A gate with a small server behind a simulated network. */
import { Gate } from "../../assets/js/state/gate.js";

/** A generator of numbers from 0 to 1 that gives the same ones for the same seed. */
export function seeded(seed) {
  let value = seed * 7919 + 1;
  const next = () => {
    value = (value * 48271) % 2147483647;
    return value / 2147483647;
  };
  next();
  return next;
}

/** The parts of a page. The details change only now and then, so answers often leave them out. */
export function partsOf(page, values) {
  return { header: [page], view: [page, values.x, values.y], details: [Math.floor(Number(values.x ?? 0) / 3) % 2] };
}

/** The server's answer. It refuses the text "bad", and its checksums are the parts themselves. */
export function answerTo({ number, page, address, edits, has }, work = 5) {
  const query = new URLSearchParams(address);
  const problems = {};
  for (const { key = "choose.model", text } of edits) {
    if (text === "bad") problems[key] = "Refused.";
    else query.set(key, text);
  }
  const values = Object.fromEntries(query);
  const all = Object.entries(partsOf(page, values));
  const parts = Object.fromEntries(all.filter(([name, part]) => has[name] !== String(part)));
  const marks = Object.fromEntries(all.map(([name, part]) => [name, String(part)]));
  const frame = parts.header && { title: page, pages: [], words: { unchecked: "Try again." }, terms: {} };
  return { number, address: String(query), parts, has: marks, values, problems, notices: [], work, frame };
}

/**
 * A page that has its first answer.
 *
 * `network(request)` gives each request's fate as `{trip, work, fails, vanishes}`, and may be replaced.
 * Without one, requests wait until the test calls `answer`.
 */
export function openPage(network) {
  const state = { page: "models", address: "x=0", edits: new Map(), parts: {}, has: {}, values: {}, problems: {} };
  Object.assign(state, { notices: [], frame: { title: "", words: {} }, offline: false });
  const page = { state, network: null, sent: [], shown: [], inFlight: 0, mostInFlight: 0 };
  let values = state.values;
  const gate = new Gate(state, () => {
    if (state.values !== values) page.shown.push({ values: state.values, parts: state.parts });
    values = state.values;
  });
  gate.connect((request, slides) => {
    const sent = { ...structuredClone(request), slides, others: page.inFlight, at: performance.now() };
    page.sent.push(sent);
    if (!page.network) return;
    const { trip, work, fails, vanishes } = page.network(sent);
    page.mostInFlight = Math.max(page.mostInFlight, ++page.inFlight);
    setTimeout(() => {
      page.inFlight--;
      if (fails) gate.fail(sent.number);
      else if (!vanishes) gate.receive(answerTo(sent, work));
    }, trip);
  });
  const set = (key, value, manner) =>
    gate.edit(key, { action: { type: "SetKey", key, text: String(value) }, value, ...manner });
  const slide = (key, value) => set(key, value, { slides: true });
  const answer = (index = -1) => gate.receive(answerTo(page.sent.at(index)));
  answer();
  return Object.assign(page, { gate, set, slide, answer, network, sent: [], shown: [] });
}
