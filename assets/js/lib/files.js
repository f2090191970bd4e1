/* Saving a file, and embedding an image. */

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {string} svg */
export const svgDataUrl = (svg) => `data:image/svg+xml,${encodeURIComponent(svg)}`;
