/* Retrying with a backoff. */

const PAUSES = [500, 1000, 1500, 3000, 4000]; // ms between the tries; the last one repeats

/**
 * Repeat an attempt until it gives a result. By default, that is given up after ten seconds, with null.
 * @template T
 * @param {(failures: number) => Promise<T | null>} attempt
 */
export async function retry(attempt, tries = PAUSES.length + 1) {
  for (let failures = 0; failures < tries; failures++) {
    if (failures) await new Promise((resume) => setTimeout(resume, PAUSES[failures - 1] ?? PAUSES.at(-1)));
    const result = await attempt(failures);
    if (result) return result;
  }
  return null;
}
