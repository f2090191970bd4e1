/* Packed arrays, which `packed` in epidash/web/ui/markup.py sends as the text of their bytes. */

/** Places and heights are packed as whole numbers, of which this stands for 1. */
export const UINT16_MAX = 65535;

/**
 * @template T
 * @param {string} text
 * @param {new (buffer: ArrayBuffer) => T} Kind A typed array, such as Uint16Array.
 */
export function decode(text, Kind) {
  return new Kind(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
}
