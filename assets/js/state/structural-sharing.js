/* Structural sharing between one answer and the next, so that React and Plotly can skip what has not changed. */

/**
 * The new value, which reuses each array and object of the old one that has not changed.
 * @param {any} old
 * @param {any} next Plain JSON. It is changed in place.
 * @returns {any}
 */
export function shareUnchanged(old, next) {
  if (old === next || !old || !next || typeof old !== "object" || typeof next !== "object") return next;
  const isList = Array.isArray(next);
  if (isList !== Array.isArray(old)) return next;
  const keys = isList ? next.keys() : Object.keys(next);
  let isSame = isList ? old.length === next.length : Object.keys(old).length === Object.keys(next).length;
  for (const key of keys) {
    if (typeof next[key] === "object") next[key] = shareUnchanged(old[key], next[key]);
    isSame &&= old[key] === next[key];
  }
  return isSame ? old : next;
}
