/* Rounding numbers, and formatting and parsing them in English and in German. */

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(value: number, digits: number) => number} Round to so many significant digits. */
export const significant = (value, digits) => Number(value.toPrecision(digits));

/** @type {(value: number) => number} A number without floating-point noise. */
export const tidy = (value) => significant(value, 12);

/** @type {(value: number, step: number) => number} The nearest multiple of a step. */
export const roundTo = (value, step) => tidy(step * Math.round(value / step));

/** @type {(value: number) => number} The greatest power of ten that does not exceed a value. */
export const decadeOf = (value) => 10 ** Math.floor(Math.log10(value));

/** @type {(value: number, mantissas: number[]) => number} Round up to one of these times a power of ten. */
export function roundUp(value, mantissas) {
  const decade = decadeOf(value);
  return decade * (mantissas.find((mantissa) => mantissa * decade >= value) ?? 10);
}

/**
 * A number as the reader writes it. A text stays as it is.
 * @param {number | string | null | undefined} value
 * @param {string} language
 */
export function formatNumber(value, language) {
  if (typeof value !== "number") return value ?? "";
  const isGerman = language === "de";
  if (value && Math.abs(value) < 1e-6) return value.toExponential(3).replace(".", isGerman ? "," : ".");
  const digits = { maximumSignificantDigits: Math.abs(value) < 1e5 ? 6 : 12 };
  return value.toLocaleString(isGerman ? "de" : "en", digits);
}

/**
 * A control's value and unit as they are shown. `factor` is 100 for a share in percent, and `singular` the unit for 1.
 * @param {number | string | undefined} value
 * @param {{factor?: number, shift?: number, unit?: string, singular?: string}} control
 * @param {string} language
 */
export function formatQuantity(value, { factor = 1, shift = 0, unit = "", singular }, language) {
  const number = formatNumber(typeof value === "number" ? tidy(value * factor + shift) : value, language);
  return { number, unit: (value === 1 - shift && singular) || unit };
}

/**
 * The number that was typed, with either decimal mark or as a fraction, or else the text for the server to refuse.
 * @param {string} text
 * @param {string} language
 */
export function parseNumber(text, language) {
  const parts = text.split("/").map((part) => parseDecimal(part, language === "de"));
  const quotient = parts.reduce((above, below) => above / below);
  return Number.isFinite(quotient) ? quotient : text;
}

/**
 * @param {string} text
 * @param {boolean} isGerman
 */
function parseDecimal(text, isGerman) {
  let plain = text.replace(/\s/g, "").replace("−", "-");
  const grouped = isGerman ? /^-?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ : /^-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
  if (grouped.test(plain)) plain = plain.replaceAll(isGerman ? "." : ",", "");
  plain = plain.replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
}

/**
 * The round values at which a slider on a wide range stops.
 * @param {number} low
 * @param {number} high
 */
export function logStops(low, high) {
  const stops = new Set([low, high]);
  for (let decade = decadeOf(low || 1); decade < high; decade *= 10) {
    for (const digits of [1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9]) {
      const stop = tidy(digits * decade);
      if (stop > low && stop < high && (Number.isInteger(stop) || !Number.isInteger(low))) stops.add(stop);
    }
  }
  return [...stops].sort((a, b) => a - b);
}

/**
 * A round step that gives a slider a few hundred positions.
 * @param {number} span
 */
export function roundStep(span) {
  const decade = decadeOf(span / 200);
  const digits = span / 200 / decade;
  return tidy(decade * (digits >= 4.99 ? 5 : digits >= 1.99 ? 2 : 1));
}
