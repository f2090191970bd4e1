/* Texts: filling in the server's translated templates, and reading JSON. */

/** @typedef {Record<string, string>} Words Translated texts, by name. */

/**
 * A text with a value in place of each `{name}`.
 * @param {string} text
 * @param {Record<string, string | number>} values
 */
export const fill = (text, values) =>
  text.replace(/{(\w+)}/g, (placeholder, name) => String(values[name] ?? placeholder));

/**
 * The value of a JSON text, or null if it is not valid.
 * @param {string | null} text
 */
export function parseJson(text) {
  try {
    return JSON.parse(text || "null");
  } catch {
    return null;
  }
}
