/* The file that a student hands in: an HTML page to read, with the same work as JSON for the teacher's page. */
import { parseJson } from "../../lib/text.js";
import { asText, sanitiseStepWork } from "./records.js";

/**
 * @typedef {object} HandedIn Teachers keep such files, so a field keeps its meaning.
 * @property {string} id It is the same for every save of the same work.
 * @property {string} lesson
 * @property {string} version Of the lesson.
 * @property {string} name
 * @property {string} saved The time, as in ISO 8601.
 * @property {import("./types.js").StepWork[]} steps
 */

const FORMAT = 1;
const ELEMENT_ID = "epidash-work";
const BLOCK = new RegExp(`<script[^<>]{0,80}id="${ELEMENT_ID}"[^<>]{0,80}>([^<]*)</script>`);
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";
export const MAX_NAME_LENGTH = 80;

/** @param {string} text */
const escapeHtml = (text) => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** @param {HandedIn} work */
export const writeWork = (work) => JSON.stringify({ format: FORMAT, ...work });

/**
 * @param {HandedIn} work
 * @param {{title: string, language: string, style: string, body: string}} page `body` is HTML.
 */
export function writeWorkFile(work, { title, language, style, body }) {
  const data = writeWork(work).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="${escapeHtml(language)}">
<meta charset="utf-8">
<script type="application/json" id="${ELEMENT_ID}">${data}</script>
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>
${style}</style>
<main>${body}</main>
</html>
`;
}

/**
 * The work in a file, or the name of the reason why there is none. The file's HTML is never looked at.
 * @param {string} text
 * @returns {HandedIn | "packed" | "foreign" | "damaged" | "newer"}
 */
export function readWorkFile(text) {
  if (text.startsWith("PK\u0003\u0004")) return "packed";
  if (!text.includes(`id="${ELEMENT_ID}"`)) return "foreign";
  return readWork(BLOCK.exec(text)?.[1] ?? null);
}

/**
 * The work in a JSON text, or the name of the reason why there is none.
 * @param {string | null} json
 * @returns {HandedIn | "damaged" | "newer"}
 */
export function readWork(json) {
  const given = parseJson(json);
  if (given?.format > FORMAT) return "newer";
  if (given?.format !== FORMAT || !asText(given.lesson) || !Array.isArray(given.steps)) return "damaged";
  return {
    id: asText(given.id, 100),
    lesson: asText(given.lesson, 100),
    version: asText(given.version, 100),
    name: asText(given.name, MAX_NAME_LENGTH).trim(),
    saved: asText(given.saved, 30),
    steps: given.steps.slice(0, 200).map(sanitiseStepWork),
  };
}
