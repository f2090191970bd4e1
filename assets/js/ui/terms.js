/* Technical terms that explain themselves when they are clicked. */
import { h } from "../lib/react.js";
import { state } from "../state/store.js";
import { showDialog } from "./dialog.js";

/** @type {WeakMap<object, RegExp | null>} */
const patterns = new WeakMap();

/** @param {Record<string, string>} terms */
function patternOf(terms) {
  if (!patterns.has(terms)) {
    const any = Object.keys(terms).join("|");
    patterns.set(terms, any ? new RegExp(`(^|\\P{L})(${any})(?!\\p{L})`, "iu") : null);
  }
  return patterns.get(terms);
}

/**
 * A text in pieces, with the first mention of each term as a button that explains it.
 * @param {string} text
 * @returns {React.ReactNode[]}
 */
export function explainTerms(text) {
  const { terms } = state.frame;
  const pattern = patternOf(terms);
  if (!pattern) return [text];
  const seen = new Set();
  // The pieces come in threes: a text, the sign before a term, and the term.
  return text.split(pattern).map((piece, index) => {
    const meaning = index % 3 === 2 && terms[piece.toLowerCase()];
    if (!meaning || seen.has(meaning)) return piece;
    seen.add(meaning);
    const onClick = () => showDialog(piece.replace(/:$/, ""), h("p", null, meaning));
    return h("button", { type: "button", className: "term", title: meaning, onClick }, piece);
  });
}
